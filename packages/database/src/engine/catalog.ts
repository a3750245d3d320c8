import { type Awaitable, andThen } from '../basics/awaitable.ts'
import { BoundedCache } from '../basics/bounded-cache.ts'
import type { TableFacts } from '../values/catalog-types.ts'

export interface CatalogSource {
  read(name: string, others: () => readonly string[]): Awaitable<TableFacts[]>
  /** Returns the search path that `read` would use now. */
  searchPath(): string
}

/** Caches the tables of one schema version and search path. A change of either gives a new `Catalog` object. */
export class Catalog {
  readonly #source: CatalogSource
  readonly #searchPath: string
  readonly #tables = new Map<string, TableFacts>()
  readonly #pending = new WeakMap<object, Map<string, Promise<TableFacts | undefined>>>()

  constructor(source: CatalogSource, searchPath: string) {
    this.#source = source
    this.#searchPath = searchPath
  }

  known(name: string): TableFacts | undefined {
    return this.#tables.get(name)
  }

  /**
   * Returns a table from the cache, or reads it. Pending reads are shared only within one `route`: a transaction that
   * waited for a read from outside could deadlock, since it may hold the connection that the read needs.
   */
  table(name: string, others: () => readonly string[], route: object): Awaitable<TableFacts | undefined> {
    const known = this.#tables.get(name) ?? this.#pending.get(route)?.get(name)
    if (known) return known
    const unknown = (): string[] => others().filter((other) => !this.#tables.has(other))
    const reading = andThen(this.#source.read(name, unknown), (tables) => {
      // The search path may have changed just before the read, and the tables then belong in another catalog.
      if (this.#source.searchPath() === this.#searchPath)
        for (const table of tables) this.#tables.set(table.name, table)
      return tables.find((table) => table.name === name)
    })
    if (!(reading instanceof Promise)) return reading
    const pending = this.#pending.get(route) ?? new Map()
    const shared = reading.finally(() => pending.delete(name))
    this.#pending.set(route, pending.set(name, shared))
    return shared
  }
}

/** The catalogs of one version of the schema, one for each search path. A schema change replaces them all. */
export class Catalogs {
  readonly #source: CatalogSource
  readonly #default: Catalog
  readonly #others = new BoundedCache<Catalog>(500)

  constructor(source: CatalogSource) {
    this.#source = source
    this.#default = new Catalog(source, '')
  }

  emptyCopy(): Catalogs {
    return new Catalogs(this.#source)
  }

  forSearchPath(searchPath: string): Catalog {
    if (searchPath === '') return this.#default
    return this.#others.get(searchPath) ?? this.#others.set(searchPath, new Catalog(this.#source, searchPath))
  }
}
