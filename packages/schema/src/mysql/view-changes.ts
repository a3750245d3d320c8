import { type Database, StatementInvalid, show } from '@joinery/database'
import type { ExistingView, NewView, Views } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import { readViewQuery, type ViewText } from '../ddl/view-query.ts'
import type { SqlText } from '../vocabulary/options.ts'
import { endLineComment, literal, quote } from './sql-text.ts'
import { tokenize } from './sql-tokens.ts'
import type { TableEditor } from './table-editor.ts'
import { dependentViews, readViews, refuseViewsOf } from './views.ts'

const CHECK_OPTION = / WITH (CASCADED|LOCAL) CHECK OPTION$/

export class MysqlViews implements Views {
  readonly #db: Database
  readonly #editor: TableEditor

  constructor(editor: TableEditor) {
    this.#db = editor.db
    this.#editor = editor
  }

  readQuery(view: string, query: SqlText): ViewText {
    return readViewQuery(this.#db, literal, { view, query })
  }

  async find(name: string): Promise<ExistingView | undefined> {
    const found = await silentQuery(
      this.#db,
      `select 1 from information_schema.tables where table_schema = database() and table_type = 'VIEW'
        and table_name = ? and (@@lower_case_table_names > 0 or cast(table_name as binary) = cast(? as binary))`,
      [name, name],
    )
    return found.length > 0 ? { name, materialized: false } : undefined
  }

  async names(): Promise<string[]> {
    return (await readViews(this.#db)).map(({ name }) => name)
  }

  create({ name, query }: NewView): Promise<void> {
    return this.#editor.send(`CREATE VIEW ${quote(name)} AS ${query}`)
  }

  /** Grants go by the view's name, and so stay. Its algorithm, definer and SQL SECURITY stay only if they are restated. */
  async replace({ name, query }: NewView, { keepsCheckOption }: { keepsCheckOption: boolean }): Promise<void> {
    const former = await this.#statementOf(name)
    const settings = former.slice('CREATE '.length, tokenize(former).find(({ text }) => text === 'VIEW')?.start)
    const check = (keepsCheckOption && CHECK_OPTION.exec(former)?.[0]) || ''
    const readers: string[] = []
    for (const reader of dependentViews(await readViews(this.#db), [name]))
      if (await this.#works(reader)) readers.push(reader)

    await this.#editor.send(`CREATE OR REPLACE ${settings}VIEW ${quote(name)} AS ${endLineComment(query)}${check}`, {
      undo: [former.replace('CREATE', 'CREATE OR REPLACE')],
    })
    // Only the server can tell whether the other views still work. A failure here undoes the statement above.
    for (const reader of readers) {
      if (await this.#works(reader)) continue
      throw new StatementInvalid(
        `Cannot replace the view ${show(name)}: the view ${show(reader)} reads it, and would stop working. Drop or change that first.`,
      )
    }
  }

  async drop({ name }: ExistingView): Promise<void> {
    await refuseViewsOf(this.#db, name)
    await this.#editor.send(`DROP VIEW ${quote(name)}`, { undo: [await this.#statementOf(name)] })
  }

  async #statementOf(name: string): Promise<string> {
    const [row] = await silentQuery<{ 'Create View': string }>(this.#db, `show create view ${quote(name)}`)
    return row['Create View']
  }

  async #works(view: string): Promise<boolean> {
    try {
      await silentQuery(this.#db, `select * from ${quote(view)} limit 0`)
      return true
    } catch (error) {
      if (error instanceof StatementInvalid) return false
      throw error
    }
  }
}
