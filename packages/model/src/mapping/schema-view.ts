import {
  type Awaitable,
  andThen,
  type Catalog,
  ConfigurationError,
  type Database,
  type Engine,
  engineOf,
  isRunUsed,
} from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { generation } from '../declarations/registry.ts'
import { Mapping } from './mapping.ts'
import { checkOneDatabase, Path } from './path.ts'
import { Table } from './table.ts'

/**
 * Thrown by synchronous code that needs a table which is not in the catalog yet. `withSchema` reads the table and
 * starts again. This keeps the building of SQL free of promises, which would slow every query.
 */
class SchemaNotLoaded {
  /** `needed` gives all the tables that the work will ask for. */
  readonly read: (needed: () => string[]) => Awaitable<unknown>

  constructor(read: SchemaNotLoaded['read']) {
    this.read = read
  }
}

/** The mappings and paths that follow from one version of a database's catalog. */
export class SchemaView {
  readonly db: Database
  readonly engine: Engine
  /** None where the schema is assumed to be what the declarations say. */
  readonly catalog: Catalog | undefined
  /** The tables that were asked for while the schema was assumed. */
  readonly assumedTables: string[] = []
  readonly #mappings = new WeakMap<Definition, Mapping>()
  #paths = new WeakMap<Association, WeakMap<Definition, Path>>()
  #generation = generation

  constructor(db: Database, catalog: Catalog | undefined) {
    this.db = db
    this.engine = engineOf(db)
    this.catalog = catalog
  }

  get assumed(): boolean {
    return this.catalog === undefined
  }

  /** `subject` is what needs the table, and `option` how it can name another. */
  table(name: string, subject: string, option: string): Table {
    const info = this.catalog?.known(name)
    if (this.assumed) this.assumedTables.push(name)
    if (info || this.assumed) return new Table(this.engine, name, info)
    throw new SchemaNotLoaded((needed) =>
      andThen(this.engine.table(name, needed), (table) => {
        if (table) return
        throw new ConfigurationError(
          `${subject} needs the table "${this.engine.qualify(name)}", which does not exist. Are migrations pending? Run \`joinery migrate${this.engine.schema ? ' --tenants' : ''}\`, ` +
            `or name the table with ${option}.`,
        )
      }),
    )
  }

  mapping(model: Definition): Mapping {
    const last = model.lastMapping
    if (last?.view === this && last.isCurrent) return last
    const known = this.#mappings.get(model)
    const mapping = known?.isCurrent ? known : new Mapping(this, model)
    this.#mappings.set(model, mapping)
    if (!this.assumed) model.setLastMapping(mapping)
    return mapping
  }

  /** `target` is needed for a polymorphic association only. */
  path(association: Association, target: Definition = association.target): Path {
    let path = this.knownPath(association, target)
    if (!path) {
      path = new Path(this, association, target)
      this.#paths.set(association, (this.#paths.get(association) ?? new WeakMap()).set(target, path))
    }
    return path
  }

  knownPath(association: Association, target: Definition): Path | undefined {
    if (this.#generation !== generation) {
      this.#paths = new WeakMap()
      this.#generation = generation
    }
    const path = this.#paths.get(association)?.get(target)
    // Two models that share a database outside `db.run` have different ones inside it, if only one has a `use` of its own.
    if (path && isRunUsed) checkOneDatabase(association, target)
    return path
  }
}

const views = new WeakMap<Catalog, SchemaView>()

function currentView(model: Definition): SchemaView {
  const { catalog } = model.engine
  let view = views.get(catalog)
  if (!view) {
    view = new SchemaView(model.db as Database, catalog)
    views.set(catalog, view)
  }
  return view
}

/** Calls `work` once the catalog has every table that it asks for. It may be called again, so it must be pure. */
export function withSchema<T>(model: Definition, work: (view: SchemaView) => T): Awaitable<T> {
  try {
    return work(currentView(model))
  } catch (signal) {
    if (!(signal instanceof SchemaNotLoaded)) throw signal
    return andThen(
      signal.read(() => tablesOf(model, work)),
      () => withSchema(model, work),
    )
  }
}

/** The tables that `work` asks for, found by running it as far as it gets without column types. */
function tablesOf(model: Definition, work: (view: SchemaView) => unknown): string[] {
  const view = new SchemaView(model.db as Database, undefined)
  try {
    work(view)
  } catch {
    // Whatever is wrong shows again once the tables are read.
  }
  return view.assumedTables
}

/**
 * Like `withSchema`, for callers that cannot wait: while a table is being read, they get a view with no column types.
 */
export function withSchemaNow<T>(model: Definition, work: (view: SchemaView) => T): T {
  const result = withSchema(model, work)
  if (!(result instanceof Promise)) return result
  // Whatever is wrong shows again when the query runs.
  result.catch(() => {})
  return work(new SchemaView(model.db as Database, undefined))
}

export const mappingOf = (model: Definition): Awaitable<Mapping> =>
  knownMapping(model) ?? withSchema(model, (view) => view.mapping(model))

export const pathOf = (association: Association, target?: Definition): Awaitable<Path> =>
  withSchema(association.owner, (view) => view.path(association, target))

/** The last mapping, if neither the schema nor the model's subclasses have changed since. */
export function knownMapping(model: Definition): Mapping | undefined {
  const mapping = model.lastMapping
  return mapping?.isCurrent && model.db && mapping.view.catalog === model.engine.catalog ? mapping : undefined
}
