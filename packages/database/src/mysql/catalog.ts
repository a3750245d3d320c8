import type { Executor, Row } from '../driver/driver.ts'
import type { ConstraintInfo, TableFacts, WriteKind } from '../values/catalog-types.ts'
import { type ColumnRow, toColumn } from './columns.ts'
import { quote, quoteText } from './sql-text.ts'

type Execute = Pick<Executor, 'execute'>
type Text = string | null

interface IndexPart {
  readonly index: string
  readonly isUnique: boolean
  /** Null for an expression. */
  readonly column: Text
  readonly isPrefix: boolean
  readonly expression?: Text
}

/** What the catalog says of one table, in the order of its columns and of each key's. */
interface Found {
  readonly id: string
  readonly schema: string
  readonly isView: boolean
  readonly isTransactional: boolean
  readonly canUpdate: boolean
  readonly columns: readonly ColumnRow[]
  readonly indexParts: readonly IndexPart[]
  readonly foreignKeyParts: readonly { name: string; column: string; table: string; references: string }[]
  readonly triggerEvents: readonly string[]
  readonly checks: readonly { name: string; clause: string }[]
}

const WIDTH = 7

/**
 * One statement for all that the catalog knows of some tables of one database. Each row has a kind, the table's name, a
 * position, and then texts. The names are written into it, since MariaDB opens every table unless they are constants.
 */
function catalogSql(schema: string | undefined, tables: readonly string[]): string {
  const names = tables.map(quoteText).join(', ')
  const inSchema = schema === undefined ? 'database()' : quoteText(schema)
  const text = (value: string): string => `convert(${value} using utf8mb4) collate utf8mb4_bin`
  const part = (kind: string, view: string, position: string, values: string[], prefix = 'table'): string => {
    const table = prefix === 'event_object' ? 'event_object_table' : 'table_name'
    const texts = Array.from({ length: WIDTH }, (_, at) => (values[at] ? text(values[at]) : 'null'))
    return `select '${kind}', ${text(table)}, ${position}, ${texts.join(', ')} from information_schema.${view}
      where ${prefix}_schema = ${inSchema} and ${table} in (${names})`
  }
  const transactional = "engine in (select engine from information_schema.engines where transactions = 'YES')"
  // MySQL's list of checks lacks the table's name, and MariaDB skips a comment with a version 8. Nothing of the user's may
  // stand in such a comment, since a name could end it.
  const checks = 'check_constraints /*!80016 natural join information_schema.table_constraints */'
  return [
    part('table', 'tables', '0', [
      'table_schema',
      'table_type',
      transactional,
      'version()',
      '@@lower_case_table_names',
    ]),
    part('column', 'columns', 'ordinal_position', [
      'column_name',
      'column_type',
      'is_nullable',
      'column_default',
      'extra',
      'collation_name',
      'privileges',
    ]),
    part('index', 'statistics', 'seq_in_index', [
      'index_name',
      'non_unique',
      'column_name',
      'sub_part',
      'coalesce(/*!80013 expression, */ null)',
    ]),
    `${part('key', 'key_column_usage', 'ordinal_position', [
      'constraint_name',
      'column_name',
      "concat(referenced_table_schema, '.', referenced_table_name)",
      'referenced_column_name',
    ])} and referenced_table_name is not null`,
    part('trigger', 'triggers', '0', ['event_manipulation'], 'event_object'),
    `${part('check', checks, '0', ['constraint_name', 'check_clause'], 'constraint')} /*!80016 and constraint_type = 'CHECK' */`,
  ].join(' union all ')
}

function fromCatalog(table: string, all: readonly Row[]): Found | undefined {
  const ignoresCase = all.some((row) => row[0] === 'table' && row[7] !== '0')
  const fold = (name: unknown): string => (ignoresCase ? `${name}`.toLowerCase() : `${name}`)
  const rows = all.filter((row) => fold(row[1]) === fold(table)).sort((one, other) => Number(one[2]) - Number(other[2]))
  const of = (kind: string): string[][] => rows.filter((row) => row[0] === kind).map((row) => row.slice(3) as string[])
  if (of('table').length === 0 || of('column').length === 0) return undefined
  const [[schema, type, transactional, version]] = of('table')
  const isMariadb = /mariadb/i.test(version)
  const checks = of('check').map(([name, clause]) => ({ name, clause }))
  return {
    id: fold(`${schema}.${table}`),
    schema,
    isView: type.endsWith('VIEW'),
    isTransactional: transactional !== '0',
    // MariaDB lets anyone who may read a row lock it.
    canUpdate: isMariadb || of('column').some((column) => /update/.test(column[6])),
    columns: of('column').map(([name, type, nullable, value, extra, collation]) => ({
      name,
      type,
      nullable: nullable === 'YES',
      default: value,
      defaultIsSql: isMariadb,
      extra,
      collation,
      hasJsonCheck: isMariadb && checks.some(({ clause }) => clause === `json_valid(${quote(name)})`),
    })),
    indexParts: of('index').map(([index, nonUnique, column, prefix, expression]) => ({
      ...toIndexPart(index, nonUnique, column, prefix),
      expression,
    })),
    foreignKeyParts: of('key').map(([name, column, to, references]) => ({ name, column, table: fold(to), references })),
    triggerEvents: of('trigger').map(([event]) => event.toLowerCase()),
    checks,
  }
}

const toIndexPart = (index: unknown, nonUnique: unknown, column: unknown, prefix: unknown): IndexPart => ({
  index: `${index}`,
  isUnique: Number(nonUnique) === 0,
  column: column as Text,
  isPrefix: prefix !== null,
})

