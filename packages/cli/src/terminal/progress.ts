import { describeCommand, labelOf, type Progress } from '@joinery/schema'
import { duration } from './activity.ts'
import type { Output } from './output.ts'

const describe = ({ command }: Extract<Progress, { type: 'commandStart' | 'commandEnd' }>): string =>
  command.name === 'executeBlock' ? "the migration's own code" : describeCommand(command)

/** Prints each step of a migration with its duration, and reports regularly during a long step. */
export class ProgressPrinter {
  readonly #output: Output
  /** The commands that are running, innermost last. */
  readonly #running: string[] = []

  constructor(output: Output) {
    this.#output = output
  }

  report(progress: Progress): void {
    const output = this.#output
    const { bold, dim, green } = output.colors
    if (progress.type === 'waiting') {
      const { lock, holder } = progress
      output.line(
        holder ? `  Waiting for ${lock}, in use by ${holder}.` : `Waiting for another migrator, which holds ${lock}.`,
      )
      this.#watch()
    } else if (progress.type === 'migrationStart') {
      output.line(`${progress.direction === 'up' ? 'Migrating' : 'Rolling back'} ${bold(labelOf(progress.source))}`)
    } else if (progress.type === 'migrationEnd') {
      output.line(`  ${green('done')} in ${duration(progress.durationMs)}`)
    } else {
      const { command } = progress
      const text = describe(progress)
      if (progress.type === 'commandStart') this.#running.push(text)
      else {
        this.#running.pop()
        const note = progress.wasDone ? 'already done' : duration(progress.durationMs)
        if (command.name !== 'transaction') output.line(`  ${text}  ${dim(note)}`)
      }
      this.#watch()
    }
  }

  #watch(): void {
    const output = this.#output
    const current = this.#running.at(-1)
    // The status is shown at once, because no timer fires while SQLite runs a statement.
    if (current) output.status(`  ${current}`)
    output.activity.set(current ?? 'migrating', (line) => output.line(line))
  }
}

/** Keeps the activity up to date with the migration and the step that run on a scratch database. */
export function showScratchProgress({ activity }: Output, progress: Progress): void {
  if (progress.type === 'commandStart') {
    const verb = progress.direction === 'up' ? 'applying' : 'rolling back'
    activity.set(`${verb} ${labelOf(progress.source)} on a scratch database, at ${describe(progress)}`)
  } else if (progress.type === 'migrationEnd') activity.set('reading the schema of the scratch database')
}
