import { type Database, engineOf, isError, MigrationError, type Session } from '@joinery/database'
import type { BlockingChange } from '../ddl/journal.ts'
import type { Entry, Sending } from './journal-table.ts'
import { countWrites, hasWrittenForGood, tablesWithoutTransactions } from './row-writes.ts'
import { nameOf } from './sql-tokens.ts'
import { type ParsedStatement, userVariablesIn } from './statement-effect.ts'
import { isPermanent, type StepLog } from './step-log.ts'

export interface StepFacts {
  readonly description: string
  readonly signature: string
  /** The role of each of its statements. */
  readonly role: Sending['role']
  readonly isCombined?: boolean
  /** The user variables that its SQL names. */
  readonly variables?: readonly string[]
}

export interface SendOptions {
  /** The statements that take it back, where its targets' definitions do not tell how. */
  readonly undo?: readonly string[] | undefined
  /** Once it has run, its step counts as done, and is never run again. */
  readonly last?: boolean | undefined
}

export const WRITES: Entry = { kind: 'writes', description: 'rows written by its code', done: true, undo: [null] }

/** The sessions that belong to a change, and so may be committed by it. A user's own transaction is not among them. */
const changes = new WeakMap<Session, SchemaChange>()

export function currentChange(db: Database): SchemaChange | undefined {
  const { session } = engineOf(db)
  return session && changes.get(session)
}

/**
 * A migration, or a lone command, as it runs. It stands in for a transaction around changes of the schema: rows are
 * written in a real one, which each such change interrupts, and a failure takes back what the log says was committed.
 */
export class SchemaChange {
  readonly log: StepLog
  readonly onBlocking: ((change: BlockingChange) => void) | undefined
  /** Why the last failure could not be undone, if the undoing itself failed. */
  undoFailure: unknown
  /** This run is not the same as the earlier one, and cannot go on from it. */
  hasDiverged = false
  /** How many steps and callbacks this run has passed over, and how many it has begun. */
  readonly counts = { passed: 0, begun: 0 }
  readonly #db: Database
  /** A migration explains its own failure. A lone command has only its error to say what it left behind. */
  readonly #isMigration: boolean
  /** How many of an earlier run's entries this run has yet to pass. */
  #ahead = 0
  #role: Sending['role'] | undefined
  #isInCode = false
  /** Inside `watchingWrites`: the count of writes when this change last looked. */
  #writes: number | undefined
  #unguardedTables: Promise<string[]> | undefined
  /** The user variables that the passed steps would have set. */
  readonly #lostVariables = new Set<string>()
  /** A failure that left something behind. Even if the user's code catches it, the change must not go on. */
  #failure: { error: unknown } | undefined

  constructor(
    db: Database,
    log: StepLog,
    { isMigration, onBlocking }: { isMigration: boolean; onBlocking?: SchemaChange['onBlocking'] },
  ) {
    this.onBlocking = onBlocking
    this.#db = db
    this.log = log
    this.#isMigration = isMigration
  }

  /** Makes the current session a part of this change, until the returned function is called. */
  adoptSession(): () => void {
    const session = engineOf(this.#db).session as Session
    changes.set(session, this)
    return () => changes.delete(session)
  }

  /** From here on, the steps that the log has are passed over instead of being run. */
  replayLog(): void {
    this.#ahead = this.log.entries.length
  }

  get #position(): number {
    return this.log.entries.length - this.#ahead
  }

