import { InvalidArgument, type ValueKind } from '@joinery/database'
import { sql } from 'kysely'
import type { QueryDialect } from '../dialect.ts'
import { eb, VALUE } from '../kysely.ts'
import { standardOrderTerm } from '../order.ts'
import { listOfSubquery } from '../standard-lists.ts'
import { sortByIndex } from './index-order.ts'
import { SQLITE_KEYS } from './keys.ts'
import { comparable, comparableParameter, instantBound, limits, spellings } from './stored-formats.ts'
import { SQLITE_VALUES } from './values.ts'
import { SQLITE_WRITES } from './writes.ts'

const GLOB_WILDCARDS: Record<string, string> = { '%': '*', _: '?' }

const FLOAT_ITEM = "iif(type = 'text', joinery_float(value), value)"
const LIST_ITEMS: Partial<Record<ValueKind, string>> = {
  binary: 'unhex(value)',
  float: FLOAT_ITEM,
  decimal: FLOAT_ITEM,
}

const LONGEST_PATTERN = 50_000

// Lowering a whole word treats a final sigma apart, so a part of a word would not match the word.
const fold = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ')

// SQLite's LIKE ignores the case of ASCII letters. GLOB is case-sensitive, as PostgreSQL's LIKE is.
function pattern(like: string, ignoreCase: boolean): string {
  const glob = (ignoreCase ? fold(like) : like).replace(
    /\\?./gsu,
    (token) => GLOB_WILDCARDS[token] ?? token.replace(/^\\(?=.)/su, '').replace(/[*?[]/, '[$&]'),
  )
  const bytes = Buffer.byteLength(glob)
  if (bytes <= LONGEST_PATTERN) return glob
  throw new InvalidArgument(
    `The text to match makes a pattern of ${bytes} bytes, and SQLite takes 50,000. Search for a shorter text.`,
  )
}

function constantOf(defaultSql: string): unknown {
  if (/^(true|false)$/i.test(defaultSql)) return Number(defaultSql.toLowerCase() === 'true')
  // Longer digits might be rounded.
  if (/^-?\d+(\.\d+)?$/.test(defaultSql)) return defaultSql.length <= 15 ? Number(defaultSql) : undefined
  return /^'((?:[^']|'')*)'$/.exec(defaultSql)?.[1].replaceAll("''", "'")
}

export const sqlite: QueryDialect = {
  values: SQLITE_VALUES,
  inlinesPreloads: false,
  selectsAfterSorting: false,
  nestedList: listOfSubquery((items, { areJson }) => {
    // JSON leaves a subquery as plain text, which `json_group_array` would quote.
    const list = areJson ? sql`'[' || group_concat(${VALUE}) || ']'` : sql`json_group_array(${VALUE})`
    return sql`(select ${list} from ${items} as joinery_items)`
  }),
  nullsFirst: true,
  sortsUuidsAsText: true,
  indexesRangeOrNull: false,
  orderTerm: standardOrderTerm,
  // A transaction has locked the whole database already.
  forUpdate: (select) => select,
  locksInSubqueries: true,
  writes: SQLITE_WRITES,
  noLimit: -1,
  isTooWide: () => false,
  widen: (parameter) => parameter,
  widenList: (list) => list,
  longestSpelledList: 0,
  inList(value, list, { info }, negated) {
    const items = sql`select ${sql.raw((!info.array && LIST_ITEMS[info.kind]) || 'value')} from json_each(${list})`
    return negated ? sql`${value} not in (${items})` : sql`${value} in (${items})`
  },
  bindTuples(builder, columns, rows) {
    const list = builder.bindStored(rows.map((row) => row.map((value, at) => columns[at].codec.encode(value))))
    return () =>
      sql`select ${sql.join(columns.map((_, at) => sql`value ->> ${sql.lit(at)}`))} from json_each(${builder.slot(list)})`
  },
  listTable: (list) => sql`json_each(${list})`,
  numberedList(list, { info }) {
    // With a type, the items can be indexed for a join.
    const type =
      info.kind === 'integer' ? 'integer' : info.kind === 'string' || info.kind === 'uuid' ? 'text' : undefined
    return sql`(select ${type ? eb.cast(sql`value`, type) : sql`value`} as joinery_item, key as joinery_at from json_each(${list}))`
  },
  notAmong: (value, rows) => sql`(${value} is null or ${value} not in ${rows})`,
  // SQLite compiles a statement again whenever a bare parameter in its LIMIT is bound.
  rowCount: (parameter) => sql`cast(${parameter} as integer)`,
  pattern,
  matches: (value, pattern, _column, ignoreCase) =>
    ignoreCase ? sql`replace(joinery_lower(${value}), 'ς', 'σ') glob ${pattern}` : sql`${value} glob ${pattern}`,
  comparable,
  comparableParameter,
  sortByIndex,
  limits,
  spellings,
  ...SQLITE_KEYS,
  instantBound,
  toMilliseconds: (value, { info }) =>
    info.formats?.defaultFormat ? value : sql`strftime('%Y-%m-%d %H:%M:%f', substr(${value}, 1, 23))`,
  millisecondValue: (time, column) =>
    column.info.formats?.defaultFormat
      ? instantBound(time, column)
      : new Date(time).toISOString().replace('T', ' ').slice(0, -1),
  sum: (value, { info }) => (info.kind === 'decimal' ? sql`joinery_sum(${value})` : sql`sum(${value})`),
  jsonList: (value) => sql`json_group_array(${value})`,
  constantOf,
  hasTwinRows: false,
  rowIdentity: ({ alias, info: { primaryKey } }) =>
    (primaryKey.length > 0 ? primaryKey : ['_rowid_']).map((name) => sql.id(alias, name)),
}
