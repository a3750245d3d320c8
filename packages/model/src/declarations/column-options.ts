/** Converts between a type of the program's own, `V`, and the value that its column would have without one. */
export interface Conversions<V, Plain> {
  /** Makes the program's value from the column's. It is never given null. */
  read(plain: Plain): V
  /** Gives the column's value for the program's. It is never given null. */
  write(value: NonNullable<V>): Plain | null
}

/** What `defineType` gives. */
export class ValueType<out V> {
  readonly #conversions: Conversions<V, unknown>

  /** @internal */
  constructor(conversions: Conversions<V, unknown>) {
    this.#conversions = conversions
  }

  /** Makes the program's value from the column's. */
  read(plain: unknown): V {
    return this.#conversions.read(plain)
  }

  /** Gives the column's value for the program's. */
  write(value: NonNullable<V>): unknown {
    return this.#conversions.write(value)
  }
}

/** The options of `@column` that suit a property of any type. */
export interface PlainColumnOptions {
  /** The column's name. Default: the property's, in snake case. */
  name?: string
  /**
   * `'bigint'` reads an integer column as `bigint`. `'json'` reads a text column as JSON. `'integer'` reads MySQL's
   * `tinyint(1)` as a number, and not as a boolean.
   */
  type?: 'bigint' | 'json' | 'integer'
  /** Leaves it out of JSON, `console.log`, messages and `select('*')`. Type the property as `Hidden<T>`. */
  hidden?: boolean
  /** Makes it an enum: a list of texts, or labels with what is stored for each, as in `{ draft: 0, published: 1 }`. */
  values?: readonly string[] | Readonly<Record<string, string | number>>
}

/** The options of `@column`, for a property of type `V`. */
export interface ColumnOptions<V = unknown> extends Omit<PlainColumnOptions, 'type'> {
  /** Also `'vector'`, which reads pgvector's column as `number[]`, or a type from `defineType`. */
  type?: PlainColumnOptions['type'] | (number[] extends V ? 'vector' : never) | ValueType<V>
  /** Rewrites each value that is written, or compared for equality. It is never given null. */
  normalize?: (value: NonNullable<V>) => (V extends string ? string : V) | null
}
