import { formatInstant } from '@joinery/database'
import { sql } from 'kysely'
import type { QueryDialect } from '../dialect.ts'
import { VALUE } from '../kysely.ts'
import { withLockMode } from '../lock-mode.ts'
import { standardOrderTerm } from '../order.ts'
import { listOfSubquery } from '../standard-lists.ts'
import { POSTGRES_KEYS } from './keys.ts'
import { inComparableForm, listItems, POSTGRES_VALUES } from './values.ts'
import { sortByIndex } from './vectors.ts'
import { POSTGRES_WRITES } from './writes.ts'

const INTEGER_LIMITS = new Map([
  ['smallint', 2 ** 15],
  ['integer', 2 ** 31],
])

const instant = (time: number): string => `${formatInstant(time).replace(/^\+0/, '')}+00`

function constantOf(defaultSql: string): unknown {
  if (defaultSql === 'true' || defaultSql === 'false') return defaultSql === 'true'
  if (/^\d+(\.\d+)?$/.test(defaultSql)) return defaultSql
  return /^'((?:[^']|'')*)'::[\w ."]+(?:\([\d,]+\))?(?:\[\])?$/.exec(defaultSql)?.[1].replaceAll("''", "'")
}

export const postgres: QueryDialect = {
  values: POSTGRES_VALUES,
  inlinesPreloads: true,
  selectsAfterSorting: true,
  writes: POSTGRES_WRITES,
  nestedList: listOfSubquery((items) => sql`(select json_agg(${VALUE}) from ${items} as joinery_items)`),
  nullsFirst: false,
  sortsUuidsAsText: true,
  indexesRangeOrNull: false,
  orderTerm: standardOrderTerm,
  forUpdate: (select, alias, mode) => withLockMode(select.forUpdate(alias), mode),
  locksInSubqueries: true,
  // The planner guesses that each level has many rows. OFFSET keeps it from turning the subquery back into a join.
  forEachFound: (found, step) =>
    sql`select joinery_step.* from ${found}, lateral ${step.offset(sql.lit(0))} as joinery_step`,

  noLimit: undefined,
  isTooWide({ info }, value) {
    const limit = INTEGER_LIMITS.get(info.sqlType)
    return limit !== undefined && ((value as number) >= limit || (value as number) < -limit)
  },
  widen: (parameter) => sql`${parameter}::bigint`,
  widenList: (list) => sql`${list}::bigint[]`,
  longestSpelledList: 0,
  inList: (value, list, _column, negated) => (negated ? sql`${value} <> all(${list})` : sql`${value} = any(${list})`),
  bindTuples(builder, columns, rows) {
    const lists = columns.map((column, at) =>
      builder.bindList(
        column,
        rows.map((row) => row[at]),
      ),
    )
    return () => sql`select ${sql.join(lists.map((list, at) => listItems(builder.slot(list), columns[at])))}`
  },
  listTable: listItems,
  numberedList: (list, column) =>
    sql`(select item as joinery_item, at - 1 as joinery_at from ${listItems(list, column)} with ordinality as items(item, at))`,
  notAmong: (value, rows) =>
    sql`not exists (select from ${rows} as joinery_linked where joinery_linked.${VALUE} = ${value})`,
  rowCount: (parameter) => parameter,
  pattern: (like) => like,
  matches(value, pattern, { info }, ignoreCase) {
    const text = info.kind === 'string' ? value : sql`${value}::text`
    return ignoreCase ? sql`${text} ilike ${pattern}` : sql`${text} like ${pattern}`
  },
  comparable: inComparableForm,
  comparableParameter: inComparableForm,
  sortByIndex,
  ...POSTGRES_KEYS,
  instantBound: instant,
  toMilliseconds: (value) => sql`date_trunc('milliseconds', ${value})`,
  millisecondValue: instant,
  // The sum of a `real` column would be a `real` too, and lose digits.
  sum: (value, { info }) => (info.kind === 'float' ? sql`sum(${value}::float8)` : sql`sum(${value})`),
  jsonList: (value) => sql`json_agg(${value})`,
  constantOf,
  hasTwinRows: false,
  rowIdentity: ({ alias, info: { primaryKey } }) =>
    (primaryKey.length > 0 ? primaryKey : ['tableoid', 'ctid']).map((name) => sql.id(alias, name)),
}
