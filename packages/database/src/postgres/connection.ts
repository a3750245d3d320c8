import type pg from 'pg'
import { elapsedMs } from '../basics/clock.ts'
import { DEFAULT_STATE, type PoolHost, type Row, type SessionState } from '../driver/driver.ts'
import type { PooledConnection } from '../driver/server-pool.ts'
import { lostError } from '../driver/statement-errors.ts'
import { type Borrowed, Channel } from './channel.ts'
import { abortedError, classifyOutdated, isUnknownStatement, needsOwnTransaction, translateError } from './errors.ts'
import type { Exchange } from './exchange.ts'
import { TypesInSchemas } from './prepared-statements.ts'
import { internalRequest, isControl, PathRequest, type Request, schemaOf } from './request.ts'
import { behindPoolerError, ENTER, savepointInScriptError } from './schema-path.ts'
import { SessionSchemas } from './session-schemas.ts'
import { isUtc, type LocalSettings, mayChangeWatched, mayReset, readWatched, showWatched } from './session-settings.ts'
import type { ConnectionTarget } from './url.ts'

/** What the connections of one pool share. */
export interface Server {
  readonly host: PoolHost
  readonly target: ConnectionTarget
  /** The search path of a new session. */
  defaultSearchPath?: string
  typesInSchemas?: TypesInSchemas
}

export type SessionServer = Omit<Server, 'target'> & { readonly target: Pick<ConnectionTarget, 'queryTimeoutMs'> }

/** One server session. Runs requests, and tracks their effect on the session's transaction and settings. */
export class PostgresConnection implements PooledConnection {
  readonly channel: Channel
  state: SessionState = DEFAULT_STATE
  /** The SQL that applies Joinery's settings again after a RESET or DISCARD. */
  restoreSettingsSql: string | undefined
  /** The session's time zone, as the server last reported it. */
  timeZone = ''
  /** No pooler stands between this connection and its session. */
  ownsSession = false
  localSettings: LocalSettings | undefined
  /** The connection was lost before the last requests had any effect, so they can be sent on another. */
  safeToResend = false
  refusedWrite = false
  readonly #server: SessionServer
  #abortedBy: unknown
  /** From version 18 on, the server reports every change of the search path. */
  #reportsPath = false
  #stateIsStale = false
  /** The open transaction may have changed a setting, which its commit or rollback may change back. */
  #hasLocalState = false
  readonly #schemas: SessionSchemas

  constructor(Client: typeof pg.Client, config: pg.ClientConfig, server: SessionServer, borrowed?: Borrowed) {
    const { host, target } = server
    this.#server = server
    this.channel = new Channel(Client, config, {
      borrowed,
      queryTimeoutMs: target.queryTimeoutMs,
      waitTimeoutMs: host.settings.waitTimeoutMs,
      settingChanged: (name, value) => {
        if (name === 'TimeZone') {
          this.timeZone = value
          this.channel.statements.inUtc = isUtc(value)
        }
        if (name === 'search_path') this.#reportsPath = this.#stateIsStale = true
      },
    })
    this.#schemas = new SessionSchemas(this.channel)
  }

  get inTransaction(): boolean {
    return this.channel.status !== 'I'
  }

  get isLost(): boolean {
    return this.channel.lost !== undefined
  }

  get isReusable(): boolean {
    return !this.inTransaction && this.#schemas.leftNothing
  }

  keepProcessAlive(keep: boolean): void {
    this.channel.wire.keepProcessAlive(keep)
  }

  forgetStatements(schema?: string): void {
    if (schema === undefined) this.channel.statements.forgetAll()
    else this.channel.statements.forgetSchema(schema)
  }

  cancel(): Promise<void> {
    return this.channel.cancel()
  }

  close(): Promise<void> {
    return this.channel.close()
  }

