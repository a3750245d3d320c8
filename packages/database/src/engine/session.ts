import type { Awaitable } from '../basics/awaitable.ts'
import { TransactionError } from '../basics/errors.ts'
import {
  ALREADY_SENT,
  type Connection,
  control,
  type Dialect,
  type Executor,
  type Isolation,
  NO_PARAMETERS,
  type Result,
  type SessionState,
  type Statement,
  type Step,
  type Withdraw,
} from '../driver/driver.ts'
import { endedEarlyError } from '../driver/statement-errors.ts'
import { Turns } from '../driver/turns.ts'
import type { Catalogs } from './catalog.ts'

export interface SessionHost {
  readonly dialect: Dialect
  readonly waitTimeoutMs: number
  schemaChanged(): void
}

export interface BeginOptions {
  readonly isolation?: Isolation | undefined
  readonly sandbox?: boolean
}

const guard = (sql: string): Step => ({ statement: { ...control(sql), silent: true }, parameters: NO_PARAMETERS })
const GUARD = guard('savepoint joinery_statement')
const UNGUARD = guard('release savepoint joinery_statement')
const RECOVER = guard('rollback to savepoint joinery_statement')

/**
 * A span of work on one held connection. At depth 0 the connection is only held, depth 1 is a transaction, and deeper
 * ones are savepoints. A session has one open child at most, and its own statements wait while it has: otherwise the
 * child's rollback would take them along.
 */
export class Session implements Executor {
  readonly depth: number
  readonly sandbox: boolean
  /** The transaction that this session is part of; itself at depths 0 and 1. */
  readonly root: Session
  /** On the root: the transaction's own view of the schema, once it has changed it. */
  catalogs: Catalogs | undefined
  readonly #host: SessionHost
  readonly #connection: Connection
  readonly #parent: Session | undefined
  readonly #isolation: Isolation | undefined
  readonly #turns: Turns
  readonly #guarded: boolean
  #stage: 'open' | 'finishing' | 'committed' | 'rolled back' = 'open'
  #child: Session | undefined
  #withdraw: Withdraw = ALREADY_SENT
  #undo: (() => void)[] = []
  #afterCommit: (() => unknown)[] = []
  #statements = 0
  #left = false

