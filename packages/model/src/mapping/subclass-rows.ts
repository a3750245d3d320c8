import { ConfigurationError, type Row, show } from '@joinery/database'
import { undeclaredField } from '../declarations/definition.ts'
import type { Inheritance } from '../declarations/inheritance.ts'
import type { Model } from '../types/forward.ts'
import { Attribute } from './attribute.ts'
import type { Mapping } from './mapping.ts'

/** How a class that has single-table inheritance reads rows, each of which may belong to a subclass. */
export function subclassRows(mapping: Mapping, inheritance: Inheritance): Pick<Mapping, 'selected' | 'hydrate'> {
  const { model, view } = mapping
  if (model.db !== inheritance.base.db) {
    throw new ConfigurationError(
      `${model.name} uses another database than ${inheritance.base.name}, whose table it shares. Call use() on ${inheritance.base.name} only.`,
    )
  }
  const selected = [...mapping.attributes]
  const declaredBy = selected.map(() => mapping)
  const positionOf = (subclass: Mapping, attribute: Attribute): number => {
    const position = selected.findIndex(({ column }) => column === attribute.column)
    if (position < 0) {
      declaredBy.push(subclass)
      const field = { ...undeclaredField(attribute.column, selected.length), hidden: attribute.hidden }
      return selected.push(new Attribute(field, attribute, false)) - 1
    }
    // A column is selected once, and its type decides the form that its values arrive in.
    const { info, codec } = selected[position]
    if (info.kind === attribute.info.kind && codec.bigint === attribute.codec.bigint) return position
    throw new ConfigurationError(
      `${declaredBy[position].model.name} and ${subclass.model.name} map "${model.table}"."${attribute.column}" with different types, so ${model.name} cannot read both. Give them the same @column({ type }).`,
    )
  }

  const hydrators = new Map<unknown, (row: Row) => Model>()
  for (const [type, each] of inheritance.branch) {
    if (each === model) {
      hydrators.set(type, mapping.hydrateOwn)
      continue
    }
    const subclass = view.mapping(each)
    const positions = subclass.attributes.map((attribute) => positionOf(subclass, attribute))
    hydrators.set(type, (row) => subclass.hydrateOwn(positions.map((position) => row[position])))
  }
  if (inheritance.typeName === null) hydrators.set(null, mapping.hydrateOwn).set('', mapping.hydrateOwn)

  const { index, codec, column } = mapping.attributes[inheritance.field.index]
  return {
    selected,
    hydrate(row) {
      const type = codec.decode(row[index])
      const hydrate = hydrators.get(type)
      if (hydrate) return hydrate(row)
      const key = mapping.key.map((part) => `${part.column} ${show(part.codec.decode(row[part.index]))}`).join(' and ')
      throw new ConfigurationError(
        `The row of "${model.table}" with ${key} has the ${column} ${show(type)}, which is neither ${model.name} nor a loaded subclass of it. Import that class, name it with @model({ typeName }), or correct the row with updateAll.`,
      )
    },
  }
}
