import { elapsedMs, sleep } from '../basics/clock.ts'
import { InvalidArgument, StatementInvalid } from '../basics/errors.ts'
import { controlsTransaction } from '../basics/sql-text.ts'
import {
  type BoundStatement,
  controlStatement,
  DEFAULT_STATE,
  NO_PARAMETERS,
  type PoolHost,
  type Result,
  type ServerInfo,
  type SessionState,
  type Statement,
} from '../driver/driver.ts'
import type { PooledConnection } from '../driver/server-pool.ts'
import { lostError } from '../driver/statement-errors.ts'
import type { Channel } from './channel.ts'
import { CurrentDatabase, useSql } from './current-database.ts'
import type { Driver } from './driver.ts'
import {
  cannotPrepare,
  implicitCommitError,
  isTransient,
  lockTimeoutError,
  type MysqlError,
  translateError,
  violationOf,
  wasIdle,
} from './errors.ts'
import { NamedLocks } from './named-locks.ts'
import { checkSize, PreparedStatements, toParameters, withLiterals } from './parameters.ts'
import { toResult } from './results.ts'
import {
  ENLARGE_SORT_BUFFER,
  mayChangeSettings,
  RESTORE_SORT_BUFFER,
  readSettings,
  readSettingsSql,
  requiredSettingsSql,
  type SessionSettings,
} from './session-settings.ts'
import { beginSql, commitsImplicitly, normalizeStatements } from './sql-text.ts'
import type { Parameter } from './storage.ts'
import type { ConnectionTarget } from './url.ts'
import type { Answer } from './wire.ts'

/** What the connections of one pool share. */
export interface Server {
  readonly host: PoolHost
  readonly target: ConnectionTarget
  info?: ServerInfo
}

// A statement with more values is a bulk write. Each size of it is another statement, and text is quicker for it.
const MOST_PREPARED_VALUES = 200
const DEADLOCK_RETRIES = 10
const OUT_OF_SORT_MEMORY = 1038
/** GROUP_CONCAT or JSON_ARRAYAGG was cut, or a function's result was beyond max_allowed_packet and became NULL. */
const CUT_SHORT = [1260, 1301]

const internal = (sql: string): Statement => ({ ...controlStatement(sql), silent: true })
const [COMMIT, ROLLBACK] = ['commit', 'rollback'].map(internal)
// A savepoint replaces an earlier one of its name, so this one need not be released.
const [SAVEPOINT, ROLLBACK_TO] = ['savepoint joinery_batch', 'rollback to savepoint joinery_batch'].map(internal)

const mayWrite = ({ statement }: BoundStatement): boolean => statement.kind !== 'read' && !statement.takesLocks

/** One server session. Runs statements, and tracks their effect on its transaction, named locks and settings. */
export class MysqlConnection implements PooledConnection {
  state: SessionState = DEFAULT_STATE
  refusedWrite = false
  /** The connection was lost before the last call had any effect, so that call can be made on another. */
  safeToResend = false
  /** The error that ended the last transaction. It tells whether that is worth running again. */
  endedBy: Error | undefined
  readonly #channel: Channel
  readonly #server: Required<Server>
  readonly #prepared: PreparedStatements
  readonly #initialSettings: SessionSettings
  #settings: SessionSettings
  readonly #locks = new NamedLocks()
  readonly #database: CurrentDatabase

  constructor(driver: Driver, channel: Channel, server: Required<Server>, settings: SessionSettings) {
    this.#channel = channel
    this.#server = server
    this.#prepared = new PreparedStatements(driver, server.info, (sql) => channel.wire.unprepare(sql))
    this.#initialSettings = this.#settings = settings
    this.#database = new CurrentDatabase(settings.database, settings.foldsCase)
    this.state = { searchPath: '', isolation: settings.isolation }
  }

  /** A lost connection stays as it was, so that the transaction's next statement reports the loss. */
  get inTransaction(): boolean {
    return this.#channel.wire.inTransaction
  }

  get isLost(): boolean {
    return this.#channel.wire.lost !== undefined
  }

  get isReusable(): boolean {
    return (
      !this.inTransaction &&
      !this.#locks.hasUnknown &&
      this.#settings.strictness === this.#initialSettings.strictness &&
      this.state.searchPath === ''
    )
  }

  keepProcessAlive(keep: boolean): void {
    this.#channel.wire.keepProcessAlive(keep)
  }

  forgetStatements(schema?: string): void {
    if (schema === undefined) this.#prepared.forgetAll()
  }

  cancel(): Promise<void> {
    return this.#channel.cancel()
  }

  close(): Promise<void> {
    return this.#channel.close()
  }

