import type { Database } from '@joinery/database'
import type { Inspector } from '../ddl/adapter.ts'
import { joinSql } from '../ddl/sql-text.ts'
import { plainDefault } from '../structure/defaults.ts'
import { foreignKeyLabel } from '../structure/differences.ts'
import {
  type ColumnStructure,
  INTERNAL_TABLES,
  type IndexStructure,
  type Inspection,
  inspectTable,
  readTableCached,
  type StoredObject,
  type Structure,
  type TableStructure,
} from '../structure/structure.ts'
import type { ColumnDescription, ForeignKeyDescription, IndexDescription } from '../vocabulary/descriptions.ts'
import { typeSql, valueSql } from './definition-sql.ts'
import { enumOfView } from './enum-sql.ts'
import { IndexSource } from './index-source.ts'
import { byName, checksIn, foreignKeysIn, type SqliteInspector } from './inspector.ts'
import { isVirtual, type KeptObject, keepForeignKeys, leaveOut } from './leave-out.ts'
import { requoteStrings } from './legacy-strings.ts'
import { readObjects, type SchemaObject } from './schema-objects.ts'
import { type Clause, TableSource } from './table-source.ts'
import { firstGroup, foldCase, keyword, sameName, splitOnCommas, type Token, textOf, tokenize } from './tokens.ts'
import { readViews } from './views.ts'

// SQLite stores each object's CREATE statement. Whatever commands cannot express is kept as that SQL.
export async function readStructure(
  db: Database,
  general: SqliteInspector,
  ignore?: readonly string[],
): Promise<Structure> {
  const all = await readObjects(db)
  const inspector = general.over(all)
  const stored = all.filter((object) => object.schema === 'main')
  const { objects, omissions, unreadable } = await leaveOut(db, stored, ignore)
  // This list leaves out SQLite's own tables, and the shadow tables of virtual tables.
  const names = (await inspector.tables()).filter((name) => !INTERNAL_TABLES.includes(name))
  const owned = new Map<string, KeptObject[]>()
  for (const object of objects.filter(({ type }) => type !== 'trigger')) {
    owned.set(foldCase(object.table), [...(owned.get(foldCase(object.table)) ?? []), object])
  }
  const parts: (TableStructure | StoredObject)[] = []
  for (const object of objects.filter(enumOfView).sort(byName)) {
    const type = enumOfView(object)
    if (type)
      parts.push({
        ...toStoredObject(object, 'enum'),
        name: type.name,
        command: ['createEnum', type.name, type.values],
      })
  }
  const tables = new Map<string, TableStructure | StoredObject>()
  const tableOf = (name: string): KeptObject =>
    owned.get(foldCase(name))?.find(({ type }) => type === 'table') as KeptObject
  for (const name of names.filter(tableOf)) {
    const [own = [], table] = [owned.get(foldCase(name)), tableOf(name)]
    const fingerprint = [table.original, ...own.map((object) => object.sql)].join('\0')
    tables.set(
      foldCase(name),
      isVirtual(table)
        ? virtualTable(table)
        : await readTableCached(db, fingerprint, () => readTable(db, inspector, table, own)),
    )
  }
  const brokenForeignKeys: string[] = []
  const unworkable: string[] = []
  for (const part of tables.values()) {
    if (part.is !== 'table') {
      parts.push(part)
      continue
    }
    const table = resolveForeignKeyTargets(tables, part, tableOf(part.name).sql)
    const broken = table.foreignKeys.filter((key) => faultOfForeignKey(tables, key))
    for (const key of broken)
      brokenForeignKeys.push(
        `the foreign key from ${table.name} (${key.columns.join(', ')}) points at ${faultOfForeignKey(tables, key)}`,
      )
    // A migration may make a key to a table that does not exist yet, but not one to columns that are not unique.
    const refused = broken.filter((key) => tables.has(foldCase(key.toTable)))
    unworkable.push(...refused.map((key) => `${foreignKeyLabel(table.name, key)}, which cannot work`))
    parts.push(refused.length > 0 ? withoutForeignKeys(table, refused) : table)
  }
  const views = objects.filter((object) => object.type === 'view' && !enumOfView(object))
  parts.push(...(await readViews(db, views)))
  parts.push(...objects.filter(({ type }) => type === 'trigger').map((object) => toStoredObject(object, 'trigger')))
  return {
    parts,
    omissions: [...omissions, ...unworkable],
    unreadable: unreadable.map((what) => ({ what })),
    preamble: [],
    granted: [],
    brokenForeignKeys,
    ignoresCase: true,
  }
}

