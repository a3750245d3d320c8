import type pg from 'pg'
import { elapsedMs } from '../basics/clock.ts'
import { DEFAULT_STATE, type PoolHost, type Row, type SessionState } from '../driver/driver.ts'
import { Channel } from './channel.ts'
import { abortedError, isUnknownStatement, judgeOutdated, lostError, needsOwnTransaction, translate } from './errors.ts'
import type { Exchange } from './exchange.ts'
import { type Request, silent } from './request.ts'
import { isUtc, type LocalSettings, mayChangeWatched, mayReset, readWatched, showWatched } from './session-settings.ts'
import type { Target } from './url.ts'

/** What the connections of one pool share. */
export interface Server {
  readonly host: PoolHost
  readonly target: Target
  /** The search path of a new session. */
  usualPath?: string
}

const isControl = ({ statement }: Request, word: string): boolean =>
  statement.control === true && statement.sql.startsWith(word)

/** One session of the server. It runs requests, and keeps track of what they do to its transaction and its settings. */
export class PostgresConnection {
  readonly channel: Channel
  state: SessionState = DEFAULT_STATE
  /** The script that sets Joinery's settings again after a reset. */
  restore: string | undefined
  /** The session's time zone, as the server last reported it. */
  zone = ''
  locals: LocalSettings | undefined
  /** The connection was lost before the last requests had any effect, so they are safe to send again. */
  neverBegan = false
  /** The session has refused a write as read-only. */
  refusedWrite = false
  /** It was open when another session refused a write, so it may be on a server that is no longer the primary. */
  isSuspect = false
  readonly #server: Server
  #abortedBy: unknown
  /** From version 18 on, the server tells of every change of the search path. */
  #reportsPath = false
  #stateIsStale = false
  /** The open transaction may have changed a setting, which its end may change back. */
  #hasLocalState = false

  constructor(Client: typeof pg.Client, config: pg.ClientConfig, server: Server) {
    const { host, target } = server
    this.#server = server
    this.channel = new Channel(Client, config, {
      queryTimeoutMs: target.queryTimeoutMs,
      waitTimeoutMs: host.settings.waitTimeoutMs,
      settingChanged: (name, value) => {
        if (name === 'TimeZone') {
          this.zone = value
          this.channel.statements.inUtc = isUtc(value)
        }
        if (name === 'search_path') this.#reportsPath = this.#stateIsStale = true
      },
    })
  }

  get inTransaction(): boolean {
    return this.channel.status !== 'I'
  }

  /** Takes in the values of the watched settings. */
  learn(values: Row): void {
    const { path, isolation } = readWatched(values)
    this.#server.usualPath ??= path
    this.state = { searchPath: path === this.#server.usualPath ? '' : path, isolation }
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

  /** Gives each request its result or its error, in one round trip as a rule. Only the last may be a script. */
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
    const alone = !began && !this.inTransaction
    const changesState = requests.some((request) => this.mayChangeState(request))
    // Outside a transaction, they would show a local setting that is about to end.
    const shown = changesState && !alone && !last.isScript ? showWatched() : undefined
    const framed = this.#framed(requests, alone, shown)
    let exchange = await channel.send(framed, last.isScript ? this.#scriptOf(last, alone) : undefined)
    // A statement such as VACUUM, or a procedure that commits, has refused to share a transaction with the settings.
    const mayGoBare = this.locals && alone && requests.length === 1 && !last.isScript && !host.settings.readonly
    if (mayGoBare && needsOwnTransaction(exchange.error)) exchange = await channel.send(requests)
    if (exchange.error && !channel.lost) exchange = await this.#retryIfOutdated(exchange, alone || began)
    this.#judge(requests, exchange, alone, unsent)
    // Only a batch that was framed with a BEGIN of its own is left open by an error.
    if (alone && requests.length > 1 && this.inTransaction) await channel.send([silent('rollback')])
    if (channel.status !== 'E') this.#abortedBy = undefined
    if (start > 0) this.#report(requests, elapsedMs() - start)
    if (changesState) this.#stateIsStale = true
    if (this.#stateIsStale) await this.#catchUp(requests, shown)
  }

  /** The requests, among those that the driver adds. */
  #framed(requests: readonly Request[], alone: boolean, shown: readonly Request[] | undefined): readonly Request[] {
    let framed = requests
    // A batch may take a lock and then read. At a stricter level, it would read what was there before it waited.
    if (alone && requests.length > 1 && this.state.isolation !== 'read committed') {
      framed = [silent('begin isolation level read committed'), ...requests, silent('commit')]
    }
    if (this.locals && (framed !== requests || requests[0].begins)) {
      framed = [framed[0], ...this.locals.statements.map(silent), ...framed.slice(1)]
    } else if (this.locals && alone && !requests[0].isScript) framed = [silent(this.locals.query), ...requests]
    return shown ? [...framed, ...shown] : framed
  }

  #scriptOf({ statement }: Request, alone: boolean): string {
    return this.locals && alone ? [...this.locals.statements, statement.sql].join('; ') : statement.sql
  }

  /** `restartable` means that the exchange holds all that its transaction has done. */
  async #retryIfOutdated(failed: Exchange, restartable: boolean): Promise<Exchange> {
    const { channel } = this
    const whileBinding = !failed.current.parses && failed.bound <= failed.tags.length
    const outdated = whileBinding && failed.error ? judgeOutdated(failed.error) : 'no'
    if (outdated === 'no') return failed
    if (outdated === 'yes') this.#server.host.schemaChanged()
    for (const request of failed.requests) channel.statements.forget(request)
    if (!restartable) return failed
    if (this.inTransaction) await channel.send([silent('rollback')])
    for (const request of failed.requests) request.result = undefined
    const exchange = await channel.send(failed.requests)
    if (!exchange.error && outdated === 'maybe') this.#server.host.schemaChanged()
    return exchange
  }

