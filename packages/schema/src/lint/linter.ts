import { type Database, type DialectName, engineOf } from '@joinery/database'
import type { Migration } from '../api/migration.ts'
import { type Command, describeCommand, originOf } from '../commands/command.ts'
import { expandChangeTable, stepsOf } from '../commands/read-command.ts'
import type { BlockingChange } from '../ddl/journal.ts'
import { adapterFor } from '../dialects/adapters.ts'
import type { Progress } from '../migrator/apply.ts'
import { lineIn } from '../migrator/import-file.ts'
import type { Structure } from '../structure/structure.ts'
import type { Hazard } from './advice.ts'
import { postgresHazards } from './hazards.ts'
import { MigrationState } from './migration-state.ts'
import { blockingHazard, mysqlHazards } from './mysql-hazards.ts'
import { lostColumnHazards } from './view-hazards.ts'

interface Rules {
  readonly server: string
  /** Finds a command's hazards, and brings `state` past it. */
  hazardsOf(command: Command, state: MigrationState): Hazard[]
}

const POSTGRES: Rules = { server: 'PostgreSQL', hazardsOf: postgresHazards }
// A project that is developed on SQLite is warned of what its migrations would do on PostgreSQL.
const RULES: Record<DialectName, Rules> = {
  postgres: POSTGRES,
  sqlite: POSTGRES,
  mysql: { server: 'MySQL', hazardsOf: mysqlHazards },
}

/** A command that would block writes, or break a running app. */
export interface Warning extends Hazard {
  /** The kind of server that the warning is true of. */
  readonly server: string
  readonly command: string
  /** The command's line in the migration's file, if known. */
  readonly line: string | undefined
}

/** Watches a migration run, so that it also sees the commands of `up` functions and of `reversible` blocks. */
export class Linter {
  readonly warnings: Warning[] = []
  readonly #db: Database
  readonly #before: Structure
  /** The last command that replaced each view. */
  readonly #replaced = new Map<string, Omit<Warning, keyof Hazard>>()
  readonly #assured: boolean
  readonly #rules: Rules
  readonly #state: MigrationState
  /** The statements of the running command that block writes to a table from before the migration. */
  readonly #blocking = new Map<string, BlockingChange>()
  /** The number of open transactions, including the migration's own. */
  #transactions: number

  constructor(migration: Migration, before: Structure, db: Database) {
    this.#db = db
    this.#before = before
    this.#rules = RULES[engineOf(db).dialect.name]
    this.#assured = migration.safetyAssured === true
    this.#state = new MigrationState(before, adapterFor(db))
    this.#transactions = migration.transaction === false ? 0 : 1
  }

  observeBlocking(change: BlockingChange): void {
    if (this.#state.existedBefore(change.table)) this.#blocking.set(change.table, change)
  }

  observe(progress: Progress): void {
    if (this.#assured || (progress.type !== 'commandStart' && progress.type !== 'commandEnd')) return
    const { command, source } = progress
    if (command.name === 'transaction') this.#transactions += progress.type === 'commandStart' ? 1 : -1
    // A command is linted when it ends, because only then is it known to be well formed.
    if (progress.type !== 'commandEnd') return
    const line = source.file && lineIn(source.file, originOf(command)?.site.stack ?? '')
    const warn = (about: Command, hazards: readonly Hazard[]): void => {
      for (const hazard of hazards)
        this.warnings.push({ ...hazard, server: this.#rules.server, command: describeCommand(about), line })
    }
    warn(
      command,
      [...this.#blocking.values()].map((change) => blockingHazard(change, stepsOf(command), this.#state)),
    )
    this.#blocking.clear()
    if (command.name === 'replaceView')
      this.#replaced.set(`${command.args[0]}`, { server: this.#rules.server, command: describeCommand(command), line })
    for (const each of command.name === 'changeTable' ? expandChangeTable(command) : [command])
      warn(each, this.#rules.hazardsOf(each, this.#state))
    if (this.#transactions === 0) this.#state.commit()
  }

  /** Gives all the warnings, once the migration has run. */
  async finish(): Promise<Warning[]> {
    for (const [view, place] of this.#replaced) {
      for (const hazard of await lostColumnHazards(this.#db, this.#before, view))
        this.warnings.push({ ...hazard, ...place })
    }
    return this.warnings
  }
}
