import {
  CheckViolation,
  type Database,
  InvalidArgument,
  InvalidForeignKey,
  StatementInvalid,
  show,
  sql,
  type TableInfo,
} from '@joinery/database'
import type { Step, StepOf } from '../commands/steps.ts'
import type {
  Adapter,
  MigrationLock,
  NewCheck,
  NewForeignKey,
  NewIndex,
  NewTable,
  NewType,
  NewUnique,
} from '../ddl/adapter.ts'
import { Literals } from '../ddl/literals.ts'
import {
  castToText,
  checkSql,
  createTableSql,
  endLineComment,
  foreignKeySql,
  joinSql,
  parenthesize,
  quote,
  uniqueSql,
} from '../ddl/sql-text.ts'
import type { ColumnDefinition } from '../definition/parts.ts'
import type { Structure } from '../structure/structure.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  ForeignKeyDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import type { ColumnDefault, ForeignKeyAction } from '../vocabulary/options.ts'
import { changeColumn, withDefault, withNull } from './change-column.ts'
import { checkUniqueness, columnSql, indexSql, literal, needsRebuild, valueSql } from './definition-sql.ts'
import { SqliteEnums } from './enums.ts'
import { SqliteExecutor } from './executor.ts'
import {
  firstReferencingTable,
  incomingForeignKeys,
  renameInToleratedOrphans,
  tolerateOrphans,
} from './foreign-key-enforcement.ts'
import { IndexSource } from './index-source.ts'
import { foreignKeysIn, SqliteInspector, uniquesIn } from './inspector.ts'
import { createLock } from './migration-lock.ts'
import { readStructure } from './read-structure.ts'
import { type RebuildOptions, rebuildTable } from './rebuild.ts'
import { removeColumns } from './remove-columns.ts'
import { brokenObjects, createObject, findTable, qualified, readTable, type SchemaObject } from './schema-objects.ts'
import { TableSource } from './table-source.ts'
import { keyword, sameName } from './tokens.ts'
import { checkViewStep, SqliteViews } from './views.ts'

// SQLite has no limit of its own. This limit is the one that Rails sets.
const MAX_NAME_LENGTH = 64