  constructor(host: SessionHost, connection: Connection, parent?: Session, options: BeginOptions = {}) {
    this.#host = host
    this.#connection = connection
    this.#parent = parent
    this.depth = parent ? parent.depth + 1 : 0
    this.root = parent && parent.depth > 0 ? parent.root : this
    this.#isolation = options.isolation ?? (parent ? parent.#isolation : undefined)
    this.sandbox = options.sandbox === true
    this.#guarded = this.sandbox && host.dialect.errorsAbortTransactions
    let seen = -1
    this.#turns = new Turns({
      ms: host.waitTimeoutMs,
      extend: () => {
        const working = connection.busy || seen !== this.root.#statements
        seen = this.root.#statements
        return working && this.depth > 0
      },
      error: () =>
        new TransactionError(
          `Waited ${host.waitTimeoutMs} ms for a nested transaction to finish. It may itself be waiting for work that ` +
            'began outside it. Begin that work inside the nested transaction, or await it first.',
        ),
    })
  }

  get state(): SessionState {
    return this.#connection.state
  }

  /** The level in force: the one that was asked for, or else the server's. */
  get isolation(): Isolation | undefined {
    return this.#isolation ?? this.state.isolation
  }

  get isOpen(): boolean {
    return this.#stage === 'open'
  }

  get connectionInTransaction(): boolean {
    return this.#connection.inTransaction
  }

  /** Whether this is `other`, or a savepoint at any depth within it. */
  isWithin(other: Session): boolean {
    return this === other || (this.#parent?.isWithin(other) ?? false)
  }

  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result> {
    if (this.#guarded) return this.#guardedBatch([{ statement, parameters }]).then((results) => results[0])
    return this.#whenFree(() => this.#connection.execute(statement, parameters))
  }

  batch(steps: readonly Step[]): Awaitable<Result[]> {
    return this.#guarded ? this.#guardedBatch(steps) : this.#whenFree(() => this.#connection.batch(steps))
  }

  /** Opens a transaction or savepoint within this session. */
  async begin(options: BeginOptions): Promise<Session> {
    this.#checkOpen()
    await this.#turns.take()
    const child = new Session(this.#host, this.#connection, this, options)
    try {
      this.#checkUsable()
      this.#child = child
      const sql = this.depth === 0 ? this.#host.dialect.beginSql(options.isolation) : `savepoint ${child.#name}`
      child.#withdraw = await this.#connection.defer(control(sql))
      return child
    } catch (error) {
      child.#leave()
      throw error
    }
  }

  /** Commits, or rolls back and throws. Gives the after-commit callbacks that are now due. */
  async commit(): Promise<(() => unknown)[]> {
    try {
      this.#checkOpen()
      this.#stage = 'finishing'
      await this.#turns.take()
      this.#checkUsable()
      if (!this.#withdraw()) await (this.depth === 1 ? this.#send('commit') : this.#release())
      if (this.#rolledBack) throw this.#lateError()
    } catch (error) {
      await this.rollback()
      throw error
    }
    this.#stage = 'committed'
    const [undo, due] = [this.#undo.splice(0), this.#afterCommit.splice(0)]
    this.#leave()
    if (this.depth === 1) return due
    for (const step of undo) this.#parent?.onRollback(step)
    for (const callback of due) this.#parent?.afterCommit(callback)
    return []
  }

  /** Never throws: the error that led here matters more, and a connection that cannot roll back is discarded. */
  async rollback(): Promise<void> {
    if (this.#stage === 'committed') return
    // A transaction that a failed savepoint has doomed is still open in the database.
    const alreadyUndone = this.depth === 1 ? this.#left || this.#parentRolledBack : this.#rolledBack
    this.#abandon()
    try {
      if (!alreadyUndone && this.#connection.inTransaction && !this.#withdraw()) {
        await this.#send(this.depth === 1 ? 'rollback' : `rollback to savepoint ${this.#name}`)
        if (this.depth > 1 && !this.#parentRolledBack) await this.#release()
      }
    } catch {
      // The rows of this savepoint may still be there, so nothing around it may commit.
      this.root.#abandon()
    } finally {
      // What the catalog and the prepared statements learned inside the savepoint may be untrue now.
      if (this.depth > 1 && this.root.catalogs) {
        this.root.catalogs = this.root.catalogs.renewed()
        this.#host.schemaChanged()
      }
      this.#leave()
    }
  }

  /** Ends a session of depth 0, and hands the connection back. */
  release(): void {
    if (this.#rolledBack) return
    this.#abandon()
    this.#connection.release()
  }

  /** Registers a change to memory that a rollback must take back. Call it in the same tick as the change. */
  onRollback(undo: () => void): void {
    if (this.depth === 0) return
    if (this.#rolledBack) undo()
    else if (this.#stage === 'committed') this.#parent?.onRollback(undo)
    else this.#undo.push(undo)
  }

  /** Queues a callback for the commit. False means that the commit has happened, or that there is none to wait for. */
  afterCommit(callback: () => unknown): boolean {
    if (this.depth === 0) return false
    if (this.#stage === 'committed') return this.#parent?.afterCommit(callback) ?? false
    if (!this.#rolledBack) this.#afterCommit.push(callback)
    return true
  }

  get #name(): string {
    return `joinery_${this.depth - 1}`
  }

  get #rolledBack(): boolean {
    return this.#stage === 'rolled back'
  }

  get #parentRolledBack(): boolean {
    return this.#parent ? this.#parent.#rolledBack : false
  }

  #send(sql: string): Awaitable<Result> {
    return this.#connection.execute(control(sql), NO_PARAMETERS)
  }

  #release(): Awaitable<unknown> {
    return this.#connection.defer(control(`release savepoint ${this.#name}`))
  }

  #whenFree<T>(work: () => Awaitable<T>): Awaitable<T> {
    this.#checkOpen()
    const checked = (): Awaitable<T> => {
      this.#checkUsable()
      return work()
    }
    return this.#turns.free ? checked() : this.#turns.inTurn(checked)
  }

  // Code under test expects to go on after a failed statement, as it can outside a transaction.
  async #guardedBatch(steps: readonly Step[]): Promise<Result[]> {
    this.#checkOpen()
    return this.#turns.inTurn(async () => {
      this.#checkUsable()
      const withdraw = await this.#connection.defer(GUARD.statement)
      try {
        this.#checkUsable()
        const results = await this.#connection.batch(steps)
        if (!this.#rolledBack) await this.#connection.defer(UNGUARD.statement)
        return results
      } catch (error) {
        if (!this.#rolledBack && !withdraw())
          await Promise.resolve(this.#connection.batch([RECOVER, UNGUARD])).catch(() => {})
        throw error
      }
    })
  }

  #abandon(): void {
    if (this.#child) this.#child.#abandon()
    this.#stage = 'rolled back'
    this.#afterCommit = []
    for (const undo of this.#undo.splice(0).reverse()) undo()
  }

  #leave(): void {
    const parent = this.#parent
    if (this.catalogs) this.#host.schemaChanged()
    this.catalogs = undefined
    if (!parent || this.#left) return
    this.#left = true
    parent.#child = undefined
    parent.#turns.give()
  }

  #checkOpen(): void {
    if (this.#stage !== 'open') throw this.#lateError()
  }

  #checkUsable(): void {
    if (this.#rolledBack) throw this.#lateError()
    if (this.depth > 0 && !this.#connection.inTransaction) throw endedEarlyError()
    this.root.#statements++
  }

  #lateError(): TransactionError {
    return new TransactionError(
      `This work belongs to a transaction that has already ${this.#rolledBack ? 'rolled back' : 'ended'}, so it was ` +
        'not run. Await everything inside db.transaction(…), or start background work with db.outsideTransaction(…).',
    )
  }
}
