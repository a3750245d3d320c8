import { serialize } from 'pg-protocol'
import type { Result, Row } from '../driver/driver.ts'
import type { PostgresError } from './errors.ts'
import type { Request } from './request.ts'
import type { Parser, Parsers } from './storage.ts'

/** A prepared statement of one server session. The protocol's unnamed statement has the name `''`. */
export interface PreparedStatement {
  readonly name: string
  parsed: boolean
  /** The session may already have a statement of this name, which must be closed before the name is parsed again. */
  existsOnServer: boolean
  /**
   * The lock span of the last parse. While that span lasts, no other session can have altered the statement's tables.
   */
  parsedInLockSpan: number
  parameterTypes: readonly number[]
  fields: readonly { name: string; dataTypeID: number }[]
  /** The columns that need parsing, with the parser of each. The cache is valid only for the `Parsers` in `by`. */
  columnParsers: { by: Parsers; positions: number[]; parsers: Parser[] } | undefined
}

/** One round trip. The server stops at the first failure, and outside a transaction runs the statements atomically. */
export class Exchange {
  readonly requests: readonly Request[]
  /** The prepared statements to close before the requests run. */
  readonly namesToClose: readonly string[]
  /** The SQL of the single request, if it must go by the simple query protocol. */
  readonly script: string | undefined
  /** Called with the server's transaction status, or with undefined if the connection is lost first. */
  readonly end: (status: string | undefined) => void
  /** The command tag of each completed statement, such as `INSERT 0 1`. */
  readonly commandTags: string[] = []
  /** For a script: the result of the statement before its last. */
  resultBeforeLast: Result | undefined
  error: PostgresError | undefined
  /** How many statements the server has bound. A statement that was not bound has had no effect. */
  boundCount: number
  #rows: Row[] = []

  constructor(
    requests: readonly Request[],
    namesToClose: readonly string[],
    script: string | undefined,
    end: Exchange['end'],
  ) {
    this.requests = requests
    this.namesToClose = namesToClose
    this.script = script
    this.end = end
    // The simple protocol does not report its progress, so a script is assumed to have had an effect.
    this.boundCount = script === undefined ? 0 : 1
  }

  /** The request that the server is answering. */
  get current(): Request {
    return this.requests[Math.min(this.commandTags.length, this.requests.length - 1)]
  }

  /** Whether the server's answer is complete: an error, or exactly one result for each statement. */
  get isAnswered(): boolean {
    const { requests, commandTags, error } = this
    if (this.script !== undefined) return error !== undefined || (commandTags.length > 0 && this.#rows.length === 0)
    if (error) return commandTags.length <= this.boundCount && this.boundCount <= requests.length
    return commandTags.length === requests.length && this.boundCount === requests.length && this.#rows.length === 0
  }

  /** The messages for the server, in one buffer, so that they take one write. */
  serialize(): Buffer {
    const close = (name: string): Buffer => serialize.close({ type: 'S', name })
    const messages = this.namesToClose.map(close)
    if (this.script !== undefined) return Buffer.concat([...messages, serialize.query(this.script)])
    for (const { statement, values, needsParse, prepared } of this.requests) {
      const { name } = prepared
      if (needsParse && prepared.existsOnServer) messages.push(close(name))
      if (needsParse) messages.push(serialize.parse({ name, text: statement.sql }))
      if (needsParse && name) messages.push(serialize.describe({ type: 'S', name }))
      messages.push(serialize.bind({ statement: name, values }))
      if (!name) messages.push(serialize.describe({ type: 'P' }))
      messages.push(serialize.execute())
    }
    messages.push(serialize.sync())
    return Buffer.concat(messages)
  }

  onParseComplete(): void {
    const { prepared } = this.current
    prepared.parsed = true
    prepared.existsOnServer = prepared.name !== ''
    this.onRowDescription([])
  }

  onParameterDescription(parameterTypes: readonly number[]): void {
    this.current.prepared.parameterTypes = parameterTypes
  }

  onBindComplete(): void {
    this.boundCount++
  }

  onRowDescription(fields: PreparedStatement['fields']): void {
    const { prepared } = this.current
    prepared.fields = fields
    prepared.columnParsers = undefined
  }

  onDataRow(row: Row): void {
    const request = this.current
    const { prepared, parsers } = request
    try {
      const columnParsers =
        prepared.columnParsers?.by === parsers ? prepared.columnParsers : chooseColumnParsers(prepared, parsers)
      for (let at = 0; at < columnParsers.positions.length; at++) {
        const text = row[columnParsers.positions[at]]
        if (text !== null) row[columnParsers.positions[at]] = columnParsers.parsers[at](text as string)
      }
    } catch (error) {
      // The error is kept for the caller. Thrown here, it would reach the socket's handler and end the process.
      request.parseError ??= error as Error
    }
    this.#rows.push(request.statement.flat ? (row[0] as Row) : row)
  }

  onCommandComplete(tag: string): void {
    const request = this.current
    const changes = /^(?:INSERT|UPDATE|DELETE|MERGE) /.test(tag) ? Number(tag.slice(tag.lastIndexOf(' '))) : 0
    const columns = request.statement.raw ? request.prepared.fields.map(({ name }) => name) : undefined
    // A script gives the result of its last statement.
    this.resultBeforeLast = request.result
    request.result = { rows: this.#rows, changes, columns }
    this.#rows = []
    this.commandTags.push(tag)
  }

  onError(error: PostgresError): void {
    this.error ??= error
  }
}

function chooseColumnParsers(
  prepared: PreparedStatement,
  by: Parsers,
): NonNullable<PreparedStatement['columnParsers']> {
  const all = prepared.fields.map((field) => by(field.dataTypeID))
  const positions = all.flatMap((parser, position) => (parser ? [position] : []))
  prepared.columnParsers = { by, positions, parsers: all.filter((parser) => parser !== undefined) }
  return prepared.columnParsers
}
