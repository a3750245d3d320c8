import { type ColumnInfo, type Database, engineOf, type TableInfo } from '@joinery/database'
import type { Inspector } from '../ddl/adapter.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  ExclusionConstraintDescription,
  ForeignKeyDescription,
  IndexDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import { describeChecks, describeColumns, describeForeignKeys, describeIndexes, describeUniques } from './describe.ts'
import { JOURNAL_TABLE } from './journal-table.ts'
import { readTable } from './show-create.ts'
import type { TableSource } from './table-source.ts'
import { kindOfType } from './types.ts'

export class MysqlInspector implements Inspector {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  async tables(): Promise<string[]> {
    const rows = await this.#db.query<{ name: string }>(`
      select table_name as name from information_schema.tables
      where table_schema = database() and table_type in ('BASE TABLE', 'SYSTEM VERSIONED')`)
    return rows
      .map(({ name }) => name)
      .filter((name) => name !== JOURNAL_TABLE)
      .sort()
  }

  async table(name: string): Promise<TableInfo | undefined> {
    const source = await readTable(this.#db, name)
    if (source?.temporary) return temporaryTableInfo(name, source)
    const engine = engineOf(this.#db)
    return (await engine.dialect.readTables(name, () => [], engine))[0]
  }

  columnNames(table: string): Promise<string[]> {
    return this.#describe(table, (source) => source.columns.map((column) => column.name))
  }

  async tableExists(name: string): Promise<boolean> {
    return (await readTable(this.#db, name)) !== undefined
  }

  async tableComment(table: string): Promise<string | undefined> {
    return (await readTable(this.#db, table))?.comment
  }

  async columns(table: TableInfo): Promise<ColumnDescription[]> {
    return describeColumns(this.#db, table, await readTable(this.#db, table.name))
  }

  indexes(table: string): Promise<IndexDescription[]> {
    return this.#describe(table, describeIndexes)
  }

  foreignKeys(table: string): Promise<ForeignKeyDescription[]> {
    return this.#describe(table, describeForeignKeys)
  }

  checkConstraints(table: string): Promise<CheckConstraintDescription[]> {
    return this.#describe(table, describeChecks)
  }

  uniqueConstraints(table: string): Promise<UniqueConstraintDescription[]> {
    return this.#describe(table, describeUniques)
  }

  async exclusionConstraints(): Promise<ExclusionConstraintDescription[]> {
    return []
  }

  async #describe<Item>(table: string, describe: (source: TableSource) => Item[]): Promise<Item[]> {
    const source = await readTable(this.#db, table)
    return source ? describe(source) : []
  }
}

/** The catalog does not list a temporary table. */
function temporaryTableInfo(name: string, source: TableSource): TableInfo {
  const columns = source.columns.map(
    (column): ColumnInfo => ({
      name: column.name,
      sqlType: column.type,
      kind: kindOfType(column),
      array: false,
      nullable: column.nullable,
      defaultSql: column.default ?? null,
      generated: column.as !== undefined,
      autoIncrement: column.autoIncrement ?? false,
      limit: undefined,
      precision: undefined,
      scale: undefined,
    }),
  )
  const primaryKey = source.indexes.find(({ kind }) => kind === 'PRIMARY')?.parts.map(({ text }) => text) ?? []
  return { name, columns, primaryKey, uniqueKeys: describeUniques(source).map((unique) => unique.columns) }
}
