import { type Database, InvalidArgument, show } from '@joinery/database'
import type { NewType } from '../ddl/adapter.ts'
import { Literals } from '../ddl/literals.ts'
import type { ColumnDefinition } from '../definition/parts.ts'
import { listOf } from '../vocabulary/names.ts'
import { isExpression } from '../vocabulary/option-rules.ts'
import type { ColumnDefault } from '../vocabulary/options.ts'
import { type ColumnSource, parseColumn } from './column-source.ts'
import { charsetOf } from './server-facts.ts'
import { literal, quote, sameName } from './sql-text.ts'
import type { TableSource } from './table-source.ts'
import { enumSql, kindOfType, PRODUCT_NAMES, type Product, typeSql, withSign } from './types.ts'

/** As on PostgreSQL, the values of an enum mind case. */
export const ENUM_COLLATION = 'utf8mb4_bin'

export const columnSubject = (table: string, column: string): string => `The column ${show(column)} of ${show(table)}`

/** A value for a column, as a constant or an expression. */
export function valueSql(db: Database, value: ColumnDefault, column: ColumnSource): string {
  const literals = new Literals(db, literal)
  const kind = kindOfType(column)
  // Rails takes a function call as a uuid's default, and a migration written for PostgreSQL names that server's.
  const sql = isExpression(value) ? literals.text(value) : kind === 'uuid' && /^\w+\(\)$/.test(`${value}`) && `${value}`
  if (sql) return /^(gen_random_uuid|uuid_generate_v4)\(\)$/i.test(sql) ? 'uuid()' : sql
  if (kind === 'other' && typeof value !== 'object') return literal(value)
  const constant = literals.constant(value, { name: column.name, type: kind })
  return kind === 'decimal' ? constant.replace(/^'(-?[\d.]+)'$/, '$1') : constant
}

/** A column with only the type, character set and collation that a command gives it. */
export function typedColumn(table: string, name: string, to: NewType, product: Product): ColumnSource {
  const { options } = to
  const subject = columnSubject(table, name)
  if (to.enum?.values.length === 0) {
    throw new InvalidArgument(
      `${subject} cannot have the enum ${show(to.enum.name)}: ${PRODUCT_NAMES[product]} needs at least one value. Add one first.`,
    )
  }
  const type = to.enum ? enumSql(to.enum.values) : typeSql(subject, to.type, options, product)
  const column = parseColumn(`${quote(name)} ${type}`)
  const [charset, collation] = [options.charset, options.collation].map((each) => each && nameSql(each))
  return {
    ...column,
    type: withSign(column.type, options),
    charset: charset ?? column.charset,
    collation: collation ?? column.collation ?? (to.enum && !charset ? ENUM_COLLATION : undefined),
    enumName: to.enum?.name,
  }
}

/** The name of a character set or collation, in quotes if it needs them. */
export const nameSql = (name: string): string => (/^\w+$/.test(name) ? name : literal(name))

export function newColumn(db: Database, table: string, definition: ColumnDefinition, product: Product): ColumnSource {
  const { name, options, keyOf, pointsAt } = definition
  const type = options.type ?? definition.type
  const column = typedColumn(table, name, { ...definition, type }, product)
  const numbered = options.primaryKey && options.default === undefined && !keyOf && !pointsAt
  const value = numbered && type === 'uuid' ? 'uuid()' : options.default
  return {
    ...column,
    as: options.as ?? column.as,
    stored: options.stored ?? column.stored,
    nullable: column.nullable && options.null !== false,
    default: value == null ? column.default : valueSql(db, value, column),
    autoIncrement:
      column.autoIncrement || /^(primaryKey|(big)?serial)$/.test(type) || (numbered && /^(integer|bigint)$/.test(type)),
    comment: options.comment ?? column.comment,
  }
}

/** Gives a reference the size, sign and collation of the key that it points at, as a foreign key needs. */
export function matchKey(
  column: ColumnSource,
  { pointsAt, keyOf, options }: ColumnDefinition,
  target: Pick<TableSource, 'columns' | 'indexes' | 'charset' | 'collation'> | undefined,
): ColumnSource {
  if (!target || options.unsigned !== undefined) return column
  const primaryKey = target.indexes.find(({ kind }) => kind === 'PRIMARY')?.parts[0].text
  const find = (name = ''): ColumnSource | undefined => target.columns.find((each) => sameName(each.name, name))
  // A reference points at `id` where there is one, and a join table always at the primary key.
  const byDefault = (keyOf === true && find('id')) || find(primaryKey)
  const key = pointsAt?.column === undefined ? byDefault : find(listOf(pointsAt.column)[0])
  if (!key) return column
  const { charset, collation } = kindOfType(key) === 'string' && !charsetOf(key) ? target : key
  return { ...column, type: key.type, charset, collation, enumName: key.enumName }
}
