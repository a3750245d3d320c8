import { ConnectionError, type Database, isError, MigrationError } from '@joinery/database'
import { type Command, describeCommand } from '../commands/command.ts'
import type { Step } from '../commands/steps.ts'
import type { LockWait } from '../ddl/adapter.ts'
import {
  type BlockingChange,
  type Journal,
  MAY_BE_PARTIAL,
  type OpenJournal,
  type PartialMigration,
} from '../ddl/journal.ts'
import { type Entry, findPartial, JOURNAL_TABLE, JournalTable, type Sending } from './journal-table.ts'
import { currentChange, SchemaChange, WRITES } from './schema-change.ts'
import { signatureOf } from './signature.ts'
import { isPermanent, StepLog } from './step-log.ts'

/** These steps are one statement, which may take hours, and is worth keeping if it ended after its client had gone. */
const ONE_STATEMENT: readonly Step['kind'][] = ['addIndex', 'addUniqueConstraint']
/** Once these steps have dropped or converted something, they have nothing left to do, and could not do it again. */
const UNREPEATABLE: readonly Step['kind'][] = ['dropTable', 'removeColumns', 'changeColumn']

const roleOf = ({ kind }: Step): Sending['role'] =>
  ONE_STATEMENT.includes(kind) ? 'last' : UNREPEATABLE.includes(kind) ? 'last if permanent' : 'part'

export class MysqlJournal implements Journal {
  readonly #db: Database
  readonly #onWait: (wait: LockWait) => void

  constructor(db: Database, onWait: (wait: LockWait) => void) {
    this.#db = db
    this.#onWait = onWait
  }

  step(command: Command, steps: readonly Step[], run: (onGathered?: () => void) => Promise<void>): Promise<void> {
    const change = currentChange(this.#db)
    // Each statement of a user's SQL is a step of its own.
    if (!change || steps[0].kind === 'execute') return run()
    const facts = { description: describeCommand(command), signature: signatureOf(steps) }
    if (steps.length === 1) return change.step({ ...facts, role: roleOf(steps[0]) }, run)
    return change.step({ ...facts, role: 'part', isCombined: true }, () => run(() => change.expectLastStatement()))
  }

  code(callback: unknown, run: () => Promise<void>): Promise<void> {
    return currentChange(this.#db)?.code(signatureOf(callback), run) ?? run()
  }

  findPartial(history: string): Promise<PartialMigration | undefined> {
    return findPartial(this.#db, history)
  }

  async open(
    history: string,
    migration: PartialMigration,
    onBlocking?: (change: BlockingChange) => void,
  ): Promise<OpenJournal> {
    const table = await JournalTable.create(this.#db, history, migration)
    const log = new StepLog(this.#db, this.#onWait, { table, entries: await table.read() })
    return new OpenMysqlJournal(new SchemaChange(this.#db, log, { isMigration: true, onBlocking }), table, migration)
  }
}

class OpenMysqlJournal implements OpenJournal {
  readonly #change: SchemaChange
  readonly #table: JournalTable
  readonly #migration: PartialMigration
  readonly #leaveSession: () => void
  /** Why a step that was cut cannot simply be run again. */
  #obstacle: 'unknown outcome' | 'stored values' | undefined

  constructor(change: SchemaChange, table: JournalTable, migration: PartialMigration) {
    this.#change = change
    this.#table = table
    this.#migration = migration
    this.#leaveSession = change.adoptSession()
  }

  async resume(): Promise<void> {
    await this.#settle()
    this.#change.replayLog()
  }

  watchPassing(): () => boolean {
    const { counts } = this.#change
    const { passed, begun } = counts
    return () => counts.passed > passed && counts.begun === begun
  }

  async takeBack(): Promise<void> {
    const { log } = this.#change
    await this.#settle()
    const permanent = log.entries.find(isPermanent)
    if (permanent) throw new MigrationError(`Nothing can take back ${permanent.description}.`)
    await log.undoFrom(0)
  }

  async #settle(): Promise<void> {
    const { log } = this.#change
    const isSettled = await log.settleLastStep().catch((error) => {
      if (error instanceof MigrationError) this.#obstacle = 'stored values'
      throw error
    })
    if (!isSettled) {
      this.#obstacle = 'unknown outcome'
      throw new MigrationError(
        `It was cut at ${log.entries.at(-1)?.description}, and nothing tells how much of that ran.`,
      )
    }
    if (openCodeIn(log.entries)[0]?.isUnguarded && log.entries.at(-1)?.kind !== 'writes') log.add(WRITES)
  }

  async finish(): Promise<void> {
    this.#change.checkComplete()
    this.#change.log.forgetFrom(0)
    await this.#change.log.write()
  }

  describeRemains({ inTransaction }: { inTransaction: boolean }): string | undefined {
    const { log, undoFailure, hasDiverged } = this.#change
    const { entries } = log
    if (undoFailure instanceof ConnectionError || (entries.at(-1)?.sending && !this.#obstacle)) return MAY_BE_PARTIAL
    if (entries.length === 0) return undefined
    const { version, direction } = this.#migration
    const again = direction === 'up' ? 'migrate again' : 'roll back again'

    const erase = `delete from ${JOURNAL_TABLE} where version = '${version}'`
    const [code, ...inCode] = openCodeIn(entries)
    const cannotResume =
      hasDiverged ||
      this.#obstacle ||
      entries.some(({ kind, isCombined }) => kind === 'remains' && isCombined) ||
      (inTransaction && inCode.some(({ kind }) => kind === 'writes'))
    const advice =
      this.#obstacle === 'unknown outcome'
        ? `Undo by hand whatever that statement did, run \`${erase} and position = ${entries.length - 1}\`, and ${again}.`
        : cannotResume
          ? `To start it afresh, undo that by hand or make it safe to repeat, run \`${erase}\`, and ${again}.`
          : `To go on from there, mend what failed and ${again}. ` +
            (code && !inTransaction
              ? 'Its code will run from its start.'
              : 'Leave the steps that are done as they are.')
    return `${this.#whyKept(inTransaction)}${listDone(entries)} ${advice}`
  }

  #whyKept(inTransaction: boolean): string {
    const { log, undoFailure } = this.#change
    if (!inTransaction) return 'It has transaction: false, so what it did before that is kept.'
    if (isError(undoFailure)) return `It is partly done, and undoing it failed: ${undoFailure.message}`
    const permanent = log.entries.find(isPermanent)
    return `It is partly done${permanent ? `, because MySQL cannot take back ${permanent.description}` : ''}.`
  }

  async close(): Promise<void> {
    this.#leaveSession()
    // An empty table that is left behind does no harm, and the next migration drops it.
    await this.#table.dropIfEmpty().catch(() => {})
  }
}

/** The entry of the code that had not finished, if there is one, and those after it. */
function openCodeIn(entries: readonly Entry[]): readonly Entry[] {
  const at = entries.findIndex(({ kind, end = Infinity }) => kind === 'code' && end > entries.length)
  return at < 0 ? [] : entries.slice(at)
}

function listDone(entries: readonly Entry[]): string {
  const done = entries
    .filter(({ undo }) => undo.length > 0)
    .map(({ kind, description, done }) => (kind === 'remains' || !done ? `part of ${description}` : description))
    .filter((description, at, all) => description !== all[at - 1])
  const shown = done.length > 10 ? [...done.slice(0, 3), `${done.length - 8} more`, ...done.slice(-5)] : done
  return shown.length > 0 ? ` Done: ${shown.join('; ')}.` : ''
}