  /** Runs the steps, all or nothing. The caller waits for one call to end before it makes the next. */
  async run(steps: readonly BoundStatement[]): Promise<Result[]> {
    this.safeToResend = false
    const script = this.#checkScript(steps)
    if (script?.length === 0 && steps.length === 1) return [{ rows: [], changes: 0 }]
    // A deadlock has undone all that such steps did, and they are their whole transaction.
    const isRepeatable = !this.inTransaction && steps.every(({ statement }) => statement.kind !== 'other')
    try {
      for (let attempt = 0; ; attempt++) {
        try {
          if (steps.length > 1 || needsTransaction(script)) return await this.#runTogether(steps)
          return [await this.#execute(steps[0].statement, steps[0].parameters)]
        } catch (error) {
          if (!isRepeatable || attempt >= DEADLOCK_RETRIES || !isTransient((error as Error).cause ?? error)) throw error
          await sleep(Math.random() * Math.min(2 ** attempt, 200))
        }
      }
    } finally {
      if (this.#locks.areHeld && !this.inTransaction) {
        if ((await this.#channel.send(this.#locks.releaseSql)).error) this.#locks.hasUnknown = true
        this.#locks.forget()
      }
      if (script) this.#database.ran(script)
      if (script?.some(mayChangeSettings)) await this.#refreshSettings(steps[0].statement)
    }
  }

  /** Gives the statements in steps that may be a script or DDL, and refuses those that would end the transaction. */
  #checkScript(steps: readonly BoundStatement[]): string[] | undefined {
    let script: string[] | undefined
    for (const { statement, parameters } of steps) {
      if (statement.kind !== 'other') continue
      const statements = normalizeStatements(statement.sql)
      if (statements.length > 1 && parameters.length > 0)
        throw new InvalidArgument('A query with parameters must be one statement. Run each by itself.')
      script = [...(script ?? []), ...statements]
    }
    const commits = (this.inTransaction || steps.length > 1) && script?.find(commitsImplicitly)
    if (commits) throw implicitCommitError(commits)
    return script
  }

  /** Each step is awaited. Were they pipelined, the server would go on to COMMIT after one had failed. */
  async #runTogether(steps: readonly BoundStatement[]): Promise<Result[]> {
    const isOwnTransaction = !this.inTransaction
    // A statement that fails undoes itself, so only a write before the last statement needs a savepoint.
    const hasSavepoint =
      !isOwnTransaction &&
      !steps.some(({ needsNoSavepoint }) => needsNoSavepoint) &&
      (steps.length === 1 || steps.slice(0, -1).some(mayWrite))
    // A batch may take a lock and then read. Above READ COMMITTED, the read would see the rows from before the wait.
    const isolation = this.state.isolation === 'read committed' ? undefined : 'read committed'
    if (isOwnTransaction) await this.#execute(internal(beginSql(isolation)))
    else if (hasSavepoint) await this.#execute(SAVEPOINT)
    try {
      const results: Result[] = []
      for (const { statement, parameters } of steps) results.push(await this.#execute(statement, parameters))
      if (isOwnTransaction) await this.#execute(COMMIT)
      return results
    } catch (error) {
      if (this.inTransaction && !this.isLost && (isOwnTransaction || hasSavepoint)) {
        // If the steps cannot be undone, the transaction must never commit.
        await this.#execute(isOwnTransaction ? ROLLBACK : ROLLBACK_TO).catch((cause) =>
          this.#channel.wire.destroy(cause),
        )
      }
      throw error
    }
  }

  async #execute(statement: Statement, given: readonly unknown[] = NO_PARAMETERS): Promise<Result> {
    const { events } = this.#server.host
    const start = events.active ? elapsedMs() : 0
    const [wasLost, wasInTransaction] = [this.isLost, this.inTransaction]
    if (wasInTransaction) this.endedBy = undefined
    const parameters = toParameters(given)
    let answer = await this.#send(statement, parameters, this.#prepares(statement, parameters))
    if (answer.error && cannotPrepare(answer.error)) {
      // The quota is shared, so this connection gives back its part.
      this.#prepared.forgetAll()
      answer = await this.#send(statement, parameters, false)
    }
    const needsLargeSortBuffer = answer.error?.errno === OUT_OF_SORT_MEMORY && statement.kind !== 'other'
    if (needsLargeSortBuffer) {
      await this.#channel.send(ENLARGE_SORT_BUFFER)
      answer = await this.#send(statement, parameters, this.#prepares(statement, parameters))
    }
    let error: Error | undefined
    if (answer.error) error = await this.#failure(statement, answer.error, wasLost, wasInTransaction)
    else if (statement.takesLocks) error = this.#locks.record(answer.rows) ? undefined : lockTimeoutError(statement.sql)
    else if (answer.warnings > 0) error = await this.#cutShortError(statement)
    if (needsLargeSortBuffer) await this.#channel.send(RESTORE_SORT_BUFFER)
    if (start > 0) events.emit(statement, given, elapsedMs() - start, error)
    if (error) throw error
    return toResult(statement, answer, this.#settings.insertIdStep)
  }

  #prepares({ raw, control, kind, schema }: Statement, parameters: readonly Parameter[]): boolean {
    // Each schema would need statements of its own, from the server's one quota, and each would take a round trip to prepare.
    if (schema !== undefined) return false
    const isWorthKeeping = !raw && !control && kind !== 'other' && parameters.length <= MOST_PREPARED_VALUES
    return isWorthKeeping && this.#server.host.settings.prepare
  }

