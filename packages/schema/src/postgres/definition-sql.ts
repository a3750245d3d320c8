import { type Database, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { NewIndex } from '../ddl/adapter.ts'
import { Literals, type TargetColumn } from '../ddl/literals.ts'
import {
  deferralSql,
  endLineComment,
  joinSql,
  parenthesize,
  quote,
  quoteAll,
  quoteText,
  typeModifiers,
} from '../ddl/sql-text.ts'
import type { ColumnDefinition } from '../definition/parts.ts'
import type { EnumDescription, ExclusionConstraintDescription } from '../vocabulary/descriptions.ts'
import { listOf, truncateBytes } from '../vocabulary/names.ts'
import type { ColumnAttributes, ColumnDefault, ColumnType, IndexOptions } from '../vocabulary/options.ts'

export const MAX_NAME_BYTES = 63

/** The name that PostgreSQL gives a key's index or sequence: the longer part is cut until the whole fits. */
export function derivedName(table: string, column: string | undefined, label: string): string {
  const parts = column === undefined ? [table] : [table, column]
  const bytes = parts.map((part) => Buffer.byteLength(part))
  const room = MAX_NAME_BYTES - label.length - parts.length
  while (bytes[0] + (bytes[1] ?? 0) > room) bytes[bytes[0] > (bytes[1] ?? 0) ? 0 : 1]--
  return [...parts.map((part, at) => truncateBytes(part, bytes[at])), label].join('_')
}

/** `schema.table` is a table in a schema. Any other name is used whole. */
export function splitName(name: string): { schema: string | undefined; bare: string } {
  const parts = name.split('.')
  return parts.length === 2 ? { schema: parts[0], bare: parts[1] } : { schema: undefined, bare: name }
}

export function quoteTable(name: string): string {
  const { schema, bare } = splitName(name)
  return schema === undefined ? quote(bare) : `${quote(schema)}.${quote(bare)}`
}

/**
 * Returns the new name without its schema, and refuses a name in another schema, since a rename cannot move anything.
 */
export function renamedWithin(schema: string, { from, to }: { from: string; to: string }): string {
  const after = splitName(to)
  if ((after.schema ?? schema) === schema) return after.bare
  throw new InvalidArgument(`A rename cannot move ${show(from)} to another schema. Execute ALTER … SET SCHEMA.`)
}

export function literal(stored: unknown): string {
  if (stored === null) return 'NULL'
  if (Buffer.isBuffer(stored)) return literal(`\\x${stored.toString('hex')}`)
  if (typeof stored === 'boolean' || typeof stored === 'bigint' || Number.isFinite(stored)) return `${stored}`
  const text = `${stored}`
  if (text.includes('\0')) throw new InvalidArgument(`${show(text)} holds the character U+0000. Remove it.`)
  // An E'…' string means the same whatever standard_conforming_strings is.
  return text.includes('\\') ? `E${quoteText(text.replaceAll('\\', '\\\\'))}` : quoteText(text)
}

function baseType(type: ColumnType, { limit, precision, scale }: ColumnAttributes): string {
  switch (type) {
    case 'primaryKey':
      return 'bigserial'
    case 'string':
      return `character varying${typeModifiers(limit)}`
    case 'integer':
      if (limit != null && (limit < 1 || limit > 8)) {
        throw new InvalidArgument(
          `An integer has 1 to 8 bytes, so its limit cannot be ${limit}. For more, use a decimal.`,
        )
      }
      return limit == null ? 'integer' : limit <= 2 ? 'smallint' : limit <= 4 ? 'integer' : 'bigint'
    case 'bitVarying':
      return `bit varying${typeModifiers(limit)}`
    case 'binary':
      return 'bytea'
    case 'decimal':
    case 'numeric':
      return `decimal${typeModifiers(precision, scale)}`
    case 'datetime':
      return `timestamp${typeModifiers(precision === undefined ? 6 : precision)}`
    case 'timestamp':
    case 'timestamptz':
    case 'time':
    case 'interval':
      return `${type}${typeModifiers(precision)}`
    case 'text':
    case 'bigint':
    case 'boolean':
    case 'date':
    case 'json':
    case 'jsonb':
    case 'uuid':
      return type
    default:
      return type.includes('(') ? type : `${type}${typeModifiers(limit)}`
  }
}

export const typeSql = (type: ColumnType, options: ColumnAttributes, enumType?: EnumDescription): string =>
  `${enumType ? quoteTable(enumType.name) : baseType(type, options)}${options.array ? '[]' : ''}`

const SERIALS = new Map([
  ['smallint', 'smallserial'],
  ['integer', 'serial'],
  ['bigint', 'bigserial'],
])

export function valueSql(db: Database, value: ColumnDefault, target: TargetColumn): string {
  if (typeof value === 'string') {
    // Some strings bypass the codec: Rails takes a function call as a uuid's default, and PostgreSQL has values that
    // JavaScript lacks.
    if (target.type === 'uuid' && /^[\w.]+\(\)$/.test(value)) return value
    if (!target.type.startsWith('json') && /^(-?infinity|nan)$/i.test(value)) return literal(value)
    if (target.array && /^\{.*\}$/s.test(value)) return literal(value)
  }
  if (target.type === 'hstore' && isPlainObject(value)) {
    const item = (text: unknown): string => (text === null ? 'NULL' : `"${`${text}`.replace(/["\\]/g, '\\$&')}"`)
    return literal(
      Object.entries(value)
        .map(([key, each]) => `${item(key)}=>${item(each)}`)
        .join(','),
    )
  }
  const sql = new Literals(db, literal).value(value, target)
  // A decimal is a string in JavaScript. Without its quotes, the default is stored as Rails would store it.
  return /^(decimal|numeric)/.test(target.type) ? sql.replace(/^'(-?[\d.]+)'$/, '$1') : sql
}

export function columnSql(db: Database, column: ColumnDefinition): string {
  const { name, type: given, options, keyOf } = column
  const type = options.type ?? given
  const numbered = options.primaryKey && options.default === undefined && !keyOf
  const plainType = typeSql(type, options, column.enum)
  const value = numbered && type === 'uuid' ? 'gen_random_uuid()' : options.default
  return joinSql(
    quote(name),
    (numbered && SERIALS.get(plainType)) || plainType,
    options.collation && `COLLATE ${quote(options.collation)}`,
    value != null && `DEFAULT ${valueSql(db, value, { name, type, array: options.array })}`,
    options.as && `GENERATED ALWAYS AS ${parenthesize(options.as)} ${options.stored ? 'STORED' : 'VIRTUAL'}`,
    options.null === false && 'NOT NULL',
    options.primaryKey && 'PRIMARY KEY',
  )
}

/** The other algorithms are MySQL's, and change nothing here. */
export const isConcurrently = ({ algorithm }: Pick<IndexOptions, 'algorithm'>): boolean => algorithm === 'concurrently'

export function indexSql(quotedTable: string, index: NewIndex): string {
  const keys = index.keys.map((key) =>
    joinSql(key.expression ? endLineComment(key.text) : quote(key.text), key.opclass, key.order),
  )
  // Some parameters, such as GiST's buffering, take on and off but not true and false.
  const parameters = Object.entries(index.with ?? {}).map(
    ([name, value]) => `${quote(name)} = ${literal(typeof value === 'boolean' ? (value ? 'on' : 'off') : value)}`,
  )
  return joinSql(
    'CREATE',
    index.unique && 'UNIQUE',
    'INDEX',
    isConcurrently(index) && 'CONCURRENTLY',
    `${quote(index.name)} ON ${quotedTable}`,
    index.using && `USING ${index.using}`,
    `(${keys.join(', ')})`,
    index.include && `INCLUDE (${quoteAll(listOf(index.include))})`,
    index.nullsNotDistinct && 'NULLS NOT DISTINCT',
    parameters.length > 0 && `WITH (${parameters.join(', ')})`,
    index.where && `WHERE ${index.where}`,
  )
}

export function exclusionSql(exclusion: ExclusionConstraintDescription): string {
  return joinSql(
    `CONSTRAINT ${quote(exclusion.name)} EXCLUDE`,
    exclusion.using && `USING ${exclusion.using}`,
    parenthesize(exclusion.expression),
    exclusion.where && `WHERE ${parenthesize(exclusion.where)}`,
    deferralSql(exclusion),
  )
}
