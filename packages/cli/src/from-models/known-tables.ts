// What the migrations, and the project's own database, say of the tables that the models are on.
import {
  ConfigurationError,
  type Database,
  type DialectName,
  engineOf,
  JoineryError,
  type TableInfo,
} from '@joinery/database'
import { type Structure, type TableStructure, tablesOf } from '@joinery/schema'
import { isUniqueIn } from '../generate/stored-table.ts'
import { findTable } from '../models/tables.ts'
import type { Context } from '../project/context.ts'
import { withDatabaseToRead } from '../project/databases.ts'
import { declaredKey, type Property, type Target } from './needed-schema.ts'

export interface TableState {
  /** A migration may create or change it. It may not if this is a view, is ignored, or is in another database. */
  readonly isOwn: boolean
  /** The table as the migrations build it, if it is their own. */
  readonly built?: TableStructure | undefined
  /** Its columns and keys, if the migrations build it. For a table that is not their own, also if the database has it. */
  readonly info?: TableInfo | undefined
  /** Set if the project's database is known to have the table. */
  readonly isLive?: boolean
}

/** The column that a foreign key column holds the values of. */
export interface Key {
  readonly table: string
  readonly column: string
  readonly isPrimary: boolean
  /** A foreign key constraint can point at it. */
  readonly isConstrainable: boolean
}

export const hasColumn = (info: TableInfo | undefined, column: string): boolean =>
  info?.columns.some(({ name }) => name === column) === true

/** Asks for the collation of a new table's text, where a foreign key needs both its ends to have the same one. */
const DEFAULT_COLLATION: Record<DialectName, string | undefined> = {
  mysql: 'select @@collation_database as name',
  postgres: undefined,
  sqlite: undefined,
}

export class KnownTables {
  readonly #states = new Map<string, TableState>()
  #defaultCollation: string | undefined

  /** Looks the tables up as a model would, on the scratch database that `structure` was read from. */
  async readBuilt(
    db: Database,
    structure: Structure,
    names: Iterable<string>,
    isOwn: (table: string) => boolean,
  ): Promise<void> {
    const tables = tablesOf(structure)
    const question = DEFAULT_COLLATION[db.dialect]
    if (question) this.#defaultCollation = (await db.query<{ name: string }>(question))[0].name
    for (const name of names) {
      const info = await engineOf(db).table(name)
      // A structure names a table of the current schema without that schema, and a model may name it with it.
      const built =
        info && !info.isView ? (findTable(tables, name) ?? findTable(tables, name.replace(/^[^.]*\./, ''))) : undefined
      this.#states.set(name, isOwn(name) && (built || !info) ? { isOwn: true, built, info } : { isOwn: false, info })
    }
  }

  /**
   * Looks in the project's database for the tables that the migrations do not build. A migration can be written without
   * it, so a database that is missing or refuses is no error.
   */
  async readLive(context: Context): Promise<void> {
    await withDatabaseToRead(context, async (db) => {
      for (const [name, state] of this.#states) {
        const info = state.info ? undefined : await engineOf(db).table(name)
        if (info) this.#states.set(name, { ...state, ...(!state.isOwn && { info }), isLive: true })
      }
    }).catch((error) => {
      if (!(error instanceof JoineryError)) throw error
    })
  }

  get(table: string): TableState {
    return this.#states.get(table) ?? { isOwn: false }
  }

  /** The collation that a new column of this table has unless it names one. */
  collationIn(table: string): string | undefined {
    return this.get(table).built?.collation ?? this.#defaultCollation
  }

  /** The tables that no migration may change. */
  get foreign(): string[] {
    return [...this.#states].flatMap(([name, { isOwn }]) => (isOwn ? [] : name))
  }

  keyOf({ association, model, key }: Target): Key {
    const { isOwn, info } = this.get(model.table)
    const primaryKey = info?.primaryKey.length ? info.primaryKey : undefined
    const [first, ...more] = model.primaryKey ? declaredKey(model) : (primaryKey ?? ['id'])
    if (!key && more.length > 0) {
      throw new ConfigurationError(
        `${association.label} needs ${model.name} to have a key of one column, and its key is ${[first, ...more].join(', ')}. Add an id, or name a unique column with primaryKey.`,
      )
    }
    const column = key ?? first
    const actual = primaryKey ?? (hasColumn(info, column) ? [] : declaredKey(model))
    const isPrimary = actual.length === 1 && actual[0] === column
    // A column that `primaryKey` names gets a unique index, if it has none.
    const isUnique = key !== undefined || isPrimary || isUniqueIn(info, column)
    return { table: model.table, column, isPrimary, isConstrainable: isOwn && isUnique }
  }

  /** The property whose type is that of the key, if no table tells it. */
  keyPropertyOf(target: Target): Property | undefined {
    const { table, column } = this.keyOf(target)
    const field = target.model.fieldOfColumn(column)
    const isDeclared = field !== undefined && typeof field.key === 'string'
    return isDeclared && !hasColumn(this.get(table).info, column) ? { model: target.model, field } : undefined
  }
}
