import { type Database, engineOf, mysqlStatements, runRaw } from '@joinery/database'
import { describeCommand } from '../commands/command.ts'
import type { Step } from '../commands/steps.ts'
import type { DdlExecutor, LockWait, SavedSettings } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import type { SqlText } from '../vocabulary/options.ts'
import { MysqlJournal } from './journal.ts'
import { runReportingLocks } from './online-change.ts'
import { saveSettings } from './saved-settings.ts'
import { currentChange, SchemaChange, type SendOptions } from './schema-change.ts'
import { signatureOf } from './signature.ts'
import { type ParsedStatement, parseStatement, userVariablesIn } from './statement-effect.ts'
import { StepLog } from './step-log.ts'

const CONTROLS_TRANSACTION = /^(begin(?! not atomic)|start transaction|commit|rollback(?! (work )?to ))( |$)/
const LOCKS_TABLES = /^(un)?lock tables?( |$)/

export class MysqlExecutor implements DdlExecutor {
  readonly journal: MysqlJournal
  readonly #db: Database
  readonly #onWait: (wait: LockWait) => void

  constructor(db: Database, onWait: (wait: LockWait) => void) {
    this.#db = db
    this.#onWait = onWait
    this.journal = new MysqlJournal(db, onWait)
  }

  transaction<T>(fn: () => Promise<T>): Promise<T> {
    return this.#together(() => currentChange(this.#db)?.watchingWrites(fn) ?? fn())
  }

  #together<T>(fn: () => Promise<T>): Promise<T> {
    const db = this.#db
    const change = currentChange(db)
    if (change) return change.transaction(fn)
    // A user's transaction is not Joinery's to commit, so the driver is left to refuse each change of the schema in it.
    if (engineOf(db).inTransaction) return db.transaction(fn)
    const lone = new SchemaChange(db, new StepLog(db, this.#onWait), { isMigration: false })
    return engineOf(db).withConnection(() => lone.transaction(fn))
  }

  atomically(steps: readonly Step[], run: (steps: readonly Step[]) => Promise<void>): Promise<void> {
    return this.#together(() => run(steps))
  }

  /** Sends one statement of a step. */
  async send(sql: string, options: SendOptions & { withoutForeignKeyChecks?: boolean } = {}): Promise<void> {
    const db = this.#db
    const change = currentChange(db)
    const statement = parseStatement(sql)
    const run = (): Promise<number> => this.#run(statement, [], change)
    const unchecked = async (): Promise<number> => {
      const [{ former }] = await silentQuery<{ former: number }>(db, 'select @@foreign_key_checks as former')
      await db.query('SET foreign_key_checks = 0')
      return run().finally(() => db.query(`SET foreign_key_checks = ${former}`))
    }
    const send = options.withoutForeignKeyChecks ? unchecked : run
    await (change?.send(statement, send, options) ?? send())
  }

  async execute(given: SqlText): Promise<void> {
    const db = this.#db
    const { sql, parameters } = typeof given === 'string' ? { sql: given, parameters: [] } : given.compile(db.kysely)
    const statements = mysqlStatements(sql).map(parseStatement)
    const has = (pattern: RegExp): boolean => statements.some(({ head }) => pattern.test(head))
    // The driver refuses both of these, and says why.
    if ((statements.length > 1 && parameters.length > 0) || (has(CONTROLS_TRANSACTION) && engineOf(db).inTransaction))
      return void (await db.query(given))
    // Nothing can be written to the journal in the middle of a script's own transaction, or while it has tables locked.
    const whole: ParsedStatement = { ...parseStatement(sql), effect: 'opaque' }
    const parts = has(CONTROLS_TRANSACTION) || has(LOCKS_TABLES) ? [whole] : statements
    const run = async (): Promise<void> => {
      for (const part of parts) await this.#executeOne(part, parameters)
    }
    // The server takes some settings only outside a transaction.
    await (parts.length === 1 && parts[0].effect === 'setting' ? run() : this.#together(run))
  }

  async #executeOne(statement: ParsedStatement, parameters: readonly unknown[]): Promise<void> {
    const { sql, effect, tokens } = statement
    const change = currentChange(this.#db)
    const run = (): Promise<number> => this.#run(statement, parameters, change)
    // A setting ends with its connection, so a run that goes on from an earlier one must make it again.
    if (!change || effect === 'setting') return void (await run())
    const facts = {
      description: describeCommand({ name: 'execute', args: [sql] }),
      signature: signatureOf([tokens.map(({ text }) => text), parameters]),
      variables: userVariablesIn(tokens),
    }
    await change.step({ ...facts, role: 'last' }, () => change.send(statement, run))
  }

  /** Returns the number of rows that the statement changed. */
  #run(statement: ParsedStatement, parameters: readonly unknown[], change: SchemaChange | undefined): Promise<number> {
    const run = async (sql: string): Promise<number> => (await runRaw(engineOf(this.#db), sql, parameters)).changes
    return change?.onBlocking ? runReportingLocks(statement, run, change.onBlocking) : run(statement.sql)
  }

  saveSettings(): Promise<SavedSettings> {
    return saveSettings(this.#db)
  }
}
