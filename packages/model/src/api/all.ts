import { definitionOf } from '../declarations/registry.ts'
import { allOf } from '../query/query.ts'
import type { ModelClass } from '../types/models.ts'
import type { Model } from './model.ts'
import { Relation } from './relation.ts'

// The classes whose own `all` is running. That override may call `this.where`, which must not call it again.
const asked = new Set<object>()

/** Where a class's queries start: at its own `all()`, if that gives a relation. */
export function all<T extends Model>(Class: ModelClass<T>): Relation<T> {
  const model = definitionOf(Class)
  const own: unknown = Reflect.get(Class, 'all')
  if (own !== Reflect.get(model.base.constructor, 'all') && typeof own === 'function' && !asked.has(Class)) {
    asked.add(Class)
    try {
      const relation: unknown = Reflect.apply(own, Class, [])
      if (relation instanceof Relation) return relation
      if (relation instanceof Promise) relation.catch(() => {})
    } finally {
      asked.delete(Class)
    }
  }
  return new Relation(allOf(model))
}
