import { type Database, StatementInvalid, show } from '@joinery/database'
import { Alteration } from './alteration.ts'
import { addMigrationAdvice } from './error-advice.ts'
import type { MysqlExecutor } from './executor.ts'
import { productOf } from './server-facts.ts'
import { readTable } from './show-create.ts'
import { quote, quoteTable } from './sql-text.ts'

type SendOptions = Parameters<MysqlExecutor['send']>[1]

/** Sends the statements that change tables, and gathers several changes into one ALTER TABLE where it is asked to. */
export class TableEditor {
  readonly db: Database
  readonly #executor: MysqlExecutor
  #isGathering = false
  #gathered: Alteration | undefined

  constructor(db: Database, executor: MysqlExecutor) {
    this.db = db
    this.#executor = executor
  }

  async send(sql: string, options?: SendOptions): Promise<void> {
    await this.#executor.send(sql, options).catch((error) => {
      throw addMigrationAdvice(error)
    })
  }

  /** An alteration of the table as it is now, which changes nothing yet. */
  async begin(table: string): Promise<Alteration> {
    const source = await readTable(this.db, table)
    if (!source) throw new StatementInvalid(`${show(table)} is not a table. Change a view with replaceView.`)
    return new Alteration(table, source, await productOf(this.db))
  }

  /** Makes the changes of `edit` in one statement, which `inOneStatement` may share with others, and then without `options`. */
  async alter(table: string, edit: (alteration: Alteration) => unknown, options?: SendOptions): Promise<void> {
    if (!this.#isGathering) return this.alterAlone(table, edit, options)
    if (this.#gathered?.table !== table) await this.flush()
    this.#gathered ??= await this.begin(table)
    await edit(this.#gathered)
  }

  /** Makes the changes of `edit` in a statement of their own, at once. */
  async alterAlone(table: string, edit: (alteration: Alteration) => unknown, options?: SendOptions): Promise<void> {
    await this.flush()
    const alteration = await this.begin(table)
    await edit(alteration)
    const sql = alteration.toSql()
    if (sql) await this.send(sql, options)
  }

  async inOneStatement(fn: () => Promise<void>): Promise<void> {
    this.#isGathering = true
    try {
      await fn()
      await this.flush()
    } finally {
      this.#isGathering = false
      this.#gathered = undefined
    }
  }

  /** Gives a value to the rows that have none. The columns that note the time of each update keep what they have. */
  async fillNulls(table: string, column: string, value: string, options?: SendOptions): Promise<void> {
    const { source } = await this.begin(table)
    const kept = source.columns
      .filter(({ name, onUpdate }) => onUpdate && name !== column)
      .map(({ name }) => quote(name))
    const assignments = [`${quote(column)} = ${value}`, ...kept.map((name) => `${name} = ${name}`)]
    await this.send(`UPDATE ${quoteTable(table)} SET ${assignments.join(', ')} WHERE ${quote(column)} IS NULL`, options)
  }

  async hasRow(table: string, condition = 'true'): Promise<boolean> {
    return (await this.db.query(`select 1 from ${quoteTable(table)} where ${condition} limit 1`)).length > 0
  }

  /** Sends the changes that have been gathered so far. */
  async flush(): Promise<void> {
    const sql = this.#gathered?.toSql()
    this.#gathered = undefined
    if (sql) await this.send(sql)
  }
}
