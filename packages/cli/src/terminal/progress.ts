import { describeCommand, labelOf, type Progress } from '@joinery/schema'
import { duration, type Output } from './output.ts'

const FIRST_NOTICE_MS = 2000
const NOTICE_EVERY_MS = 15_000

/** Prints each step of a migration with its duration, and reports regularly during a long step. */
export class ProgressPrinter {
  readonly #output: Output
  #timer: NodeJS.Timeout | undefined
  /** The commands that are running, innermost last. */
  readonly #running: { text: string; start: number }[] = []

  constructor(output: Output) {
    this.#output = output
  }

  report(progress: Progress): void {
    const output = this.#output
    const { bold, dim, green } = output.colors
    this.stop()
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
      const text = command.name === 'executeBlock' ? "the migration's own code" : describeCommand(command)
      if (progress.type === 'commandStart') this.#running.push({ text, start: performance.now() })
      else {
        this.#running.pop()
        const note = progress.wasDone ? 'already done' : duration(progress.durationMs)
        if (command.name !== 'transaction') output.line(`  ${text}  ${dim(note)}`)
      }
      this.#watch()
    }
  }

  stop(): void {
    clearTimeout(this.#timer)
  }

  #watch(): void {
    const current = this.#running.at(-1)
    if (!current) return
    const output = this.#output
    // The status is shown at once, because no timer fires while SQLite runs a statement.
    output.status(`  ${current.text}`)
    const notice = (): void => {
      const elapsed = duration(performance.now() - current.start)
      if (output.isTerminal) output.status(`  ${elapsed}  ${current.text}`)
      else output.line(`  still running after ${elapsed}: ${current.text}`)
      this.#timer = setTimeout(notice, output.isTerminal ? 500 : NOTICE_EVERY_MS).unref()
    }
    this.#timer = setTimeout(notice, FIRST_NOTICE_MS).unref()
  }
}
