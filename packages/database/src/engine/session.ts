import type { Awaitable } from '../basics/awaitable.ts'
import { TransactionError } from '../basics/errors.ts'
import {
  ALREADY_SENT,
  type BoundStatement,
  type CancelDeferred,
  type Connection,
  controlStatement,
  type Dialect,
  type Executor,
  type Isolation,
  NO_PARAMETERS,
  type Result,
  type SessionState,
  type Statement,
} from '../driver/driver.ts'
import { Mutex } from '../driver/mutex.ts'
import { endedEarlyError } from '../driver/statement-errors.ts'
import { Catalogs } from './catalog.ts'

export interface SessionHost {
  readonly dialect: Dialect
  readonly waitTimeoutMs: number
}

export interface BeginOptions {
  readonly isolation?: Isolation | undefined
  readonly sandbox?: boolean
  /** For a sandbox: after-commit callbacks run as if it were not there. */
  readonly afterCommit?: boolean | undefined
  /** Called once the transaction or savepoint has committed, before any after-commit callback. */
  readonly onCommit?: (() => void) | undefined
}

const silentStep = (sql: string): BoundStatement => ({
  statement: { ...controlStatement(sql), silent: true },
  parameters: NO_PARAMETERS,
})
const STATEMENT_SAVEPOINT = silentStep('savepoint joinery_statement')
const RELEASE_STATEMENT = silentStep('release savepoint joinery_statement')
const ROLLBACK_STATEMENT = silentStep('rollback to savepoint joinery_statement')

/**
 * A span of work on one held connection. At depth 0 the connection is only held, depth 1 is a transaction, and deeper
 * sessions are savepoints. A session has at most one open child. Its own statements wait while the child is open,
 * because the child's rollback would otherwise undo them.
 */
export class Session implements Executor {
  readonly depth: number
  readonly sandbox: boolean
  /** The outermost transaction of this session. At depths 0 and 1, the root is the session itself. */
  readonly root: Session
  /** Set on the root once the transaction has changed the schema, which only this transaction can see. */
  catalogs: Catalogs | undefined
  /** On the root: what must forget its catalog again when this transaction's changes of the schema stay or go. */
  #onSchemaChange: Set<() => void> | undefined
  readonly #host: SessionHost
  readonly #connection: Connection
  readonly #parent: Session | undefined
  readonly #isolation: Isolation | undefined
  readonly #mutex: Mutex
  readonly #savepointPerStatement: boolean
  readonly #runsAfterCommit: boolean
  #stage: 'open' | 'finishing' | 'committed' | 'rolled back' = 'open'
  #child: Session | undefined
  #cancelBegin: CancelDeferred = ALREADY_SENT
  #undo: (() => void)[] = []
  #afterCommit: (() => unknown)[] = []
  #statementCount = 0
  #detached = false

