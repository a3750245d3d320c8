import { type Awaitable, andThen } from '../basics/awaitable.ts'
import { BoundedCache } from '../basics/bounded-cache.ts'
import { keyOfSchema } from '../driver/driver.ts'
import type { TableFacts } from '../values/catalog-types.ts'

export interface CatalogSource {
  readonly schema: string | undefined
  read(name: string, others: () => readonly string[]): Awaitable<TableFacts[]>
  /** Returns the search path that `read` would use now. */
  searchPath(): string
}

/** Caches the tables of one schema version and search path. A change of either gives a new `Catalog` object. */
export class Catalog {
  readonly #source: CatalogSource
  readonly #searchPath: string
  readonly #tables: Map<string, TableFacts>
  readonly #pending = new WeakMap<object, Map<string, Promise<TableFacts | undefined>>>()

  constructor(source: CatalogSource, searchPath: string, tables: Map<string, TableFacts>) {
    this.#source = source
    this.#tables = tables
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
    const reading = andThen(this.#source.read(name, unknown), (found) => {
      const tables = this.#source.schema === undefined ? found : found.map(withSharedShape)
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

// A catalog keeps the models' mappings and compiled statements alive, which are large but need no round trip to make
// again. So the tables are kept for many more schemas and search paths than the catalogs are.
const MOST_CATALOGS = 500
const MOST_TABLE_SETS = 10_000

/** The catalogs of one version of a database, one for each schema of `db.withSchema` and each search path. */
export class Catalogs {
  #default: Catalog | undefined
  readonly #others = new BoundedCache<Catalog>(MOST_CATALOGS)
  readonly #tables = new BoundedCache<{ tables: Map<string, TableFacts>; catalog?: WeakRef<Catalog> }>(MOST_TABLE_SETS)

  get(source: CatalogSource, searchPath: string): Catalog {
    if (source.schema === undefined && searchPath === '') {
      this.#default ??= new Catalog(source, '', new Map())
      return this.#default
    }
    const key = keyOfSchema(source.schema) + searchPath
    const known = this.#tables.get(key) ?? this.#tables.set(key, { tables: new Map() })
    const recent = this.#others.get(key)
    if (recent) return recent
    // Work under way still holds its catalog, and would take a new one for a change of the schema and read again.
    const catalog = known.catalog?.deref() ?? new Catalog(source, searchPath, known.tables)
    known.catalog = new WeakRef(catalog)
    return this.#others.set(key, catalog)
  }

  /** Forgets the catalogs of one schema, or with none those of the database itself. */
  forget(schema: string | undefined): void {
    if (schema === undefined) this.#default = undefined
    for (const cache of [this.#others, this.#tables]) cache.deleteStartingWith(keyOfSchema(schema))
  }
}

type Shape = Omit<TableFacts, 'id' | 'schema' | 'foreignKeys'>

const shapes = new BoundedCache<Shape>(5000)

/** Tenants' tables are alike, so each description of columns and indexes is kept once for all of them. */
function withSharedShape({ id, schema, foreignKeys, ...shape }: TableFacts): TableFacts {
  const key = JSON.stringify(shape)
  return { ...(shapes.get(key) ?? shapes.set(key, shape)), id, schema, foreignKeys }
}
