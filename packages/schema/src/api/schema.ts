import type { Database } from '@joinery/database'
import { type CommandName, makeCommand } from '../commands/command.ts'
import { CommandMethods } from '../commands/command-methods.ts'
import { replayedOrigin } from '../commands/replay.ts'
import type { Adapter, Inspector } from '../ddl/adapter.ts'
import { matchingIndexes } from '../running/indexes.ts'
import { requireTable } from '../running/lookup.ts'
import { Runner } from '../running/runner.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  EnumDescription,
  ExclusionConstraintDescription,
  ForeignKeyDescription,
  IndexDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import * as rules from '../vocabulary/option-rules.ts'
import type { ColumnType, Names } from '../vocabulary/options.ts'

type ColumnQuery = Partial<
  Pick<ColumnDescription, 'null' | 'limit' | 'precision' | 'scale' | 'array' | 'collation' | 'comment'> & {
    enumType: string
  }
>
type IndexQuery = Partial<Pick<IndexDescription, 'name' | 'unique' | 'valid'>>

const matchesQuery = <Item extends object>(item: Item, query: Partial<Item>): boolean =>
  Object.entries(query).every(([key, value]) => Reflect.get(item, key) === value)

/**
 * Changes and inspects a live database. Each command is all or nothing, and they run in the order they were called,
 * awaited or not.
 *
 * ```ts
 * const schema = new Schema(db)
 * await schema.createTable('people', (t) => t.string('name'))
 * await schema.columnExists('people', 'name') // true
 * ```
 */
export class Schema extends CommandMethods<Promise<void>> {
  readonly #runner: Runner

  constructor(db: Database)
  /** @internal */
  constructor(db: Database, runner: Runner)
  constructor(db: Database, runner: Runner = new Runner(db)) {
    super()
    this.#runner = runner
  }

  /** Runs the block in a transaction. On SQLite, unlike `db.transaction`, it lets any table be rebuilt. */
  transaction(block: (schema: Schema) => unknown): Promise<void> {
    return this.dispatch('transaction', [block])
  }

  /** @internal What `reversible` and `upOnly` record. */
  executeBlock(directions: { up?: (schema: Schema) => unknown }): Promise<void> {
    return this.dispatch('executeBlock', [directions])
  }

  /** The names of the tables, sorted. Views and temporary tables are left out. */
  tables(): Promise<string[]> {
    return this.#runner.inspect((adapter) => adapter.inspector.tables())
  }

  /** A table's columns, in order. */
  columns(table: string): Promise<ColumnDescription[]> {
    return this.#inspectTable(table, async (adapter) => adapter.inspector.columns(await requireTable(adapter, table)))
  }

  /** A table's indexes, by name. */
  indexes(table: string): Promise<IndexDescription[]> {
    return this.#inspectExistingTable(table, (inspector) => inspector.indexes(table))
  }

  /** The foreign keys that lead from a table. */
  foreignKeys(table: string): Promise<ForeignKeyDescription[]> {
    return this.#inspectExistingTable(table, (inspector) => inspector.foreignKeys(table))
  }

  /** A table's check constraints. */
  checkConstraints(table: string): Promise<CheckConstraintDescription[]> {
    return this.#inspectExistingTable(table, (inspector) => inspector.checkConstraints(table))
  }

  /** A table's unique constraints. */
  uniqueConstraints(table: string): Promise<UniqueConstraintDescription[]> {
    return this.#inspectExistingTable(table, (inspector) => inspector.uniqueConstraints(table))
  }

  /** A table's exclusion constraints. */
  exclusionConstraints(table: string): Promise<ExclusionConstraintDescription[]> {
    return this.#inspectExistingTable(table, (inspector) => inspector.exclusionConstraints(table))
  }

  /** The enums and their values, by name. */
  enums(): Promise<EnumDescription[]> {
    return this.#runner.inspect((adapter) => adapter.enums.list())
  }

  /** Whether there is such a table. A view is not one. */
  tableExists(table: string): Promise<boolean> {
    return this.#inspectTable(table, (adapter) => adapter.inspector.tableExists(table))
  }

  /** Whether the table has the column, with the type and options if they are given. */
  columnExists(table: string, column: string, type?: ColumnType, options?: ColumnQuery): Promise<boolean> {
    return this.#inspectTable(table, async (adapter) => {
      rules.name(column, 'The column of columnExists')
      if (type !== undefined) rules.columnType(type, 'The type of columnExists')
      const known = rules.without(rules.attributes, 'default', 'first', 'after')
      const query = { ...rules.readOptions<ColumnQuery>('columnExists', options, known), ...(type && { type }) }
      const info = await adapter.inspector.table(table)
      const columns = info ? await adapter.inspector.columns(info) : []
      const found = columns.find((each) => adapter.sameName(each.name, column))
      if (!found) return false
      return matchesQuery(
        { ...found, enumType: found.enum?.name, type: found.enum && type === 'enum' ? type : found.type },
        query,
      )
    })
  }

  /** Whether the table has such an index. What a failed concurrent build left counts only for `{ valid: false }`. */
  indexExists(table: string, columns: Names | IndexQuery | null, options?: IndexQuery): Promise<boolean> {
    return this.#inspectTable(table, async (adapter) => {
      const column = typeof columns === 'string' || Array.isArray(columns) ? (columns as Names) : undefined
      if (column !== undefined) rules.names(column, 'The columns of indexExists')
      const given = column === undefined ? (columns ?? options) : options
      const known = { name: rules.name, unique: rules.flag, valid: rules.flag }
      const { name, ...query } = rules.readOptions<IndexQuery>('indexExists', given, known)
      const info = await adapter.inspector.table(table)
      const indexes = info ? await matchingIndexes(adapter, info, { column, name }) : []
      return indexes.some((index) => matchesQuery(index, { valid: true, ...query }))
    })
  }

  /** @internal */
  protected dispatch(name: CommandName, args: unknown[]): Promise<void> {
    return this.#runner.run(makeCommand(name, args, replayedOrigin()), this)
  }

  #inspectExistingTable<T>(table: string, read: (inspector: Inspector) => Promise<T>): Promise<T> {
    return this.#inspectTable(table, (adapter) => requireTable(adapter, table).then(() => read(adapter.inspector)))
  }

  #inspectTable<T>(table: string, read: (adapter: Adapter) => Promise<T>): Promise<T> {
    return this.#runner.inspect((adapter) => {
      rules.name(table, 'The table to inspect')
      return read(adapter)
    })
  }
}
