import { ConnectionError, type Database, engineOf, MigrationError, StatementInvalid } from '@joinery/database'
import type { LockWait } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import type { Entry, JournalTable, Sending } from './journal-table.ts'
import { retryUntilLocked } from './lock-waiter.ts'
import { allowingZeroDates } from './saved-settings.ts'
import { isSameSnapshot, takeSnapshot } from './snapshot.ts'
import { type ParsedStatement, parseStatement } from './statement-effect.ts'
import { type Undo, undoOf } from './undo.ts'

export const isPermanent = (entry: Entry): boolean => entry.undo.includes(null)

/** The errors for a statement that the server could not read, and for a procedure that does not exist. */
const NEVER_BEGAN = /^(1064|1305)$/

/**
 * What a command or a migration has done so far, and the means to take it back.
 *
 * Entries are written to the table, if there is one, only as the transaction commits. So a change of rows and its entry
 * are kept or lost together. A change of the schema cannot share a transaction with its entry: the entry is committed
 * first, with a snapshot that tells afterwards whether the statement ran.
 */
export class StepLog {
  readonly #db: Database
  readonly #onWait: (wait: LockWait) => void
  readonly #table: JournalTable | undefined
  #entries: Entry[]
  #committed: readonly Entry[]

  constructor(db: Database, onWait: (wait: LockWait) => void, stored?: { table: JournalTable; entries: Entry[] }) {
    this.#db = db
    this.#onWait = onWait
    this.#table = stored?.table
    this.#committed = stored?.entries ?? []
    this.#entries = [...this.#committed]
  }

  get entries(): readonly Entry[] {
    return this.#entries
  }