  /** The next entry of the earlier run, if there is one. */
  #next(): Entry | undefined {
    if (this.#failure) throw this.#failure.error
    for (; this.log.entries[this.#position]?.kind === 'remains'; this.#ahead--) {
      const { isCombined, description } = this.log.entries[this.#position]
      if (isCombined) this.#diverge(`It stopped between two statements of ${description}, which cannot be resumed.`)
    }
    return this.log.entries[this.#position]
  }

  #diverge(reason: string): never {
    this.hasDiverged = true
    throw new MigrationError(reason)
  }

  #refuseOtherThan({ description }: Entry): never {
    this.#diverge(`It no longer has the steps that were done: ${description} is changed or gone.`)
  }

  /** Throws unless every step has run, or been passed over. */
  checkComplete(): void {
    const next = this.#next()
    if (next) this.#refuseOtherThan(next)
  }

  async transaction<T>(fn: () => Promise<T>): Promise<T> {
    const db = this.#db
    const isOutermost = !engineOf(db).inTransaction
    let start: number | undefined
    let wroteForGood: boolean | undefined
    try {
      return await db.transaction(async () => {
        this.adoptSession()
        await this.#noteWrites()
        start = this.#position
        let committed = (): void => {}
        // This comes first, because a user's callback after it may throw, and what is committed must then stay.
        if (isOutermost) {
          await db.afterCommit(() => {
            committed()
            start = undefined
          })
        }
        const value = await fn().catch(async (error) => {
          if (isOutermost && (await this.#unguardedTables)?.length)
            wroteForGood = await hasWrittenForGood(db).catch(() => true)
          throw error
        })
        if (isOutermost) committed = await this.log.write()
        return value
      })
    } catch (error) {
      // While an earlier run's entries lie ahead, this run has done nothing.
      if (start !== undefined && this.#ahead === 0) await this.#takeBack(start, error, wroteForGood)
      throw error
    }
  }

  /** `wroteForGood` is known only for a whole transaction, in a database that has tables without transactions. */
  async #takeBack(start: number, error: unknown, wroteForGood: boolean | undefined): Promise<void> {
    const { log } = this
    log.rollBackTo(start)
    this.undoFailure = undefined
    try {
      if (log.entries.length > start) await log.settleLastStep()
      if (wroteForGood !== undefined) {
        if (wroteForGood) log.add(WRITES)
        for (const [at, { isUnguarded }] of log.entries.entries())
          if (isUnguarded && at >= start) log.change({ isUnguarded: false }, at)
        await log.commit()
      }
      await log.undoFrom(start)
      await this.#ignoreWrites()
    } catch (failure) {
      this.undoFailure = failure
    }
    const left = log.entries.slice(start).filter(({ undo }) => undo.length > 0)
    if (left.length === 0 || this.#failure) return
    this.#failure = { error }
    if (!this.#isMigration && isError(error))
      error.message += ` It is partly done, because MySQL cannot roll back ${(left.find(isPermanent) ?? left[0]).description}.`
  }

  async step(
    { description, signature, role, isCombined, variables = [] }: StepFacts,
    run: () => Promise<void>,
  ): Promise<void> {
    await this.#noteWrites()
    const next = this.#next()
    if (next) {
      if (next.signature !== signature || !next.done) this.#refuseOtherThan(next)
      for (const name of variables) this.#lostVariables.add(name)
      this.hasDiverged = false
      this.#ahead--
      this.counts.passed++
      return
    }
    this.counts.begun++
    this.log.add({ kind: 'step', description, signature, isCombined, done: false, undo: [] })
    this.#role = role
    try {
      await run()
    } finally {
      this.#role = undefined
    }
    if (!this.log.entries.at(-1)?.done) {
      this.log.change({ done: true })
      if (this.log.isLastCommitted) await this.log.commit()
    }
    await this.#ignoreWrites()
  }

  /** Notes that the current step has one statement left. */
  expectLastStatement(): void {
    this.#role = 'last'
  }

  /** Sends a statement of the current step. `run` returns the number of rows that it changed. */
  async send(statement: ParsedStatement, run: () => Promise<number>, { undo, last }: SendOptions = {}): Promise<void> {
    const { effect, tokens } = statement
    this.#checkVariables(statement)
    const role = last && !this.log.entries.at(-1)?.isCombined ? 'last' : (this.#role ?? 'part')
    if (effect === 'definition' || effect === 'opaque') return this.log.send(statement, { role, undo }, run)
    if (effect === 'rows') {
      const unguarded = await this.#findUnguardedTables()
      if (unguarded.length > 0 && tokens.some((token) => unguarded.includes(nameOf(token).toLowerCase())))
        return this.log.send(statement, { role: role === 'last' ? role : 'part', undo }, run)
      if ((await run()) > 0) this.log.addUndo(undo?.map((sql) => ({ sql })))
      return
    }
    // A SELECT may call a function that writes.
    const writes = await countWrites(this.#db)
    await run()
    if ((await countWrites(this.#db)) > writes) this.log.addUndo(undefined)
    else if (undo) this.log.addUndo(undo.map((sql) => ({ sql })))
  }

  /** A variable that a passed step would have set is NULL on this connection, and SQL would take that in silence. */
  #checkVariables({ head, tokens }: ParsedStatement): void {
    const names = userVariablesIn(tokens)
    const assigned = head.startsWith('set @') ? names.shift() : undefined
    const lost = names.find((name) => this.#lostVariables.has(name))
    if (lost) this.#diverge(`It needs the variable ${lost}, which was set on the connection of the earlier run.`)
    if (assigned) this.#lostVariables.delete(assigned)
  }

  /** Runs a user's code. It can be run again from its start only if all that it did was to run steps. */
  async code(signature: string, run: () => Promise<void>): Promise<void> {
    if (this.#isInCode) return run()
    const { log } = this
    const inTransaction = engineOf(this.#db).inTransaction
    const earlier = this.#next()
    const position = this.#position
    if (earlier) {
      if (earlier.kind !== 'code') this.#refuseOtherThan(earlier)
      if (earlier.end !== undefined && earlier.end <= log.entries.length) {
        if (earlier.signature !== signature) this.#refuseOtherThan(earlier)
        this.#ahead = log.entries.length - earlier.end
        this.counts.passed++
        return
      }
      if (!inTransaction) {
        // As on any database, the code of a migration with `transaction: false` must be safe to repeat.
        log.forgetFrom(position)
        this.#ahead = 0
      } else if (log.entries.slice(position).some(({ kind }) => kind === 'writes'))
        this.#diverge('Its code had written rows when it stopped, and code cannot be resumed midway.')
    }
    const isUnguarded = !inTransaction || (await this.#findUnguardedTables()).length > 0
    if (this.#ahead > 0) {
      log.change({ done: false, end: undefined }, position)
      this.#ahead--
    } else log.add({ kind: 'code', description: 'its code', done: false, undo: [], isUnguarded })
    if (isUnguarded) await log.commit().then(() => this.#ignoreWrites())

    this.counts.begun++
    this.#isInCode = true
    try {
      await run()
      await this.#noteWrites()
    } finally {
      this.#isInCode = false
    }
    this.checkComplete()
    log.change({ done: true, signature, end: log.entries.length, undo: inTransaction ? [] : [null] }, position)
    if (!inTransaction) await log.commit()
  }

  #findUnguardedTables(): Promise<string[]> {
    this.#unguardedTables ??= tablesWithoutTransactions(this.#db)
    return this.#unguardedTables
  }

  /** Runs a transaction's block, where a user's code may write rows that the next change of the schema commits. */
  async watchingWrites<T>(fn: () => Promise<T>): Promise<T> {
    if (this.#writes !== undefined) return fn()
    this.#writes = await countWrites(this.#db)
    try {
      return await fn()
    } finally {
      this.#writes = undefined
    }
  }

  /** Adds an entry if the user's code has written rows by itself, through a model or a query. */
  async #noteWrites(): Promise<void> {
    const before = this.#writes
    await this.#ignoreWrites()
    if (this.#writes === before) return
    const next = this.#next()
    if (next) this.#diverge(`Its code now writes rows before ${next.description}, which is done.`)
    this.log.add(WRITES)
  }

  async #ignoreWrites(): Promise<void> {
    if (this.#writes !== undefined) this.#writes = await countWrites(this.#db)
  }
}
