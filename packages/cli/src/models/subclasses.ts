import { show } from '@joinery/database'
import { type Definition, typesWithoutClass } from '@joinery/model'

const MOST_TYPES_SHOWN = 10

/** The fields of a model, without those that it has from a class that it shares its table with. */
export function ownFields({ Class, fields, inheritance }: Definition): Definition['fields'] {
  const hierarchy = [...(inheritance?.base.inheritance?.branch.values() ?? [])]
  const ancestors = hierarchy.filter((each) =>
    Object.prototype.isPrototypeOf.call(each.Class.prototype, Class.prototype),
  )
  return fields.filter((field) => !ancestors.some((each) => each.fields.includes(field)))
}

/** A sentence about the stored types that no loaded class has, if there are any. It reads the rows of a base class. */
export async function checkStoredTypes(model: Definition): Promise<string[]> {
  const types = await typesWithoutClass(model)
  if (types.length === 0) return []
  const more = types.length > MOST_TYPES_SHOWN ? ` and ${types.length - MOST_TYPES_SHOWN} more` : ''
  const listed = types.slice(0, MOST_TYPES_SHOWN).map(show).join(', ') + more
  return [
    `${model.table}.${model.inheritance?.field.column} holds ${listed}, which no subclass of ${model.name} has as its type. ` +
      'Add the class, name one with @model({ typeName }), or correct the rows.',
  ]
}
