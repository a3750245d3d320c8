/*
 * pg's own query describes a statement at every run, copies each row, and ends each statement with a Sync, which gives
 * each statement its own round trip and transaction. So Joinery gives pg a Submittable, as pg-cursor does, and writes
 * the protocol's messages itself once pg submits it. pg still opens the socket, logs in and parses the answers.
 */
import type { EventEmitter } from 'node:events'
import type { Socket } from 'node:net'
import type pg from 'pg'
import { withDeadline } from '../basics/clock.ts'
import { InvalidArgument } from '../basics/errors.ts'
import type { Result, Row } from '../driver/driver.ts'
import { type BackendKey, sendCancel } from './cancel.ts'
import type { PostgresError } from './errors.ts'
import type { Exchange, PreparedStatement } from './exchange.ts'

export interface WireListener {
  lost(error: PostgresError): void
  settingChanged(name: string, value: string): void
  /** Only for a borrowed client: one of the app's own queries has ended with this transaction status. */
  statusChanged(status: string): void
}

/** Ends the span that a tracer has begun for a statement. */
export type EndSpan = (error: unknown, result: Result | undefined) => void

type Handler = Parameters<EventEmitter['on']>[1]

interface Query extends pg.Submittable {
  /** pg puts the callback of `client.query` here, after a tracer has wrapped it. */
  callback?(error: unknown, result?: object): void
}

/** The SQL that tracers see for a round trip that holds only Joinery's own statements. */
const INTERNAL_QUERY_TEXT = '-- joinery'
const CLOSE_TIMEOUT_MS = 1000
const ignore = (): void => {}

/**
 * One socket to the server. It carries one exchange at a time. The client may be `borrowed` from the app, which goes on
 * sending its own queries between the exchanges.
 */
export class Wire {
  readonly client: pg.Client
  readonly #newClient: () => pg.Client
  readonly #config: pg.ClientConfig
  readonly #listener: WireListener
  /** The state of Joinery's Submittable: not given to pg, queued behind someone else's query, or running. */
  #submission: 'none' | 'queued' | 'running' = 'none'
  #unsent: Exchange | undefined
  #sent: Exchange | undefined
  #endOwnSpan: EndSpan | undefined
  #isTraced = false
  #key: BackendKey | undefined
  readonly #isBorrowed: boolean
  /** Why a borrowed client must get no more statements. */
  #revoked: Error | undefined
  readonly #removeListeners: (() => void)[] = []

