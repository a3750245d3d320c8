import { InvalidArgument } from '../basics/errors.ts'
import { quote } from '../basics/sql-text.ts'
import { type BoundStatement, NO_PARAMETERS, type Result, type Statement } from '../driver/driver.ts'
import type { PreparedStatement } from './exchange.ts'
import { normalizeStatements } from './normalize.ts'
import { ENTER, LEAVE, type SchemaUse, schemaUseOf } from './schema-path.ts'
import { type Parsers, rawParsers, storedParsers, toWire } from './storage.ts'
import type { EndSpan, Wire } from './wire.ts'

// The protocol counts parameters in 16 bits.
const MAX_PARAMETERS = 65_535
// The server ends a session that sends a message longer than 1 GB.
const MAX_BYTES = 2 ** 30 - 2 ** 20

function checkSize(values: Request['values']): void {
  // Counting bytes is slow, so it is skipped where even three bytes for each UTF-16 unit would fit.
  if (values.reduce((units, value) => units + (value?.length ?? 0), 0) * 3 < MAX_BYTES) return
  const bytes = values.reduce((sum, value) => sum + Buffer.byteLength(value ?? ''), 0)
  if (bytes < MAX_BYTES) return
  throw new InvalidArgument(`The query's values take ${bytes} bytes, and PostgreSQL takes 1 GB. Send them in parts.`)
}

/**
 * Whether a COPY uses STDIN or STDOUT. The server treats the two alike, and inside parentheses either is a table name.
 */
const copiesThroughClient = (statement: string): boolean =>
  /^copy\b/.test(statement) && /\b(?:from|to)\s+std(?:in|out)\b(?![^(]*\)[\s\S]*\bto\b)/.test(statement)

function checkCopy({ kind, sql }: Statement): void {
  if (kind !== 'other' || !/\bcopy\b/i.test(sql) || !normalizeStatements(sql).some(copiesThroughClient)) return
  throw new InvalidArgument(
    'Joinery does not stream COPY data, so COPY cannot use STDIN or STDOUT. Use insertAll or a select, or run it in ' +
      'psql with \\copy.',
  )
}

/** One statement on its way to the server, and then its result or error. */
export class Request {
  readonly statement: Statement
  readonly parameters: readonly unknown[]
  readonly values: (string | Buffer | null)[]
  readonly parsers: Parsers
  /** Text that may hold several statements, which only the simple protocol takes. */
  readonly isScript: boolean
  readonly schemaUse: SchemaUse
  /** `PreparedStatements.assign` sets `prepared` and `needsParse` just before the request is sent. */
  prepared!: PreparedStatement
  needsParse = false
  result: Result | undefined
  /** What a parser threw for a value of the result. */
  parseError: Error | undefined
  error: Error | undefined
  endSpan: EndSpan | undefined

  constructor(statement: Statement, parameters: readonly unknown[] = NO_PARAMETERS) {
    if (parameters.length > MAX_PARAMETERS) {
      throw new InvalidArgument(
        `The query has ${parameters.length} parameters, and PostgreSQL takes 65,535. Pass a list as one array.`,
      )
    }
    checkCopy(statement)
    this.statement = statement
    this.parameters = parameters
    this.values = parameters.map(toWire)
    checkSize(this.values)
    this.parsers = statement.raw && !statement.stored ? rawParsers : storedParsers
    this.isScript = statement.raw === true && parameters.length === 0 && /;\s*\S/.test(statement.sql)
    this.schemaUse = schemaUseOf(statement)
  }

  /** The schema that must lead the search path while this request runs. */
  get schema(): string | undefined {
    return this.schemaUse === 'none' ? undefined : this.statement.schema
  }

  get begins(): boolean {
    return isControl(this, 'begin')
  }
}

export const isControl = ({ statement }: Request, word: string): boolean =>
  statement.control === true && statement.sql.startsWith(word)

/** SQL for the driver's own bookkeeping, which is left out of query events. */
export const internalStatement = (sql: string): Statement => ({
  sql,
  kind: 'other',
  silent: true,
  raw: true,
  stored: true,
})

export const internalRequest = (sql: string): Request => new Request(internalStatement(sql))

/** A request for one of the statements in schema-path.ts. */
export class PathRequest extends Request {
  readonly subject: string

  constructor(statement: Statement, schema: string) {
    super(statement, [quote(schema)])
    this.subject = schema
  }
}

/** The schema that a request's failure tells something about. */
export const schemaOf = (request: Request): string | undefined =>
  request instanceof PathRequest ? request.subject : request.statement.schema

/** Puts each run of requests for one schema between `ENTER` and `LEAVE`. The end of a transaction needs no `LEAVE`. */
export function withSchemaPaths(
  requests: readonly Request[],
  { endsTransaction }: { endsTransaction: boolean },
): Request[] {
  const all: Request[] = []
  let entered: string | undefined
  for (const request of requests) {
    const { schema } = request
    if (schema !== entered && entered !== undefined) all.push(new PathRequest(LEAVE, entered))
    if (schema !== entered && schema !== undefined) all.push(new PathRequest(ENTER, schema))
    entered = schema
    all.push(request)
  }
  if (entered !== undefined && !endsTransaction) all.push(new PathRequest(LEAVE, entered))
  return all
}

/** Makes a request of each step. Call this in the caller's async context, where a tracer finds the parent span. */
export function toRequests(steps: readonly BoundStatement[], wire: Wire): Request[] {
  const requests = steps.map(({ statement, parameters }) => new Request(statement, parameters))
  try {
    for (const request of requests) {
      if (!request.statement.silent) request.endSpan = wire.registerStatement(request.statement.sql, request.values)
    }
  } catch (error) {
    for (const request of requests) request.endSpan?.(error, undefined)
    throw error
  }
  return requests
}

/** Ends the tracing spans of finished requests. Returns their results, or throws the first error. */
export function resultsOf(requests: readonly Request[]): Result[] {
  let failure: Error | undefined
  for (const { endSpan, error, result } of requests) {
    endSpan?.(error, result)
    failure ??= error
  }
  if (failure) throw failure
  return requests.map(({ result }) => result as Result)
}
