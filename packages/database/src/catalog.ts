import { type Awaitable, andThen } from './awaitable.ts'
import type { TableInfo } from './catalog-types.ts'

type Reader = (name: string) => Awaitable<TableInfo | undefined>

/** What is known of the schema at one time. A schema change replaces the catalog, so its identity is a version. */
export class Catalog {
  readonly #read: Reader
  readonly #tables = new Map<string, TableInfo>()
  readonly #pending = new WeakMap<object, Map<string, Promise<TableInfo | undefined>>>()

  constructor(read: Reader) {
    this.#read = read
  }

  renewed(): Catalog {
    return new Catalog(this.#read)
  }

  known(name: string): TableInfo | undefined {
    return this.#tables.get(name)
  }

  /**
   * Reads under way are shared only within one `asker`. A transaction that waited for an outsider's read could wait
   * for ever, since it may hold the connection that the read needs.
   */
  table(name: string, asker: object): Awaitable<TableInfo | undefined> {
    const known = this.#tables.get(name) ?? this.#pending.get(asker)?.get(name)
    if (known) return known
    const reading = andThen(this.#read(name), (table) => {
      if (table) this.#tables.set(name, table)
      return table
    })
    if (!(reading instanceof Promise)) return reading
    const pending = this.#pending.get(asker) ?? new Map()
    const shared = reading.finally(() => pending.delete(name))
    this.#pending.set(asker, pending.set(name, shared))
    return shared
  }
}