  #send(statement: Statement, parameters: readonly Parameter[], prepared: boolean): Promise<Answer> {
    const { sql, kind, control } = statement
    if (control && sql === 'commit' && this.#locks.areHeld) return this.#commitAndReleaseLocks()
    const database = this.#database.neededBy(statement)
    if (database !== undefined) return this.#sendIn(database, statement, parameters)
    const text = prepared ? sql : withLiterals(sql, parameters)
    checkSize(sql, text, prepared ? parameters : [], this.#server.info.maxStatementBytes)
    const values = prepared ? this.#prepared.bind(sql, parameters) : undefined
    return this.#channel.send(text, values, { isRead: kind === 'read' })
  }

  async #sendIn(database: string, { sql, kind }: Statement, parameters: readonly Parameter[]): Promise<Answer> {
    const text = useSql(database) + withLiterals(sql, parameters)
    checkSize(sql, text, [], this.#server.info.maxStatementBytes)
    const answer = await this.#channel.send(text, undefined, { isRead: kind === 'read' })
    // The USE answers with a header, even if the statement after it fails. Without one, it may have been stopped halfway.
    this.#database.changedTo(answer.header ? database : undefined)
    return answer
  }

  /** Others may be waiting for the locks, so both go in one round trip. */
  async #commitAndReleaseLocks(): Promise<Answer> {
    const answer = await this.#channel.send(`commit; ${this.#locks.releaseSql}`)
    if (!answer.error) this.#locks.forget()
    // If the commit was answered, it stands, whatever became of the release.
    return answer.header ? { ...answer, error: undefined } : answer
  }

  async #failure(statement: Statement, error: MysqlError, wasLost: boolean, wasInTransaction: boolean): Promise<Error> {
    const { sql, kind, control } = statement
    const { wire, timedOut } = this.#channel
    if (wire.lost) {
      const begins = control === true && sql.endsWith('begin')
      const notRun = wasLost || wasIdle(wire.lost)
      this.safeToResend = !wasInTransaction && (notRun || (begins && !timedOut))
      // A write that the server has confirmed as stopped has left nothing. A script or a procedure may have committed
      // before that.
      const mayHaveWritten = kind !== 'read' && !begins && (!timedOut || kind === 'other')
      return lostError('MySQL', wire.lost, !notRun && (wasInTransaction ? sql === 'commit' : mayHaveWritten))
    }
    if (statement.takesLocks) this.#locks.hasUnknown = true
    if (violationOf(error) === 'readonly') this.refusedWrite = true
    // Most errors undo one statement, but a deadlock and some others undo the transaction. Only an answer without an
    // error says whether it is still open.
    if (wasInTransaction || kind === 'other') {
      const probe = await this.#channel.send('do 0')
      if (probe.error) wire.destroy(probe.error)
    }
    const translated = translateError(error, sql, this.#server.info)
    if (wasInTransaction && !this.inTransaction) this.endedBy = translated
    return translated
  }

  async #cutShortError({ sql }: Statement): Promise<Error | undefined> {
    const { rows, error } = await this.#channel.send('show warnings')
    if (error) return lostError('MySQL', error, false)
    const [, code, message] = rows.find(([, number]) => CUT_SHORT.includes(Number(number))) ?? []
    if (code === undefined) return undefined
    return new StatementInvalid(
      `${message}, so the result would be incomplete. Select less at a time, or raise the server's max_allowed_packet.`,
      { sql, code: `${code}` },
    )
  }

  /** Reads the settings that a user's SQL may have changed, and refuses a change that Joinery cannot work with. */
  async #refreshSettings({ schema }: Statement): Promise<void> {
    const { readonly } = this.#server.host.settings
    const read = async (before: string): Promise<void> => {
      const { rows, error } = await this.#channel.send(before + readSettingsSql(this.#server.info, readonly))
      if (error) this.#channel.wire.destroy(error)
      else this.#settings = readSettings(rows[0])
    }
    await read('')
    const { database, isolation, broken } = this.#settings
    this.#database.found(database, { byOwnStatement: schema === undefined && this.#database.isOwn })
    const { own } = this.#database
    const searchPath = own === this.#initialSettings.database ? '' : `use ${own}`
    // A prepared statement stays with the database that was current when it was prepared.
    if (searchPath !== this.state.searchPath) this.#prepared.forgetAll()
    this.state = { searchPath, isolation }
    if (!broken) return
    // To switch autocommit back on would commit an open transaction.
    if (broken === 'autocommit') this.#channel.wire.destroy(new Error('a query switched autocommit off'))
    else await read(`${requiredSettingsSql(readonly)}; `)
    throw new InvalidArgument(
      `The SQL changed the session's ${broken}, which Joinery cannot work with, so that was put back. Remove the SET.`,
    )
  }
}

/** As on the other databases, a script is all or nothing, where it has no DDL and no transaction of its own. */
const needsTransaction = (script: readonly string[] | undefined): boolean =>
  script !== undefined &&
  script.length > 1 &&
  !script.some(
    (text) =>
      commitsImplicitly(text) || controlsTransaction(text) || /^(?:set|call|\w*\s*savepoint|rollback)\b/.test(text),
  )
