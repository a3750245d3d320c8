import { formatInstant } from '@joinery/database'
import { sql } from 'kysely'
import type { QueryDialect } from '../dialect.ts'

const GLOB_WILDCARDS: Record<string, string> = { '%': '*', _: '?' }

// Lowering a whole word treats a final sigma apart, so a part of a word would not match the word.
const fold = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ')

function constantOf(defaultSql: string): unknown {
  if (/^(true|false)$/i.test(defaultSql)) return Number(defaultSql.toLowerCase() === 'true')
  // Longer digits might be rounded.
  if (/^-?\d+(\.\d+)?$/.test(defaultSql)) return defaultSql.length <= 15 ? Number(defaultSql) : undefined
  return /^'((?:[^']|'')*)'$/.exec(defaultSql)?.[1].replaceAll("''", "'")
}

export const sqlite: QueryDialect = {
  nullsFirst: true,
  locksRows: false,
  tellsInsertId: true,
  noLimit: -1,
  isTooWide: () => false,
  widen: (parameter) => parameter,
  inList(value, list, { info }, negated) {
    const items =
      info.kind === 'binary'
        ? sql`select unhex(value) from json_each(${list})`
        : sql`select value from json_each(${list})`
    return negated ? sql`${value} not in (${items})` : sql`${value} in (${items})`
  },
  listTable: (list) => sql`json_each(${list})`,
  notAmong: (value, rows) => sql`(${value} is null or ${value} not in ${rows})`,
  // SQLite compiles a statement again whenever a bare parameter in its LIMIT is bound.
  rowCount: (parameter) => sql`cast(${parameter} as integer)`,
  // LIKE ignores the case of ASCII letters here. GLOB minds it, as PostgreSQL's LIKE does.
  pattern: (like, ignoreCase) =>
    (ignoreCase ? fold(like) : like).replace(
      /\\?./gsu,
      (token) => GLOB_WILDCARDS[token] ?? token.replace(/^\\(?=.)/su, '').replace(/[*?[]/, '[$&]'),
    ),
  matches: (value, pattern, _column, ignoreCase) =>
    ignoreCase ? sql`replace(joinery_lower(${value}), 'ς', 'σ') glob ${pattern}` : sql`${value} glob ${pattern}`,
  comparable(value, { info }) {
    if (info.kind === 'json') return sql`joinery_json(${value})`
    if (!info.irregular) return value
    return info.kind === 'time' ? sql`joinery_time(${value})` : sql`joinery_datetime(${value})`
  },
  // Stored text has no fraction, or three or six digits. With no trailing zeros, a bound sorts first among its equals.
  instantBound: (time) => (time % 1000 === 0 ? formatInstant(time) : formatInstant(time).replace(/0+$/, '')),
  toMilliseconds: (value) => sql`strftime('%Y-%m-%d %H:%M:%f', substr(${value}, 1, 23))`,
  millisecondText: (time) => new Date(time).toISOString().replace('T', ' ').slice(0, -1),
  sum: (value, { info }) => (info.kind === 'decimal' ? sql`joinery_sum(${value})` : sql`sum(${value})`),
  jsonList: (value) => sql`json_group_array(${value})`,
  constantOf,
  rowIdentity: ({ primaryKey }) => (primaryKey.length > 0 ? primaryKey : ['_rowid_']),
}
