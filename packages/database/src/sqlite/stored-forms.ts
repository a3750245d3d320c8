import { type Awaitable, andThen } from '../basics/awaitable.ts'
import { quote } from '../basics/sql-text.ts'
import { type Executor, NO_PARAMETERS, type Row } from '../driver/driver.ts'
import type { ColumnInfo, TableFacts } from '../values/catalog-types.ts'
import { noteMixed, StoredForms } from '../values/mixed-forms.ts'
import { isPlainUuid, SMALLEST_MILLISECONDS } from './storage.ts'

// SQLite takes any value in any column, so each program has its own forms. A sample of the rows decides which form
// new values get. No condition and no order rests on it.

type Usual = StoredForms['usual']
type Reader = Pick<Executor, 'execute'>

const SAMPLE = 100

const isSampled = ({ kind, array }: ColumnInfo): boolean =>
  !array && (kind === 'datetime' || kind === 'date' || kind === 'boolean' || kind === 'uuid')

const select = (executor: Reader, sql: string): Awaitable<Row[]> =>
  andThen(executor.execute({ kind: 'other', silent: true, sql }, NO_PARAMETERS), ({ rows }) => rows)

/** The table, with what its oldest and newest rows show of each column's forms. */
export function withStoredForms(table: TableFacts, executor: Reader): Awaitable<TableFacts> {
  const sampled = table.columns.filter(isSampled)
  // A view's first row could take any time to compute.
  const sample = sampled.length === 0 || table.isView ? [] : select(executor, sampleSql(table, sampled))
  return andThen(sample, (rows) => {
    const values = new Map(
      sampled.map((column, at) => [column, rows.map((row) => row[at]).filter((value) => value !== null)]),
    )
    const times = sampled.filter(({ kind }) => kind === 'datetime').flatMap((column) => values.get(column))
    const guessing = sampled.some(({ kind }) => kind === 'datetime') && times.length === 0
    const prisma = guessing ? select(executor, "select 1 from sqlite_master where name = '_prisma_migrations'") : []
    return andThen(prisma, (history) => {
      // A time column with no values yet follows its neighbours.
      const nearby = history.length > 0 ? 'milliseconds' : commonestTime(times)
      return {
        ...table,
        columns: table.columns.map((column) => ({
          ...column,
          forms: formsOf(column, values.get(column) ?? [], nearby),
        })),
      }
    })
  })
}

function sampleSql({ name, primaryKey }: TableFacts, columns: readonly ColumnInfo[]): string {
  const rows = `select ${columns.map((column) => quote(column.name))} from ${quote(name)}`
  const orders = primaryKey.length > 0 ? ['asc', 'desc'].map((way) => `order by ${quote(primaryKey[0])} ${way}`) : ['']
  return orders.map((order) => `select * from (${rows} ${order} limit ${SAMPLE})`).join(' union all ')
}

function formsOf(column: ColumnInfo, values: readonly unknown[], nearby: Usual): StoredForms {
  const forms = new StoredForms(usualFormOf(column, values, nearby))
  if (column.kind === 'uuid' && !values.every(isPlainUuid)) noteMixed(forms)
  return forms
}

function usualFormOf({ kind, defaultSql }: ColumnInfo, values: readonly unknown[], nearby: Usual): Usual {
  if (kind === 'boolean') {
    const shown = values.length > 0 ? values : [defaultSql]
    return isMost(shown, (value) => /^'?[tf]'?$/.test(`${value}`)) ? 'letters' : undefined
  }
  if (kind === 'date') return commonestTime(values) === 'milliseconds' ? 'milliseconds' : undefined
  if (kind !== 'datetime') return undefined
  const byDefault = formOfDefault(defaultSql ?? '')
  if (values.length === 0) return byDefault ?? nearby
  const areSmall = isMost(values, (value) => typeof value === 'number' && !isMilliseconds(value))
  return commonestTime(values) ?? (areSmall ? byDefault : undefined)
}

const isMost = (values: readonly unknown[], test: (value: unknown) => boolean): boolean =>
  values.filter(test).length * 2 > values.length

const isMilliseconds = (value: unknown): boolean =>
  typeof value === 'number' && Math.abs(value) >= SMALLEST_MILLISECONDS

function commonestTime(values: readonly unknown[]): Usual {
  if (isMost(values, isMilliseconds)) return 'milliseconds'
  return isMost(values, (value) => typeof value === 'string' && value[10] === 'T') ? 'iso' : undefined
}

function formOfDefault(sql: string): Usual {
  if (/unixepoch\s*\(|strftime\s*\(\s*'%s'/i.test(sql))
    return /\*\s*1000\b|\b1000\s*\*/.test(sql) ? 'milliseconds' : 'seconds'
  return /[\dd]T[\d%]/.test(sql) ? 'iso' : undefined
}
