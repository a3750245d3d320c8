import { type Awaitable, andThen } from '../awaitable.ts'
import type { ColumnInfo, TableInfo } from '../catalog-types.ts'
import { type Executor, NO_PARAMETERS } from '../driver.ts'
import { quote } from '../sql-text.ts'

const SAMPLE = 100

const isTemporal = ({ kind, array }: ColumnInfo): boolean => !array && (kind === 'datetime' || kind === 'time')

function hasIrregularDefault({ kind, defaultSql }: ColumnInfo): boolean {
  if (defaultSql === null || /^null$/i.test(defaultSql)) return false
  return kind === 'time'
    ? !defaultSql.includes('2000-01-01 ')
    : /[\dd]T|Z'|[+-]\d\d:\d\d'|current_date/.test(defaultSql)
}

/**
 * SQLite compares times as text, which is right for Rails' form alone: ISO text with a `T` sorts after it. Converting
 * every value would keep indexes from serving, so it is done only for a table that shows other forms, in its defaults
 * or in its oldest or newest rows.
 */
export function markIrregularTimes(table: TableInfo, executor: Pick<Executor, 'execute'>): Awaitable<TableInfo> {
  const temporal = table.columns.filter(isTemporal)
  const marked = (): TableInfo => ({
    ...table,
    columns: table.columns.map((column) => (isTemporal(column) ? { ...column, irregular: true } : column)),
  })
  if (temporal.some(hasIrregularDefault)) return marked()
  // Without a key it may be a view, whose first row could take any time to compute.
  if (temporal.length === 0 || table.primaryKey.length === 0) return table
  const names = temporal.map(({ name }) => quote(name))
  const odd = names.map((name, at) => {
    const start = temporal[at].kind === 'time' ? '2000-01-01' : '????-??-??'
    return `${name} not glob '${start} ??:??:??*' or substr(${name}, 20) glob '*[^.0-9]*'`
  })
  const ends = ['asc', 'desc'].map((direction) => {
    const rows = `select ${names} from ${quote(table.name)} order by ${quote(table.primaryKey[0])} ${direction} limit ${SAMPLE}`
    return `exists (select 1 from (${rows}) where ${odd.join(' or ')})`
  })
  const sample = executor.execute({ kind: 'other', silent: true, sql: `select ${ends.join(' or ')}` }, NO_PARAMETERS)
  return andThen(sample, ({ rows }) => (rows[0][0] ? marked() : table))
}
