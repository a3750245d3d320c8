import {
  type Database,
  engineOf,
  InvalidArgument,
  RecordNotUnique,
  runRaw,
  show,
  sql,
  type TableInfo,
} from '@joinery/database'
import type { Step, StepOf } from '../commands/steps.ts'
import type {
  Adapter,
  LockWait,
  MigrationLock,
  NewCheck,
  NewForeignKey,
  NewIndex,
  NewTable,
  NewType,
  NewUnique,
  ReadOptions,
  TenantSchema,
} from '../ddl/adapter.ts'
import { Literals } from '../ddl/literals.ts'
import { castToText, checkSql, createTableSql, foreignKeySql, joinSql, quote, uniqueSql } from '../ddl/sql-text.ts'
import type { ColumnDefinition } from '../definition/parts.ts'
import type { Structure } from '../structure/structure.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  ExclusionConstraintDescription,
  ForeignKeyDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import type { ColumnDefault, ForeignKeyAction, IndexOptions } from '../vocabulary/options.ts'
import { changeColumnClauses, resizeSequence } from './change-column.ts'
import {
  columnSql,
  derivedName,
  exclusionSql,
  indexSql,
  isConcurrently,
  literal,
  MAX_NAME_BYTES,
  renamedWithin,
  splitName,
  valueSql,
} from './definition-sql.ts'
import { dropSchema } from './drop-schema.ts'
import { PostgresEnums } from './enums.ts'
import { PostgresExecutor, runDeferredChecks } from './executor.ts'
import { PostgresInspector } from './inspector.ts'
import { createLock } from './migration-lock.ts'
import { indexPartitions, isPartitioned } from './partitioned-index.ts'
import { readStructure } from './read-structure.ts'
import { checkServerVersion } from './server-version.ts'
import { oidOf, qualify, setTemporary } from './table-names.ts'
import { createShared, tenantSchemaOf } from './tenant.ts'
import { PostgresViews } from './views.ts'
import { watchStructure } from './watch-structure.ts'

export class PostgresAdapter implements Adapter {
  readonly inspector: PostgresInspector
  readonly enums: PostgresEnums
  readonly views: PostgresViews
  readonly executor: PostgresExecutor
  readonly tenant: TenantSchema | undefined
  readonly hasSearchPath = true
  readonly quote = quote
  readonly castToText = castToText
  readonly #db: Database
  readonly #qualify = (name: string): string => qualify(this.#db, name)
  /** During `inOneStatement`: the clauses of the combined ALTER TABLE, and the statements that must follow it. */
  #bulk: { table?: string; clauses: string[]; after: (() => Promise<unknown>)[] } | undefined

  constructor(db: Database, onWait: (wait: LockWait) => void) {
    this.executor = new PostgresExecutor(db, onWait)
    this.#db = db
    this.tenant = tenantSchemaOf(db)
    this.inspector = new PostgresInspector(db)
    this.enums = new PostgresEnums(db)
    this.views = new PostgresViews(db)
  }

  sameName(one: string, other: string): boolean {
    return one === other
  }

  sameAction(one: ForeignKeyAction | undefined, other: ForeignKeyAction | undefined): boolean {
    return one === other
  }

  inSchemaOf(other: string, name: string): string {
    const { schema } = splitName(other)
    return schema === undefined || name.includes('.') ? name : `${schema}.${name}`
  }

  checkName(kind: string, name: string): void {
    if (Buffer.byteLength(/^(table|enum|view)$/.test(kind) ? splitName(name).bare : name) <= MAX_NAME_BYTES) return
    throw new InvalidArgument(
      `The ${kind} name ${show(name)} is too long: PostgreSQL keeps 63 bytes. Give it a shorter name.`,
    )
  }

