import { ConfigurationError, isPlainObject } from '@joinery/database'
import { Definition } from '../declarations/definition.ts'
import type { ModelOptions } from '../declarations/options.ts'
import type { PluginFactory } from '../declarations/plugin.ts'
import { type Registration, register } from '../declarations/registry.ts'
import { associations } from '../links/association-plugin.ts'
import { counterCache } from '../plugins/counter-cache.ts'
import { enums } from '../plugins/enums.ts'
import { inheritance } from '../plugins/inheritance.ts'
import { lockVersion } from '../plugins/lock-version.ts'
import { modelScope } from '../plugins/model-scope.ts'
import { orderedList } from '../plugins/ordered-list.ts'
import { parentRows } from '../plugins/parent-rows.ts'
import { noteSaves } from '../plugins/saved-changes.ts'
import { softDelete } from '../plugins/soft-delete.ts'
import { timestamps } from '../plugins/timestamps.ts'
import { valueTypes } from '../plugins/value-types.ts'
import { vectors } from '../plugins/vectors.ts'
import type { ModelClass } from '../types/models.ts'
import { scoped } from './callbacks.ts'
import { check, isName, isNames, NAME, SCOPE } from './decorator-checks.ts'
import { Model } from './model.ts'
import { relationOf } from './relation.ts'

const isTimestamps = (value: unknown): boolean =>
  value === false ||
  (isPlainObject(value) &&
    Object.entries(value).every(([key, name]) => ['created', 'updated'].includes(key) && (!name || isName(name))))

/** Marks a class that has a table. */
export function model<T extends Model = Model>(
  options: ModelOptions<T> = {},
): (Class: ModelClass<T>, context?: { readonly kind: 'class' }) => void {
  check('model', options, {
    table: NAME,
    name: NAME,
    primaryKey: ['a name or a list of names', isNames],
    timestamps: ['false, or { created, updated } with the names of columns', isTimestamps],
    scope: SCOPE,
    softDelete: NAME,
    inheritance: NAME,
    typeName: NAME,
  })
  return (Class, context) => {
    const name = options.name ?? (context as ClassDecoratorContext | undefined)?.name ?? Reflect.get(Class, 'name')
    if (!(Class.prototype instanceof Model)) {
      throw new ConfigurationError(`@model() is on ${name}, which does not extend Model. Add \`extends Model\`.`)
    }
    if (!name) throw new ConfigurationError("@model() is on a class that has no name. Pass one: @model({ name: '…' }).")
    const registration: Registration = {
      name,
      options: options as unknown as ModelOptions<Model>,
      define: () => new Definition(Class, registration, PLUGINS),
    }
    register(Class, registration)
  }
}

/**
 * A write passes through the plugins in this order, so a delete that one turns into an update is an update for the
 * rest.
 */
const PLUGINS: readonly PluginFactory[] = [
  noteSaves,
  associations,
  inheritance,
  modelScope((all, scope, subject) => scoped(all, scope, subject, relationOf)),
  softDelete,
  orderedList,
  lockVersion,
  timestamps,
  counterCache,
  parentRows,
  enums,
  valueTypes,
  vectors,
]
