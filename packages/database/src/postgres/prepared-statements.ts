import { createHash } from 'node:crypto'
import { BoundedCache } from '../basics/bounded-cache.ts'
import { keyOfSchema, type Statement } from '../driver/driver.ts'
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

const hashOf = (key: string): string => createHash('sha256').update(key).digest('hex').slice(0, 32)

const typesOf = ({ parameterTypes, fields }: PreparedStatement): string =>
  `${parameterTypes} ${fields.map(({ dataTypeID }) => dataTypeID)}`

/** Stores a value, and tells whether the key had another. */
function swap(cache: BoundedCache<string>, key: string, value: string): boolean {
  const before = cache.get(key)
  if (before === value) return false
  cache.delete(key)
  cache.set(key, value)
  return before !== undefined
}

/**
 * The types that the statements of `db.withSchema` last had, for a whole pool. With many schemas, a session would have
 * forgotten a statement by the time that it comes again, and would never see that its types have changed.
 */
export class TypesInSchemas {
  readonly #types = new BoundedCache<string>(50_000)
  readonly #schemaIds = new BoundedCache<string>(20_000)

  /** Records the OID that a schema has now, and tells whether it had another before. */
  isReplaced(schema: string, id: string): boolean {
    return swap(this.#schemaIds, schema, id)
  }

  /** Records the types of a statement that was just parsed, and tells whether it had others before. */
  haveChanged(key: string, prepared: PreparedStatement): boolean {
    return swap(this.#types, prepared.name || hashOf(key), typesOf(prepared))
  }
}

/** The statements that one session has prepared. */
export class PreparedStatements {
  /** Part of the cache key: under another search path, the same SQL may mean other tables and types. */
  searchPath = ''
  /** Preparing stays off until the session is known to belong to this connection alone, and not to a pooler. */
  enabled = false
  /** The session's time zone is UTC. */
  inUtc = false
  readonly #closing = new Set<string>()
  readonly #known = new BoundedCache<PreparedStatement>(CACHE_SIZE, ({ name }) => this.#closing.add(name))
  readonly #types = new BoundedCache<string>(CACHE_SIZE)
  #lockSpan = 0

  /** Assigns a prepared statement to each request of one exchange. Returns the names that the server should close. */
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
    // A statement that was evicted but is used in this exchange is closed in the next one.
    const used = new Set(requests.map(({ prepared }) => prepared.name))
    return [...this.#closing].filter((name) => !used.has(name) && this.#closing.delete(name))
  }

  /** Starts a new lock span. Call this when a transaction or a savepoint has released its locks. */
  onLocksReleased(): void {
    this.#lockSpan++
  }

  /**
   * Whether a statement's types differ from its last parse, which reveals a schema change. The server refuses an old
   * prepared statement whose result types have changed, but reports nothing for a newly parsed one.
   */
  hasNewTypes({ statement, prepared }: Request, inSchemas: TypesInSchemas): boolean {
    if (statement.raw || statement.control) return false
    if (statement.schema !== undefined) return inSchemas.haveChanged(this.#keyOf(statement), prepared)
    // Only a named statement learns its parameters' types, so named and unnamed statements have separate keys.
    const key = `${prepared.name === ''}${this.searchPath}${statement.sql}`
    const types = typesOf(prepared)
    return types !== (this.#types.get(key) ?? this.#types.set(key, types))
  }

  forget({ statement }: Request): void {
    this.#known.delete(this.#keyOf(statement))
  }

  forgetSchema(schema: string): void {
    this.#known.deleteStartingWith(keyOfSchema(schema))
  }

  forgetAll(): void {
    this.#known.clear()
    this.#types.clear()
  }

  #keyOf({ schema, sql }: Statement): string {
    return (schema === undefined ? this.searchPath : keyOfSchema(schema) + this.searchPath) + sql
  }

  #mayBeStale({ prepared, values, statement }: Request): boolean {
    return (
      prepared.parsedInLockSpan !== this.#lockSpan &&
      !areSafeAfterTypeChange(prepared.parameterTypes, values, { writes: statement.kind !== 'read', inUtc: this.inUtc })
    )
  }

  #statementFor({ statement, values }: Request): PreparedStatement {
    const { kind, raw, unprepared } = statement
    // Preparing freezes the value of a literal such as 'now', so SQL that a user wrote is parsed at each run.
    if (!this.enabled || raw || unprepared || kind === 'other' || values.length > MAX_DESCRIBED_PARAMETERS)
      return unparsed('')
    const key = this.#keyOf(statement)
    const known = this.#known.get(key)
    if (known) return known
    // The name is a hash of the SQL, so that it can never run another client's statement if a pooler mixes up sessions.
    const name = `joinery_${hashOf(key)}`
    return this.#known.set(key, unparsed(name, this.#closing.delete(name)))
  }
}
