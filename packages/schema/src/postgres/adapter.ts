import { type Database, engineOf, InvalidArgument, RecordNotUnique, show, sql, type TableInfo } from '@joinery/database'
import type { Adapter, MigrationLock, NewCheck, NewForeignKey, NewIndex, NewTable } from '../adapter.ts'
import type { Step } from '../commands/steps.ts'
import type { ColumnDefinition } from '../definition/parts.ts'
import type { CheckConstraintDescription, ColumnDescription, ForeignKeyDescription } from '../descriptions.ts'
import { kindOf, Literals } from '../literals.ts'
import type { ColumnConversion, ColumnDefault, ColumnType, IndexOptions } from '../options.ts'
import { checkSql, createTableSql, enclose, foreignKeySql, quote, words } from '../sql-text.ts'
import type { Structure } from '../structure/structure.ts'
import { oidOf, PostgresInspector } from './inspector.ts'
import { createLock } from './lock.ts'
import {
  columnSql,
  derivedName,
  indexSql,
  literal,
  MAX_NAME_BYTES,
  quoteTable,
  splitName,
  typeSql,
  valueSql,
} from './sql.ts'
import { readStructure } from './structure.ts'

const isConcurrent = (step: Step): boolean =>
  (step.kind === 'addIndex' && step.index.options.algorithm !== undefined) ||
  (step.kind === 'removeIndex' && step.query.algorithm !== undefined) ||
  (step.kind === 'createTable' && step.definition.indexes.some((index) => index.options.algorithm))