function toStoredObject({ type, name, table, sql }: SchemaObject, kind: string): StoredObject {
  return { is: 'object', kind, name, table: type === 'trigger' ? table : undefined, statements: [sql] }
}

function virtualTable(table: SchemaObject): StoredObject {
  const tokens = tokenize(table.sql)
  const [module, list] = tokens.slice(tokens.findIndex((token) => keyword(token) === 'using') + 1)
  const args = list ? splitOnCommas(list.children).map((arg) => textOf(table.sql, arg)) : []
  const isPlain =
    [...table.name].length <= 64 && module.kind === 'word' && !args.includes('') && !/--|\/\*/.test(table.sql)
  const command = ['createVirtualTable', table.name, module.text, args] as const
  return { ...toStoredObject(table, 'virtual table'), command: isPlain ? command : undefined }
}

type Tables = ReadonlyMap<string, TableStructure | StoredObject>

/**
 * Completes a table from the other tables. Fills in referenced columns that a key leaves implicit, and falls back to
 * the table's own SQL if a referenced table does not exist under exactly that name.
 */
function resolveForeignKeyTargets(tables: Tables, table: TableStructure, sql: string): TableStructure {
  const isWhole = (key: ForeignKeyDescription): boolean => tables.get(foldCase(key.toTable))?.name === key.toTable
  if (table.foreignKeys.every((key) => isWhole(key) && key.toColumns.length > 0)) return table
  const foreignKeys = table.foreignKeys.map((key) => {
    const target = tables.get(foldCase(key.toTable))
    return key.toColumns.length === 0 && target?.is === 'table' ? { ...key, toColumns: target.primaryKey } : key
  })
  return { ...table, foreignKeys, statement: foreignKeys.every(isWhole) ? table.statement : sql }
}

/**
 * Says what a key points at, if it cannot be enforced. SQLite accepts a foreign key to anything, and fails only at the
 * first write.
 */
function faultOfForeignKey(tables: Tables, { columns, toTable, toColumns }: ForeignKeyDescription): string | undefined {
  const target = tables.get(foldCase(toTable))
  if (!target) return `the table ${toTable}, which does not exist`
  const isTarget = (key: readonly string[]): boolean =>
    key.length === columns.length && key.every((column) => toColumns.some((each) => sameName(each, column)))
  if (target.is === 'table' && target.info.uniqueKeys.some(isTarget)) return undefined
  return `${toTable} (${toColumns.join(', ')}), which is neither its primary key nor unique`
}

function withoutForeignKeys(table: TableStructure, keys: readonly ForeignKeyDescription[]): TableStructure {
  const labels = keys.map((key) => foreignKeyLabel(table.name, key))
  const isKept = (key: ForeignKeyDescription): boolean => !labels.includes(foreignKeyLabel(table.name, key))
  return {
    ...table,
    foreignKeys: table.foreignKeys.filter(isKept),
    omittedForeignKeys: [...(table.omittedForeignKeys ?? []), ...table.foreignKeys.filter((key) => !isKept(key))],
    statement: table.statement && keepForeignKeys(new TableSource(table.statement), isKept).sql,
  }
}

/** Reads a table's structure from its own SQL, without regard to other tables. */
async function readTable(
  db: Database,
  inspector: Inspector,
  table: KeptObject,
  own: readonly SchemaObject[],
): Promise<TableStructure> {
  const { name } = table
  const source = new TableSource(table.sql)
  const inspected = await inspectTable(inspector, name)
  const { info, indexes, uniques } = inspected
  const { columns, checks, omittedForeignKeys } = table.original
    ? whatRemains(inspected, source)
    : { ...inspected, omittedForeignKeys: undefined }
  const autoIncrements = source.clauses.some((clause) => has(clause.body, 'autoincrement'))
  const described = columns.map((column) => toColumnStructure(db, column, { source, autoIncrements }))
  const clauses = source.clauses.filter(
    (clause) => (clause.kind === 'unique' && !isPlainClause(source, clause)) || has(clause.body, 'conflict'),
  )
  const isPlain =
    clauses.length === 0 &&
    [...name].length <= 64 &&
    source.clauses.every((clause) => isPlainClause(source, clause)) &&
    columns.every(
      (column) =>
        column.name !== '' &&
        column.sqlType !== '' &&
        !(column.primaryKey && column.null && info.primaryKey.length === 1),
    )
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
      return object ? [toIndexStructure(index, object.sql, source)] : []
    }),
    foreignKeys: foreignKeysIn(source)
      .map(({ key }) => key)
      .sort(byName),
    omittedForeignKeys,
    checks,
    uniques: uniques.filter(
      (unique) => !clauses.some((clause) => clause.kind === 'unique' && clause.name === unique.name),
    ),
    exclusions: [],
    clauses: clauses.map((clause) => joinSql(textOf(source.sql, clause.body), clause.column && `(${clause.column})`)),
    statement: isPlain ? undefined : table.sql,
  }
}

