import { createHash } from 'node:crypto'
import type pg from 'pg'
import { BoundedCache } from '../bounded-cache.ts'
import { control, NO_PARAMETERS, type PoolHost, type Result, type Statement, type Step } from '../driver.ts'
import { InvalidArgument } from '../errors.ts'
import { abortedError, isUnknownStatement, judgeOutdated, lostError, type PostgresError, translate } from './errors.ts'
import { Exchange, isScript, type Prepared, type Request } from './exchange.ts'
import { type Parsers, storedParsers, toWire } from './storage.ts'

// The protocol counts parameters in 16 bits.
const MAX_PARAMETERS = 65_535
const step = (sql: string): Step => ({ statement: control(sql), parameters: NO_PARAMETERS })

/** One session of the server: its prepared statements, its transaction state, and its statements in order. */
export class PostgresConnection {
  readonly client: pg.PoolClient
  /** Why the connection is unusable, once it is. */
  lost: PostgresError | undefined
  /** The connection was lost before the server began the last statements, so they are safe to send again. */
  neverBegan = false
  schemaVersion = 0
  readonly #host: PoolHost
  readonly #rawParsers: Parsers
  readonly #closing: string[] = []
  readonly #statements = new BoundedCache<Prepared>(500, ({ name }) => this.#closing.push(name))
  readonly #resultTypes = new BoundedCache<string>(500)
  #status = 'I'
  #abortedBy: unknown
  /** The statement that opened the transaction, for as long as nothing has followed it. */
  #justBegan: Step | undefined
  #exchange: Exchange | undefined
  #finish: ((exchange: Exchange) => void) | undefined
  #last: Promise<unknown> | undefined
  #pending = 0
  #unsent = false

