export interface ColumnOptions {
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