  checkSteps(steps: readonly Step[]): Promise<void> {
    return checkServerVersion(this.#db, steps)
  }

  createLock(): Promise<MigrationLock> {
    return createLock(this.#db)
  }

  readStructure(ignore?: readonly string[], options?: ReadOptions): Promise<Structure> {
    return readStructure(this.#db, ignore, options)
  }

  watchStructure(): () => Promise<Structure> {
    return watchStructure(this.#db)
  }

  async createTable(table: NewTable): Promise<void> {
    const columns = table.columns.map((column) => columnSql(this.#db, column))
    const query = table.as === undefined ? undefined : new Literals(this.#db, literal).text(table.as)
    setTemporary(this.#db, table.name, table.temporary)
    await this.#db.query(createTableSql(table, { columns, query, quoteTable: this.#qualify }))
    if (table.comment) await this.comment(table.name, undefined, table.comment)
    for (const { name, options } of table.columns) {
      if (options.comment) await this.comment(table.name, name, options.comment)
    }
    for (const index of table.indexes) await this.addIndex(table.name, index)
  }

  async createVirtualTable({ table }: StepOf<'createVirtualTable'>): Promise<void> {
    throw new InvalidArgument(
      `${show(table)} cannot be created, because only SQLite has virtual tables. For text search, index a tsvector column.`,
    )
  }

  async dropTables(tables: readonly string[], { cascade }: { cascade: boolean }): Promise<void> {
    await this.#db.query(joinSql('DROP TABLE', tables.map(this.#qualify).join(', '), cascade && 'CASCADE'))
    for (const table of tables) setTemporary(this.#db, table, false)
  }

  async renameTable(table: TableInfo, to: string): Promise<string> {
    const before = splitName(table.name)
    const [{ schema, keyIndex, sequence }] = await this.#db.query<
      Record<'schema' | 'keyIndex' | 'sequence', string>
    >(sql`
      select (select nspname from pg_namespace where oid = t.relnamespace) as schema,
        (select relname from pg_index join pg_class on oid = indexrelid where indrelid = t.oid and indisprimary) as "keyIndex",
        (select relname from pg_class
          where oid = pg_get_serial_sequence(t.oid::regclass::text, ${table.primaryKey[0] ?? null})::regclass) as sequence
      from pg_class t where t.oid = ${oidOf(this.#db, table.name)}`)
    const bare = renamedWithin(schema, { from: table.name, to })
    await this.#alter(table.name, `RENAME TO ${quote(bare)}`)
    const followers = [
      ['INDEX', keyIndex, undefined, 'pkey'],
      ['SEQUENCE', sequence, table.primaryKey[0], 'seq'],
    ] as const
    for (const [kind, name, column, label] of followers) {
      const newName = derivedName(bare, column, label)
      if (name !== derivedName(before.bare, column, label) || name === newName) continue
      await this.#db.query(`ALTER ${kind} ${quote(schema)}.${quote(name)} RENAME TO ${quote(newName)}`)
    }
    return before.schema === undefined ? bare : `${schema}.${bare}`
  }

  async comment(table: string, column: string | undefined, comment: string | null): Promise<void> {
    const target =
      column === undefined ? `TABLE ${this.#qualify(table)}` : `COLUMN ${this.#qualify(table)}.${quote(column)}`
    await this.#afterAlter(() => this.#db.query(`COMMENT ON ${target} IS ${literal(comment)}`))
  }

  async inOneStatement(fn: () => Promise<void>): Promise<void> {
    this.#bulk = { clauses: [], after: [] }
    const bulk = this.#bulk
    await fn().finally(() => {
      this.#bulk = undefined
    })
    if (bulk.table !== undefined) await this.#alter(bulk.table, ...bulk.clauses)
    for (const task of bulk.after) await task()
  }

  async addColumn(table: string, column: ColumnDefinition): Promise<void> {
    await this.#alter(table, `ADD COLUMN ${columnSql(this.#db, column)}`)
    if (column.options.comment) await this.comment(table, column.name, column.options.comment)
  }

  removeColumns(table: string, columns: readonly string[]): Promise<void> {
    return this.#alter(table, ...columns.map((column) => `DROP COLUMN ${quote(column)}`))
  }

  renameColumn(table: string, column: string, to: string): Promise<void> {
    return this.#alter(table, `RENAME COLUMN ${quote(column)} TO ${quote(to)}`)
  }

  async changeColumn(table: string, column: ColumnDescription, to: NewType): Promise<void> {
    await this.#alter(table, ...(await changeColumnClauses(this.#db, { ...to, table, column })))
    await this.#afterAlter(() => resizeSequence(this.#db, table, column))
    if (to.options.comment !== undefined) await this.comment(table, column.name, to.options.comment)
  }

  changeDefault(table: string, column: ColumnDescription, value: ColumnDefault): Promise<void> {
    const change = value === null ? 'DROP DEFAULT' : `SET DEFAULT ${valueSql(this.#db, value, column)}`
    return this.#alter(table, `ALTER COLUMN ${quote(column.name)} ${change}`)
  }

  async fillNulls(table: string, column: ColumnDescription, value: ColumnDefault): Promise<void> {
    const name = quote(column.name)
    await this.#db.query(
      `UPDATE ${this.#qualify(table)} SET ${name} = ${valueSql(this.#db, value, column)} WHERE ${name} IS NULL`,
    )
    await runDeferredChecks(this.#db, table)
  }

  changeNull(table: string, column: ColumnDescription, allowNull: boolean): Promise<void> {
    return this.#alter(table, `ALTER COLUMN ${quote(column.name)} ${allowNull ? 'DROP' : 'SET'} NOT NULL`)
  }

  async addIndex(table: string, index: NewIndex): Promise<void> {
    try {
      const namesNoFunction = !index.keys.some((key) => key.expression) && !/[(]|::/.test(index.where ?? '')
      const send = (statement: string): Promise<unknown> =>
        isConcurrently(index) && namesNoFunction ? this.#withoutPath(statement) : this.#db.query(statement)
      const quoted = this.#qualify(table)
      if (isConcurrently(index) && (await isPartitioned(this.#db, quoted)))
        await indexPartitions(this.#db, quoted, index, {
          concurrently: send,
          briefly: (each) => this.executor.execute(each),
        })
      else await send(indexSql(quoted, index))
    } catch (error) {
      // A failed concurrent build leaves an invalid index, which can still refuse writes. If this drop fails too, the
      // next `addIndex` drops the index.
      if (isConcurrently(index) && error instanceof RecordNotUnique)
        await this.removeIndex(table, index.name, index).catch(() => {})
      throw error
    }
    if (!index.comment) return
    await this.#db.query(`COMMENT ON INDEX ${await this.#indexOf(table, index.name)} IS ${literal(index.comment)}`)
  }

  async removeIndex(table: string, name: string, options: Pick<IndexOptions, 'algorithm'>): Promise<void> {
    const index = await this.#indexOf(table, name)
    if (!isConcurrently(options)) await this.#db.query(`DROP INDEX ${index}`)
    // A partitioned table's index cannot be dropped concurrently. The nearest thing is to wait for its lock in short tries.
    else if (await isPartitioned(this.#db, index)) await this.executor.execute(`DROP INDEX ${index}`)
    else await this.#withoutPath(`DROP INDEX CONCURRENTLY ${index}`)
  }

  async renameIndex(table: string, name: string, to: string): Promise<void> {
    await this.#db.query(`ALTER INDEX ${await this.#indexOf(table, name)} RENAME TO ${quote(to)}`)
  }

  // PostgreSQL cannot hide an index from queries. Doing nothing lets one migration serve every database.
  async enableIndex(): Promise<void> {}

  addForeignKey(table: string, key: NewForeignKey): Promise<void> {
    return this.#alter(table, joinSql('ADD', foreignKeySql(key, this.#qualify), !key.validated && 'NOT VALID'))
  }

  removeForeignKey(table: string, key: ForeignKeyDescription): Promise<void> {
    return this.#constraint(table, 'DROP', key)
  }

  validateForeignKey(table: string, key: ForeignKeyDescription): Promise<void> {
    return this.#constraint(table, 'VALIDATE', key)
  }

  addCheck(table: string, check: NewCheck): Promise<void> {
    return this.#alter(table, joinSql('ADD', checkSql(check), !check.validated && 'NOT VALID'))
  }

  removeCheck(table: string, check: CheckConstraintDescription): Promise<void> {
    return this.#constraint(table, 'DROP', check)
  }

  validateCheck(table: string, check: CheckConstraintDescription): Promise<void> {
    return this.#constraint(table, 'VALIDATE', check)
  }

  addUnique(table: string, unique: NewUnique): Promise<void> {
    return this.#alter(table, `ADD ${uniqueSql(unique)}`)
  }

  removeUnique(table: string, unique: UniqueConstraintDescription): Promise<void> {
    return this.#constraint(table, 'DROP', unique)
  }

  addExclusion(table: string, exclusion: ExclusionConstraintDescription): Promise<void> {
    return this.#alter(table, `ADD ${exclusionSql(exclusion)}`)
  }

  removeExclusion(table: string, exclusion: ExclusionConstraintDescription): Promise<void> {
    return this.#constraint(table, 'DROP', exclusion)
  }

  async createSchema({ name, ifNotExists }: StepOf<'createSchema'>): Promise<void> {
    await this.#db.query(joinSql('CREATE SCHEMA', ifNotExists && 'IF NOT EXISTS', quote(name)))
  }

  async dropSchema(step: StepOf<'dropSchema'>): Promise<void> {
    if (this.tenant && step.name !== this.tenant.name) {
      throw new InvalidArgument(
        `The tenant in ${show(this.tenant.name)} cannot drop the schema ${show(step.name)}, which others may use. Drop it without withSchema.`,
      )
    }
    await dropSchema(this.#db, step)
  }

  async enableExtension(name: string): Promise<void> {
    const { schema, bare } = splitName(name)
    const statement = joinSql(`CREATE EXTENSION IF NOT EXISTS ${quote(bare)}`, schema && `SCHEMA ${quote(schema)}`)
    // A database has an extension once. In the first tenant's schema, no other tenant would find it.
    await (this.tenant ? createShared(this.#db, statement) : this.#db.query(statement))
  }

  async disableExtension(name: string, { cascade }: { cascade: boolean }): Promise<void> {
    // The other tenants still need the extension.
    if (this.tenant) return
    await this.#db.query(joinSql(`DROP EXTENSION IF EXISTS ${quote(splitName(name).bare)}`, cascade && 'CASCADE'))
  }

  async #alter(table: string, ...changes: (string | false)[]): Promise<void> {
    const clauses = changes.filter((change) => change !== false)
    if (!this.#bulk) return void (await this.#db.query(`ALTER TABLE ${this.#qualify(table)} ${clauses.join(', ')}`))
    this.#bulk.table = table
    this.#bulk.clauses.push(...clauses)
  }

  /** Runs SQL that names all it needs with a schema. Behind a pooler, a tenant's search path lasts only in a transaction. */
  #withoutPath(statement: string): Promise<unknown> {
    return runRaw(engineOf(this.#db).root, statement, [])
  }

  async #afterAlter(task: () => Promise<unknown>): Promise<void> {
    if (this.#bulk) this.#bulk.after.push(task)
    else await task()
  }

  #constraint(table: string, verb: string, { name = '' }: { name: string | undefined }): Promise<void> {
    return this.#alter(table, `${verb} CONSTRAINT ${quote(name)}`)
  }

  /** An index's name with its table's schema, since another schema on the search path may have the same name. */
  async #indexOf(table: string, name: string): Promise<string> {
    const [{ schema }] = await this.#db.query<{ schema: string }>(
      sql`select nspname as schema from pg_namespace where oid = (select relnamespace from pg_class where oid = ${oidOf(this.#db, table)})`,
    )
    return `${quote(schema)}.${quote(name)}`
  }
}