export class PostgresAdapter implements Adapter {
  readonly inspector: PostgresInspector
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
    this.inspector = new PostgresInspector(db)
  }

  sameName(one: string, other: string): boolean {
    return one === other
  }

  checkName(kind: string, name: string): void {
    if (Buffer.byteLength(kind === 'table' ? splitName(name).bare : name) <= MAX_NAME_BYTES) return
    throw new InvalidArgument(
      `The ${kind} name ${show(name)} is too long: PostgreSQL keeps 63 bytes. Give it a shorter name.`,
    )
  }

  transaction<T>(fn: () => Promise<T>): Promise<T> {
    return this.#db.transaction(fn)
  }

  async atomically(steps: readonly Step[], fn: () => Promise<void>): Promise<void> {
    if (!steps.some(isConcurrent)) return this.transaction(fn)
    if (!engineOf(this.#db).inTransaction) return engineOf(this.#db).withConnection(fn)
    throw new InvalidArgument(
      "algorithm: 'concurrently' cannot run inside a transaction. Put it in a migration that has transaction: false.",
    )
  }

  createLock(): Promise<MigrationLock> {
    return createLock(this.#db)
  }

  readStructure(): Promise<Structure> {
    return readStructure(this.#db, this.inspector)
  }

  async createTable(table: NewTable): Promise<void> {
    const columns = table.columns.map((column) => columnSql(this.#db, column))
    const query = table.as === undefined ? undefined : new Literals(this.#db, literal).text(table.as)
    await this.#db.query(createTableSql(table, { columns, query, quoteTable }))
  }

  async dropTables(tables: readonly string[], { cascade }: { cascade: boolean }): Promise<void> {
    await this.#db.query(words('DROP TABLE', tables.map(quoteTable).join(', '), cascade && 'CASCADE'))
  }

  async renameTable(table: TableInfo, to: string): Promise<string> {
    const [before, after] = [splitName(table.name), splitName(to)]
    const [{ schema, keyIndex, sequence }] = await this.#db.query<
      Record<'schema' | 'keyIndex' | 'sequence', string>
    >(sql`
      select (select nspname from pg_namespace where oid = t.relnamespace) as schema,
        (select relname from pg_index join pg_class on oid = indexrelid where indrelid = t.oid and indisprimary) as "keyIndex",
        (select relname from pg_class
          where oid = pg_get_serial_sequence(t.oid::regclass::text, ${table.primaryKey[0] ?? null})::regclass) as sequence
      from pg_class t where t.oid = ${oidOf(table.name)}`)
    if ((after.schema ?? schema) !== schema) {
      throw new InvalidArgument(
        `renameTable cannot move ${show(table.name)} to another schema. Execute ALTER TABLE … SET SCHEMA.`,
      )
    }
    await this.#alter(table.name, `RENAME TO ${quote(after.bare)}`)
    const followers = [
      ['INDEX', keyIndex, undefined, 'pkey'],
      ['SEQUENCE', sequence, table.primaryKey[0], 'seq'],
    ] as const
    for (const [kind, name, column, label] of followers) {
      const newName = derivedName(after.bare, column, label)
      if (name !== derivedName(before.bare, column, label) || name === newName) continue
      await this.#db.query(`ALTER ${kind} ${quote(schema)}.${quote(name)} RENAME TO ${quote(newName)}`)
    }
    return before.schema === undefined ? after.bare : `${schema}.${after.bare}`
  }

  async comment(table: string, column: string | undefined, comment: string | null): Promise<void> {
    const target = column === undefined ? `TABLE ${quoteTable(table)}` : `COLUMN ${quoteTable(table)}.${quote(column)}`
    await this.#db.query(`COMMENT ON ${target} IS ${literal(comment)}`)
  }

  addColumn(table: string, column: ColumnDefinition): Promise<void> {
    return this.#alter(table, `ADD COLUMN ${columnSql(this.#db, column)}`)
  }

  removeColumns(table: string, columns: readonly string[]): Promise<void> {
    return this.#alter(table, ...columns.map((column) => `DROP COLUMN ${quote(column)}`))
  }

  renameColumn(table: string, column: string, to: string): Promise<void> {
    return this.#alter(table, `RENAME COLUMN ${quote(column)} TO ${quote(to)}`)
  }

  async changeColumn(
    table: string,
    column: ColumnDescription,
    type: ColumnType,
    options: ColumnConversion,
  ): Promise<void> {
    const { name } = column
    const alter = `ALTER COLUMN ${quote(name)}`
    const using = options.using ?? (options.castAs && `CAST(${quote(name)} AS ${typeSql(options.castAs, options)})`)
    // PostgreSQL would reset the collation, where SQLite keeps it.
    const collation =
      options.collation === undefined && kindOf(type) === 'string' ? column.collation : options.collation
    const value = options.default
    await this.#alter(
      table,
      // The old default may not suit the new type.
      value !== undefined && `${alter} DROP DEFAULT`,
      words(
        `${alter} TYPE ${typeSql(type, options)}`,
        collation && `COLLATE ${quote(collation)}`,
        using && `USING ${enclose(using)}`,
      ),
      value != null && `${alter} SET DEFAULT ${valueSql(this.#db, value, { name, type, array: options.array })}`,
      options.null !== undefined && `${alter} ${options.null ? 'DROP' : 'SET'} NOT NULL`,
    )
  }

  changeDefault(table: string, column: ColumnDescription, value: ColumnDefault): Promise<void> {
    const change = value === null ? 'DROP DEFAULT' : `SET DEFAULT ${valueSql(this.#db, value, column)}`
    return this.#alter(table, `ALTER COLUMN ${quote(column.name)} ${change}`)
  }

  async fillNulls(table: string, column: ColumnDescription, value: ColumnDefault): Promise<void> {
    const name = quote(column.name)
    await this.#db.query(
      `UPDATE ${quoteTable(table)} SET ${name} = ${valueSql(this.#db, value, column)} WHERE ${name} IS NULL`,
    )
  }

  changeNull(table: string, column: ColumnDescription, allowNull: boolean): Promise<void> {
    return this.#alter(table, `ALTER COLUMN ${quote(column.name)} ${allowNull ? 'DROP' : 'SET'} NOT NULL`)
  }

  async addIndex(table: string, index: NewIndex): Promise<void> {
    try {
      await this.#db.query(indexSql(table, index))
    } catch (error) {
      // The invalid index that is left can go on refusing writes. If it cannot be dropped now, the next try drops it.
      if (index.algorithm && error instanceof RecordNotUnique)
        await this.removeIndex(table, index.name, index).catch(() => {})
      throw error
    }
    if (!index.comment) return
    await this.#db.query(`COMMENT ON INDEX ${await this.#indexOf(table, index.name)} IS ${literal(index.comment)}`)
  }

  async removeIndex(table: string, name: string, { algorithm }: Pick<IndexOptions, 'algorithm'>): Promise<void> {
    await this.#db.query(words('DROP INDEX', algorithm && 'CONCURRENTLY', await this.#indexOf(table, name)))
  }

  async renameIndex(table: string, name: string, to: string): Promise<void> {
    await this.#db.query(`ALTER INDEX ${await this.#indexOf(table, name)} RENAME TO ${quote(to)}`)
  }

  addForeignKey(table: string, key: NewForeignKey): Promise<void> {
    return this.#alter(table, words('ADD', foreignKeySql(key, quoteTable), !key.validated && 'NOT VALID'))
  }

  removeForeignKey(table: string, key: ForeignKeyDescription): Promise<void> {
    return this.#constraint(table, 'DROP', key)
  }

  validateForeignKey(table: string, key: ForeignKeyDescription): Promise<void> {
    return this.#constraint(table, 'VALIDATE', key)
  }

  addCheck(table: string, check: NewCheck): Promise<void> {
    return this.#alter(table, words('ADD', checkSql(check), !check.validated && 'NOT VALID'))
  }

  removeCheck(table: string, check: CheckConstraintDescription): Promise<void> {
    return this.#constraint(table, 'DROP', check)
  }

  validateCheck(table: string, check: CheckConstraintDescription): Promise<void> {
    return this.#constraint(table, 'VALIDATE', check)
  }

  async enableExtension(name: string): Promise<void> {
    const { schema, bare } = splitName(name)
    await this.#db.query(words(`CREATE EXTENSION IF NOT EXISTS ${quote(bare)}`, schema && `SCHEMA ${quote(schema)}`))
  }

  async disableExtension(name: string, { cascade }: { cascade: boolean }): Promise<void> {
    await this.#db.query(words(`DROP EXTENSION IF EXISTS ${quote(splitName(name).bare)}`, cascade && 'CASCADE'))
  }

  async #alter(table: string, ...changes: (string | false)[]): Promise<void> {
    await this.#db.query(`ALTER TABLE ${quoteTable(table)} ${changes.filter(Boolean).join(', ')}`)
  }

  #constraint(table: string, verb: string, { name = '' }: { name: string | undefined }): Promise<void> {
    return this.#alter(table, `${verb} CONSTRAINT ${quote(name)}`)
  }

  /** An index's name with its table's schema, since another schema on the search path may have the same name. */
  async #indexOf(table: string, name: string): Promise<string> {
    const [{ schema }] = await this.#db.query<{ schema: string }>(
      sql`select nspname as schema from pg_namespace where oid = (select relnamespace from pg_class where oid = ${oidOf(table)})`,
    )
    return `${quote(schema)}.${quote(name)}`
  }
}
