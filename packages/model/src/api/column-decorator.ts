import { ConfigurationError, checkOptions, isPlainObject } from '@joinery/database'
import {
  type ColumnOptions,
  type Conversions,
  type PlainColumnOptions,
  ValueType,
} from '../declarations/column-options.ts'
import { declare } from '../declarations/declarations.ts'
import type { Plain } from '../types/models.ts'
import { check, type FieldDecorator, FLAG, isFunction, NAME, oneOf } from './decorator-checks.ts'

function isEnum(value: unknown): boolean {
  const stored = Array.isArray(value) ? value : isPlainObject(value) ? Object.values(value) : []
  const isStorable = (each: unknown): boolean =>
    typeof each === 'string' || (!Array.isArray(value) && Number.isSafeInteger(each))
  return stored.length > 0 && stored.every(isStorable) && new Set(stored).size === stored.length
}

const [TYPE_NAMES, isTypeName] = oneOf('bigint', 'json', 'integer', 'vector')

/**
 * The type of the property that a decorator is on, from its two arguments in either flavour. It is `Otherwise` where they
 * do not show it: for a decorator that is kept in a variable, and under legacy decorators for a private property.
 */
type PropertyType<Target, Key, Otherwise> = Key extends { readonly access: { get(object: never): infer V } }
  ? Plain<V>
  : Key extends keyof Target
    ? Plain<Target[Key]>
    : Otherwise

/** Maps a property to a column. Its type, default and key are read from the database. */
export function column<Target, const Key, V>(
  options: ColumnOptions<PropertyType<Target, Key, V>>,
): (target: Target, key: Key) => void
export function column(options?: PlainColumnOptions): FieldDecorator
export function column(options: ColumnOptions = {}): FieldDecorator {
  check('column', options, {
    name: NAME,
    type: [`${TYPE_NAMES}, or a type from defineType`, (type) => isTypeName(type) || type instanceof ValueType],
    hidden: FLAG,
    values: ['a list of texts, or labels with a different text or whole number for each', isEnum],
    normalize: ['a function such as (email) => email.trim()', isFunction],
  })
  if (options.values && (options.type === 'vector' || options.type instanceof ValueType))
    throw new ConfigurationError('@column() got both values and a type that converts them. Remove one.')
  return (target: unknown, key: unknown) =>
    declare('column', target, key, ({ property }) => ({ is: 'column', property, options }))
}

/**
 * A type of your own for `@column({ type })`, over the value that the column would have without it.
 *
 *     const money = defineType({ read: (cents: number) => new Money(cents), write: (money) => money.cents })
 */
export function defineType<V, Stored>(conversions: Conversions<V, Stored>): ValueType<V> {
  checkOptions('defineType()', conversions ?? null, ['read', 'write'], ConfigurationError)
  if (isFunction(conversions.read) && isFunction(conversions.write)) return new ValueType(conversions)
  throw new ConfigurationError('defineType() needs two functions. Pass { read, write }.')
}
