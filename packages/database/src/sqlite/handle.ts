import { BoundedCache } from '../basics/bounded-cache.ts'
import { elapsedMs } from '../basics/clock.ts'
import { InvalidArgument } from '../basics/errors.ts'
import {
  type BoundStatement,
  controlStatement,
  NO_PARAMETERS,
  type PoolHost,
  type Result,
  type Statement,
} from '../driver/driver.ts'
import { markMixedFormats } from '../values/stored-formats.ts'
import { isBusy, translateError } from './errors.ts'
import { AGGREGATES, FUNCTIONS } from './functions.ts'
import { prepareWithGenericPlan } from './generic-plans.ts'
import { type Native, narrow, type Run } from './native.ts'
import { normalizeStatements } from './normalize.ts'
import { managesTransactions, runAsWritten } from './script.ts'
import { toParameter } from './storage.ts'

export const BEGIN = controlStatement('begin immediate')
const COMMIT = controlStatement('commit')
const ROLLBACK = controlStatement('rollback')
const SAVEPOINT = controlStatement('savepoint joinery_batch')
const RELEASE = controlStatement('release savepoint joinery_batch')
const ROLLBACK_TO = controlStatement('rollback to savepoint joinery_batch')

const hasSameResultOptions = (one: Statement, other: Statement): boolean =>
  one.flat === other.flat && one.exact === other.exact && one.raw === other.raw

/** One open SQLite connection, with its prepared statements. Everything here is synchronous. */
export class Handle {
  readonly native: Native
  readonly statements = new BoundedCache<{ statement: Statement; run: Run }>(500)
  readonly #host: PoolHost
  #isRunningRaw = false

  constructor(native: Native, host: PoolHost) {
    this.native = native
    this.#host = host
    native.exec(`pragma synchronous = normal; pragma foreign_keys = ${host.settings.foreignKeys ? 'on' : 'off'}`)
    for (const [name, fn] of Object.entries(FUNCTIONS))
      native.addFunction(name, (...values) => fn(...values.map(narrow)))
    native.addFunction('joinery_mixed', (id) => this.#noteMixed(Number(id)))
    for (const [name, { start, step, result }] of Object.entries(AGGREGATES)) {
      native.addAggregate(name, { start, step: (total, value) => step(total, narrow(value)), result })
    }
  }

  execute(statement: Statement, parameters: readonly unknown[]): Result {
    const { events } = this.#host
    const observed = events.active
    const start = observed ? elapsedMs() : 0
    let result: Result
    this.#isRunningRaw = statement.raw === true
    try {
      result = this.#prepare(statement)(statement.raw ? parameters.map(toParameter) : parameters)
    } catch (cause) {
      const error = translateError(cause, statement.sql)
      if (observed && !isBusy(cause)) events.emit(statement, parameters, elapsedMs() - start, error)
      throw error
    }
    if (observed) events.emit(statement, parameters, elapsedMs() - start)
    return result
  }

  batch(steps: readonly BoundStatement[]): Result[] {
    const runAll = (): Result[] => steps.map(({ statement, parameters }) => this.execute(statement, parameters))
    if (steps.some(({ needsNoSavepoint }) => needsNoSavepoint) && this.native.inTransaction) return runAll()
    return this.#atomically((statement) => this.execute(statement, NO_PARAMETERS), runAll)
  }

  /** Runs a BEGIN, SAVEPOINT or RELEASE. A snapshot has no write lock to take, so it gets a plain BEGIN. */
  control(statement: Statement): void {
    const unlocked = this.native.access === 'snapshot' && statement.sql === BEGIN.sql
    this.execute(unlocked ? controlStatement('begin') : statement, NO_PARAMETERS)
  }

  /**
   * Called from SQL when a statement that sorts by stored values meets one in another format. The model then reads
   * again.
   */
  #noteMixed(id: number): number {
    markMixedFormats({ id })
    if (!this.#isRunningRaw) return 1
    throw new InvalidArgument(
      'This SQL from toSql sorts a column as it is stored, and the column has turned out to hold values in several ' +
        'forms. Call toSql again, which now gives SQL that converts them.',
    )
  }

  #atomically<T>(send: (statement: Statement) => void, work: () => T): T {
    const nested = this.native.inTransaction
    send(nested ? SAVEPOINT : BEGIN)
    try {
      const result = work()
      send(nested ? RELEASE : COMMIT)
      return result
    } catch (error) {
      if (this.native.inTransaction)
        for (const statement of nested ? [ROLLBACK_TO, RELEASE] : [ROLLBACK]) send(statement)
      throw error
    }
  }

  #prepare(statement: Statement): Run {
    // Some pragmas take effect as they are prepared, so a cached one would do nothing on its next use.
    if (statement.kind === 'other') return this.#prepareScript(statement.sql) ?? this.native.prepare(statement)
    const cached = this.statements.get(statement.sql)
    if (cached && hasSameResultOptions(cached.statement, statement)) return cached.run
    const isSelect = !statement.raw && statement.sql.startsWith('select')
    const run = isSelect ? prepareWithGenericPlan(this.native, statement) : this.native.prepare(statement)
    return this.statements.set(statement.sql, { statement, run }).run
  }

  /**
   * Prepares SQL that has several statements, or none, to run atomically as on PostgreSQL. Undefined for one statement.
   */
  #prepareScript(sql: string): Run | undefined {
    const { native } = this
    const statements = normalizeStatements(sql)
    if (statements.length === 1) return undefined
    return (parameters) => {
      if (parameters.length > 0) throw new Error('SQL with parameters must be exactly one statement')
      if (managesTransactions(statements)) runAsWritten(native, sql, this.#host.settings.waitTimeoutMs)
      else {
        this.#atomically(
          (statement) => native.exec(statement.sql),
          () => native.exec(sql),
        )
      }
      return { rows: [], changes: 0 }
    }
  }
}
