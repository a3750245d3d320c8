import type { Migration } from '../api/migration.ts'
import { type Command, describeCommand, originOf } from '../commands/command.ts'
import { expandChangeTable, stepsOf } from '../commands/read-command.ts'
import type { Step } from '../commands/steps.ts'
import type { Adapter } from '../ddl/adapter.ts'
import type { Progress } from '../migrator/apply.ts'
import { lineIn } from '../migrator/import-file.ts'
import type { Structure } from '../structure/structure.ts'
import { advise, type Hazard } from './advice.ts'
import { hazardsOf, referenceHazard } from './hazards.ts'
import { MigrationState } from './migration-state.ts'

/** A command that would block writes, or break a running app, on PostgreSQL. */
export interface Warning extends Hazard {
  readonly command: string
  /** The command's line in the migration's file, if known. */
  readonly line: string | undefined
}

/** Watches a migration run, so that it also sees the commands of `up` functions and of `reversible` blocks. */
export class Linter {
  readonly warnings: Warning[] = []
  readonly #assured: boolean
  readonly #state: MigrationState
  /** The number of open transactions, including the migration's own. */
  #transactions: number

  constructor(migration: Migration, before: Structure, adapter: Adapter) {
    this.#assured = migration.safetyAssured === true
    this.#state = new MigrationState(before, adapter)
    this.#transactions = migration.transaction === false ? 0 : 1
  }

  observe(progress: Progress): void {
    if (this.#assured || (progress.type !== 'commandStart' && progress.type !== 'commandEnd')) return
    const { command, source } = progress
    if (command.name === 'transaction') this.#transactions += progress.type === 'commandStart' ? 1 : -1
    // A command is linted when it ends, because only then is it known to be well formed.
    if (progress.type !== 'commandEnd') return
    const line = source.file && lineIn(source.file, originOf(command)?.site.stack ?? '')
    for (const each of command.name === 'changeTable' ? expandChangeTable(command) : [command]) {
      for (const hazard of this.#hazards(each)) this.warnings.push({ ...hazard, command: describeCommand(each), line })
    }
    if (this.#transactions === 0) this.#state.commit()
  }

  #hazards(command: Command): Hazard[] {
    const steps = stepsOf(command)
    const found = steps.flatMap((step): [Step, Hazard][] => {
      const hazards = hazardsOf(step, this.#state)
      this.#state.applyStep(step)
      return hazards.map((hazard) => [step, hazard])
    })
    const onColumns = found.filter(([step]) => step.kind === 'addColumn').map(([, hazard]) => hazard)
    const others = found.filter(([step]) => step.kind !== 'addColumn').map(([, hazard]) => hazard)
    if (others.length === 0) return onColumns
    if (command.name === 'addReference') return [...onColumns, referenceHazard(command, steps)]
    if (command.name !== 'addColumn' && command.name !== 'addTimestamps') return [...onColumns, ...others]
    const apart = advise('Leave the index option out here.')
    return [...onColumns, ...others.map((hazard) => ({ ...hazard, advice: [apart, ...hazard.advice] }))]
  }
}
