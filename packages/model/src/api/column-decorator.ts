import { isPlainObject } from '@joinery/database'
import type { ColumnOptions } from '../declarations/column-options.ts'
import { declare } from '../declarations/declarations.ts'
import { check, type FieldDecorator, FLAG, NAME, oneOf } from './decorator-checks.ts'

function isEnum(value: unknown): boolean {
  const stored = Array.isArray(value) ? value : isPlainObject(value) ? Object.values(value) : []
  const isStorable = (each: unknown): boolean =>
    typeof each === 'string' || (!Array.isArray(value) && Number.isSafeInteger(each))
  return stored.length > 0 && stored.every(isStorable) && new Set(stored).size === stored.length
}

/** Maps a property to a column. Its type, default and key are read from the database. */
export function column(options: ColumnOptions = {}): FieldDecorator {
  check('column', options, {
    name: NAME,
    type: oneOf('bigint', 'json', 'integer'),
    hidden: FLAG,
    values: ['a list of texts, or labels with a different text or whole number for each', isEnum],
  })
  return (target: unknown, key: unknown) =>
    declare('column', target, key, ({ property }) => ({ is: 'column', property, options }))
}
