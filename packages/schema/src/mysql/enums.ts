import { type Database, StatementInvalid, show } from '@joinery/database'
import type { Enums } from '../ddl/adapter.ts'
import type { EnumDescription } from '../vocabulary/descriptions.ts'
import { replaceColumn } from './change-column.ts'
import { type ColumnSource, columnSql } from './column-source.ts'
import { ENUM_VIEW_PREFIX, enumViewName, enumViewSql } from './enum-view.ts'
import { readTable } from './show-create.ts'
import { literal, mentions, quote, quoteTable, textOf } from './sql-text.ts'
import { tokenize } from './sql-tokens.ts'
import type { TableEditor } from './table-editor.ts'
import type { TableSource } from './table-source.ts'
import { enumSql, labelsOf } from './types.ts'
import { readsTable, readViews } from './views.ts'

interface Use {
  readonly table: string
  readonly source: TableSource
  readonly column: ColumnSource
}

/** Each change reaches the columns first and the enum's view last, so that one that was cut short can be made again. */
export class MysqlEnums implements Enums {
  readonly #db: Database
  readonly #editor: TableEditor

  constructor(editor: TableEditor) {
    this.#db = editor.db
    this.#editor = editor
  }

  async list(): Promise<EnumDescription[]> {
    const enums: EnumDescription[] = []
    for (const name of await this.#names()) enums.push(await this.#read(name))
    return enums
  }

  async find(name: string): Promise<EnumDescription | undefined> {
    return (await this.#names()).includes(name) ? this.#read(name) : undefined
  }

  create(type: EnumDescription): Promise<void> {
    return this.#editor.send(`CREATE ${enumViewSql(type)}`)
  }

  async drop(type: EnumDescription): Promise<void> {
    const [use] = await this.#usesOf(type)
    if (use) {
      throw new StatementInvalid(
        `Cannot drop the enum ${show(type.name)}: the column ${show(use.column.name)} of ${show(use.table)} uses it. Drop or change that first.`,
      )
    }
    await this.#editor.send(`DROP VIEW ${enumViewName(type.name)}`, { undo: [`CREATE ${enumViewSql(type)}`] })
  }

  async rename(type: EnumDescription, to: string): Promise<void> {
    if (await this.find(to)) throw new StatementInvalid(`The enum ${show(to)} already exists. Choose another name.`)
    for (const use of await this.#usesOf(type)) await this.#modify(use, { enumName: to })
    await this.#editor.send(`RENAME TABLE ${enumViewName(type.name)} TO ${enumViewName(to)}`)
  }

  async addValue(type: EnumDescription, value: string, at: number): Promise<void> {
    const values = type.values.toSpliced(at, 0, value)
    for (const use of await this.#usesOf(type)) await this.#modify(use, { type: enumSql(values) })
    await this.#replaceView(type, values)
  }

  async renameValue(type: EnumDescription, from: string, to: string): Promise<void> {
    const values = type.values.map((each) => (each === from ? to : each))
    const uses = (await this.#usesOf(type)).filter(({ column }) => labelsOf(column.type).includes(from))
    for (const use of uses) await this.#refuseMentions(use, from)
    for (const { table, column } of uses) {
      const value = `elt(${quote(column.name)} + 0, ${values.map(literal).join(', ')})`
      const isDefault = [literal(from), `0x${Buffer.from(from).toString('hex').toUpperCase()}`].includes(
        `${column.default}`,
      )
      const renamed = { ...column, type: enumSql(values), default: isDefault ? literal(to) : column.default }
      await replaceColumn(this.#editor, table, renamed, { value, options: {} })
    }
    await this.#replaceView(type, values)
  }

  async #names(): Promise<string[]> {
    const rows = await this.#db.query<{ name: string }>(
      "select table_name as name from information_schema.tables where table_schema = database() and table_type = 'VIEW'",
    )
    return rows
      .flatMap(({ name }) => (name.startsWith(ENUM_VIEW_PREFIX) ? name.slice(ENUM_VIEW_PREFIX.length) : []))
      .sort()
  }

  async #read(name: string): Promise<EnumDescription> {
    const [{ labels }] = await this.#db.query<{ labels: string }>(`select labels from ${enumViewName(name)}`)
    return { name, values: JSON.parse(labels) }
  }

  #replaceView(type: EnumDescription, values: readonly string[]): Promise<void> {
    const undo = [`CREATE OR REPLACE ${enumViewSql(type)}`]
    return this.#editor.send(`CREATE OR REPLACE ${enumViewSql({ ...type, values })}`, { undo, last: true })
  }

  #modify({ table, column }: Use, changes: Partial<ColumnSource>): Promise<void> {
    const undo = [`ALTER TABLE ${quoteTable(table)} MODIFY COLUMN ${columnSql(column)}`]
    return this.#editor.alterAlone(table, (alteration) => alteration.modify(column.name, changes), { undo })
  }

  /** PostgreSQL would follow the rename into an expression. Here the mention is plain text, which may mean something else. */
  async #refuseMentions({ table, source, column }: Use, value: string): Promise<void> {
    const hasValue = (words: readonly string[]): boolean => words.some((word) => textOf(word) === value)
    const namesValue = (sql: string | undefined): boolean =>
      mentions(sql, column.name) && hasValue(tokenize(sql ?? '').map(({ text }) => text))
    const users = {
      index: source.indexes.find(({ where, parts }) => [where, ...parts.map(({ text }) => text)].some(namesValue)),
      check: source.checks.find(({ expression }) => namesValue(expression)),
      column: source.columns.find((each) => namesValue(each.as) || namesValue(each.check)),
      view: (await readViews(this.#db)).find((view) => readsTable(view, table) && hasValue(view.words)),
    }
    for (const [kind, user] of Object.entries(users)) {
      if (!user) continue
      throw new StatementInvalid(
        `The ${kind} ${show(user.name)} names the value ${show(value)} in an expression, where it cannot be renamed. Remove that first, and add it again afterwards.`,
      )
    }
  }

  async #usesOf({ name }: EnumDescription): Promise<Use[]> {
    const rows = await this.#db.query<{ name: string }>(`
      select distinct cast(table_name as binary) as name from information_schema.columns
      where table_schema = database() and data_type = 'enum' order by 1`)
    const uses: Use[] = []
    for (const table of rows.map((row) => `${row.name}`)) {
      const source = await readTable(this.#db, table)
      for (const column of source?.columns ?? [])
        if (source && column.enumName === name) uses.push({ table, source, column })
    }
    return uses
  }
}
