import type { ColumnInfo, Storage } from '@joinery/database'
import { ValueType } from '../declarations/column-options.ts'
import type { Field } from '../declarations/definition.ts'
import type { PluginFactory } from '../declarations/plugin.ts'
import { TypeCodec } from '../mapping/type-codec.ts'

// `@column({ type: defineType({ read, write }) })` puts a type of the user's own, such as money, over a column's plain
// value. The program sees that type in records, conditions and results, and a change is judged by what `write` gives.

export const valueTypes: PluginFactory = (model) => {
  if (!model.fields.some(({ options }) => options.type instanceof ValueType)) return undefined
  return {
    codec(field, info, subject) {
      const { type } = field.options
      if (!(type instanceof ValueType)) return undefined
      return new UserTypeCodec(model.engine.dialect.storage, info, subject, field, type)
    },
    forRows({ attributes }) {
      for (const { label, foreignKey, foreignType } of model.belongsToAssociations) {
        for (const field of [foreignKey, foreignType])
          if (field) attributes[field.index].checkCanBeKey(`the foreignKey of ${label}`)
      }
      return undefined
    },
  }
}

class UserTypeCodec extends TypeCodec {
  readonly description = 'of a type from defineType'
  readonly #type: ValueType<unknown>

  constructor(storage: Storage, info: ColumnInfo, subject: string, field: Field, type: ValueType<unknown>) {
    super(storage, info, subject, field)
    this.#type = type
  }

  protected read(plain: unknown): unknown {
    return this.#type.read(plain)
  }

  protected write(value: NonNullable<unknown>): unknown {
    return this.#type.write(value)
  }
}