  constructor(client: pg.PoolClient, host: PoolHost, rawParsers: Parsers) {
    this.client = client
    this.#host = host
    this.#rawParsers = rawParsers
    const wire = (client as unknown as pg.Client).connection
    wire.on('parseComplete', () => this.#exchange?.handleParseComplete())
    wire.on('bindComplete', () => this.#exchange && this.#exchange.bound++)
    wire.on('readyForQuery', ({ status }: { status: string }) => {
      this.#status = status
      this.#settle()
    })
    client.on('error', (error) => {
      this.lost ??= this.#exchange?.error ?? error
      this.#settle()
    })
  }

  get inTransaction(): boolean {
    return this.#status !== 'I'
  }

  get busy(): boolean {
    return this.#pending > 0
  }

  forgetStatements(): void {
    this.#statements.clear()
    this.#resultTypes.clear()
  }

  batch(steps: readonly Step[]): Promise<Result[]> {
    const run = (): Promise<Result[]> => this.#run(steps)
    const result = this.#pending++ > 0 && this.#last ? this.#last.then(run, run) : run()
    this.#last = result
    return result
  }

  async #run(steps: readonly Step[]): Promise<Result[]> {
    const { events } = this.#host
    const start = events.active ? performance.now() : 0
    try {
      const justBegan = this.#justBegan
      const requests = steps.map((each) => this.#request(each))
      const reused = requests.some(({ prepared }) => prepared.parsed)
      let exchange = await this.#send(requests)
      if (exchange.error && reused && !this.lost) exchange = await this.#retryIfOutdated(exchange, steps, justBegan)
      const error = this.#failure(exchange)
      this.#justBegan = exchange.tag === 'BEGIN' ? steps[0] : undefined
      if (this.#status !== 'E') this.#abortedBy = undefined
      if (start > 0) {
        // Statements that share a round trip share its time.
        const reached = error ? steps.slice(0, exchange.results.length + 1) : steps
        const share = (performance.now() - start) / reached.length
        for (const each of reached)
          events.emit(each.statement, each.parameters, share, each === reached.at(-1) ? error : undefined)
      }
      if (error) throw error
      if (!this.#host.settings.prepare) this.#noticeNewTypes(exchange.requests)
      if (exchange.tag === 'DISCARD ALL' || exchange.tag.startsWith('DEALLOCATE')) this.forgetStatements()
      return exchange.results
    } finally {
      this.#pending--
    }
  }

  #request({ statement, parameters }: Step): Request {
    if (parameters.length > MAX_PARAMETERS) {
      throw new InvalidArgument(
        `The query has ${parameters.length} parameters, and PostgreSQL takes 65,535. Pass a list as one array.`,
      )
    }
    const values = parameters.map(toWire)
    const parsers = statement.raw && !statement.stored ? this.#rawParsers : storedParsers
    return { statement, values, parsers, prepared: this.#prepared(statement, values) }
  }

  #prepared(statement: Statement, values: Request['values']): Prepared {
    // In a transaction an outdated plan cannot be retried, and a user's `select *` is outdated by any new column.
    const risky = statement.raw === true && (this.inTransaction || isScript({ statement, values }))
    if (!this.#host.settings.prepare || statement.kind === 'other' || statement.replan || risky) {
      return { name: '', parsed: false, fields: undefined, picked: undefined }
    }
    const known = this.#statements.get(statement.sql)
    if (known) return known
    // Named for its text: where a pooler mixes up sessions, a name can then never run another client's statement.
    const name = `joinery_${createHash('sha256').update(statement.sql).digest('hex').slice(0, 32)}`
    return this.#statements.set(statement.sql, { name, parsed: false, fields: undefined, picked: undefined })
  }

  #send(requests: readonly Request[]): Promise<Exchange> {
    // A statement that was dropped from the cache while this batch was put together is closed next time.
    const closing = this.#closing.splice(0)
    for (const { prepared } of requests) {
      if (prepared.parsed && closing.includes(prepared.name))
        this.#closing.push(...closing.splice(closing.indexOf(prepared.name), 1))
    }
    return new Promise((resolve) => {
      const exchange: Exchange = new Exchange(requests, closing, () => {
        // An error with no code is not the server's, and no end of the exchange will follow it.
        if (/^[\dA-Z]{5}$/.test(exchange.error?.code ?? '') && 'severity' in (exchange.error as object)) return
        this.lost ??= exchange.error
        if (this.#exchange === exchange) this.#settle()
      })
      this.#exchange = exchange
      this.#finish = resolve
      if (this.lost) {
        this.#unsent = true
        exchange.error = this.lost
        this.#settle()
      } else this.client.query(exchange)
    })
  }

  #settle(): void {
    const exchange = this.#exchange
    this.#exchange = undefined
    exchange?.callback?.()
    if (exchange) this.#finish?.(exchange)
  }

  async #retryIfOutdated(failed: Exchange, steps: readonly Step[], justBegan: Step | undefined): Promise<Exchange> {
    const whileBinding = failed.current.prepared.parsed && failed.bound <= failed.results.length
    const outdated = whileBinding ? judgeOutdated(failed.error as PostgresError) : 'no'
    if (outdated === 'no') return failed
    if (outdated === 'yes') this.#host.schemaChanged()
    for (const { statement } of steps) this.#statements.delete(statement.sql)
    if (this.inTransaction) {
      // The error has aborted the transaction, which can be begun again only while it is empty.
      if (!justBegan) return failed
      for (const again of [step('rollback'), justBegan]) {
        if ((await this.#send([this.#request(again)])).error) return failed
      }
    }
    const exchange = await this.#send(steps.map((each) => this.#request(each)))
    if (!exchange.error && outdated === 'maybe') this.#host.schemaChanged()
    return exchange
  }

  /** The server refuses a prepared statement whose result has changed its types. Of other statements it says nothing. */
  #noticeNewTypes(requests: readonly Request[]): void {
    for (const { statement, prepared } of requests) {
      if (statement.raw || !prepared.fields?.length) continue
      const types = prepared.fields.map(({ dataTypeID }) => dataTypeID).join()
      if (types === (this.#resultTypes.get(statement.sql) ?? this.#resultTypes.set(statement.sql, types))) continue
      this.#resultTypes.clear()
      this.#host.schemaChanged()
    }
  }

  #failure(exchange: Exchange): Error | undefined {
    const { error, tag } = exchange
    const { sql } = exchange.current.statement
    if (this.lost) {
      // The server says why it ends a session, and sends what it had done before that.
      const toldWhy = (this.lost.code ?? '').startsWith('57P')
      this.neverBegan = this.#unsent || (exchange.bound === 0 && (toldWhy || sql.startsWith('begin')))
      const writes = exchange.requests.some(({ statement }) => statement.kind !== 'read')
      return lostError(this.lost, !this.neverBegan && (this.inTransaction ? sql === 'commit' : writes))
    }
    if (error?.code === '25P02' || (sql === 'commit' && tag === 'ROLLBACK')) return abortedError(this.#abortedBy)
    if (!error) return undefined
    if (isUnknownStatement(error)) this.forgetStatements()
    const translated = translate(error, sql)
    this.#abortedBy ??= translated
    return translated
  }
}