/** Brings what the inspector found in line with a statement that has been edited. */
function whatRemains(
  { columns, foreignKeys }: Inspection,
  source: TableSource,
): Pick<Inspection, 'columns' | 'checks'> & Pick<TableStructure, 'omittedForeignKeys'> {
  const targets = foreignKeysIn(source).map(({ key }) => key.toTable)
  return {
    columns: columns.map((column) => {
      const { clauses } = source.column(column.name)
      const generated = clauses.find(({ kind }) => kind === 'as')
      return {
        ...column,
        ...(column.as !== undefined && !generated && { stored: false, null: true }),
        as: generated && source.expression(generated),
        collation: clauses.some(({ kind }) => kind === 'collate') ? column.collation : undefined,
      }
    }),
    checks: checksIn(source),
    omittedForeignKeys: foreignKeys.filter(({ toTable }) => !targets.includes(toTable)),
  }
}

const has = (tokens: readonly Token[], word: string): boolean =>
  tokens.some((token) => keyword(token) === word || (word === 'autoincrement' && has(token.children, word)))

/** Whether a migration command can reproduce the clause exactly. */
function isPlainClause(source: TableSource, { kind, name, body }: Clause): boolean {
  if (kind === 'check') return name !== undefined
  if (kind === 'foreign') return name !== undefined && !has(body, 'match')
  const isOnColumns = splitOnCommas(firstGroup(body)?.children ?? []).every((key) => key.length <= 1)
  if (kind === 'unique') return name !== undefined && isOnColumns && !has(body, 'conflict')
  if (name !== undefined) return false
  if (kind === 'primary') return isOnColumns && !has(body, 'desc')
  if (kind === 'default')
    return /^([-+.\d('x]|null$|true$|false$|current_\w+$)/i.test(textOf(source.sql, body.slice(1)))
  return ['not', 'null', 'collate', 'as'].includes(kind)
}

function toColumnStructure(
  db: Database,
  given: ColumnDescription,
  { source, autoIncrements }: { source: TableSource; autoIncrements: boolean },
): ColumnStructure {
  const column = { ...given, default: /^null$/i.test(given.default ?? '') ? null : given.default }
  const serial = autoIncrements && column.primaryKey
  const { type, limit, scale, array, sqlType } = column
  const precision =
    type === 'datetime' ? (column.precision === 6 ? undefined : (column.precision ?? null)) : column.precision
  const candidates: ColumnStructure['typeOptions'][] = [
    { type, limit, precision, scale, array: array || undefined },
    { type, limit, precision, array: array || undefined },
    { type: sqlType },
  ]
  const makesIt = (each: ColumnStructure['typeOptions']): boolean =>
    !/^(enum|virtual)$/.test(each.type) && sameName(typeSql(each.type, each, source), sqlType)
  // A type in capitals is passed through as it is, because Joinery translates only its own lower-case names.
  const plain = serial ? { type: 'primaryKey' } : (candidates.find(makesIt) ?? { type: sqlType.toUpperCase() })
  const typeOptions = column.enum ? { type: 'enum', enumType: column.enum.name, array: array || undefined } : plain
  const defaultValue = plainDefault(column, (value) => valueSql(db, value, { name: column.name, ...typeOptions }))
  return { ...column, typeOptions, defaultValue, serial }
}

function toIndexStructure(given: IndexDescription, stored: string, table: TableSource): IndexStructure {
  const { keys, condition } = new IndexSource(stored)
  const statement = requoteStrings(
    stored,
    [...keys, condition],
    table.columns.map(({ name }) => name),
  )
  const source = new IndexSource(statement)
  const index = { ...given, where: source.where }
  const list = source.keys.map((key) => textOf(statement, key)).join(', ')
  const onColumns = source.keys.every(
    ([first, ...rest], at) =>
      sameName(first.text, index.columns[at]) && rest.every((token) => ['asc', 'desc'].includes(keyword(token))),
  )
  const plainList = index.columns
    .map((column) => joinSql(column, Object.hasOwn(index.order, column) && 'DESC'))
    .join(', ')
  return {
    ...index,
    // When the keys are given as one SQL text, that text already has their order and collation.
    order: onColumns ? index.order : {},
    keys: [...index.name].length > 64 ? undefined : onColumns ? index.columns : list,
    statement,
    definition: joinSql(`(${onColumns ? plainList : list})`, index.where && `WHERE ${index.where}`),
  }
}