/** `information_schema` does not list a session's temporary tables. They have neither foreign keys nor triggers. */
async function readTemporary(schema: string | undefined, table: string, executor: Execute): Promise<Found | undefined> {
  const name = schema === undefined ? quote(table) : `${quote(schema)}.${quote(table)}`
  const show = async (what: string): Promise<Row[]> =>
    (await executor.execute({ sql: `show ${what} ${name}`, kind: 'other', silent: true }, [])).rows
  let definition: string
  try {
    definition = `${(await show('create table'))[0][1]}`
  } catch (error) {
    if ((error as Error).name === 'StatementInvalid') return undefined
    throw error
  }
  if (!definition.startsWith('CREATE TEMPORARY')) return undefined
  return {
    id: `temporary ${name}`,
    schema: schema ?? '',
    isView: false,
    isTransactional: /\bENGINE=InnoDB\b/.test(definition),
    canUpdate: true,
    columns: (await show('full columns from')).map(([column, type, collation, nullable, , value, extra]) => ({
      name: `${column}`,
      type: `${type}`,
      nullable: nullable === 'YES',
      // This command does not tell an expression from a text, so the server is left to apply the default.
      default: value === null ? null : `default(${quote(`${column}`)})`,
      defaultIsSql: true,
      extra: `${extra}`,
      collation: collation as Text,
      hasJsonCheck: definition.includes(`json_valid(${quote(`${column}`)})`),
    })),
    indexParts: (await show('index from')).map((row) => toIndexPart(row[2], row[1], row[4], row[7])),
    foreignKeyParts: [],
    triggerEvents: [],
    checks: [],
  }
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>()
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item])
  return [...groups.values()]
}

/** MariaDB has no index of an expression, so a migration gives a partial index a hidden column for its condition. */
const isPlain = (column: Text): column is string => column !== null && !column.startsWith('joinery_where_')

/** The server quotes every column in the expressions that it keeps. */
const columnsIn = (expression: string, { columns }: Found): string[] =>
  (expression.match(/`(?:[^`]|``)+`/g) ?? []).flatMap(
    (quoted) => columns.find(({ name }) => quote(name) === quoted)?.name ?? [],
  )

/** On MySQL, a migration gives a partial index this expression as its last part. */
const CONDITION = /^if\(.*,1,NULL\)$/s

function toConstraints(found: Found): ConstraintInfo[] {
  const indexed = ({ column, expression }: IndexPart): string[] =>
    isPlain(column) ? [column] : expression && !CONDITION.test(expression) ? columnsIn(expression, found) : []
  return [
    ...groupBy(found.indexParts, ({ index }) => index).map((parts) => ({
      name: parts[0].index,
      columns: parts.flatMap(indexed),
    })),
    ...groupBy(found.foreignKeyParts, ({ name }) => name).map((parts) => ({
      name: parts[0].name,
      columns: parts.map(({ column }) => column),
    })),
    ...found.checks.map(({ name, clause }) => ({ name, columns: columnsIn(clause, found) })),
  ]
}

function toTable(name: string, found: Found): TableFacts {
  const { id, schema, isView, isTransactional } = found
  const indexes = groupBy(found.indexParts, ({ index }) => index)
  const named = (parts: readonly IndexPart[]): string[] => parts.map(({ column }) => column).filter(isPlain)
  const uniques = indexes.filter(([{ isUnique }]) => isUnique)
  const keys = uniques.filter((parts) => parts.every(({ column }) => isPlain(column)))
  const kinds: readonly WriteKind[] = ['insert', 'update', 'delete']
  return {
    name,
    id,
    schema,
    isView,
    isTransactional,
    columns: found.columns.filter((column) => isPlain(column.name)).map(toColumn),
    primaryKey: named(keys.find(([{ index }]) => index === 'PRIMARY') ?? []),
    // An index of a prefix also refuses two values that only begin alike, so a conflict in it is no proof of a match.
    uniqueKeys: keys
      .filter((parts) => parts[0].index === 'PRIMARY' || !parts.some(({ isPrefix }) => isPrefix))
      .map(named),
    indexes: indexes.map((parts) => (isPlain(parts[0].column) && !parts[0].isPrefix ? named(parts) : [])),
    uniqueColumns: uniques.flatMap(named),
    canLockRows: !isView && isTransactional && found.canUpdate,
    foreignKeys: groupBy(found.foreignKeyParts, (part) => part.name).map((parts) => ({
      columns: parts.map(({ column }) => column),
      table: parts[0].table,
      references: parts.map(({ references }) => references),
    })),
    constraints: toConstraints(found),
    intercepted: kinds.filter((kind) => found.triggerEvents.includes(kind)),
    hidesRows: isView,
  }
}

function splitName(name: string): { name: string; schema: string | undefined; table: string } {
  const parts = name.split('.')
  return parts.length === 2 ? { name, schema: parts[0], table: parts[1] } : { name, schema: undefined, table: name }
}

// No table has such a name, and the catalog's own columns could not be compared with it.
const isImpossible = (name: string): boolean => /[\0\u{10000}-\u{10ffff}]/u.test(name)

export async function readTables(
  name: string,
  others: () => readonly string[],
  executor: Execute,
): Promise<TableFacts[]> {
  if (isImpossible(name)) return []
  const { schema, table } = splitName(name)
  const wanted = [...new Set([name, ...others()])]
    .map(splitName)
    .filter((each) => each.schema === schema && !isImpossible(each.name))
  const sql = catalogSql(
    schema,
    wanted.map((each) => each.table),
  )
  const { rows } = await executor.execute({ sql, kind: 'other' }, [])
  const tables: TableFacts[] = []
  for (const each of wanted) {
    const found =
      fromCatalog(each.table, rows) ?? (each.name === name && (await readTemporary(schema, table, executor)))
    if (found) tables.push(toTable(each.name, found))
  }
  return tables
}
