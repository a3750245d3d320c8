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

/** The codec of a column with `values`: the program sees labels, and the database what each stands for. */
export class EnumCodec extends Codec {
  readonly labels: readonly string[]
  /** The database holds something else than the labels. */
  readonly isMapped: boolean
  readonly #stored: ReadonlyMap<unknown, unknown>
  readonly #subject: string
  readonly #property: string

  constructor(storage: Storage, info: ColumnInfo, subject: string, { values = [], name, hidden }: Partial<Field>) {
    super(storage, info, subject, { property: name, hidden })
    this.isMapped = !Array.isArray(values)
    const pairs: [string, unknown][] = Array.isArray(values)
      ? values.map((label) => [label, label])
      : Object.entries(values)
    const item = new Codec(storage, { ...info, array: false }, `The values of ${subject}`)
    this.#stored = new Map(pairs.map(([label, stored]) => [label, item.cast(stored)]))
    this.labels = pairs.map(([label]) => label)
    this.#subject = subject
    this.#property = name as string
    const byStored = new Map([...this.#stored].map(([label, stored]) => [stored, label]))
    const decode = this.decode
    const labelOf = (stored: unknown): unknown => {
      if (byStored.has(stored) || !this.isMapped) return byStored.get(stored) ?? stored
      throw new ConfigurationError(
        `${subject} cannot be read, because the database holds ${show(stored)} there, which has no label. Add it to the values.`,
      )
    }
    Object.assign(this, { decode: (stored: unknown) => this.#each(decode(stored), labelOf) })
  }

  /** Whether `cast` would take the value. */
  allows(value: unknown): boolean {
    return value === '' || [value].flat(this.array ? 6 : 0).every((label) => label === null || this.#stored.has(label))
  }

  override cast(value: unknown): unknown {
    if (value === '' && !this.#stored.has('')) return null
    if (this.allows(value) && (value === null || Array.isArray(value) === this.array)) return value
    const message = `${this.#subject} cannot take ${show(value)}, which is not one of its values.${didYouMean(`${show(value)}`.replaceAll('"', ''), this.labels)}`
    throw new InvalidArgument(message, { property: this.#property })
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

/** Whether a record may hold the value for validation to refuse, where a cast would throw. */
export const isUnlisted = ({ codec }: { readonly codec: Codec }, value: unknown): boolean =>
  codec instanceof EnumCodec && value !== undefined && !codec.allows(value)
