import { storedParsers } from '@joinery/database'
import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { ValueDialect } from '../dialect.ts'
import { STANDARD_VALUES } from '../standard-values.ts'
import { distance } from './vectors.ts'

export function inComparableForm(value: Sql, { info }: Column): Sql {
  const { kind, array, comparesAsText, castType } = info
  if (comparesAsText) return sql`${value}::text`
  // A Date has no microseconds.
  if (array && kind === 'datetime') {
    const items = sql`${value}::${sql.raw(castType ?? '')}[]`
    return sql`(select array(select date_trunc('milliseconds', item) from unnest(${items}) as item) where ${items} is not null)`
  }
  return kind !== 'json' ? value : array ? sql`${value}::jsonb[]` : sql`${value}::jsonb`
}

/**
 * A value of unknown type, such as raw SQL, goes into JSON with its type id, to be parsed as a result column would be.
 */
const isOfUnknownType = ({ info, table }: Column): boolean => info.kind === 'other' && !info.array && !table

function fromLiteral([typeId, literal]: [string, string]): unknown {
  if (literal === 'NULL') return null
  const text = literal.replace(/^E?'|'$/g, '').replace(/(['\\])\1/g, '$1')
  const parse = storedParsers(Number(typeId))
  return parse ? parse(text) : text
}

const JSON_TYPES = { float: 'number', string: 'string', boolean: 'boolean' }

export const POSTGRES_VALUES: ValueDialect = {
  ...STANDARD_VALUES,
  toJson(value, column) {
    const { info, codec } = column
    // Inside the CASE, the value gives its type without being computed a second time.
    if (isOfUnknownType(column))
      return sql`json_build_array(pg_typeof(case when false then ${value} end)::oid, format('%L', ${value}))`
    if (info.array || codec.bigint || ['decimal', 'json', 'binary'].includes(info.kind)) return sql`${value}::text`
    // concat gives a type's own text, where a cast or JSON may give another.
    if (info.kind === 'other') return sql`case when ${value}::text is not null then concat(${value}) end`
    return value
  },
  fromJson: (column) => (isOfUnknownType(column) ? fromLiteral : undefined),
  jsonArray: (items) => sql`json_build_array(${sql.join(items)})`,
  asJson: (value) => value,
  jsonPaths: (keys) => [
    `strict $${keys.map((key) => (typeof key === 'string' ? `.${JSON.stringify(key)}` : key < 0 ? `[last - ${-key - 1}]` : `[${key}]`)).join('')}`,
  ],
  jsonAt: (value, [path]) =>
    sql`nullif(jsonb_path_query_first(${value}::jsonb, ${path}::jsonpath, '{}', true), 'null')`,
  jsonAs(value, kind) {
    const typed =
      kind === 'string' ? sql`${value} #>> '{}'` : sql`${value}::${sql.raw(kind === 'float' ? 'float8' : 'boolean')}`
    return sql`(case when jsonb_typeof(${value}) = ${sql.lit(JSON_TYPES[kind])} then ${typed} end)`
  },
  sortableJson: (value) => sql`${value}::jsonb`,
  includes(value, { info }, list, isScalar) {
    if (info.array) return sql`${value} is not null and ${value} @> ${list}`
    const holds = sql`${value} is not null and ${value}::jsonb @> ${list}::jsonb`
    // Containment alone would also match an object that has more keys.
    if (isScalar) return holds
    return sql`case when ${holds} then ${list}::jsonb -> 0 in (select jsonb_array_elements(${value}::jsonb)) else false end`
  },
  startOf(value, { info }, unit) {
    const inUtc =
      info.castType === 'timestamp with time zone' ? sql`${value} at time zone 'UTC'` : sql`${value}::timestamp`
    return sql`(date_trunc(${sql.lit(unit)}, ${inUtc})::date)`
  },
  distance,
  extreme(value, column, which) {
    const { kind, array, castType } = column.info
    if (array || castType === 'text' || ['integer', 'float', 'decimal', 'datetime', 'date', 'time'].includes(kind))
      return which === 'minimum' ? sql`min(${value})` : sql`max(${value})`
    // Booleans, uuids and more have no min or max.
    const order = sql`${inComparableForm(value, column)} ${sql.raw(which === 'minimum' ? 'asc' : 'desc')} nulls last`
    return sql`((array_agg(${value} order by ${order}))[1])`
  },
  commonForm(value, column, columns) {
    const kinds = columns.map(({ info }) => info.kind)
    const needsText = kinds.includes('string') && kinds.some((kind) => kind === 'integer' || kind === 'uuid')
    return needsText ? sql`${value}::text` : inComparableForm(value, column)
  },
}

/** The items of a bound list, as a set of rows. */
export const listItems = (list: Sql, { info }: Column): Sql =>
  sql`unnest(${list}::${sql.raw(info.castType ?? 'text')}[])`
