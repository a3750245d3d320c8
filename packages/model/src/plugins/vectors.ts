import { type ColumnInfo, ConfigurationError, type Storage } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import type { PluginFactory } from '../declarations/plugin.ts'
import { TypeCodec } from '../mapping/type-codec.ts'
import { dialectOf } from '../sql/dialect.ts'

// `@column({ type: 'vector' })` shows pgvector's text, `[1,2,3]`, as an array of numbers. The SQL of `distanceTo` is in
// `sql/postgres/vectors.ts`.

// The extension's schema comes before the name of its type, unless it is on the search path.
const VECTOR = /(?:^|\.)(?:vector|halfvec)(?:\((\d+)\))?$/

export const vectors: PluginFactory = (model) => {
  if (!model.fields.some(({ options }) => options.type === 'vector')) return undefined
  return {
    codec(field, info, subject) {
      if (field.options.type !== 'vector') return undefined
      const { engine } = model
      if (!dialectOf(model).values.distance) {
        throw new ConfigurationError(
          `${subject} is declared as a vector, which needs PostgreSQL with pgvector. On this database, keep the numbers in a JSON column.`,
        )
      }
      if ('isAssumed' in info || VECTOR.test(info.sqlType))
        return new VectorCodec(engine.dialect.storage, info, subject, field)
      // Another process may be about to run the migration, so the next use must look again.
      engine.schemaChanged()
      throw new ConfigurationError(
        `${subject} is declared as a vector, but "${model.table}"."${info.name}" is of type ${info.sqlType}. Remove the type, or change the column.`,
      )
    },
  }
}

class VectorCodec extends TypeCodec {
  readonly description = 'a vector'
  readonly #dimensions: number | undefined

  constructor(storage: Storage, info: ColumnInfo, subject: string, field: Field) {
    super(storage, info, subject, field)
    this.#dimensions = Number(VECTOR.exec(info.sqlType)?.[1]) || undefined
  }

  override isList(array: readonly unknown[]): boolean {
    return array.every((item) => item === null || Array.isArray(item))
  }

  protected override beforeNormalize(value: unknown): unknown {
    return this.cast(value)
  }

  /** Scaling a vector to a length of 1 a second time may move its last digits. */
  protected override differsByRounding(one: unknown, other: unknown): boolean {
    if (!Array.isArray(one) || !Array.isArray(other) || one === other || one.length !== other.length) return false
    return one.every((item, at) => Math.abs(item - other[at]) <= Math.abs(item) * 1e-9)
  }

  protected read(text: unknown): number[] {
    return JSON.parse(text as string)
  }

  protected write(value: unknown): string {
    // `includes` sees the holes of a sparse array, which `every` skips.
    if (!Array.isArray(value) || value.length === 0 || value.includes(undefined) || !value.every(isFloat))
      throw this.refusal(value, 'pass an array of finite numbers, each within the range of a 32-bit float')
    if (value.length !== (this.#dimensions ?? value.length))
      throw this.refusal(value, `the column has ${this.#dimensions} dimensions, and this has ${value.length}`)
    return `[${value}]`
  }
}

const isFloat = (item: unknown): boolean => typeof item === 'number' && Number.isFinite(Math.fround(item))
