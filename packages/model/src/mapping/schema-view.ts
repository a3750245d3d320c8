import {
  type Awaitable,
  andThen,
  type Catalog,
  ConfigurationError,
  type Database,
  type Engine,
  engineOf,
} from '@joinery/database'
import type { Association } from '../associations/association.ts'
import { Path } from '../associations/path.ts'
import type { Definition } from '../declare/definition.ts'
import { generation } from '../declare/registry.ts'
import { DIALECTS, type QueryDialect } from '../dialect.ts'
import { Mapping } from './mapping.ts'
import { Table } from './table.ts'

/** Thrown past pure code that needs a table which the catalog has not read. `withSchema` reads it and starts again. */
class Unread {
  readonly table: string
  readonly missing: () => Error

  constructor(table: string, missing: () => Error) {
    this.table = table
    this.missing = missing
  }
}

/** The mappings and paths that follow from one version of a database's catalog. */
export class SchemaView {
  readonly db: Database
  readonly engine: Engine
  readonly dialect: QueryDialect
  /** None where the schema is assumed to be what the declarations say. */
  readonly catalog: Catalog | undefined
  readonly #mappings = new WeakMap<Definition, Mapping>()
  #paths = new WeakMap<Association, WeakMap<Definition, Path>>()
  #generation = generation

  constructor(db: Database, catalog: Catalog | undefined) {
    this.db = db
    this.engine = engineOf(db)
    this.dialect = DIALECTS[db.dialect]
    this.catalog = catalog
  }

  get assumed(): boolean {
    return this.catalog === undefined
  }

  /** `subject` is what needs the table, and `option` how it can name another. */
  table(name: string, subject: string, option: string): Table {
    const info = this.catalog?.known(name)
    if (info || this.assumed) return new Table(this.engine, name, info)
    throw new Unread(
      name,
      () =>
        new ConfigurationError(
          `${subject} needs the table "${name}", which does not exist. Are migrations pending? Run \`joinery migrate\`, ` +
            `or name the table with ${option}.`,
        ),
    )
  }

  mapping(model: Definition): Mapping {
    if (model.lastMapping?.view === this) return model.lastMapping
    const mapping = this.#mappings.get(model) ?? new Mapping(this, model)
    this.#mappings.set(model, mapping)
    if (!this.assumed) model.lastMapping = mapping
    return mapping
  }

  /** `target` is needed for a polymorphic association only. */
  path(association: Association, target: Definition = association.target): Path {
    if (this.#generation !== generation) {
      this.#paths = new WeakMap()
      this.#generation = generation
    }
    let path = this.#paths.get(association)?.get(target)
    if (!path) {
      path = new Path(this, association, target)
      this.#paths.set(association, (this.#paths.get(association) ?? new WeakMap()).set(target, path))
    }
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
    if (!(signal instanceof Unread)) throw signal
    return andThen(model.engine.table(signal.table), (table) => {
      if (!table) throw signal.missing()
      return withSchema(model, work)
    })
  }
}

/** The same for callers that cannot wait: where a table is still being read, they get a view with no column types. */
export function withSchemaNow<T>(model: Definition, work: (view: SchemaView) => T): T {
  const result = withSchema(model, work)
  if (!(result instanceof Promise)) return result
  // Whatever is wrong shows again when the query runs.
  result.catch(() => {})
  return work(new SchemaView(model.db as Database, undefined))
}

export const mappingOf = (model: Definition): Awaitable<Mapping> => withSchema(model, (view) => view.mapping(model))

export const pathOf = (association: Association, target?: Definition): Awaitable<Path> =>
  withSchema(association.owner, (view) => view.path(association, target))

/** The last mapping, if the schema has not changed since. */
export function knownMapping(model: Definition): Mapping | undefined {
  const mapping = model.lastMapping
  return mapping && model.db && mapping.view.catalog === model.engine.catalog ? mapping : undefined
}