  #judge(requests: readonly Request[], exchange: Exchange, alone: boolean, unsent: boolean): void {
    const { channel } = this
    // An exchange that has ended well stands, even if the connection was lost just after it.
    const cutShort = channel.lost && (exchange.error || !channel.answered)
    const failure = cutShort ? this.#lossOf(exchange, alone, unsent) : this.#errorOf(exchange)
    let reached = true
    for (const request of requests) {
      const { statement, result, unreadable } = request
      // Inside a transaction, the statements ahead of the one that failed stand, as if they had been sent alone.
      if (failure && (alone || !result || request.isScript)) {
        request.error = reached || alone || channel.lost ? failure : abortedError(failure)
        reached = false
      } else if (statement.sql === 'commit' && exchange.tags.includes('ROLLBACK')) {
        request.error = abortedError(this.#abortedBy)
      } else {
        request.error = unreadable && translate(unreadable, statement)
        if (request.parses && channel.statements.hasNewTypes(request)) this.#server.host.schemaChanged()
      }
    }
    if (requests.at(-1)?.statement.kind === 'other') {
      if (exchange.tags.some((tag) => tag === 'DISCARD ALL' || tag.startsWith('DEALLOCATE')))
        channel.statements.forgetAll()
    }
  }

  #lossOf({ requests, bound, script }: Exchange, alone: boolean, unsent: boolean): Error {
    const { lost, timedOut, answered } = this.channel
    // The server says why it ends a session, and sends what it had done before that.
    const toldWhy = lost?.code?.startsWith('57P') === true
    // What came with its BEGIN and got no answer has been rolled back, if it ran at all.
    this.neverBegan = unsent || (!timedOut && bound === 0 && (toldWhy || requests[0].begins))
    const commits = requests.some(({ statement }) =>
      alone ? statement.kind !== 'read' && !statement.silent : statement.sql === 'commit',
    )
    // A script, a procedure or a DO block may have committed before the error that the server answered with.
    const commitsEarly =
      script !== undefined ||
      (alone && requests.some(({ statement }) => statement.kind === 'other' && !statement.silent))
    return lostError(lost as Error, commits && !this.neverBegan && (!answered || commitsEarly))
  }

  #errorOf({ error, current }: Exchange): Error | undefined {
    if (!error) return undefined
    if (error.code === '25P02') return abortedError(this.#abortedBy)
    if (error.code === '25006') this.refusedWrite = true
    if (isUnknownStatement(error)) this.channel.statements.forgetAll()
    const translated = translate(error, current.statement)
    this.#abortedBy ??= translated
    return translated
  }

  /** Statements that share a round trip share its time. */
  #report(requests: readonly Request[], ms: number): void {
    const unanswered = requests.findIndex(({ result }) => !result)
    const reached = unanswered < 0 ? requests : requests.slice(0, unanswered + 1)
    for (const request of reached) {
      const error = request === reached.at(-1) || request.unreadable ? request.error : undefined
      this.#server.host.events.emit(request.statement, request.parameters, ms / reached.length, error)
    }
  }

  /** Fixes again what `requests` have reset, and learns what they have changed. `shown` came along with them. */
  async #catchUp(requests: readonly Request[], shown: readonly Request[] | undefined): Promise<void> {
    const { channel } = this
    // A transaction that has failed answers nothing. Its rollback comes here again.
    if (channel.status === 'E' || channel.lost) return
    if (this.restore && requests.some(mayReset)) await channel.send([silent(this.restore)], this.restore)
    const answered = (shows: readonly Request[] | undefined): boolean => shows?.at(-1)?.result !== undefined
    const shows = shown && answered(shown) ? shown : (await channel.send(showWatched())).requests
    if (answered(shows)) this.learn(shows.map(({ result }) => result?.rows[0][0]))
  }
}
