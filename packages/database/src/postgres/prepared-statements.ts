import { createHash } from 'node:crypto'
import { BoundedCache } from '../basics/bounded-cache.ts'
import type { PreparedStatement } from './exchange.ts'
import { areSafeAfterTypeChange } from './parameter-types.ts'
import type { Request } from './request.ts'

const CACHE_SIZE = 500
// pg-protocol reads the number of a described statement's parameters as a signed 16-bit one.
const MAX_DESCRIBED_PARAMETERS = 32_767
const NONE: readonly never[] = []

const unparsed = (name: string, existsOnServer = false): PreparedStatement => ({
  name,
  parsed: false,
  existsOnServer,
  parsedInLockSpan: -1,
  parameterTypes: NONE,
  fields: NONE,
  columnParsers: undefined,
})

/** The statements that one session has prepared. */
export class PreparedStatements {
  /** Along another search path, the same text has other tables and types, and so is another statement. */
  searchPath = ''
  /** It stays off until the session is known to be this connection's own, and not a pooler's. */
  enabled = false
  /** The session's time zone is UTC. */
  inUtc = false
  readonly #closing = new Set<string>()
  readonly #known = new BoundedCache<PreparedStatement>(CACHE_SIZE, ({ name }) => this.#closing.add(name))
  readonly #types = new BoundedCache<string>(CACHE_SIZE)
  #lockSpan = 0

  /** Gives each request of one exchange its statement. Returns the names that the server can drop. */
  assign(requests: readonly Request[]): readonly string[] {
    let parsing: Set<PreparedStatement> | undefined
    for (const request of requests) {
      const prepared = this.#statementFor(request)
      request.prepared = prepared
      request.needsParse = prepared.parsed ? this.#mayBeStale(request) : !parsing?.has(prepared)
      if (!request.needsParse) continue
      prepared.parsed = false
      prepared.parsedInLockSpan = this.#lockSpan
      parsing = (parsing ?? new Set()).add(prepared)
    }
    if (this.#closing.size === 0) return NONE
    // One that was evicted while this exchange was put together is dropped next time.
    const used = new Set(requests.map(({ prepared }) => prepared.name))
    return [...this.#closing].filter((name) => !used.has(name) && this.#closing.delete(name))
  }

  /** Tells that a transaction or a savepoint has given up its locks. */
  onLocksReleased(): void {
    this.#lockSpan++
  }

  /** The server refuses a prepared statement whose result has changed its types. Of one parsed anew it says nothing. */
  hasNewTypes({ statement, prepared }: Request): boolean {
    if (statement.raw || statement.control) return false
    // Only a named statement is told its parameters' types.
    const key = `${prepared.name === ''}${this.searchPath}${statement.sql}`
    const types = `${prepared.parameterTypes} ${prepared.fields.map(({ dataTypeID }) => dataTypeID)}`
    return types !== (this.#types.get(key) ?? this.#types.set(key, types))
  }

  forget({ statement }: Request): void {
    this.#known.delete(this.searchPath + statement.sql)
  }

  forgetAll(): void {
    this.#known.clear()
    this.#types.clear()
  }

  #mayBeStale({ prepared, values, statement }: Request): boolean {
    return (
      prepared.parsedInLockSpan !== this.#lockSpan &&
      !areSafeAfterTypeChange(prepared.parameterTypes, values, { writes: statement.kind !== 'read', inUtc: this.inUtc })
    )
  }

  #statementFor({ statement: { sql, kind, raw, unprepared }, values }: Request): PreparedStatement {
    // Preparing fixes the meaning of a literal such as 'now', so SQL that a user wrote is parsed at each run.
    if (!this.enabled || raw || unprepared || kind === 'other' || values.length > MAX_DESCRIBED_PARAMETERS)
      return unparsed('')
    const key = this.searchPath + sql
    const known = this.#known.get(key)
    if (known) return known
    // Named for its text: where a pooler mixes up sessions, a name can then never run another client's statement.
    const name = `joinery_${createHash('sha256').update(key).digest('hex').slice(0, 32)}`
    return this.#known.set(key, unparsed(name, this.#closing.delete(name)))
  }
}
