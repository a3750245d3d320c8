import { ConfigurationError, isPlainObject } from '@joinery/database'
import { declare, type HookName } from '../declarations/declarations.ts'
import type { ValidationOptions } from '../declarations/options.ts'
import { check, type FieldDecorator, FLAG, isNames } from './decorator-checks.ts'

/** A method decorator, in the legacy and the standard flavour. */
export interface HookDecorator {
  (prototype: object, property: string, descriptor?: PropertyDescriptor): void
  (method: () => unknown, context: { readonly kind: 'method' }): void
}

/** Checks a property before each save. */
export function validates(options: ValidationOptions): FieldDecorator {
  check('validates', options ?? null, {
    presence: FLAG,
    uniqueness: [
      "true, or { scope: 'column' }",
      (value) =>
        typeof value === 'boolean' || (isPlainObject(value) && Object.keys(value).length === 1 && isNames(value.scope)),
    ],
    schema: [
      'a Standard Schema, such as one of Zod or Valibot',
      (value) => typeof Object(value)['~standard']?.validate === 'function',
    ],
  })
  return (target: unknown, key: unknown) =>
    declare('validates', target, key, ({ property }) => ({ is: 'validation', property, options }))
}

function hook(event: HookName): () => HookDecorator {
  return (...options: unknown[]) => {
    if (options.length > 0) throw new ConfigurationError(`@${event} takes no options. Write @${event}().`)
    return (target: unknown, key: unknown) =>
      declare(event, target, key, ({ property, get }) => ({
        is: 'hook',
        property,
        event,
        call: (record) => {
          const method = get(record)
          if (typeof method === 'function') return method.call(record)
          throw new ConfigurationError(`@${event}() is on ${property}, which is not a method. Move it to one.`)
        },
      }))
  }
}

/** Runs the method before a record is validated. */
export const beforeValidation: () => HookDecorator = hook('beforeValidation')
/** Runs the method before a valid record is inserted or updated. Throwing stops the save. */
export const beforeSave: () => HookDecorator = hook('beforeSave')
/** Runs the method after an insert or update, in its transaction. */
export const afterSave: () => HookDecorator = hook('afterSave')
/** Runs the method before a valid record is inserted. */
export const beforeCreate: () => HookDecorator = hook('beforeCreate')
/** Runs the method after an insert, in its transaction. */
export const afterCreate: () => HookDecorator = hook('afterCreate')
/** Runs the method before a valid record is updated. */
export const beforeUpdate: () => HookDecorator = hook('beforeUpdate')
/** Runs the method after an update, in its transaction. */
export const afterUpdate: () => HookDecorator = hook('afterUpdate')
/** Runs the method before a record and its links are removed. Throwing stops that. */
export const beforeDestroy: () => HookDecorator = hook('beforeDestroy')
/** Runs the method after a record is removed, in its transaction. */
export const afterDestroy: () => HookDecorator = hook('afterDestroy')
/** Runs the method once, after the transaction that saved or destroyed the record commits. */
export const afterCommit: () => HookDecorator = hook('afterCommit')
