import { type BoundStatement, type Database, engineOf, StatementInvalid } from '@joinery/database'
import type { PartialMigration } from '../ddl/journal.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import type { Snapshot } from './snapshot.ts'
import type { Undo } from './undo.ts'

/** The table exists only while a migration runs, or is left partly done. */
export const JOURNAL_TABLE = 'joinery_journal'

/** One thing that a migration has done. Entries are stored as JSON, and a later release may have to read them. */
export interface Entry {
  /**
   * The steps that a user's `code` runs follow its entry, and so do the `writes` that it makes by itself. `remains` are
   * what a failed step left behind.
   */
  readonly kind: 'step' | 'code' | 'writes' | 'remains'
  readonly description: string
  /** Tells whether a later run has the same step, or the same code. */
  readonly signature?: string
  readonly done: boolean
  /** What takes the entry back, to be run from last to first. Null stands for a change that nothing takes back. */
  readonly undo: readonly (Undo | null)[]
  /** The statement that was about to be sent. Only the last entry can have one. */
  readonly sending?: Sending | undefined
  /** For a step: it is several in one, so what remains of it cannot be told from what is still to do. */
  readonly isCombined?: boolean | undefined
  /** For code that is done: the position after its last entry. */
  readonly end?: number
  /** For code: no transaction covers what it writes. */
  readonly isUnguarded?: boolean
}

export interface Sending {
  readonly sql: string
  /** Its targets before it was sent. Missing for a statement that leaves no trace in them. */
  readonly before?: Snapshot | undefined
  /** What takes it back, if the adapter has said so. */
  readonly undo?: readonly string[] | undefined
  /** `last` ends its step, `last if permanent` does so if it drops or converts a table's values, and `undo` is the entry's own last. */
  readonly role: 'last' | 'last if permanent' | 'part' | 'undo'
}

const NO_SUCH_TABLE = '1146'

export async function findPartial(db: Database, history: string): Promise<PartialMigration | undefined> {
  try {
    const first = `select version, direction from ${JOURNAL_TABLE} where history = ? limit 1`
    return (await silentQuery<PartialMigration>(db, first, [history])).at(0)
  } catch (error) {
    // A user with rights on single tables is told that it may not read this one, whether or not it exists.
    if (error instanceof StatementInvalid && (error.code === NO_SUCH_TABLE || error.code === '1142')) return undefined
    throw error
  }
}

/** The stored entries of one migration. */
export class JournalTable {
  readonly #db: Database
  /** The name has its database, since a migration may USE another. */
  readonly #name: string
  readonly #key: readonly string[]

  private constructor(db: Database, name: string, key: readonly string[]) {
    this.#db = db
    this.#name = name
    this.#key = key
  }

  static async create(db: Database, history: string, { version, direction }: PartialMigration): Promise<JournalTable> {
    const [{ current }] = await silentQuery<{ current: string }>(db, 'select database() as current')
    const name = `${engineOf(db).dialect.quote(current)}.${JOURNAL_TABLE}`
    await silentQuery(
      db,
      `create table if not exists ${name} (history varchar(190) not null, version varchar(190) not null,
        direction varchar(4) not null, position int not null, entry longtext not null,
        primary key (history, version, direction, position)) engine InnoDB character set utf8mb4 collate utf8mb4_bin`,
    )
    return new JournalTable(db, name, [history, version, direction])
  }

  async read(): Promise<Entry[]> {
    const all = `select entry from ${this.#name} where history = ? and version = ? and direction = ? order by position`
    return (await silentQuery<{ entry: string }>(this.#db, all, this.#key)).map(({ entry }) => JSON.parse(entry))
  }

  /** Writes how `entries` differ from those that are `stored`, all or nothing. */
  async write(entries: readonly Entry[], stored: readonly Entry[]): Promise<void> {
    const bound = (sql: string, ...values: unknown[]): BoundStatement => ({
      statement: { sql, kind: 'write', raw: true, silent: true },
      parameters: [...this.#key, ...values],
    })
    const steps = entries.flatMap((entry, at) =>
      entry === stored[at] ? [] : bound(`replace into ${this.#name} values (?, ?, ?, ?, ?)`, at, JSON.stringify(entry)),
    )
    if (stored.length > entries.length) {
      const rest = `delete from ${this.#name} where history = ? and version = ? and direction = ? and position >= ?`
      steps.push(bound(rest, entries.length))
    }
    if (steps.length > 0) await engineOf(this.#db).batch(steps)
  }

  async dropIfEmpty(): Promise<void> {
    const rows = await silentQuery(this.#db, `select 1 from ${this.#name} limit 1`)
    if (rows.length === 0) await silentQuery(this.#db, `drop table ${this.#name}`)
  }
}
