import { type Database, StatementInvalid, show } from '@joinery/database'
import type { Enums } from '../ddl/adapter.ts'
import type { EnumDescription } from '../vocabulary/descriptions.ts'
import { type ColumnSource, columnSql } from './column-source.ts'
import { ENUM_VIEW_PREFIX, enumViewName, enumViewSql } from './enum-view.ts'
import { replaceColumn } from './replace-column.ts'
import { readTable } from './show-create.ts'
import { literal, mentions, quote, quoteTable, sameName, textOf } from './sql-text.ts'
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

  list(): Promise<EnumDescription[]> {
    return this.#read(() => true)
  }

  async find(name: string): Promise<EnumDescription | undefined> {
    return (await this.#read((view) => sameName(view, ENUM_VIEW_PREFIX + name))).find((each) => each.name === name)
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
    await this.#dropView(type)
  }

  async rename(type: EnumDescription, to: string): Promise<void> {
    if (await this.find(to)) throw new StatementInvalid(`The enum ${show(to)} already exists. Choose another name.`)
    for (const use of await this.#usesOf(type)) await this.#modify(use, { enumName: to })
    await this.#dropView(type)
    await this.create({ ...type, name: to })
  }

  async addValue(type: EnumDescription, value: string, at: number): Promise<void> {
    const values = type.values.toSpliced(at, 0, value)
    for (const use of await this.#usesOf(type)) await this.#modify(use, { type: enumSql(values) })
    await this.#replaceView(type, values)
  }

  async renameValue(type: EnumDescription, from: string, to: string): Promise<void> {
    const rename = (value: string): string => (value === from ? to : value)
    const uses = (await this.#usesOf(type)).filter(({ column }) => labelsOf(column.type).includes(from))
    for (const use of uses) await this.#refuseMentions(use, from)
    // MySQL prints a default that has an emoji as its bytes.
    const spellings = [literal(from), `0x${Buffer.from(from).toString('hex').toUpperCase()}`]
    for (const { table, column } of uses) {
      const byPosition = (labels: readonly string[]): string =>
        `elt(${quote(column.name)} + 0, ${labels.map(literal).join(', ')})`
      const labels = labelsOf(column.type)
      const renamed = labels.map(rename)
      const value = spellings.includes(`${column.default}`) ? literal(to) : column.default
      await replaceColumn(
        this.#editor,
        table,
        { column: { ...column, type: enumSql(renamed), default: value }, value: byPosition(renamed) },
        { column, value: byPosition(labels) },
      )
    }
    await this.#replaceView(type, type.values.map(rename))
  }

  async #read(isWanted: (view: string) => boolean): Promise<EnumDescription[]> {
    const views = await this.#db.query<{ name: string }>(
      "select table_name as name from information_schema.tables where table_schema = database() and table_type = 'VIEW'",
    )
    const enums: EnumDescription[] = []
    for (const { name } of views.filter((view) => view.name.startsWith(ENUM_VIEW_PREFIX) && isWanted(view.name))) {
      const [{ definition }] = await this.#db.query<{ definition: string }>(`select definition from ${quote(name)}`)
      enums.push(JSON.parse(definition))
    }
    return enums.sort((one, other) => (one.name < other.name ? -1 : 1))
  }

  #dropView(type: EnumDescription): Promise<void> {
    return this.#editor.send(`DROP VIEW ${enumViewName(type.name)}`, { undo: [`CREATE ${enumViewSql(type)}`] })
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
