import type { Engine, Session } from '@joinery/database'
import type { Definition } from '../../declarations/definition.ts'
import type { Mapping } from '../../mapping/mapping.ts'
import type { Lock } from '../../sql/write-dialect.ts'
import type { Model } from '../../types/forward.ts'
import { lockStatements, needsLocks } from '../../writing/locks.ts'
import { ownTransaction } from '../../writing/own-transaction.ts'
import type { UnitOfWork } from '../../writing/unit-of-work.ts'
import { RecordsInHand } from './in-hand.ts'
import { isJoinTable, type KeyedRows, parentOf, RowKeys, referencesFrom } from './references.ts'

// A write locks all its parents before any row of its own, as a collection's edit locks its owner before the members.
// On MySQL a foreign key would otherwise share the parent's lock first, and two writers that share it could not both
// update it. Every call takes these locks in one order: parents' parents first, then by table, then by key.

const MOST_RESTARTS = 20
const RESTART = Symbol('a row has moved to a parent that is not locked')

/** How many generations of counted or touched parents are above a model. */
function depthOf(model: Definition, below: readonly string[] = []): number {
  const path = [...below, model.table]
  const depths = referencesFrom(model).map((reference) => {
    const parent = parentOf(reference.association)
    if (isJoinTable(reference) || (parent && path.includes(parent.table))) return 0
    return 1 + (parent ? depthOf(parent, path) : 0)
  })
  return Math.max(0, ...depths)
}

function inLockOrder(rows: readonly KeyedRows[]): KeyedRows[] {
  if (rows.length < 2) return [...rows]
  const nameOf = ({ mapping, key }: KeyedRows): string => `${mapping.table.name} ${key.column}`
  return rows.toSorted(
    (a, b) => depthOf(a.mapping.model) - depthOf(b.mapping.model) || (nameOf(a) < nameOf(b) ? -1 : 1),
  )
}

export const rowLock = ({ key, keys }: KeyedRows): Lock => ({
  is: 'rows',
  strength: 'update',
  column: key,
  key,
  values: keys,
})

/** What a call of several writes, such as an edit of a collection, has made ready for them. */
export interface Call {
  readonly locked: RowKeys
  readonly inHand: RecordsInHand
}

/** For each transaction, its calls by their savepoints. */
const calls = new WeakMap<Session, Map<Session, Call>>()

function openCalls({ session }: Engine): Call[] {
  const all = session && calls.get(session.root)
  for (const each of all?.keys() ?? []) if (!each.isOpen) all?.delete(each)
  return [...(all?.values() ?? [])]
}

/** It must be asked inside the call's own transaction or savepoint. */
export function currentCall(engine: Engine): Call {
  const session = engine.session as Session
  const all = calls.get(session.root) ?? new Map<Session, Call>()
  const call = all.get(session) ?? { locked: new RowKeys(), inHand: new RecordsInHand() }
  calls.set(session.root, all.set(session, call))
  return call
}

/** These records and their parents, and those that the calls around the write have in hand. */
export const recordsToFollow = ({ view }: Mapping, records: readonly Model[]): RecordsInHand[] => [
  new RecordsInHand().add(records),
  ...openCalls(view.engine).map((call) => call.inHand),
]

interface RunOptions {
  readonly unit?: UnitOfWork | undefined
  readonly mayMove?: boolean
}

/** The locks of one write, which starts again when it finds that it needs more. */
export class ParentLocks {
  readonly rows = new RowKeys()
  readonly #mapping: Mapping
  #restarts = 0
  #canRestart = false

  constructor(mapping: Mapping) {
    this.#mapping = mapping
  }

  /**
   * Runs `work` all or nothing, and again after each `restart`. Within a unit, a failure takes the whole unit back, so
   * the work needs a savepoint only to start again: where `mayMove` says that its parents depend on what it reads.
   */
  async run<T>(work: () => Promise<T>, { unit, mayMove = true }: RunOptions = {}): Promise<T> {
    if (unit && !(mayMove && needsLocks(this.#mapping))) return work()
    this.#canRestart = true
    for (; ; this.#restarts++) {
      try {
        return await ownTransaction(this.#mapping.view.engine, work)
      } catch (error) {
        if (error !== RESTART) throw error
      }
    }
  }

  /** Undoes the work so far and gives up its locks, unless that has been done too often. */
  restart(): void {
    if (this.#canRestart && this.#restarts < MOST_RESTARTS) throw RESTART
  }

  /** Locks the parents that `read` finds. They may change until then, so the result is that of a second read. */
  async takeFor<T extends { readonly parents: RowKeys }>(read: (options: { lock: boolean }) => Promise<T>): Promise<T> {
    if (!needsLocks(this.#mapping)) return read({ lock: true })
    if (this.#restarts === 0) this.rows.addAll((await read({ lock: false })).parents)
    await this.acquire()
    const found = await read({ lock: true })
    await this.require(found.parents)
    return found
  }

  /** To take one more lock would break their order, so the work starts again with all of them. */
  async require(parents: RowKeys, { mayRestart = true } = {}): Promise<void> {
    if (!needsLocks(this.#mapping) || parents.groups.every((rows) => this.rows.has(rows))) return
    this.rows.addAll(parents)
    if (mayRestart) this.restart()
    await this.acquire()
  }

  /** Those of the rows that no call around this write has locked. */
  get missing(): KeyedRows[] {
    const open = openCalls(this.#mapping.view.engine)
    return this.rows.groups.filter((rows) => !open.some(({ locked }) => locked.has(rows)))
  }

  async acquire(): Promise<void> {
    // Within one statement, MySQL locks a row that it finds by its key while it still plans, and so before all others.
    const statements = inLockOrder(this.missing).flatMap((rows) => lockStatements(this.#mapping, [rowLock(rows)]))
    if (statements.length > 0) await this.#mapping.view.engine.batch(statements)
  }
}

/** Locks the parents that the later writes of the current call will need. With `mayMove`, they may change until then. */
export async function lockAhead(
  mapping: Mapping,
  find: (options: { lock: boolean }) => Promise<RowKeys>,
  { mayMove = true } = {},
): Promise<void> {
  if (!needsLocks(mapping)) return
  const locks = new ParentLocks(mapping)
  locks.rows.addAll(await find({ lock: false }))
  if (locks.missing.length === 0) return
  if (!mayMove) await locks.acquire()
  else {
    await locks.run(async () => {
      await locks.acquire()
      // A row that is not locked could still get another parent, as one that has none takes no lock that is held here.
      await locks.require(await find({ lock: true }))
    })
  }
  currentCall(mapping.view.engine).locked.addAll(locks.rows)
}
