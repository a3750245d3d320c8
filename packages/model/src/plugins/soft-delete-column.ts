import { ConfigurationError, camelCase } from '@joinery/database'
import type { Definition, Field } from '../declarations/definition.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column } from '../mapping/table.ts'
import { gte, lt } from '../query/operators.ts'
import { type Condition, columnIs } from '../query/query.ts'
import type { Model } from '../types/forward.ts'

export const softDeleteOption = (model: Definition): string | undefined =>
  model.options.find((each) => each.softDelete)?.softDelete

export function deletedAtOf(model: Definition): Field | undefined {
  const name = softDeleteOption(model)
  const field = name === undefined ? undefined : (model.columns.get(name) ?? model.fieldOfColumn(name))
  if (field || name === undefined) return field
  throw new ConfigurationError(
    `${model.name}'s softDelete names "${name}", which is not a column of it. Add \`@column() ${camelCase(name)}\` to the class.`,
  )
}

/** The column of a model with `softDelete`, with its times in milliseconds, whatever type its records give them. */
export class DeletionTimes {
  readonly attribute: Attribute
  /** How many milliseconds apart the times are that the column can hold. */
  readonly resolution: number
  readonly #plain: Column['codec']

  constructor({ model, attributes, table }: Mapping) {
    this.attribute = attributes[(deletedAtOf(model) as Field).index]
    this.#plain = table.column(this.attribute.column, model.name).codec
    const second = Date.UTC(2001, 0)
    this.resolution = second + 1000 - Number(this.#plain.fit(new Date(second + 999)))
  }

  /** When a record was deleted, if it is. */
  of(record: Model): number | undefined {
    const value = read(record, this.attribute) ?? null
    return value === null ? undefined : Number(this.#plain.decode(this.attribute.codec.encode(value)))
  }

  from(time: number): Condition {
    return columnIs(this.attribute, gte(this.attribute.codec.fit(new Date(time))))
  }

  before(time: number): Condition {
    return columnIs(this.attribute, lt(this.attribute.codec.fit(new Date(time))))
  }
}
