/*
 * All that Joinery knows of pg's private parts is in this file.
 *
 * pg's own query describes a statement at every run, copies each row, and ends each statement with a Sync, which makes
 * it a round trip and a transaction of its own. So Joinery writes the protocol's messages itself, from a place in pg's
 * queue. pg also has no public way to cancel a statement, to insist on channel binding or to hear of a changed setting.
 */
import type { EventEmitter } from 'node:events'
import type { Duplex } from 'node:stream'
import type pg from 'pg'
import { withDeadline } from '../basics/clock.ts'
import { ConfigurationError, InvalidArgument } from '../basics/errors.ts'
import type { Result, Row } from '../driver/driver.ts'
import type { PostgresError } from './errors.ts'
import type { Exchange, Prepared } from './exchange.ts'
import { messagesOf } from './messages.ts'

interface Protocol extends EventEmitter {
  stream: Duplex
  connect(portOrPath: number | string, host?: string): void
  requestSsl(): void
  cancel(processID: number, secretKey: number): void
  sendCopyFail(reason: string): void
  sync(): void
  ref(): void
  unref(): void
}

interface Queued {
  callback?(error: unknown, result?: object): void
}

interface Privates {
  connection: Protocol
  processID: number
  secretKey: number
  sslNegotiation: string
  _queryQueue: Queued[]
  _pulseQueryQueue(): void
}

export interface WireListener {
  lost(error: PostgresError): void
  settingChanged(name: string): void
}

/** Ends the span that a tracer may have begun for a statement. */
export type EndSpan = (error: unknown, result: Result | undefined) => void

const MESSAGES = 'connect requestSsl cancel sendCopyFail sync ref unref'.split(' ')
const GOODBYE_MS = 1000
const ignore = (): void => {}

function privatesOf(client: pg.Client): Privates {
  const found = client as unknown as Privates
  const missing = [
    ...MESSAGES.filter((name) => typeof found.connection?.[name as keyof Protocol] !== 'function').map(
      (name) => `connection.${name}`,
    ),
    ...['_queryQueue', '_pulseQueryQueue', '_activeQuery', 'processID', 'secretKey'].filter(
      (name) => !(name in client),
    ),
  ]
  if (missing.length === 0) return found
  throw new ConfigurationError(
    `The installed pg is not one that Joinery knows: its client has no ${missing[0]}. Run \`npm install pg@8.23\`, or upgrade Joinery.`,
  )
}

/** One socket to the server. It carries one exchange at a time. */
export class Wire {
  readonly client: pg.Client
  readonly #makeClient: () => pg.Client
  readonly #privates: Privates
  readonly #listener: WireListener
  /** Takes the place of a query in pg's queue, and gets the answers that pg passes on. */
  readonly #query: object
  /** The client as tracers see it. What they put in its queue is never run. */
  readonly #decoy: pg.Client & Privates
  #next: Exchange | undefined
  #active: Exchange | undefined

