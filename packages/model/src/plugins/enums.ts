import {
  Codec,
  type ColumnInfo,
  ConfigurationError,
  didYouMean,
  InvalidArgument,
  type Storage,
  show,
} from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import type { PluginFactory } from '../declarations/plugin.ts'
import { CustomCodec } from '../mapping/table.ts'

// `@column({ values })` makes a column an enum. The program sees labels, in records, conditions and results, and the
// database holds what each label stands for. Validation refuses any other value.

export const enums: PluginFactory = (model) => ({
  codec: (field, info, subject) =>
    field.options.values && new EnumCodec(model.engine.dialect.storage, info, subject, field),
})

class EnumCodec extends CustomCodec {
  readonly description = 'an enum'
  readonly #labels: readonly string[]
  readonly #stored: ReadonlyMap<unknown, unknown>

  constructor(storage: Storage, info: ColumnInfo, subject: string, field: Field) {
    super(storage, info, subject, field)
    const { values = [] } = field.options
    const isMapped = !Array.isArray(values)
    const pairs: [string, unknown][] = Array.isArray(values)
      ? values.map((label) => [label, label])
      : Object.entries(values)
    const item = new Codec(storage, { ...info, array: false }, `The values of ${subject}`)
    this.#stored = new Map(pairs.map(([label, stored]) => [label, item.cast(stored)]))
    this.#labels = pairs.map(([label]) => label)
    const byStored = new Map([...this.#stored].map(([label, stored]) => [stored, label]))
    const decode = this.decode
    const labelOf = (stored: unknown): unknown => {
      if (byStored.has(stored) || !isMapped) return byStored.get(stored) ?? stored
      throw new ConfigurationError(
        `${subject} cannot be read, because the database holds ${show(stored)} there, which has no label. Add it to the values.`,
      )
    }
    Object.assign(this, { decode: (stored: unknown) => this.#each(decode(stored), labelOf) })
  }

  override errorFor(value: unknown): string | undefined {
    const isListed =
      value === '' || [value].flat(this.array ? 6 : 0).every((label) => label === null || this.#stored.has(label))
    return isListed ? undefined : 'is not included in the list'
  }

  override cast(value: unknown): unknown {
    if (value === '' && !this.#stored.has('')) return null
    if (!this.errorFor(value) && (value === null || Array.isArray(value) === this.array)) return value
    const message = `${this.subject} cannot take ${show(value)}, which is not one of its values.${didYouMean(`${show(value)}`.replaceAll('"', ''), this.#labels)}`
    throw new InvalidArgument(message, { property: this.field.name })
  }

  /** `normalize` may turn a text that is no label into one. */
  protected override beforeNormalize(value: unknown): unknown {
    return this.errorFor(value) ? value : this.cast(value)
  }

  override encode(value: unknown): unknown {
    return super.encode(this.#each(value, (label) => this.#stored.get(label) ?? label))
  }

  override encodeList(values: readonly unknown[]): string {
    return super.encodeList(values.map((label) => this.#stored.get(label)))
  }

  #each(value: unknown, convert: (item: unknown) => unknown): unknown {
    return value === null
      ? null
      : Array.isArray(value)
        ? value.map((item) => this.#each(item, convert))
        : convert(value)
  }
}
