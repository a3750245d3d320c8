import { ConfigurationError, isPlainObject, show } from '@joinery/database'
import { applies } from '../declarations/conditional.ts'
import { type Action, declare, type Hook, type HookName } from '../declarations/declarations.ts'
import type { Conditional, HookOptions, ValidationOptions } from '../declarations/options.ts'
import type { Query } from '../query/query.ts'
import type { UnknownModel } from '../types/models.ts'
import { scoped } from './callbacks.ts'
import { check, type FieldDecorator, FLAG, isFunction, isNames, type Rule } from './decorator-checks.ts'
import type { Model } from './model.ts'
import { relationOf } from './relation.ts'

/** A method decorator, in the legacy and the standard flavour. */
export interface HookDecorator {
  (prototype: object, property: string, descriptor?: PropertyDescriptor): void
  (method: () => unknown, context: { readonly kind: 'method' }): void
}

/**
 * A decorator for a member of `T`, in either flavour. Since it has one signature, the compiler infers `T` from the class
 * that it is written in, and so types the callbacks among its options.
 */
export type MemberDecorator<T> = (
  target: T | undefined | (() => unknown),
  key: string | { readonly access: { get(record: T): unknown } },
  descriptor?: PropertyDescriptor,
) => void

interface PlainHook {
  <T extends Model = UnknownModel>(options: HookOptions<T>): MemberDecorator<T>
  (): HookDecorator
}

interface ConditionalHook<A extends Action> {
  <T extends Model = UnknownModel>(options: Conditional<T, A>): MemberDecorator<T>
  (): HookDecorator
}

const SAVES: readonly Action[] = ['create', 'update']

const IF: Rule = ['a function of the record', isFunction]
const onAnyOf = (actions: readonly Action[]): Rule => [
  `${actions.map(show).join(' or ')}, or a list of them`,
  (value) => isNames(value) && [value].flat().every((each) => actions.includes(each as Action)),
]

function isUniqueness(value: unknown): boolean {
  if (!isPlainObject(value)) return typeof value === 'boolean'
  const { scope, where, ...others } = value
  const isEach = (scope === undefined || isNames(scope)) && (where === undefined || isFunction(where))
  return isEach && (scope ?? where) !== undefined && Object.keys(others).length === 0
}

/** Checks a property before each save. */
export function validates<T extends Model = UnknownModel>(
  options: ValidationOptions<T>,
): FieldDecorator & MemberDecorator<T> {
  check('validates', options ?? null, {
    presence: FLAG,
    uniqueness: ["true, or { scope: 'column' }, or { where: q => q.where(…) }", isUniqueness],
    schema: [
      'a Standard Schema, such as one of Zod or Valibot',
      (value) => typeof Object(value)['~standard']?.validate === 'function',
    ],
    on: onAnyOf(SAVES),
    if: IF,
  })
  const where = typeof options.uniqueness === 'object' ? options.uniqueness.where : undefined
  const among = where && ((all: Query, subject: string): Query => scoped(all, where, subject, relationOf))
  const rule = { ...(options as unknown as ValidationOptions), among }
  return (target: unknown, key: unknown) =>
    declare('validates', target, key, ({ property }) => ({ is: 'validation', property, options: rule }))
}

function hook(event: HookName, actions?: readonly Action[]): ConditionalHook<Action> {
  return (options: Conditional<Model, Action> = {}) => {
    check(event, options, { ...(actions && { on: onAnyOf(actions) }), if: IF })
    return (target: unknown, key: unknown) =>
      declare(event, target, key, ({ property, get, earlier }) => {
        // A method that is marked twice for one event runs once, if either mark applies.
        const twin = earlier.findLast(
          (each) => each.is === 'hook' && each.event === event && each.property === property,
        )
        const call: Hook = (record, done) => {
          if (!applies(options, property, record, done)) return twin?.is === 'hook' && twin.call(record, done)
          const method = get(record)
          if (typeof method === 'function') return method.call(record)
          throw new ConfigurationError(`@${event}() is on ${property}, which is not a method. Move it to one.`)
        }
        return { is: 'hook', property, event, call }
      })
  }
}

/** Runs the method before a record is validated. */
export const beforeValidation: ConditionalHook<'create' | 'update'> = hook('beforeValidation', SAVES)
/** Runs the method before a valid record is inserted or updated. Throwing stops the save. */
export const beforeSave: PlainHook = hook('beforeSave')
/** Runs the method after an insert or update, in its transaction. */
export const afterSave: PlainHook = hook('afterSave')
/** Runs the method before a valid record is inserted. */
export const beforeCreate: PlainHook = hook('beforeCreate')
/** Runs the method after an insert, in its transaction. */
export const afterCreate: PlainHook = hook('afterCreate')
/** Runs the method before a valid record is updated. */
export const beforeUpdate: PlainHook = hook('beforeUpdate')
/** Runs the method after an update, in its transaction. */
export const afterUpdate: PlainHook = hook('afterUpdate')
/** Runs the method before a record and its links are removed. Throwing stops that. */
export const beforeDestroy: PlainHook = hook('beforeDestroy')
/** Runs the method after a record is removed, in its transaction. */
export const afterDestroy: PlainHook = hook('afterDestroy')
/** Runs the method once, after the transaction that saved or destroyed the record commits. */
export const afterCommit: ConditionalHook<Action> = hook('afterCommit', [...SAVES, 'destroy'])
