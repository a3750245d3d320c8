import type pg from 'pg'
import type { Result, Row, Statement } from '../driver.ts'
import type { PostgresError } from './errors.ts'
import type { Parser, Parsers } from './storage.ts'

/** A statement as one session of the server knows it. The unnamed one has the name `''`. */
export interface Prepared {
  readonly name: string
  parsed: boolean
  /** The result's columns, once the server has described them. */
  fields: readonly { name: string; dataTypeID: number }[] | undefined
  /** Pairs of a position and its parser, for the `parsers` that they were picked by. */
  picked: { by: Parsers; positions: number[]; parsers: Parser[] } | undefined
}

export interface Request {
  readonly statement: Statement
  readonly prepared: Prepared
  readonly values: (string | Buffer | null)[]
  readonly parsers: Parsers
}

/** The part of pg's connection that a submittable query writes to. */
interface Wire {
  stream: { cork(): void; uncork(): void }
  query(text: string): void
  parse(message: { name: string; text: string }): void
  bind(message: { statement: string; values: unknown[] }): void
  describe(message: { type: 'P' }): void
  execute(message?: undefined): void
  close(message: { type: 'S'; name: string }): void
  sendCopyFail(reason: string): void
  sync(): void
}

/**
 * One round trip, as a pg "submittable". Unlike pg's own query, it describes a prepared statement only once, keeps the
 * protocol's row arrays, and can carry several statements, which the server then runs as one transaction.
 */
export class Exchange implements pg.Submittable {
  readonly results: Result[] = []
  readonly requests: readonly Request[]
  /** The server's word for what the last statement did. */
  tag = ''
  error: PostgresError | undefined
  /** How many statements the server has bound. One that is not bound has had no effect. */
  bound = 0
  /** Set by pg when the URL has a `query_timeout`. Its timer runs until this is called. */
  callback: (() => void) | undefined
  readonly #closing: readonly string[]
  readonly #script: boolean
  readonly #onError: () => void
  #parsing: Prepared[] = []
  #rows: Row[] = []

  constructor(requests: readonly Request[], closing: readonly string[], onError: () => void) {
    this.requests = requests
    this.#closing = closing
    this.#script = requests.length === 1 && isScript(requests[0])
    this.#onError = onError
    // The simple protocol does not tell how far it came.
    if (this.#script) this.bound = 1
  }

  /** The request that the server is answering. */
  get current(): Request {
    return this.requests[Math.min(this.results.length, this.requests.length - 1)]
  }

  submit(connection: pg.Connection): void {
    const wire = connection as unknown as Wire
    wire.stream.cork()
    for (const name of this.#closing) wire.close({ type: 'S', name })
    if (this.#script) wire.query(this.current.statement.sql)
    else {
      for (const { statement, prepared, values } of this.requests) {
        if (!prepared.parsed && !this.#parsing.includes(prepared)) {
          wire.parse({ name: prepared.name, text: statement.sql })
          this.#parsing.push(prepared)
        }
        wire.bind({ statement: prepared.name, values })
        if (!prepared.fields) wire.describe({ type: 'P' })
        wire.execute()
      }
      wire.sync()
    }
    wire.stream.uncork()
  }

  handleParseComplete(): void {
    const prepared = this.#parsing.shift()
    if (prepared) prepared.parsed = true
  }

  handleRowDescription(message: { fields: Prepared['fields'] }): void {
    const { prepared } = this.current
    prepared.fields = message.fields
    prepared.picked = undefined
  }

  handleDataRow({ fields: row }: { fields: Row }): void {
    const { prepared, parsers, statement } = this.current
    const picked = prepared.picked?.by === parsers ? prepared.picked : pick(prepared, parsers)
    try {
      for (let at = 0; at < picked.positions.length; at++) {
        const text = row[picked.positions[at]]
        if (text !== null) row[picked.positions[at]] = picked.parsers[at](text as string)
      }
    } catch (error) {
      // Thrown from here, it would reach the socket's handler and end the process.
      this.error ??= error as Error
    }
    this.#rows.push(statement.flat ? (row[0] as Row) : row)
  }

  handleCommandComplete({ text }: { text: string }): void {
    const { prepared, statement } = this.current
    prepared.fields ??= []
    const changes = /^(?:INSERT|UPDATE|DELETE|MERGE) /.test(text) ? Number(text.slice(text.lastIndexOf(' '))) : 0
    const columns = statement.raw ? prepared.fields.map(({ name }) => name) : undefined
    // A script gives the result of its last statement.
    this.results[this.#script ? 0 : this.results.length] = { rows: this.#rows, changes, columns }
    this.#rows = []
    this.tag = text
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: '' })
  }

  handleError(error: PostgresError): void {
    this.error ??= error
    this.#onError()
  }

  handleCopyInResponse(connection: pg.Connection): void {
    const wire = connection as unknown as Wire
    wire.sendCopyFail('Joinery does not stream COPY data')
    if (!this.#script) wire.sync()
  }

  // The connection listens for the end of the exchange itself, since pg reports it only where there was no error.
  handleReadyForQuery(): void {}
  handlePortalSuspended(): void {}
  handleCopyData(): void {}
}

/** Text that may hold several statements, which only the simple protocol takes. */
export function isScript({ statement, values }: Pick<Request, 'statement' | 'values'>): boolean {
  return statement.raw === true && values.length === 0 && /;\s*\S/.test(statement.sql)
}

function pick(prepared: Prepared, by: Parsers): NonNullable<Prepared['picked']> {
  const all = (prepared.fields ?? []).map((field) => by(field.dataTypeID))
  const positions = all.flatMap((parser, position) => (parser ? [position] : []))
  prepared.picked = { by, positions, parsers: all.filter((parser) => parser !== undefined) }
  return prepared.picked
}