  /** Updates `state` from the values of the watched settings. */
  updateState(values: Row): void {
    const { path, isolation } = readWatched(values)
    this.#server.defaultSearchPath ??= path
    this.state = { searchPath: path === this.#server.defaultSearchPath ? '' : path, isolation }
    this.channel.statements.searchPath = this.state.searchPath
    this.#stateIsStale = false
    this.#hasLocalState = this.inTransaction
  }

  /** Whether the statements after `request` may need other prepared statements, or another catalog. */
  mayChangeState(request: Request): boolean {
    if (request.statement.control)
      return this.#hasLocalState && (isControl(request, 'commit') || isControl(request, 'rollback'))
    return mayChangeWatched(request, !this.#reportsPath)
  }

  /** Sets each request's result or error, usually in one round trip. Only the last request may be a script. */
  async run(requests: readonly Request[]): Promise<void> {
    const last = requests[requests.length - 1]
    if (last.isScript && requests.length > 1) {
      await this.run(requests.slice(0, -1))
      last.error = requests.find(({ error }) => error)?.error
      return last.error ? undefined : this.run([last])
    }
    const { channel } = this
    const { host } = this.#server
    const start = host.events.active ? elapsedMs() : 0
    const unsent = channel.lost !== undefined
    const began = requests[0].begins
    const autocommit = !began && !this.inTransaction
    if (last.schemaUse === 'controls transactions' && !(autocommit && this.ownsSession)) {
      last.error = autocommit ? behindPoolerError(last.statement) : savepointInScriptError(last.statement)
      return
    }
    const changesState = requests.some((request) => this.mayChangeState(request))
    // SHOW statements are appended only inside a transaction. Outside one, they would report a local setting that is
    // about to end.
    const showRequests = changesState && !autocommit && !last.isScript ? showWatched() : undefined
    const schemas = this.#schemas
    schemas.beforeRun(requests, this.state.searchPath)
    let exchange = await (schemas.areUsed
      ? schemas.send(requests, { autocommit, ownsSession: this.ownsSession }, (inner, script) =>
          this.#send(requests, inner, autocommit, showRequests, script),
        )
      : this.#send(requests, requests, autocommit, showRequests))
    // VACUUM, or a procedure that commits, refuses to share a transaction with the local settings, so it is resent
    // alone.
    const mayRetryUnwrapped =
      this.localSettings && autocommit && requests.length === 1 && !last.isScript && !host.settings.readonly
    if (mayRetryUnwrapped && last.schema === undefined && needsOwnTransaction(exchange.error))
      exchange = await channel.send(requests)
    if (exchange.error && !channel.lost) exchange = await this.#retryIfOutdated(exchange, autocommit || began)
    this.#assignErrors(requests, exchange, autocommit, unsent)
    if (schemas.areUsed) this.#forgetReplacedSchemas(exchange)
    // If requests that `#send` put in a BEGIN have failed, their transaction is still open.
    if (autocommit && (requests.length > 1 || this.#mustNotCommit(last)) && this.inTransaction)
      await channel.send([internalRequest('rollback')])
    if (schemas.isEntered && !this.inTransaction) await schemas.leave()
    if (channel.status !== 'E') this.#abortedBy = undefined
    if (start > 0) this.#emitQueryEvents(requests, elapsedMs() - start)
    if (changesState) this.#stateIsStale = true
    if (this.#stateIsStale && !schemas.isEntered) await this.#refreshState(requests, showRequests)
    schemas.afterRun(this.state.searchPath)
  }

  /** Behind a pooler only a BEGIN keeps a procedure from committing, and from going on without its schema. */
  #mustNotCommit({ schemaUse, isScript }: Request): boolean {
    return schemaUse === 'may commit' && !isScript && !this.ownsSession
  }

  /** Sends `inner`, which is `requests` with their schemas' paths, with the BEGIN, local settings and SHOWs that it needs. */
  #send(
    requests: readonly Request[],
    inner: readonly Request[],
    autocommit: boolean,
    showRequests: readonly Request[] | undefined,
    script = requests[0].isScript ? requests[0].statement.sql : undefined,
  ): Promise<Exchange> {
    if (script !== undefined) {
      const settings = autocommit ? (this.localSettings?.statements ?? []) : []
      return this.channel.send(inner, [...settings, script].join('; '))
    }
    let wrapped = inner
    // A batch may take a lock and then read. Above READ COMMITTED, the read would see the rows from before the wait.
    if (autocommit && requests.length > 1 && this.state.isolation !== 'read committed') {
      wrapped = [internalRequest('begin isolation level read committed'), ...inner, internalRequest('commit')]
    } else if (autocommit && this.#mustNotCommit(requests[0]))
      wrapped = [internalRequest('begin'), ...inner, internalRequest('commit')]
    if (this.localSettings && (wrapped !== inner || requests[0].begins)) {
      wrapped = [wrapped[0], ...this.localSettings.statements.map(internalRequest), ...wrapped.slice(1)]
    } else if (this.localSettings && autocommit) wrapped = [internalRequest(this.localSettings.query), ...inner]
    return this.channel.send(showRequests ? [...wrapped, ...showRequests] : wrapped)
  }

  /**
   * Resends an exchange whose prepared statement predates a schema change. `restartable` means that the exchange holds
   * all of its transaction's work so far.
   */
  async #retryIfOutdated(failed: Exchange, restartable: boolean): Promise<Exchange> {
    const { channel } = this
    const schema = schemaOf(failed.current)
    // The catalog says which tables the role may lock, and that right may have been revoked.
    if (failed.error?.routine === 'aclcheck_error') this.#server.host.schemaChanged(schema)
    const whileBinding = !failed.current.needsParse && failed.boundCount <= failed.commandTags.length
    const outdated = whileBinding && failed.error ? classifyOutdated(failed.error) : 'no'
    if (outdated === 'no') return failed
    if (outdated === 'yes') this.#server.host.schemaChanged(schema)
    for (const request of failed.requests) channel.statements.forget(request)
    if (!restartable) return failed
    if (this.inTransaction) await channel.send([internalRequest('rollback')])
    for (const request of failed.requests) request.result = undefined
    const exchange = await channel.send(failed.requests)
    if (!exchange.error && outdated === 'maybe') this.#server.host.schemaChanged(schema)
    return exchange
  }

  #assignErrors(requests: readonly Request[], exchange: Exchange, autocommit: boolean, unsent: boolean): void {
    const { channel } = this
    // An exchange that succeeded keeps its results, even if the connection was lost just afterwards.
    const cutShort = channel.lost && (exchange.error || !channel.answered)
    const failure = cutShort
      ? this.#connectionLostError(exchange, autocommit, unsent)
      : this.#statementError(exchange, autocommit)
    let reached = true
    for (const request of requests) {
      const { statement, result, parseError } = request
      // Inside a transaction, statements before the failed one keep their results, as if each had been sent alone.
      if (failure && (autocommit || !result || request.isScript)) {
        request.error = reached || autocommit || channel.lost ? failure : abortedError(failure)
        reached = false
      } else if (statement.sql === 'commit' && exchange.commandTags.includes('ROLLBACK')) {
        request.error = abortedError(this.#abortedBy)
      } else {
        request.error = parseError && translateError(parseError, statement)
        if (request.needsParse && channel.statements.hasNewTypes(request, this.#typesInSchemas))
          this.#server.host.schemaChanged(statement.schema)
      }
    }
    if (requests.at(-1)?.statement.kind === 'other') {
      if (exchange.commandTags.some((tag) => tag === 'DISCARD ALL' || tag.startsWith('DEALLOCATE')))
        channel.statements.forgetAll()
    }
  }

  get #typesInSchemas(): TypesInSchemas {
    this.#server.typesInSchemas ??= new TypesInSchemas()
    return this.#server.typesInSchemas
  }

  /** A schema that was restored from a dump has other tables under the old names, and no statement fails over that. */
  #forgetReplacedSchemas({ requests }: Exchange): void {
    for (const request of requests) {
      const id = request.statement === ENTER ? request.result?.rows[0][0] : undefined
      if (
        id !== undefined &&
        request instanceof PathRequest &&
        this.#typesInSchemas.isReplaced(request.subject, `${id}`)
      )
        this.#server.host.schemaChanged(request.subject)
    }
  }

  #connectionLostError({ requests, boundCount, script }: Exchange, autocommit: boolean, unsent: boolean): Error {
    const { lost, timedOut, answered } = this.channel
    // When the server ends a session on purpose (57P), it first sends the results of all that it has run.
    const toldWhy = lost?.code?.startsWith('57P') === true
    // Statements that were sent with their BEGIN and got no answer have been rolled back, if they ran at all.
    this.safeToResend = unsent || (!timedOut && boundCount === 0 && (toldWhy || requests[0].begins))
    const commits = requests.some(({ statement }) =>
      autocommit ? statement.kind !== 'read' && !statement.silent : statement.sql === 'commit',
    )
    // A script, a procedure or a DO block may have committed before the error that the server answered with.
    const commitsEarly =
      script !== undefined ||
      (autocommit && requests.some(({ statement }) => statement.kind === 'other' && !statement.silent))
    return lostError('PostgreSQL', lost as Error, commits && !this.safeToResend && (!answered || commitsEarly))
  }

  #statementError({ error, current }: Exchange, autocommit: boolean): Error | undefined {
    if (!error) return undefined
    if (error.code === '25P02') return abortedError(this.#abortedBy)
    if (needsOwnTransaction(error) && autocommit && current.schema !== undefined && !this.ownsSession)
      return behindPoolerError(current.statement, error)
    if (error.code === '25006') this.refusedWrite = true
    if (isUnknownStatement(error)) this.channel.statements.forgetAll()
    const translated = translateError(error, current.statement)
    this.#abortedBy ??= translated
    return translated
  }

  /** Emits a query event for each request that the server reached. They split the round trip's duration evenly. */
  #emitQueryEvents(requests: readonly Request[], ms: number): void {
    const unanswered = requests.findIndex(({ result }) => !result)
    const reached = unanswered < 0 ? requests : requests.slice(0, unanswered + 1)
    for (const request of reached) {
      const error = request === reached.at(-1) || request.parseError ? request.error : undefined
      this.#server.host.events.emit(request.statement, request.parameters, ms / reached.length, error)
    }
  }

  /**
   * Restores the settings that `requests` have reset, and reads those that they have changed. `showRequests` are SHOW
   * statements that were already sent in the same round trip.
   */
  async #refreshState(requests: readonly Request[], showRequests: readonly Request[] | undefined): Promise<void> {
    const { channel } = this
    // A failed transaction answers no statement. This method runs again after the rollback.
    if (channel.status === 'E' || channel.lost) return
    if (this.restoreSettingsSql && requests.some(mayReset))
      await channel.send([internalRequest(this.restoreSettingsSql)], this.restoreSettingsSql)
    const answered = (shows: readonly Request[] | undefined): boolean => shows?.at(-1)?.result !== undefined
    const shows = showRequests && answered(showRequests) ? showRequests : (await channel.send(showWatched())).requests
    if (answered(shows)) this.updateState(shows.map(({ result }) => result?.rows[0][0]))
  }
}
