import { type Awaitable, andThen } from '../basics/awaitable.ts'
import { BoundedCache } from '../basics/bounded-cache.ts'
import type { TableFacts } from '../values/catalog-types.ts'

export interface CatalogSource {
  read(name: string, others: () => readonly string[]): Awaitable<TableFacts[]>
  /** The search path that a read would now go by. */
  searchPath(): string
}

/** What is known of the schema at one time, along one search path. Its identity stands for both. */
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
   * Reads under way are shared only within one `asker`. A transaction that waited for an outsider's read could wait
   * for ever, since it may hold the connection that the read needs.
   */
  table(name: string, others: () => readonly string[], route: object): Awaitable<TableFacts | undefined> {
    const known = this.#tables.get(name) ?? this.#pending.get(route)?.get(name)
    if (known) return known
    const unknown = (): string[] => others().filter((other) => !this.#tables.has(other))
    const reading = andThen(this.#source.read(name, unknown), (tables) => {
      // A change of the path may have run just ahead of the read.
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
