import { type Database, InvalidArgument, show } from '@joinery/database'
import type { NewIndex, NewUnique } from '../ddl/adapter.ts'
import { Literals, type TargetColumn } from '../ddl/literals.ts'
import { endLineComment, joinSql, parenthesize, quote, quoteText, typeModifiers } from '../ddl/sql-text.ts'
import type { ColumnDefinition } from '../definition/parts.ts'
import { isExpression } from '../vocabulary/option-rules.ts'
import type { ColumnAttributes, ColumnDefault, ColumnType } from '../vocabulary/options.ts'
import { enumCheckSql } from './enum-sql.ts'

/** A version 4 UUID, so that a table with `id: 'uuid'` numbers its rows as it does on PostgreSQL. */
const RANDOM_UUID = `(lower(hex(randomblob(4)) || '-' || hex(randomblob(2)) || '-4' || substr(hex(randomblob(2)), 2) || '-' || substr('89ab', 1 + (random() & 3), 1) || substr(hex(randomblob(2)), 2) || '-' || hex(randomblob(6))))`

export function literal(stored: unknown): string {
  if (stored === null) return 'NULL'
  if (Buffer.isBuffer(stored)) return `x'${stored.toString('hex')}'`
  if (typeof stored === 'boolean') return stored ? '1' : '0'
  if (typeof stored === 'bigint' || Number.isFinite(stored)) return `${stored}`
  if (stored === Infinity || stored === -Infinity) return stored > 0 ? '9e999' : '-9e999'
  const text = `${stored}`
  if (text.includes('\0')) throw new InvalidArgument(`${show(text)} holds the character U+0000. Remove it.`)
  return quoteText(text)
}

export const valueSql = (db: Database, value: ColumnDefault, target: TargetColumn): string =>
  new Literals(db, literal).value(value, target)

function baseType(type: ColumnType, { limit, precision, scale }: ColumnAttributes): string {
  switch (type) {
    case 'primaryKey':
      return 'integer'
    case 'string':
      return `varchar${typeModifiers(limit)}`
    case 'bitVarying':
      return 'text'
    case 'binary':
      return `blob${typeModifiers(limit)}`
    case 'decimal':
    case 'numeric':
      return `decimal${typeModifiers(precision, scale)}`
    case 'datetime':
    case 'timestamp':
      return `datetime${typeModifiers(precision === undefined ? 6 : precision)}`
    case 'bigint':
      return type
    case 'time':
      return `time${typeModifiers(precision)}`
    default:
      return type.includes('(') ? type : `${type}${typeModifiers(limit)}`
  }
}

// A STRICT table takes only SQLite's few storage types. Types that are not listed here would lose their meaning as one
// of those.
const STRICT_TYPES = new Map([
  ['string', 'text'],
  ['text', 'text'],
  ['integer', 'integer'],
  ['bigint', 'integer'],
  ['float', 'real'],
  ['binary', 'blob'],
])

export function typeSql(type: ColumnType, options: ColumnAttributes, { strict }: { strict: boolean }): string {
  const base = baseType(type, options)
  // SQLite's grammar wants the sizes last.
  if (options.array) return base.replace(/(?=\(|$)/, ' array')
  return (strict && STRICT_TYPES.get(type)) || base
}

/** Whether ALTER TABLE … ADD COLUMN would refuse this column on a table that has rows. */
export const needsRebuild = ({ options }: ColumnDefinition): boolean =>
  Boolean(options.primaryKey || options.stored || isExpression(options.default)) ||
  (options.null === false && options.default == null)

export function columnSql(
  db: Database,
  column: ColumnDefinition,
  table: { strict: boolean; withoutRowid: boolean },
): string {
  const { name, options, keyOf } = column
  const type = keyOf ? 'integer' : column.enum ? 'text' : (options.type ?? column.type)
  const numbered = options.primaryKey && options.default === undefined && !keyOf
  const autoIncrements = numbered && ['primaryKey', 'integer', 'bigint'].includes(type) && !table.withoutRowid
  return joinSql(
    quote(name),
    autoIncrements ? 'integer' : typeSql(type, options, table),
    options.primaryKey && 'PRIMARY KEY',
    autoIncrements && 'AUTOINCREMENT',
    numbered && type === 'uuid' && `DEFAULT ${RANDOM_UUID}`,
    options.default != null && `DEFAULT ${valueSql(db, options.default, { name, type, array: options.array })}`,
    options.null === false && 'NOT NULL',
    options.collation && `COLLATE ${quote(options.collation)}`,
    column.enum && enumCheckSql(column.enum, { name, array: options.array }),
    options.as && `GENERATED ALWAYS AS ${parenthesize(options.as)} ${options.stored ? 'STORED' : 'VIRTUAL'}`,
  )
}

/** Refuses the options that SQLite lacks, and that cannot be ignored without changing what is unique. */
export function checkUniqueness({ deferrable, nullsNotDistinct }: Partial<NewUnique>): void {
  if (deferrable) throw new InvalidArgument('SQLite cannot defer a unique constraint. Leave deferrable out.')
  if (!nullsNotDistinct) return
  throw new InvalidArgument(
    'SQLite cannot count nulls as equal in a unique index. Index an expression instead, such as "coalesce(name, \'\')".',
  )
}

/** The options that only tune a PostgreSQL index are left out. */
export function indexSql(table: string, index: NewIndex): string {
  if (index.unique) checkUniqueness(index)
  const keys = index.keys.map((key) =>
    joinSql(key.expression ? endLineComment(key.text) : quote(key.text), key.order?.split(' ')[0]),
  )
  return joinSql(
    'CREATE',
    index.unique && 'UNIQUE',
    `INDEX ${quote(index.name)} ON ${quote(table)} (${keys.join(', ')})`,
    index.where && `WHERE ${index.where}`,
  )
}
