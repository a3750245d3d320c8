import type BetterSqlite from 'better-sqlite3'
import { BoundedCache } from '../bounded-cache.ts'
import { control, NO_PARAMETERS, type PoolHost, type Result, type Row, type Statement, type Step } from '../driver.ts'
import { narrowInteger } from '../values/codec.ts'
import { isBusy, translate } from './errors.ts'
import { addFunctions } from './functions.ts'
import { runScript } from './script.ts'
import { toParameter } from './storage.ts'

export const BEGIN = control('begin immediate')
const COMMIT = control('commit')
const ROLLBACK = control('rollback')
const SAVEPOINT = control('savepoint joinery_batch')
const RELEASE = control('release savepoint joinery_batch')
const ROLLBACK_TO = control('rollback to savepoint joinery_batch')

interface Prepared {
  readonly native: BetterSqlite.Statement<unknown[]>
  readonly reader: boolean
  readonly flat: boolean
  readonly exact: boolean
}

const narrow = (value: unknown): unknown => (typeof value === 'bigint' ? narrowInteger(value) : value)

/** One open SQLite connection, with its prepared statements. Everything here is synchronous. */
export class Handle {
  readonly native: BetterSqlite.Database
  readonly statements = new BoundedCache<Prepared>(500)
  readonly #host: PoolHost

  constructor(native: BetterSqlite.Database, host: PoolHost) {
    this.native = native
    this.#host = host
    addFunctions(native)
  }

  execute(statement: Statement, parameters: readonly unknown[]): Result {
    const { events } = this.#host
    const observed = events.active
    const start = observed ? performance.now() : 0
    let result: Result
    try {
      result = this.#run(statement, parameters)
    } catch (cause) {
      const error = translate(cause as Error, statement.sql)
      if (observed && !isBusy(cause)) events.emit(statement, parameters, performance.now() - start, error)
      throw error
    }
    if (observed) events.emit(statement, parameters, performance.now() - start)
    return result
  }

  batch(steps: readonly Step[]): Result[] {
    const nested = this.native.inTransaction
    this.execute(nested ? SAVEPOINT : BEGIN, NO_PARAMETERS)
    try {
      const results = steps.map(({ statement, parameters }) => this.execute(statement, parameters))
      this.execute(nested ? RELEASE : COMMIT, NO_PARAMETERS)
      return results
    } catch (error) {
      if (this.native.inTransaction) {
        for (const statement of nested ? [ROLLBACK_TO, RELEASE] : [ROLLBACK]) this.execute(statement, NO_PARAMETERS)
      }
      throw error
    }
  }

  #run(statement: Statement, given: readonly unknown[]): Result {
    const prepared = this.#prepare(statement, given)
    if (!prepared) {
      runScript(this.native, statement.sql, this.#host.settings.waitTimeoutMs)
      return { rows: [], changes: 0 }
    }
    const { native, exact } = prepared
    const parameters = statement.raw ? given.map(toParameter) : given
    if (!prepared.reader) {
      const { changes, lastInsertRowid } = native.run(...parameters)
      return { rows: [], changes, insertId: narrow(lastInsertRowid) as number | bigint }
    }
    let rows = native.all(...parameters) as Row[]
    if (exact) rows = prepared.flat ? (rows.map(narrow) as Row[]) : rows.map((row) => row.map(narrow))
    const changes = statement.kind === 'read' || native.readonly ? 0 : rows.length
    return statement.raw ? { rows, changes, columns: native.columns().map(({ name }) => name) } : { rows, changes }
  }

  /** Gives nothing for a text of several statements, or of none. */
  #prepare(statement: Statement, parameters: readonly unknown[]): Prepared | undefined {
    const flat = statement.flat === true
    const exact = statement.exact === true || statement.raw === true
    const cached = this.statements.get(statement.sql)
    if (cached && cached.flat === flat && cached.exact === exact) return cached
    let native: Prepared['native']
    try {
      native = this.native.prepare(statement.sql)
    } catch (error) {
      if (error instanceof RangeError && parameters.length === 0) return undefined
      throw error
    }
    const { reader } = native
    native.safeIntegers(exact || !reader)
    if (reader) flat ? native.pluck() : native.raw()
    const prepared = { native, reader, flat, exact }
    // Some pragmas act while they are prepared, so keeping one would make its next use do nothing.
    return statement.kind === 'other' ? prepared : this.statements.set(statement.sql, prepared)
  }
}
