import { formatInstant } from '@joinery/database'
import { sql } from 'kysely'
import type { QueryDialect } from '../dialect.ts'

const INTEGER_LIMITS = new Map([
  ['smallint', 2 ** 15],
  ['integer', 2 ** 31],
])

const instant = (time: number): string => `${formatInstant(time)}+00`

function constantOf(defaultSql: string): unknown {
  if (defaultSql === 'true' || defaultSql === 'false') return defaultSql === 'true'
  if (/^\d+(\.\d+)?$/.test(defaultSql)) return defaultSql
  return /^'((?:[^']|'')*)'::[\w ."]+(?:\([\d,]+\))?(?:\[\])?$/.exec(defaultSql)?.[1].replaceAll("''", "'")
}

export const postgres: QueryDialect = {
  nullsFirst: false,
  locksRows: true,
  tellsInsertId: false,
  noLimit: undefined,
  isTooWide({ info }, value) {
    const limit = INTEGER_LIMITS.get(info.sqlType)
    return limit !== undefined && ((value as number) >= limit || (value as number) < -limit)
  },
  widen: (parameter, list) => (list ? sql`${parameter}::bigint[]` : sql`${parameter}::bigint`),
  inList: (value, list, _column, negated) => (negated ? sql`${value} <> all(${list})` : sql`${value} = any(${list})`),
  listTable(list, { info }) {
    // A cast to a type with a length would cut longer text without a word.
    const type = info.limit === undefined ? info.sqlType : 'text'
    return sql`unnest(${list}::${sql.raw(type)}[])`
  },
  notAmong: (value, rows) => sql`not exists (select from ${rows} as linked where linked.value = ${value})`,
  rowCount: (parameter) => parameter,
  pattern: (like) => like,
  matches(value, pattern, { info }, ignoreCase) {
    const text = info.kind === 'string' ? value : sql`${value}::text`
    return ignoreCase ? sql`${text} ilike ${pattern}` : sql`${text} like ${pattern}`
  },
  comparable(value, { info }) {
    if (info.kind !== 'json') return value
    return info.array ? sql`${value}::jsonb[]` : sql`${value}::jsonb`
  },
  instantBound: instant,
  toMilliseconds: (value) => sql`date_trunc('milliseconds', ${value})`,
  millisecondText: instant,
  // The sum of a `real` column would be a `real` too, and lose digits.
  sum: (value, { info }) => (info.kind === 'float' ? sql`sum(${value}::float8)` : sql`sum(${value})`),
  jsonList: (value) => sql`json_agg(${value})`,
  constantOf,
  rowIdentity: ({ primaryKey }) => (primaryKey.length > 0 ? primaryKey : ['tableoid', 'ctid']),
}