  constructor(Client: typeof pg.Client, config: pg.ClientConfig, listener: WireListener, borrowed?: pg.Client) {
    this.#newClient = () => new Client(config)
    this.#config = config
    this.#listener = listener
    this.#isBorrowed = borrowed !== undefined
    this.client = borrowed ?? this.#newClient()
    const { connection } = this.client
    if (!borrowed) {
      this.#catchParserErrors()
      connection.on('sslconnect', () => this.#catchParserErrors())
      connection.on('backendKeyData', ({ processID, secretKey }) => {
        this.#key = { processId: processID, secretKey, address: this.#socket.remoteAddress }
      })
    }
    const on = (emitter: EventEmitter, event: string, handler: Handler, how: 'on' | 'prependListener' = 'on'): void => {
      emitter[how](event, handler)
      this.#removeListeners.push(() => emitter.off(event, handler))
    }
    on(connection, 'parameterStatus', (status) => listener.settingChanged(status.parameterName, status.parameterValue))
    // pg does not pass these messages on to a Submittable.
    on(connection, 'parseComplete', () => this.#currentExchange()?.onParseComplete())
    on(connection, 'parameterDescription', ({ dataTypeIDs }) =>
      this.#currentExchange()?.onParameterDescription(dataTypeIDs),
    )
    on(connection, 'bindComplete', () => this.#currentExchange()?.onBindComplete())
    on(connection, 'copyOutResponse', () => this.#submission === 'running' && this.#refuseCopy())
    // pg tells a Submittable of only one error, and after an error does not tell it that the server is ready.
    on(connection, 'errorMessage', (error) => this.#currentExchange(error)?.onError(error))
    // This listener must run before pg's, which submits the next query in its queue.
    on(connection, 'readyForQuery', ({ status }) => this.#finish(status), 'prependListener')
    on(this.client, 'error', (error) => this.destroy(this.#sent?.error ?? error))
  }

  /** The id of the server's process, or one that a pooler has made up. */
  get processId(): number | undefined {
    return this.#key?.processId
  }

  async logIn(needsChannelBinding: boolean): Promise<void> {
    const { connection } = this.client
    let bound = false
    const check = (): void => {
      if (!bound) this.#fail(new Error('channel_binding=require is set, and the server does not offer it'))
    }
    if (needsChannelBinding) {
      // These listeners run before pg's, so that the password is never sent by a weaker method.
      for (const request of ['authenticationCleartextPassword', 'authenticationMD5Password', 'authenticationOk']) {
        connection.prependListener(request, check)
      }
      connection.prependListener(
        'authenticationSASL',
        ({ mechanisms }) => mechanisms.includes('SCRAM-SHA-256-PLUS') || check(),
      )
      connection.on('authenticationSASLFinal', () => (bound = true))
    }
    await this.client.connect()
  }

  /**
   * Passes a statement that is about to be sent through `client.query`. Tracers wrap that method, begin a span with the
   * SQL, and end the span in the callback. pg runs one query in a round trip, so only the first statement of an
   * exchange is really submitted. A tracer sees the others on clients that never connect.
   */
  registerStatement(text: string, values: readonly unknown[]): EndSpan | undefined {
    // A borrowed client would hold back the app's queries from now until an exchange is sent, and there may be none.
    return this.#register(text, values, this.#submission === 'none' && !this.#isBorrowed)
  }

  #register(text: string, values: readonly unknown[], submits: boolean): EndSpan | undefined {
    if (!submits && !this.#isTraced) return undefined
    if (submits) this.#submission = 'queued'
    let refusal: unknown
    const callback = (error: unknown): unknown => (refusal = error)
    const client = submits ? this.client : this.#newClient()
    const query: Query = Reflect.apply(client.query, client, [this.#submittable(text, values), callback])
    if (refusal) {
      if (submits) this.#submission = 'none'
      throw new InvalidArgument('A tracer has blocked this statement. See its rules.', { cause: refusal })
    }
    this.#isTraced = query.callback !== callback
    if (!this.#isTraced) return undefined
    return (error, result) =>
      query.callback?.(error, result && { rows: result.rows, rowCount: result.changes || result.rows.length })
  }

  send(exchange: Exchange): void {
    this.#unsent = exchange
    try {
      if (this.#submission === 'none') this.#endOwnSpan = this.#register(INTERNAL_QUERY_TEXT, [], true)
      this.#write()
    } catch (error) {
      this.destroy(error as Error)
    }
  }

  /** Asks the server to stop the running statement. */
  async cancel(timeoutMs: number): Promise<void> {
    if (this.#key) await sendCancel(this.#config, this.#key, timeoutMs)
  }

  /** Sets whether the socket keeps the process alive. */
  keepProcessAlive(keepAlive: boolean): void {
    keepAlive ? this.#socket.ref() : this.#socket.unref()
  }

  /** Resolves once the server has ended the session, and so released its locks. */
  async close(): Promise<void> {
    await withDeadline(this.client.end(), CLOSE_TIMEOUT_MS, ignore)
    this.#socket.destroy()
  }

  destroy(reason: PostgresError): void {
    this.#listener.lost(reason)
    // pg emits an error for a socket that closes unannounced. A client from a pool has no listener, so the process would end.
    if (this.#isBorrowed) void this.client.end()
    this.#socket.destroy()
    this.#end(undefined, reason)
  }

  /** Stops using a borrowed client, and leaves it open. An exchange that still waits for its turn fails with `reason`. */
  revoke(reason: Error): void {
    this.#revoked ??= reason
    this.#listener.lost(reason)
    for (const remove of this.#removeListeners.splice(0)) remove()
    this.#end(undefined, reason)
  }

  get #socket(): Socket {
    return this.client.connection.stream as Socket
  }

  /** A tracer may copy the query, so its methods are its own properties. */
  #submittable(text: string, values: readonly unknown[]): object {
    return {
      text,
      values,
      submit: () => {
        // When `submit` returns an error, pg goes on to the next query.
        if (this.#revoked) return this.#revoked
        this.#submission = 'running'
        return this.#write()
      },
      handleRowDescription: ({ fields }: Pick<PreparedStatement, 'fields'>) =>
        this.#currentExchange()?.onRowDescription(fields),
      handleDataRow: ({ fields }: { fields: Row }) => this.#currentExchange()?.onDataRow(fields),
      handleCommandComplete: ({ text }: { text: string }) => this.#currentExchange()?.onCommandComplete(text),
      handleEmptyQuery: () => this.#currentExchange()?.onCommandComplete(''),
      handleCopyInResponse: () => this.#refuseCopy(),
      handleCopyData: ignore,
      handlePortalSuspended: ignore,
      // Only in this way does pg say that the app has closed its client, or that its `query_timeout` has passed.
      handleError: (error: Error) =>
        this.#isBorrowed && !this.#revoked && !('severity' in error) && this.destroy(error),
      handleReadyForQuery: ignore,
    }
  }

  #write(): void {
    const exchange = this.#unsent
    if (!exchange || this.#submission !== 'running') return
    const messages = exchange.serialize()
    this.#sent = exchange
    this.#unsent = undefined
    if (this.#socket.writable) this.#socket.write(messages)
  }

  /** The exchange that an incoming message answers. Undefined for a query that `onConnect` or a tracer gave to pg. */
  #currentExchange(error?: PostgresError): Exchange | undefined {
    if (this.#submission === 'running' && !this.#sent) this.destroy(error ?? outOfSyncError())
    return this.#sent
  }

  #finish(status: string): void {
    const exchange = this.#currentExchange()
    if (!exchange && this.#isBorrowed) this.#listener.statusChanged(status)
    if (!exchange) return
    this.#submission = 'none'
    if (exchange.isAnswered) this.#end(status, exchange.error)
    else {
      // The answers are out of sync, so any result may belong to another statement.
      for (const request of exchange.requests) request.result = undefined
      this.destroy(outOfSyncError())
    }
  }

  #end(status: string | undefined, error: unknown): void {
    const exchange = this.#sent ?? this.#unsent
    const endSpan = this.#endOwnSpan
    this.#sent = this.#unsent = this.#endOwnSpan = undefined
    endSpan?.(error, undefined)
    exchange?.end(status)
  }

  /**
   * `Request` refuses a streaming COPY by its SQL. If one slips through, the session is stuck waiting for data or
   * sending it, so the connection is destroyed.
   */
  #refuseCopy(): void {
    this.destroy(new Error('Joinery does not stream COPY data'))
  }

  /** pg parses messages in the socket's handler, where an uncaught error would end the process. */
  #catchParserErrors(): void {
    const socket = this.#socket
    const { emit } = socket
    socket.emit = (...event: unknown[]) => {
      try {
        return Reflect.apply(emit, socket, event)
      } catch (error) {
        if (event[0] !== 'data') throw error
        this.#fail(error as Error)
        return true
      }
    }
  }

  /** Destroys the socket and passes the error to pg, which then fails a login that is under way. */
  #fail(error: Error): void {
    this.#socket.destroy()
    this.client.connection.emit('error', error)
  }
}

const outOfSyncError = (): Error => new Error("the server's answers did not match the statements that were sent")
