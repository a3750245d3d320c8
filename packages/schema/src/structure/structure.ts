import { BoundedCache, type Database, engineOf, type TableInfo } from '@joinery/database'
import type { Inspector } from '../adapter.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  ForeignKeyDescription,
  IndexDescription,
} from '../descriptions.ts'
import type { ColumnAttributes, ColumnType, Names } from '../options.ts'

/** Tables that migration tools keep for themselves. They are no part of a structure. */
export const BOOKKEEPING: readonly string[] = ['schema_migrations', 'ar_internal_metadata']

/** A whole schema, in a form that can be compared and written as commands. */
export interface Structure {
  /** In an order in which they can be created, foreign keys aside. */
  readonly parts: readonly (TableStructure | StoredObject)[]
  /** What exists, but cannot be written down: `aggregate median(numeric)`. */
  readonly omissions: readonly string[]
  /** Statements to run before the parts are created. */
  readonly preamble: readonly string[]
  /** The tables and views that have privileges granted on them. Those are neither compared nor written. */
  readonly granted: readonly string[]
}

/** Something that only SQL can create: a view, a trigger, an enum. */
export interface StoredObject {
  readonly is: 'object'
  readonly kind: string
  readonly name: string
  /** The table that it goes with. */
  readonly table?: string | undefined
  readonly statements: readonly string[]
}

export interface TableStructure {
  readonly is: 'table'
  readonly name: string
  readonly info: TableInfo
  readonly comment: string | undefined
  /** The key that `createTable` is to make. Empty where a stored object adds it. */
  readonly primaryKey: readonly string[]
  /** The SQL after the column list. */
  readonly options: string | undefined
  readonly columns: readonly ColumnStructure[]
  readonly indexes: readonly IndexStructure[]
  readonly foreignKeys: readonly ForeignKeyDescription[]
  readonly checks: readonly CheckConstraintDescription[]
  /** Constraints that no command describes, as SQL. */
  readonly clauses: readonly string[]
  /** Where commands cannot make the table, the statement that does. It includes the checks and foreign keys. */
  readonly statement: string | undefined
}

export interface ColumnStructure extends ColumnDescription {
  /** The type and sizes that make exactly this column. `primaryKey` is the usual key that counts up. */
  readonly spelling: { readonly type: ColumnType } & Pick<ColumnAttributes, 'limit' | 'precision' | 'scale' | 'array'>
  /** A value that makes exactly this default, if there is one. */
  readonly defaultValue: unknown
  /** The database numbers the rows, as it does for an integer key that is given no default. */
  readonly serial: boolean
}

export interface IndexStructure extends IndexDescription {
  /** What to pass as the index's columns. Where none would do, `statement` makes the index. */
  readonly keys: Names | undefined
  readonly statement: string
  /** The part of the statement from the method or the keys on. */
  readonly definition: string
}

export const tablesOf = ({ parts }: Structure): TableStructure[] => parts.filter((part) => part.is === 'table')

export interface Inspection {
  readonly info: TableInfo
  readonly columns: readonly ColumnDescription[]
  readonly indexes: readonly IndexDescription[]
  readonly foreignKeys: readonly ForeignKeyDescription[]
  readonly checks: readonly CheckConstraintDescription[]
}

const inspections = new WeakMap<object, BoundedCache<Inspection>>()

/**
 * All that the inspector knows of a table. `verify` reads the schema three times for each migration, so a table is
 * read again only when its fingerprint, which must cover all of this, has changed.
 */
export async function inspectTable(
  db: Database,
  inspector: Inspector,
  { name, fingerprint }: { name: string; fingerprint: string },
): Promise<Inspection> {
  const cache = inspections.get(engineOf(db)) ?? new BoundedCache<Inspection>(5000)
  inspections.set(engineOf(db), cache)
  const key = JSON.stringify([name, fingerprint])
  const known = cache.get(key)
  if (known) return known
  const info = (await inspector.table(name)) ?? { name, columns: [], primaryKey: [], uniqueKeys: [] }
  return cache.set(key, {
    info,
    columns: await inspector.columns(info),
    indexes: await inspector.indexes(name),
    foreignKeys: await inspector.foreignKeys(name),
    checks: await inspector.checkConstraints(name),
  })
}