  get #last(): Entry {
    return this.#entries[this.#entries.length - 1]
  }

  /** Whether the last entry has been committed in some state, and so would outlast a rollback. */
  get isLastCommitted(): boolean {
    return this.#committed.length >= this.#entries.length
  }

  add(entry: Entry): void {
    this.#entries.push(entry)
  }

  change(change: Partial<Entry>, position = this.#entries.length - 1): void {
    this.#entries[position] = { ...this.#entries[position], ...change }
  }

  /** Notes a change that the last entry has made. `undo` is in the order it would run, and missing if there is none. */
  addUndo(undo: readonly Undo[] | undefined): void {
    this.change({ undo: [...this.#last.undo, ...(undo?.toReversed() ?? [null])] })
  }

  forgetFrom(position: number): void {
    this.#entries.length = position
  }

  /** Follows a rollback of the transaction, or of a savepoint that began at `position`. */
  rollBackTo(position: number): void {
    this.#entries = [...this.#entries.slice(0, position), ...this.#committed.slice(position)]
  }

  /** Writes the entries in the open transaction. Call the returned function once that has committed. */
  async write(): Promise<() => void> {
    const entries = [...this.#entries]
    await this.#table?.write(entries, this.#committed)
    return () => {
      this.#committed = entries
    }
  }

  /** Commits the entries and all work so far, and runs `fn` outside the transaction, which then begins again. */
  async commit(fn?: () => Promise<void>): Promise<void> {
    const engine = engineOf(this.#db)
    const committed = await this.write()
    const proceed = async (): Promise<void> => {
      committed()
      await fn?.()
    }
    await (engine.session?.depth ? engine.session.interrupt((held) => engine.within(held, proceed)) : proceed())
  }

  /** Sends a statement that no rollback takes back, as a part of the last entry. */
  async send(
    statement: ParsedStatement,
    { role, undo }: Pick<Sending, 'role' | 'undo'>,
    run: () => Promise<unknown> = () => this.#db.query(statement.sql),
  ): Promise<void> {
    const { sql, targets } = statement
    const before = statement.effect === 'definition' ? await takeSnapshot(this.#db, targets) : undefined
    const sending = { sql, before, undo, role }
    this.change({ done: this.#last.done && role !== 'undo', sending })
    await this.commit(async () => {
      const tables = targets.filter((_, at) => before?.[at]).map(({ name }) => name.replaceAll('`', ''))
      try {
        await (before ? this.#define(statement, tables, run) : run())
      } catch (error) {
        // If this fails too, the entry still says that the statement was sent, and a later run will look again.
        if (!(error instanceof ConnectionError)) await this.#recordFailure(sending, error).catch(() => {})
        throw error
      }
      await this.#record(sending, { ran: true })
    })
  }

  #define({ targets }: ParsedStatement, tables: readonly string[], run: () => Promise<unknown>): Promise<void> {
    const retry = (): Promise<void> => retryUntilLocked(this.#db, { tables, onWait: this.#onWait }, run)
    // A trigger or routine keeps the mode that it was created in, so only a table gets the laxer one.
    return targets[0]?.kind === 'table' ? allowingZeroDates(this.#db, retry) : retry()
  }

  async #recordFailure(sending: Sending, error: unknown): Promise<void> {
    if (sending.before) return this.#record(sending, { ran: false })
    if (error instanceof StatementInvalid && !NEVER_BEGAN.test(`${error.code}`)) this.addUndo(undefined)
    this.change({ sending: undefined })
    await this.commit()
  }

  /** Notes what a statement did. Unless it is known that it `ran`, its targets tell. */
  async #record({ sql, before, undo: given, role }: Sending, { ran }: { ran: boolean }): Promise<void> {
    const statement = parseStatement(sql)
    const after = before && (await takeSnapshot(this.#db, statement.targets))
    if (ran || (before && after && !isSameSnapshot(before, after))) {
      const undo = given?.map((each) => ({ sql: each })) ?? (before && after && undoOf(statement, before, after))
      if (role === 'undo') this.change({ undo: this.#last.undo.slice(0, -1) })
      else this.addUndo(undo)
      // MariaDB may drop some of a statement's tables, and fail at another.
      const isWhole = ran || !/^drop tables? /.test(statement.head) || after?.every((text) => text === null)
      const hasLostValues = !undo && statement.targets[0]?.kind === 'table'
      if (isWhole && (role === 'last' || (role === 'last if permanent' && hasLostValues))) this.change({ done: true })
    }
    this.change({ sending: undefined })
    await this.commit()
  }

  /**
   * Deals with a step that failed or was cut, so that it can run again: takes back as much of it as can be. Returns
   * false if nothing tells whether its last statement ran.
   */
  async settleLastStep(): Promise<boolean> {
    const sending = this.#entries.at(-1)?.sending
    if (sending) {
      if (!(await this.#leavesTrace(sending))) return false
      await this.#record(sending, { ran: false })
    }
    if (this.#entries.at(-1)?.kind === 'step' && !this.#last.done) await this.#undoLast()
    return true
  }

  async #leavesTrace({ sql, before }: Sending): Promise<boolean> {
    const { head, targets, tokens } = parseStatement(sql)
    // Two tables may trade places or rows, and look the same afterwards.
    const swaps = (head.startsWith('rename ') && targets.length > 2) || tokens.some(({ word }) => word === 'exchange')
    return before !== undefined && !(swaps && isSameSnapshot(before, await takeSnapshot(this.#db, targets)))
  }

  /** Takes back the entries from `position` on, unless one of them is permanent. */
  async undoFrom(position: number): Promise<void> {
    if (this.#entries.slice(position).some((entry) => isPermanent(entry) || entry.sending)) return
    while (this.#entries.length > position) await this.#undoLast()
  }

  async #undoLast(): Promise<void> {
    const { description, undo: all } = this.#last
    for (const guard of all.slice(all.lastIndexOf(null) + 1).flatMap((undo) => undo?.guards ?? [])) {
      if ((await silentQuery(this.#db, guard)).length === 0) continue
      throw new MigrationError(`Undoing ${description} would drop values that have been stored since.`)
    }
    for (let undo = this.#last.undo.at(-1); undo; undo = this.#last.undo.at(-1)) await this.#runUndo(undo)
    if (isPermanent(this.#last)) this.change({ kind: 'remains', done: true })
    else this.#entries.pop()
    await this.commit()
  }

  async #runUndo({ sql }: Undo): Promise<void> {
    const statement = parseStatement(sql)
    if (statement.effect === 'definition' || statement.effect === 'opaque') {
      const { done } = this.#last
      const count = this.#last.undo.length
      return this.send(statement, { role: 'undo', undo: [] }).catch(async (error) => {
        // A step that is still whole need not be run again.
        if (done && !this.#last.sending && this.#last.undo.length === count) this.change({ done })
        await this.commit()
        throw error
      })
    }
    const committed = await this.#db.transaction(async () => {
      await this.#db.query(sql)
      this.change({ done: false, undo: this.#last.undo.slice(0, -1) })
      return this.write()
    })
    if (!engineOf(this.#db).inTransaction) committed()
  }
}