export class SqliteAdapter implements Adapter {
  readonly inspector: SqliteInspector
  readonly enums: SqliteEnums
  readonly views: SqliteViews
  readonly executor: SqliteExecutor
  readonly sameName = sameName
  readonly quote = quote
  readonly castToText = castToText
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
    this.executor = new SqliteExecutor(db)
    this.enums = new SqliteEnums(db)
    this.views = new SqliteViews(db)
    this.inspector = new SqliteInspector(db, this.enums)
  }

  sameAction(one: ForeignKeyAction | undefined, other: ForeignKeyAction | undefined): boolean {
    return one === other
  }

  // SQLite has no schemas, so a dot is simply part of a name.
  inSchemaOf(_other: string, name: string): string {
    return name
  }

  checkName(kind: string, name: string): void {
    if ([...name].length <= MAX_NAME_LENGTH || (kind !== 'table' && kind !== 'index')) return
    throw new InvalidArgument(
      `The ${kind} name ${show(name)} is too long: the limit is 64 characters. Give it a shorter name.`,
    )
  }

  async checkSteps(steps: readonly Step[]): Promise<void> {
    steps.forEach(checkViewStep)
  }

  createLock(): Promise<MigrationLock> {
    return createLock(this.#db)
  }

  readStructure(ignore?: readonly string[]): Promise<Structure> {
    return readStructure(this.#db, this.inspector, ignore)
  }

  // A full read is cheap on SQLite: the schema's text is one query, and a table whose text is unchanged is cached.
  watchStructure(): () => Promise<Structure> {
    return () => this.readStructure()
  }

  async createTable(table: NewTable): Promise<void> {
    table.uniques.forEach(checkUniqueness)
    const suffix = table.options ?? ''
    const traits = { strict: /\bstrict\b/i.test(suffix), withoutRowid: /\bwithout\s+rowid\b/i.test(suffix) }
    const columns = table.columns.map((column) => columnSql(this.#db, column, traits))
    const query = table.as === undefined ? undefined : new Literals(this.#db, literal).text(table.as)
    if (columns.length === 0 && query === undefined) {
      throw new InvalidArgument(
        `The table ${show(table.name)} has no columns, and SQLite needs one. Define one in its block.`,
      )
    }
    await this.#db.query(createTableSql(table, { columns, query, quoteTable: quote }))
    for (const index of table.indexes) await this.addIndex(table.name, index)
  }

  async createVirtualTable({ table, module, args, ifNotExists }: StepOf<'createVirtualTable'>): Promise<void> {
    const list = args.length > 0 ? `(${args.map(endLineComment).join(', ')})` : ''
    await this.#db.query(
      joinSql('CREATE VIRTUAL TABLE', ifNotExists && 'IF NOT EXISTS', quote(table), `USING ${module}${list}`),
    )
  }

  async dropTables(tables: readonly string[], { cascade }: { cascade: boolean }): Promise<void> {
    const isDropped = (name: string): boolean => tables.some((table) => sameName(table, name))
    for (const table of tables) {
      const referrers = (await incomingForeignKeys(this.#db, table)).filter((key) => !isDropped(key.table))
      // If other rows reference the table, SQLite would delete them in cascade, or leave them as orphans.
      const child = cascade ? undefined : await firstReferencingTable(this.#db, referrers)
      if (child !== undefined) {
        throw new StatementInvalid(
          `Cannot drop ${show(table)}: rows of ${show(child)} point at it. Remove that foreign key first, or pass force: 'cascade'.`,
        )
      }
      for (const key of cascade ? referrers : []) await this.#removeKeys(key.table, ({ toTable }) => isDropped(toTable))
    }
    const brokenBefore = cascade ? await brokenObjects(this.#db) : undefined
    for (const table of tables) await this.#db.query(`DROP TABLE ${quote(table)}`)
    for (const [key, { object }] of brokenBefore ? await brokenObjects(this.#db) : []) {
      if (object.type === 'view' && !brokenBefore?.has(key)) await this.#db.query(`DROP VIEW ${qualified(object)}`)
    }
  }

  async renameTable(table: TableInfo, to: string): Promise<string> {
    // SQLite treats a name that differs only in case as taken, so such a rename goes through a temporary name.
    const names = table.name !== to && sameName(table.name, to) ? [table.name, 'joinery_rename', to] : [table.name, to]
    for (let at = 1; at < names.length; at++) {
      await this.#db.query(`ALTER TABLE ${quote(names[at - 1])} RENAME TO ${quote(names[at])}`)
    }
    renameInToleratedOrphans(this.#db, table.name, to)
    return to
  }

  inOneStatement(fn: () => Promise<void>): Promise<void> {
    return fn()
  }

  async addColumn(tableName: string, column: ColumnDefinition): Promise<void> {
    const table = await readTable(this.#db, tableName)
    const definition = columnSql(this.#db, column, table.source)
    if (needsRebuild(column)) await rebuildTable(this.#db, table, table.source.addColumn(definition))
    else await this.#db.query(`ALTER TABLE ${qualified(table)} ADD COLUMN ${definition}`)
  }

  removeColumns(table: string, columns: readonly string[]): Promise<void> {
    return removeColumns(this.#db, table, columns)
  }

  async renameColumn(table: string, column: string, to: string): Promise<void> {
    await this.#db.query(`ALTER TABLE ${quote(table)} RENAME COLUMN ${quote(column)} TO ${quote(to)}`)
  }

  changeColumn(table: string, column: ColumnDescription, to: NewType): Promise<void> {
    return changeColumn(this.#db, table, column, to)
  }

  changeDefault(table: string, column: ColumnDescription, value: ColumnDefault): Promise<void> {
    return this.#edit(table, (source) => withDefault(this.#db, source, column, value))
  }

  async fillNulls(table: string, column: ColumnDescription, value: ColumnDefault): Promise<void> {
    const name = quote(column.name)
    await this.#db.query(
      `UPDATE OR ABORT ${quote(table)} SET ${name} = ${valueSql(this.#db, value, column)} WHERE ${name} IS NULL`,
    )
  }

  changeNull(table: string, column: ColumnDescription, allowNull: boolean): Promise<void> {
    return this.#edit(table, (source) => withNull(source, column.name, allowNull))
  }

  async addIndex(table: string, index: NewIndex): Promise<void> {
    await this.#db.query(indexSql(table, index))
  }

  async removeIndex(table: string, name: string): Promise<void> {
    await this.#db.query(`DROP INDEX ${qualified(await this.#index(table, name))}`)
  }

  async renameIndex(table: string, name: string, to: string): Promise<void> {
    const index = await this.#index(table, name)
    await this.#db.query(`DROP INDEX ${qualified(index)}`)
    await createObject(this.#db, index, new IndexSource(index.sql).withName(quote(to)))
  }

  async addForeignKey(table: string, key: NewForeignKey): Promise<void> {
    await this.#edit(table, (source) => source.addConstraint(foreignKeySql(key, quote)))
    if (key.validated) return this.validateForeignKey(table, key)
    tolerateOrphans(this.#db, { table, parent: key.toTable, count: await this.#countOrphans(table, key) })
  }

  removeForeignKey(table: string, wanted: ForeignKeyDescription): Promise<void> {
    const identity = (key: ForeignKeyDescription): string => JSON.stringify({ ...key, toColumns: undefined })
    return this.#removeKeys(table, (key) => identity(key) === identity(wanted))
  }

  async validateForeignKey(table: string, key: ForeignKeyDescription): Promise<void> {
    const count = await this.#countOrphans(table, key)
    if (count === 0) return
    throw new InvalidForeignKey(
      `${count} row(s) of ${show(table)} have a ${key.columns.join(', ')} that is not in ${show(key.toTable)}. Correct or delete them first.`,
    )
  }

  async addCheck(table: string, check: NewCheck): Promise<void> {
    if (check.validated) await this.validateCheck(table, check)
    await this.#edit(table, (source) => source.addConstraint(checkSql(check)), { unchecked: !check.validated })
  }

  async removeCheck(tableName: string, check: CheckConstraintDescription): Promise<void> {
    const table = await readTable(this.#db, tableName)
    // The check is found in the stored SQL, which its description came from. `table.source` may have other quotes.
    const stored = new TableSource((await findTable(this.#db, tableName))?.sql ?? table.sql)
    const at = stored.clauses.findIndex(
      (clause) =>
        clause.kind === 'check' && clause.name === check.name && stored.expression(clause) === check.expression,
    )
    await rebuildTable(this.#db, table, table.source.removeClause(table.source.clauses[at]))
  }

  async validateCheck(table: string, { expression }: CheckConstraintDescription): Promise<void> {
    const [{ count }] = await this.#db.query(
      `select count(*) as count from ${quote(table)} where not ${parenthesize(expression)}`,
    )
    if (count === 0) return
    throw new CheckViolation(
      `${count} row(s) of ${show(table)} break the check ${show(expression)}. Correct or delete them first.`,
    )
  }

  async addUnique(table: string, { usingIndex, ...unique }: NewUnique): Promise<void> {
    checkUniqueness(unique)
    if (usingIndex) {
      const [index] = (await this.inspector.indexes(table)).filter(({ name }) => sameName(name, usingIndex))
      const { keys } = new IndexSource((await this.#index(table, index.name)).sql)
      if (keys.some((key) => key.length > 1 && keyword(key[1]) !== 'asc')) {
        throw new InvalidArgument(
          `The index ${show(usingIndex)} cannot become a constraint. Name one on plain columns.`,
        )
      }
      await this.removeIndex(table, index.name)
    }
    await this.#edit(table, (source) => source.addConstraint(uniqueSql(unique)))
  }

  removeUnique(table: string, wanted: UniqueConstraintDescription): Promise<void> {
    return this.#edit(table, (source) => {
      const found = uniquesIn(source).find(({ unique }) => JSON.stringify(unique) === JSON.stringify(wanted))
      return found ? source.removeClause(found.clause) : source
    })
  }

  async addExclusion(): Promise<void> {
    throw new InvalidArgument('SQLite has no exclusion constraints. Use a unique index or a trigger there.')
  }

  async removeExclusion(): Promise<void> {}

  // SQLite has no comments, schemas, hidden indexes or such extensions. Doing nothing lets one migration serve every database.
  async createSchema(): Promise<void> {}
  async dropSchema(): Promise<void> {}
  async enableIndex(): Promise<void> {}
  async comment(): Promise<void> {}
  async enableExtension(): Promise<void> {}
  async disableExtension(): Promise<void> {}

  async #edit(name: string, change: (source: TableSource) => TableSource, options?: RebuildOptions): Promise<void> {
    const table = await readTable(this.#db, name)
    await rebuildTable(this.#db, table, change(table.source), options)
  }

  #removeKeys(table: string, test: (key: ForeignKeyDescription) => boolean): Promise<void> {
    const remove = (source: TableSource): TableSource => {
      const found = foreignKeysIn(source).find(({ key }) => test(key))
      return found ? remove(source.removeClause(found.clause)) : source
    }
    return this.#edit(table, remove)
  }

  async #index(table: string, name: string): Promise<SchemaObject> {
    const index = (await readTable(this.#db, table)).attached.find(
      (object) => object.type === 'index' && object.name === name,
    )
    if (index) return index
    throw new StatementInvalid(
      `The index ${show(name)} is part of a UNIQUE constraint of ${show(table)}. Use removeUniqueConstraint.`,
    )
  }

  async #countOrphans(table: string, key: ForeignKeyDescription): Promise<number> {
    const [{ count }] = await this.#db.query<{ count: number }>(sql`
      select count(*) as count from pragma_foreign_key_check(${table}) where fkid = (
        select id from pragma_foreign_key_list(${table}) where "table" = ${key.toTable} collate nocase
        group by id having json_group_array("from" order by seq) = json(${JSON.stringify(key.columns)}) collate nocase
      )`)
    return count
  }
}
