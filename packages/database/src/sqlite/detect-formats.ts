import { type Awaitable, andThen } from '../basics/awaitable.ts'
import { quote } from '../basics/sql-text.ts'
import { type Executor, NO_PARAMETERS, type Row } from '../driver/driver.ts'
import type { ColumnInfo, TableFacts } from '../values/catalog-types.ts'
import { markMixedFormats, StoredFormats } from '../values/stored-formats.ts'
import { unlessCodeIsMissing } from './missing-code.ts'
import { isPlainUuid, SMALLEST_MILLISECONDS } from './storage.ts'

// SQLite takes any value in any column, so programs differ in their storage formats. A sample of the rows decides each
// column's default format, which new values get. The results of conditions and ordering never depend on the sample.

type DefaultFormat = StoredFormats['defaultFormat']
type Reader = Pick<Executor, 'execute'>

const SAMPLE = 100

const isSampled = ({ kind, array }: ColumnInfo): boolean =>
  !array && (kind === 'datetime' || kind === 'date' || kind === 'boolean' || kind === 'uuid')

const select = (executor: Reader, sql: string): Awaitable<Row[]> =>
  andThen(executor.execute({ kind: 'other', silent: true, sql }, NO_PARAMETERS), ({ rows }) => rows)

/** Adds each column's storage formats to the table, as detected from its oldest and newest rows. */
export function withDetectedFormats(table: TableFacts, executor: Reader): Awaitable<TableFacts> {
  const sampled = table.columns.filter(isSampled)
  // A view is not sampled, because its first row could take any time to compute.
  const sample = sampled.length === 0 || table.isView ? [] : readSample(executor, table, sampled)
  return andThen(sample, (rows) => {
    const values = new Map(
      sampled.map((column, at) => [column, rows.map((row) => row[at]).filter((value) => value !== null)]),
    )
    const times = sampled.filter(({ kind }) => kind === 'datetime').flatMap((column) => values.get(column))
    const guessing = sampled.some(({ kind }) => kind === 'datetime') && times.length === 0
    const prisma = guessing ? select(executor, "select 1 from sqlite_master where name = '_prisma_migrations'") : []
    return andThen(prisma, (history) => {
      // A time column with no values yet takes the format of the table's other time columns, or Prisma's in its
      // databases.
      const tableTimeFormat = history.length > 0 ? 'milliseconds' : majorityTimeFormat(times)
      return {
        ...table,
        columns: table.columns.map((column) => ({
          ...column,
          formats: detectFormats(column, values.get(column) ?? [], tableTimeFormat),
        })),
      }
    })
  })
}

/** Where the key's order or a generated value needs an app's own code, the sample goes without. */
function readSample(
  executor: Reader,
  { name, primaryKey }: TableFacts,
  columns: readonly ColumnInfo[],
): Awaitable<Row[]> {
  const all = columns.map((column) => quote(column.name))
  const stored = all.map((quoted, at) => (columns[at].generated ? 'null' : quoted))
  return unlessCodeIsMissing(
    () => select(executor, sampleSql(name, all, primaryKey)),
    () =>
      unlessCodeIsMissing(
        () => select(executor, sampleSql(name, stored, [])),
        () => [],
      ),
  )
}

function sampleSql(table: string, values: readonly string[], primaryKey: readonly string[]): string {
  const rows = `select ${values} from ${quote(table)}`
  const orders = primaryKey.length > 0 ? ['asc', 'desc'].map((way) => `order by ${quote(primaryKey[0])} ${way}`) : ['']
  return orders.map((order) => `select * from (${rows} ${order} limit ${SAMPLE})`).join(' union all ')
}

function detectFormats(column: ColumnInfo, values: readonly unknown[], tableTimeFormat: DefaultFormat): StoredFormats {
  const formats = new StoredFormats(detectDefaultFormat(column, values, tableTimeFormat))
  if (column.kind === 'uuid' && !values.every(isPlainUuid)) markMixedFormats(formats)
  return formats
}

function detectDefaultFormat(
  { kind, defaultSql }: ColumnInfo,
  values: readonly unknown[],
  tableTimeFormat: DefaultFormat,
): DefaultFormat {
  if (kind === 'boolean') {
    const evidence = values.length > 0 ? values : [defaultSql]
    return isMajority(evidence, (value) => /^'?[tf]'?$/.test(`${value}`)) ? 'letters' : undefined
  }
  if (kind === 'date') return majorityTimeFormat(values) === 'milliseconds' ? 'milliseconds' : undefined
  if (kind !== 'datetime') return undefined
  const byDefault = formatOfSqlDefault(defaultSql ?? '')
  if (values.length === 0) return byDefault ?? tableTimeFormat
  const areSmall = isMajority(values, (value) => typeof value === 'number' && !isMilliseconds(value))
  return majorityTimeFormat(values) ?? (areSmall ? byDefault : undefined)
}

const isMajority = (values: readonly unknown[], test: (value: unknown) => boolean): boolean =>
  values.filter(test).length * 2 > values.length

const isMilliseconds = (value: unknown): boolean =>
  typeof value === 'number' && Math.abs(value) >= SMALLEST_MILLISECONDS

function majorityTimeFormat(values: readonly unknown[]): DefaultFormat {
  if (isMajority(values, isMilliseconds)) return 'milliseconds'
  return isMajority(values, (value) => typeof value === 'string' && value[10] === 'T') ? 'iso' : undefined
}

function formatOfSqlDefault(sql: string): DefaultFormat {
  if (/unixepoch\s*\(|strftime\s*\(\s*'%s'/i.test(sql))
    return /\*\s*1000\b|\b1000\s*\*/.test(sql) ? 'milliseconds' : 'seconds'
  return /[\dd]T[\d%]/.test(sql) ? 'iso' : undefined
}