  constructor(makeClient: () => pg.Client, listener: WireListener) {
    this.#makeClient = makeClient
    this.#listener = listener
    this.client = makeClient()
    this.#privates = privatesOf(this.client)
    this.#decoy = Object.assign(Object.create(this.client), {
      _queryQueue: [],
      _pulseQueryQueue: ignore,
      _activeQuery: null,
      _queryable: true,
      _ending: false,
    })
    const protocol = this.#privates.connection
    this.#query = {
      submit: () => this.#write(),
      handleRowDescription: ({ fields }: Pick<Prepared, 'fields'>) => this.#active?.described(fields),
      handleDataRow: ({ fields }: { fields: Row }) => this.#active?.addRow(fields),
      handleCommandComplete: ({ text }: { text: string }) => this.#active?.completed(text),
      handleEmptyQuery: () => this.#active?.completed(''),
      handleCopyInResponse: () => {
        protocol.sendCopyFail('Joinery does not stream COPY data')
        if (this.#active?.script === undefined) protocol.sync()
      },
      handleCopyData: ignore,
      handlePortalSuspended: ignore,
      // pg tells of an exchange's end only where there was no error, so both are heard below.
      handleError: ignore,
      handleReadyForQuery: ignore,
    }
    protocol.on('parseComplete', () => this.#active?.parsed())
    protocol.on('parameterDescription', ({ dataTypeIDs }) => this.#active?.typed(dataTypeIDs))
    protocol.on('bindComplete', () => this.#active && this.#active.bound++)
    protocol.on('errorMessage', (error) => this.#active?.failed(error))
    protocol.on('parameterStatus', ({ parameterName }) => listener.settingChanged(parameterName))
    // Ahead of pg, which goes on to submit the next in its queue.
    protocol.prependListener('readyForQuery', ({ status }) => {
      const exchange = this.#active
      this.#active = undefined
      exchange?.end(status)
    })
    this.client.on('error', (error) => this.destroy(this.#active?.error ?? error))
  }

  /** The id of the server's process, or one that a pooler has made up. */
  get processId(): number {
    return this.#privates.processID
  }

  async logIn(needsChannelBinding: boolean): Promise<void> {
    const protocol = this.#privates.connection
    let bound = false
    const check = (): void => {
      if (bound) return
      const error = new Error('the URL has channel_binding=require, and the server does not offer it')
      protocol.stream.destroy()
      protocol.emit('error', error)
    }
    if (needsChannelBinding) {
      // Ahead of pg, so that no password leaves by a weaker way.
      for (const request of ['authenticationCleartextPassword', 'authenticationMD5Password', 'authenticationOk']) {
        protocol.prependListener(request, check)
      }
      protocol.prependListener(
        'authenticationSASL',
        ({ mechanisms }) => mechanisms.includes('SCRAM-SHA-256-PLUS') || check(),
      )
      protocol.on('authenticationSASLFinal', () => (bound = true))
    }
    await this.client.connect()
  }

  send(exchange: Exchange): void {
    this.#next = exchange
    this.#privates._queryQueue.push(this.#query)
    this.#privates._pulseQueryQueue()
  }

  /**
   * Tracers wrap `query`, begin a span with its text, and end that in its callback. An exchange may hold many
   * statements, so each is shown to them as a query of its own.
   */
  trace(text: string, values: readonly unknown[]): EndSpan {
    let refusal: unknown
    const query = { text, values, submit: ignore, handleError: ignore }
    Reflect.apply(this.client.query, this.#decoy, [query, (error: unknown) => (refusal = error)])
    const queue = this.#decoy._queryQueue
    const queued = queue.pop()
    if (!queued) throw new InvalidArgument('A tracer has blocked this statement. See its rules.', { cause: refusal })
    // A tracer may send a statement of its own first.
    if (queue.length > 0) this.#privates._queryQueue.push(...queue.splice(0))
    return (error, result) =>
      queued.callback?.(error, result && { rows: result.rows, rowCount: result.changes || result.rows.length })
  }

  /** Asks the server to stop the running statement. That takes a connection of its own, which it then closes. */
  async cancel(timeoutMs: number): Promise<void> {
    const { host, port, ssl } = this.client
    const { connection: protocol, sslNegotiation } = privatesOf(this.#makeClient())
    const ask = (): void => protocol.cancel(this.#privates.processID, this.#privates.secretKey)
    protocol
      .on('connect', () => (ssl ? sslNegotiation === 'direct' || protocol.requestSsl() : ask()))
      .on('sslconnect', ask)
    const closed = new Promise<unknown>((resolve) => protocol.on('end', resolve).on('error', resolve))
    host.startsWith('/') ? protocol.connect(`${host}/.s.PGSQL.${port}`) : protocol.connect(port, host)
    await withDeadline(closed, timeoutMs, ignore)
    protocol.stream.destroy()
  }

  /** Whether the socket keeps the process alive. */
  hold(held: boolean): void {
    held ? this.#privates.connection.ref() : this.#privates.connection.unref()
  }

  /** Resolves once the server has let go of the session, and with it of its locks. */
  async close(): Promise<void> {
    await withDeadline(this.client.end(), GOODBYE_MS, ignore)
    this.#privates.connection.stream.destroy()
  }

  destroy(reason: PostgresError): void {
    const exchange = this.#active ?? this.#next
    this.#active = this.#next = undefined
    this.#listener.lost(reason)
    this.#privates.connection.stream.destroy()
    exchange?.end(undefined)
  }

  #write(): void {
    const exchange = this.#next
    if (!exchange) return
    this.#active = exchange
    this.#next = undefined
    const { stream } = this.#privates.connection
    if (stream.writable) stream.write(messagesOf(exchange))
  }
}