  constructor(host: SessionHost, connection: Connection, parent?: Session, options: BeginOptions = {}) {
    this.#host = host
    this.#connection = connection
    this.#parent = parent
    this.depth = parent ? parent.depth + 1 : 0
    this.root = parent && parent.depth > 0 ? parent.root : this
    this.#isolation = options.isolation ?? (parent ? parent.#isolation : undefined)
    this.sandbox = options.sandbox === true
    this.#runsAfterCommit = this.sandbox && options.afterCommit === true
    this.#savepointPerStatement = this.sandbox && host.dialect.errorsAbortTransactions
    let seen = -1
    this.#mutex = new Mutex({
      ms: host.waitTimeoutMs,
      extend: () => {
        const working = connection.busy || seen !== this.root.#statementCount
        seen = this.root.#statementCount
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

  /** The isolation level in force: the requested level, or else the server's default. */
  get isolation(): Isolation | undefined {
    return this.#isolation ?? this.state.isolation
  }

  get isOpen(): boolean {
    return this.#stage === 'open'
  }

  get joined(): Connection['joined'] {
    return this.#connection.joined
  }

  get connectionInTransaction(): boolean {
    return this.#connection.inTransaction
  }

  /**
   * The session at whose commit a callback queued now would run, or undefined if it would run at once. A sandbox that
   * drops callbacks gives itself, since it never commits.
   */
  get transactionToCommit(): Session | undefined {
    if (this.depth === 0 || (this.#runsAfterCommit && !this.#rolledBack)) return undefined
    if (this.#stage === 'committed') return this.#parent?.transactionToCommit
    return this.sandbox || this.#isOutermost ? this : this.#parent?.transactionToCommit
  }

  /** This session if it is a sandbox, or else the nearest sandbox around it. */
  get nearestSandbox(): Session | undefined {
    return this.sandbox ? this : this.#parent?.nearestSandbox
  }

  /** Whether this is `other`, or a savepoint at any depth within it. */
  isWithin(other: Session): boolean {
    return this === other || (this.#parent?.isWithin(other) ?? false)
  }

  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result> {
    if (this.#savepointPerStatement)
      return this.#batchInSavepoint([{ statement, parameters }]).then((results) => results[0])
    return this.#whenFree(() => this.#connection.execute(statement, parameters))
  }

  batch(steps: readonly BoundStatement[]): Awaitable<Result[]> {
    return this.#savepointPerStatement
      ? this.#batchInSavepoint(steps)
      : this.#whenFree(() => this.#connection.batch(steps))
  }

  /** Opens a transaction or savepoint within this session. */
  async begin(options: BeginOptions): Promise<Session> {
    this.#checkOpen()
    await this.#mutex.lock()
    const child = new Session(this.#host, this.#connection, this, options)
    try {
      this.#checkUsable()
      this.#child = child
      child.#cancelBegin = await this.#connection.defer(controlStatement(child.#beginSql))
      return child
    } catch (error) {
      child.#detachFromParent()
      throw error
    }
  }

  /**
   * Commits the work so far, runs `fn` with the same connection outside any transaction, and then begins the transaction
   * and its savepoints again. A migration does this around each statement that the database could not roll back.
   */
  async interrupt<T>(fn: (held: Session) => Promise<T>): Promise<T> {
    this.#checkOpen()
    return this.#mutex.runExclusive(async () => {
      this.#checkUsable()
      await this.#connection.execute(silentStep('commit').statement, NO_PARAMETERS)
      try {
        return await fn(new Session(this.#host, this.#connection))
      } finally {
        // If this fails, the transaction refuses every later statement.
        await this.#beginAgain().catch(() => {})
      }
    })
  }

  async #beginAgain(): Promise<void> {
    if (this.#parent && this.depth > 1) await this.#parent.#beginAgain()
    this.#undo = []
    this.#cancelBegin = await this.#connection.defer(silentStep(this.#beginSql).statement)
  }

  /** Commits, or rolls back and throws. Returns the after-commit callbacks that the caller must now run. */
  async commit(): Promise<(() => unknown)[]> {
    try {
      this.#checkOpen()
      this.#stage = 'finishing'
      await this.#mutex.lock()
      this.#checkUsable()
      if (!this.#cancelBegin()) await (this.depth === 1 ? this.#send('commit') : this.#releaseSavepoint())
      if (this.#rolledBack) throw this.#alreadyEndedError()
    } catch (error) {
      await this.rollback()
      throw error
    }
    this.#stage = 'committed'
    const [undo, callbacks] = [this.#undo.splice(0), this.#afterCommit.splice(0)]
    this.#detachFromParent()
    for (const step of undo) this.#parent?.onRollback(step)
    if (this.#isOutermost) return callbacks
    for (const callback of callbacks) this.#parent?.afterCommit(callback)
    return []
  }

  /** Never throws: the error that caused the rollback matters more, and a connection that fails here is discarded. */
  async rollback(): Promise<void> {
    if (this.#stage === 'committed') return
    // A transaction that was marked as rolled back after a savepoint failed is still open in the database.
    const alreadyUndone = this.depth === 1 ? this.#detached || this.#parentRolledBack : this.#rolledBack
    this.#markRolledBack()
    try {
      if (!alreadyUndone && this.#connection.inTransaction && !this.#cancelBegin()) {
        await this.#send(this.depth === 1 ? 'rollback' : `rollback to savepoint ${this.#savepointName}`)
        if (this.depth > 1 && !this.#parentRolledBack) await this.#releaseSavepoint()
      }
    } catch {
      // This savepoint's rows may still be there, so the enclosing transaction must not commit.
      this.root.#markRolledBack()
    } finally {
      // What the catalog and the prepared statements learned inside the savepoint may be untrue now.
      if (this.depth > 1 && this.root.catalogs) {
        this.root.catalogs = new Catalogs()
        for (const forget of this.root.#onSchemaChange ?? []) forget()
      }
      this.#detachFromParent()
    }
  }

  /** Ends a session of depth 0, and hands the connection back. */
  release(): void {
    if (this.#rolledBack) return
    this.#markRolledBack()
    this.#connection.release()
  }

  /** Gives the transaction catalogs of its own after DDL. `forget` is called when others see the change, or it is undone. */
  changedSchema(forget: () => void): void {
    if (this.depth === 0) return
    this.root.catalogs = new Catalogs()
    this.root.#onSchemaChange = (this.root.#onSchemaChange ?? new Set<() => void>()).add(forget)
  }

  /** Registers a function that undoes an in-memory change on rollback. Call this in the same tick as the change. */
  onRollback(undo: () => void): void {
    if (this.depth === 0) return
    if (this.#rolledBack) undo()
    else if (this.#stage === 'committed') this.#parent?.onRollback(undo)
    else this.#undo.push(undo)
  }

  /** Queues a callback for after the commit. Returns false if the commit is past, or there is no transaction. */
  afterCommit(callback: () => unknown): boolean {
    if (this.#rolledBack) return this.depth > 0
    if (this.depth === 0 || this.#runsAfterCommit) return false
    if (this.#stage === 'committed') return this.#parent?.afterCommit(callback) ?? false
    this.#afterCommit.push(callback)
    return true
  }

  /** Whether this is the program's outermost transaction, whose commit runs the after-commit callbacks. */
  get #isOutermost(): boolean {
    return this.depth === 1 || (this.#parent ? this.#parent.#runsAfterCommit : false)
  }

  get #beginSql(): string {
    return this.depth === 1 ? this.#host.dialect.beginSql(this.#isolation) : `savepoint ${this.#savepointName}`
  }

  get #savepointName(): string {
    return `joinery_${this.depth - 1}`
  }

  get #rolledBack(): boolean {
    return this.#stage === 'rolled back'
  }

  get #parentRolledBack(): boolean {
    return this.#parent ? this.#parent.#rolledBack : false
  }

  #send(sql: string): Awaitable<Result> {
    return this.#connection.execute(controlStatement(sql), NO_PARAMETERS)
  }

  #releaseSavepoint(): Awaitable<unknown> {
    return this.#connection.defer(controlStatement(`release savepoint ${this.#savepointName}`))
  }

  #whenFree<T>(work: () => Awaitable<T>): Awaitable<T> {
    this.#checkOpen()
    const checked = (): Awaitable<T> => {
      this.#checkUsable()
      return work()
    }
    return this.#mutex.isFree ? checked() : this.#mutex.runExclusive(checked)
  }

  // In a sandbox, each statement gets its own savepoint, because the code under test expects to carry on after a failed
  // statement, as it can outside a transaction.
  async #batchInSavepoint(steps: readonly BoundStatement[]): Promise<Result[]> {
    this.#checkOpen()
    return this.#mutex.runExclusive(async () => {
      this.#checkUsable()
      const cancelSavepoint = await this.#connection.defer(STATEMENT_SAVEPOINT.statement)
      try {
        this.#checkUsable()
        const results = await this.#connection.batch(steps)
        if (!this.#rolledBack) await this.#connection.defer(RELEASE_STATEMENT.statement)
        return results
      } catch (error) {
        if (!this.#rolledBack && !cancelSavepoint())
          await Promise.resolve(this.#connection.batch([ROLLBACK_STATEMENT, RELEASE_STATEMENT])).catch(() => {})
        throw error
      }
    })
  }

  #markRolledBack(): void {
    if (this.#child) this.#child.#markRolledBack()
    this.#stage = 'rolled back'
    this.#afterCommit = []
    for (const undo of this.#undo.splice(0).reverse()) undo()
  }

  #detachFromParent(): void {
    const parent = this.#parent
    if (this.#onSchemaChange) for (const forget of this.#onSchemaChange) forget()
    this.catalogs = this.#onSchemaChange = undefined
    if (!parent || this.#detached) return
    this.#detached = true
    parent.#child = undefined
    parent.#mutex.unlock()
  }

  #checkOpen(): void {
    if (this.#stage !== 'open') throw this.#alreadyEndedError()
  }

  #checkUsable(): void {
    if (this.#rolledBack) throw this.#alreadyEndedError()
    if (this.depth > 0 && !this.#connection.inTransaction) throw endedEarlyError(this.#connection.endedBy)
    this.root.#statementCount++
  }

  #alreadyEndedError(): TransactionError {
    return new TransactionError(
      `This work belongs to a transaction that has already ${this.#rolledBack ? 'rolled back' : 'ended'}, so it was ` +
        'not run. Await everything inside db.transaction(…), or start background work with db.outsideTransaction(…).',
    )
  }
}
