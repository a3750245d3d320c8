import { type Database, StatementInvalid, show } from '@joinery/database'
import type { Enums } from '../ddl/adapter.ts'
import { quote, quoteText } from '../ddl/sql-text.ts'
import type { EnumDescription } from '../vocabulary/descriptions.ts'
import { enumCheckSql, enumOfClause, enumOfView, enumViewName, enumViewSql } from './enum-sql.ts'
import { rebuildTable } from './rebuild.ts'
import { readObjects, readTable, readViewsAndTriggers, type StoredTable } from './schema-objects.ts'
import { TableSource } from './table-source.ts'
import { keyword, sameName, type Token, tokenize } from './tokens.ts'

interface Use {
  readonly table: string
  readonly name: string
  readonly array: boolean
}

export class SqliteEnums implements Enums {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  async list(): Promise<EnumDescription[]> {
    const enums = (await readViewsAndTriggers(this.#db)).flatMap((object) => enumOfView(object) ?? [])
    return enums.sort((one, other) => (one.name < other.name ? -1 : 1))
  }

  async find(name: string): Promise<EnumDescription | undefined> {
    return (await this.list()).find((each) => sameName(each.name, name))
  }

  async create(type: EnumDescription): Promise<void> {
    await this.#db.query(enumViewSql(type))
  }

  async drop(type: EnumDescription): Promise<void> {
    const [use] = await this.#usesOf(type)
    if (use) {
      throw new StatementInvalid(
        `Cannot drop the enum ${show(type.name)}: the column ${show(use.name)} of ${show(use.table)} uses it. Drop or change that first.`,
      )
    }
    await this.#db.query(`DROP VIEW ${enumViewName(type.name)}`)
  }

  rename(type: EnumDescription, to: string): Promise<void> {
    return this.#replace(type, { ...type, name: to })
  }

  addValue(type: EnumDescription, value: string, at: number): Promise<void> {
    return this.#replace(type, { ...type, values: type.values.toSpliced(at, 0, value) })
  }

  renameValue(type: EnumDescription, from: string, to: string): Promise<void> {
    return this.#replace(
      type,
      { ...type, values: type.values.map((each) => (each === from ? to : each)) },
      { from, to },
    )
  }

  async #replace(old: EnumDescription, next: EnumDescription, renamed?: { from: string; to: string }): Promise<void> {
    await this.#db.query(`DROP VIEW ${enumViewName(old.name)}`)
    await this.create(next)
    for (const use of await this.#usesOf(old)) {
      const table = await readTable(this.#db, use.table)
      const clauses = table.source.column(use.name).clauses
      let source = table.source.replace(clauses.find(enumOfClause)?.tokens ?? [], enumCheckSql(next, use))
      if (!renamed) {
        await rebuildTable(this.#db, table, source)
        continue
      }
      await this.#refuseMentions(table, use, renamed.from)
      const [from, to] = [renamed.from, renamed.to].map((value) => (use.array ? JSON.stringify(value) : value))
      const fallback = clauses.find((clause) => clause.kind === 'default')?.body[1]
      if (fallback?.kind === 'quoted' && (use.array || fallback.text === from)) {
        source = source.setClause(use.name, 'default', `DEFAULT ${quoteText(fallback.text.split(from).join(to))}`)
      }
      const column = quote(use.name)
      const using = use.array
        ? `replace(json(${column}), ${quoteText(from)}, ${quoteText(to)})`
        : `CASE ${column} COLLATE BINARY WHEN ${quoteText(from)} THEN ${quoteText(to)} ELSE ${column} END`
      await rebuildTable(this.#db, table, source, { convert: { column: use.name, using } })
    }
  }

  /**
   * Refuses to rename a value that an expression mentions. PostgreSQL would follow the rename, but in SQLite the
   * mention is plain text, which may mean something else.
   */
  async #refuseMentions(table: StoredTable, use: Use, value: string): Promise<void> {
    const has = (tokens: readonly Token[], test: (token: Token) => boolean): boolean =>
      tokens.some((token) => test(token) || has(token.children, test))
    const mentions = (tokens: readonly Token[]): boolean =>
      has(tokens, (token) => token.kind === 'quoted' && token.text === value) &&
      has(tokens, (token) => sameName(token.text, use.name))
    const isOnTable = (tokens: readonly Token[]): boolean => has(tokens, (token) => sameName(token.text, table.name))
    const clause = table.source.clauses.find((each) => !enumOfClause(each) && mentions(each.body))
    const object = (await readObjects(this.#db)).find(
      ({ type, sql }) => type !== 'table' && [mentions, isOnTable].every((test) => test(tokenize(sql))),
    )
    const user = object ? `${object.type} ${show(object.name)}` : clause && `definition of ${show(table.name)}`
    if (!user) return
    throw new StatementInvalid(
      `The ${user} names the value ${show(value)} in an expression, where SQLite cannot rename it. Remove that first, and add it again afterwards.`,
    )
  }

  async #usesOf({ name }: EnumDescription): Promise<Use[]> {
    const tables = (await readObjects(this.#db)).filter(
      ({ type, sql }) => type === 'table' && /^CREATE TABLE/i.test(sql),
    )
    return tables.flatMap((table) =>
      new TableSource(table.sql).columns
        .filter((column) => column.clauses.some((clause) => enumOfClause(clause) === name))
        .map((column) => ({ table: table.name, name: column.name, array: column.type.map(keyword).includes('array') })),
    )
  }
}
