import { BoundedCache, type Database, engineOf, type TableInfo } from '@joinery/database'
import type { CommandName } from '../commands/command.ts'
import type { Inspector } from '../ddl/adapter.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  ExclusionConstraintDescription,
  ForeignKeyDescription,
  IndexDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import type { ColumnAttributes, ColumnType, Names } from '../vocabulary/options.ts'

/** Tables that migration tools keep for themselves. They are no part of a structure. */
export const INTERNAL_TABLES: readonly string[] = ['schema_migrations', 'ar_internal_metadata']

/** The comment on a tenant's history table, by which its schema is known and left out of the project's structure. */
export const TENANT_HISTORY_COMMENT = 'Joinery: the migrations of one tenant'

/** A whole schema, in a form that can be compared and written as commands. */
export interface Structure {
  /** The tables and objects, in an order in which they can be created if foreign keys are added last. */
  readonly parts: readonly (TableStructure | StoredObject)[]
  /** Describes what exists but cannot be dumped, such as `foreign table public.rates`. */
  readonly omissions: readonly string[]
  /** What this connection cannot read, though another might. If a dump lacks it, it is among the omissions too. */
  readonly unreadable?: readonly Unreadable[]
  /** The schemas in which the names are to be looked up, if it was read as portable. Bare names are the first one's. */
  readonly searchPath?: readonly string[] | undefined
  /** Statements to run before the parts are created. */
  readonly preamble: readonly string[]
  /** The objects that have privileges of their own. Privileges are neither compared nor dumped. */
  readonly granted: readonly string[]
  /** Foreign keys that the database has accepted and cannot enforce, a sentence for each. */
  readonly brokenForeignKeys: readonly string[]
  /** A name in SQL means the same in any case, quoted or not. */
  readonly ignoresCase: boolean
}

export interface Unreadable {
  /** The thing and the cause, such as `schema vault, which this role may not enter`. */
  readonly what: string
  /** Set if the thing is a whole schema. */
  readonly schema?: string
  /** Set if objects of these kinds may exist unseen. */
  readonly kinds?: readonly string[]
}

/** Anything that is not a table: a view, a trigger, an enum. */
export interface StoredObject {
  readonly is: 'object'
  readonly kind: string
  readonly name: string
  /** The table that the object belongs to, if any. */
  readonly table?: string | undefined
  readonly statements: readonly string[]
  /** The command that does what the first statement does, if there is one. */
  readonly command?: readonly [name: CommandName, ...args: unknown[]] | undefined
  /** Earlier releases did not dump this, so a baseline may lack it although its database has it. */
  readonly isDetail?: boolean | undefined
}

export interface TableStructure {
  readonly is: 'table'
  readonly name: string
  readonly info: TableInfo
  readonly comment: string | undefined
  /** The primary key for `createTable` to make. Empty if a `StoredObject` adds the key instead. */
  readonly primaryKey: readonly string[]
  /** The SQL after the column list. */
  readonly options: string | undefined
  /** The character set and collation of the table's text, where a table has its own. */
  readonly charset?: string | undefined
  readonly collation?: string | undefined
  readonly columns: readonly ColumnStructure[]
  readonly indexes: readonly IndexStructure[]
  readonly foreignKeys: readonly ForeignKeyDescription[]
  /** The foreign keys that are left out, as one to an ignored table is. They still tell what their columns mean. */
  readonly omittedForeignKeys?: readonly ForeignKeyDescription[]
  readonly checks: readonly CheckConstraintDescription[]
  readonly uniques: readonly UniqueConstraintDescription[]
  readonly exclusions: readonly ExclusionConstraintDescription[]
  /** Constraints that no command describes, as SQL. */
  readonly clauses: readonly string[]
  /** The CREATE TABLE statement, if commands cannot reproduce the table. It includes the checks and foreign keys. */
  readonly statement: string | undefined
}

export interface ColumnStructure extends ColumnDescription {
  /**
   * The type and sizes with which a migration creates exactly this column. `primaryKey` is the auto-incrementing key.
   */
  readonly typeOptions: { readonly type: ColumnType } & Pick<
    ColumnAttributes,
    'limit' | 'size' | 'unsigned' | 'precision' | 'scale' | 'array' | 'enumType'
  >
  /** A value that makes exactly this default, if there is one. */
  readonly defaultValue: unknown
  /** The database numbers the rows, as it does for an integer key that is given no default. */
  readonly serial: boolean
  /** What else the column's definition says, such as `ON UPDATE CURRENT_TIMESTAMP`. `typeOptions` includes it. */
  readonly attributes?: string | undefined
}

export interface IndexStructure extends IndexDescription {
  /** The columns to pass to `addIndex`. Undefined if no command can create the index, which `statement` then does. */
  readonly keys: Names | undefined
  /** Undefined where a command or the table's own statement always creates the index. */
  readonly statement: string | undefined
  /** The part of the statement from the method or the keys on. */
  readonly definition: string
}

export const tablesOf = ({ parts }: Structure): TableStructure[] => parts.filter((part) => part.is === 'table')

export type Inspection = Pick<TableStructure, 'info' | 'foreignKeys' | 'checks' | 'uniques' | 'exclusions'> & {
  readonly columns: readonly ColumnDescription[]
  readonly indexes: readonly IndexDescription[]
}

/** All that the inspector knows of a table. */
export async function inspectTable(inspector: Inspector, name: string): Promise<Inspection> {
  const info = (await inspector.table(name)) ?? { name, columns: [], primaryKey: [], uniqueKeys: [] }
  const indexes = await inspector.indexes(name)
  const hasConstraints = indexes.some((index) => index.constraint)
  return {
    info,
    columns: await inspector.columns(info),
    indexes,
    foreignKeys: await inspector.foreignKeys(name),
    checks: await inspector.checkConstraints(name),
    uniques: hasConstraints ? await inspector.uniqueConstraints(name) : [],
    exclusions: hasConstraints ? await inspector.exclusionConstraints(name) : [],
  }
}

const tableCaches = new WeakMap<object, BoundedCache<TableStructure>>()

/**
 * Reads a table once for each fingerprint, which must cover its whole structure. `verify` meets each state of a table
 * several times, and getting the same object back also spares a comparison.
 */
export async function readTableCached(
  db: Database,
  fingerprint: string,
  read: () => Promise<TableStructure>,
): Promise<TableStructure> {
  const cache = tableCaches.get(engineOf(db)) ?? new BoundedCache<TableStructure>(5000)
  tableCaches.set(engineOf(db), cache)
  return cache.get(fingerprint) ?? cache.set(fingerprint, await read())
}
