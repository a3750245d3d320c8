import type { Database } from '@joinery/database'
import type { Inspector } from '../adapter.ts'
import type { ColumnDescription, IndexDescription } from '../descriptions.ts'
import { words } from '../sql-text.ts'
import { plainDefault } from '../structure/defaults.ts'
import {
  BOOKKEEPING,
  type ColumnStructure,
  type IndexStructure,
  inspectTable,
  type StoredObject,
  type Structure,
  type TableStructure,
} from '../structure/structure.ts'
import { IndexSource } from './index-source.ts'
import { readObjects, type SchemaObject } from './objects.ts'
import { typeSql, valueSql } from './sql.ts'
import { type Clause, TableSource } from './table-source.ts'
import { firstGroup, keyword, sameName, splitOnCommas, type Token, textOf } from './tokens.ts'

// SQLite keeps the statement that made each thing, so what commands cannot say is kept as that, and nothing is omitted.
export async function readStructure(db: Database, inspector: Inspector): Promise<Structure> {
  const objects = (await readObjects(db)).filter((object) => object.schema === 'main')
  // This list leaves out SQLite's own tables, and those that a virtual table keeps for itself.
  const names = (await inspector.tables()).filter((name) => !BOOKKEEPING.includes(name))
  const parts: (TableStructure | StoredObject)[] = []
  for (const name of names) {
    const own = objects.filter((object) => object.type !== 'trigger' && sameName(object.table, name))
    const table = own.find((object) => object.type === 'table') as SchemaObject
    if (/^CREATE VIRTUAL/i.test(table.sql)) parts.push(stored(table, 'virtual table'))
    else parts.push(await readTable(db, inspector, { table, own, names }))
  }
  for (const kind of ['view', 'trigger']) {
    parts.push(...objects.filter((object) => object.type === kind).map((object) => stored(object, kind)))
  }
  return { parts, omissions: [], preamble: [], granted: [] }
}

function stored({ type, name, table, sql }: SchemaObject, kind: string): StoredObject {
  return { is: 'object', kind, name, table: type === 'trigger' ? table : undefined, statements: [sql] }
}

async function readTable(
  db: Database,
  inspector: Inspector,
  { table, own, names }: { table: SchemaObject; own: SchemaObject[]; names: string[] },
): Promise<TableStructure> {
  const { name } = table
  const fingerprint = JSON.stringify(own.map((object) => object.sql))
  const { info, columns, indexes, foreignKeys, checks } = await inspectTable(db, inspector, { name, fingerprint })
  const source = new TableSource(table.sql)
  const countsUp = source.clauses.some((clause) => has(clause.body, 'autoincrement'))
  const described = columns.map((column) => columnOf(db, column, { source, countsUp }))
  const clauses = source.clauses.filter((clause) => clause.kind === 'unique' || has(clause.body, 'conflict'))
  const isPlain =
    clauses.length === 0 &&
    [...name].length <= 64 &&
    source.clauses.every((clause) => isPlainClause(source, clause)) &&
    columns.every(
      (column) => column.sqlType !== '' && !(column.primaryKey && column.null && info.primaryKey.length === 1),
    ) &&
    foreignKeys.every((key) => names.includes(key.toTable))
  return {
    is: 'table',
    name,
    info,
    comment: undefined,
    primaryKey: info.primaryKey,
    options:
      [source.strict && 'STRICT', source.withoutRowid && 'WITHOUT ROWID'].filter(Boolean).join(', ') || undefined,
    columns: described,
    indexes: indexes.flatMap((index) => {
      const object = own.find((each) => each.type === 'index' && each.name === index.name)
      return object ? [indexOf(index, object.sql)] : []
    }),
    foreignKeys,
    checks,
    clauses: clauses.map((clause) => words(textOf(source.sql, clause.body), clause.column && `(${clause.column})`)),
    statement: isPlain ? undefined : table.sql,
  }
}

const has = (tokens: readonly Token[], word: string): boolean =>
  tokens.some((token) => keyword(token) === word || (word === 'autoincrement' && has(token.children, word)))

/** Old schemas write strings in double quotes, which a new statement may not. */
const hasDoubleQuotes = (source: TableSource, tokens: readonly Token[]): boolean =>
  tokens.some((token) =>
    source.sql[token.start] === '"'
      ? !source.columns.some((column) => sameName(column.name, token.text))
      : hasDoubleQuotes(source, token.children),
  )

/** Whether a command makes the same clause. */
function isPlainClause(source: TableSource, { kind, name, body }: Clause): boolean {
  if (kind === 'check') return name !== undefined && !hasDoubleQuotes(source, body)
  if (kind === 'foreign') return name !== undefined && !has(body, 'match')
  if (name !== undefined) return false
  if (kind === 'primary') {
    return !has(body, 'desc') && splitOnCommas(firstGroup(body)?.children ?? []).every((key) => key.length <= 1)
  }
  if (kind === 'default')
    return /^([-+.\d('x]|null$|true$|false$|current_\w+$)/i.test(textOf(source.sql, body.slice(1)))
  return ['not', 'null', 'collate', 'as'].includes(kind)
}

function columnOf(
  db: Database,
  given: ColumnDescription,
  { source, countsUp }: { source: TableSource; countsUp: boolean },
): ColumnStructure {
  const column = { ...given, default: /^null$/i.test(given.default ?? '') ? null : given.default }
  const serial = countsUp && column.primaryKey
  const { type, limit, scale, array, sqlType } = column
  const precision =
    type === 'datetime' ? (column.precision === 6 ? undefined : (column.precision ?? null)) : column.precision
  const spellings: ColumnStructure['spelling'][] = [
    { type, limit, precision, scale, array: array || undefined },
    { type, limit, precision, array: array || undefined },
    { type: sqlType },
  ]
  const makesIt = (each: ColumnStructure['spelling']): boolean =>
    sameName(typeSql(each.type, each, source.strict), sqlType)
  // In capitals, a type is none of those that Joinery translates.
  const spelling = serial ? { type: 'primaryKey' } : (spellings.find(makesIt) ?? { type: sqlType.toUpperCase() })
  const defaultValue = plainDefault(column, (value) => valueSql(db, value, { name: column.name, ...spelling }))
  return { ...column, spelling, defaultValue, serial }
}

function indexOf(index: IndexDescription, statement: string): IndexStructure {
  const source = new IndexSource(statement)
  const list = source.keys.map((key) => textOf(statement, key)).join(', ')
  const onColumns = source.keys.every(
    ([first, ...rest], at) =>
      sameName(first.text, index.columns[at]) && rest.every((token) => ['asc', 'desc'].includes(keyword(token))),
  )
  const plainList = index.columns
    .map((column) => words(column, Object.hasOwn(index.order, column) && 'DESC'))
    .join(', ')
  return {
    ...index,
    // As one text, the keys carry their own order and collation.
    order: onColumns ? index.order : {},
    keys: [...index.name].length > 64 ? undefined : onColumns ? index.columns : list,
    statement,
    definition: words(`(${onColumns ? plainList : list})`, index.where && `WHERE ${index.where}`),
  }
}
