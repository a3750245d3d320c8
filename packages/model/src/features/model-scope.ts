import { ConfigurationError } from '@joinery/database'
import type { Definition, Field } from '../declarations/definition.ts'
import type { Feature } from '../declarations/feature.ts'
import { read } from '../mapping/attribute.ts'
import { allOf, type Condition, equalitiesOf, flattened, isNarrowed, type Query, queryWith } from '../query/query.ts'
import { fixedValue } from '../records/fixed-values.ts'
import { isNew, setValue } from '../records/state.ts'

/** `@model({ scope })`. Each of `scopes` narrows all the model's rows, and runs anew for each use. */
export function modelScope(scopes: readonly ((all: Query) => Query)[]): Feature {
  const conditions = (model: Definition): Condition[] =>
    scopes.flatMap((scope) => {
      const query = scope(allOf(model))
      if (!isNarrowed(queryWith(query, { conditions: [] })) && query.preloads.length === 0 && !query.lock)
        return query.conditions
      throw new ConfigurationError(
        `The scope of ${model.name} may hold conditions only. Move its order, limit or preload to a static method.`,
      )
    })

  const fixedValues = (model: Definition): Map<Field, unknown> => {
    const all = flattened('and', conditions(model))
    const keys = all.flatMap((each): [Field, unknown][] =>
      each.is === 'points' && Array.isArray(each.keys) && each.keys.length === 1
        ? [[each.association.foreignKey as Field, each.keys[0]]]
        : [],
    )
    return new Map([...equalitiesOf(all).map(({ field, test }): [Field, unknown] => [field, test]), ...keys])
  }

  return {
    defaultScope: { name: 'scope', conditions },
    fixedValues,
    fill(mapping, record) {
      if (!isNew(record)) return
      for (const [field, fixed] of fixedValues(mapping.model)) {
        if (read(record, field) === undefined)
          setValue(
            record,
            mapping.attributes[field.index],
            fixedValue(mapping, field, fixed, undefined),
            mapping.view.engine.session,
          )
      }
    },
    checkChanges(mapping, record, changed) {
      for (const [field, fixed] of fixedValues(mapping.model)) {
        if (isNew(record) || changed.some(({ index }) => index === field.index))
          fixedValue(mapping, field, fixed, read(record, field))
      }
    },
  }
}
