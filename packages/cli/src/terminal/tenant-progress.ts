import { labelOf, messageOf, type Progress } from '@joinery/schema'
import { duration, type Output, printable } from './output.ts'

const NOTICE_EVERY_MS = 15_000

/** Prints a line for each tenant as it ends, and regularly says which are still running. */
export class TenantProgress {
  readonly #output: Output
  readonly #total: number
  readonly #timer: NodeJS.Timeout
  readonly #running = new Map<string, { start: number; migration?: string }>()
  #ended = 0
  #questions = 0

  constructor(output: Output, total: number) {
    this.#output = output
    this.#total = total
    this.#timer = setInterval(() => this.#notice(), output.isTerminal ? 500 : NOTICE_EVERY_MS).unref()
  }

  start(name: string): void {
    this.#running.set(name, { start: performance.now() })
  }

  report(name: string, progress: Progress): void {
    const running = this.#running.get(name)
    if (progress.type === 'migrationStart' && running) {
      running.migration = labelOf(progress.source)
      // The status is shown at once, because no timer fires while SQLite runs a statement.
      if (this.#output.isTerminal) this.#notice()
    } else if (progress.type === 'waiting') {
      const { lock, holder = 'another migrator' } = progress
      this.#output.line(printable(`${name} is waiting for ${lock}, in use by ${holder}.`))
    }
  }

  succeed(name: string, outcome: string): void {
    this.#end(name, outcome)
  }

  fail(name: string, error: unknown): void {
    this.#end(name, this.#output.colors.red('failed'))
    this.#output.failure(error, describeFailure(name, error))
  }

  /** Keeps the notices from writing over a question. */
  pausing(ask: () => Promise<void>): Promise<void> {
    this.#questions++
    return ask().finally(() => this.#questions--)
  }

  stop(): void {
    clearInterval(this.#timer)
  }

  #end(name: string, outcome: string): void {
    const { bold, dim } = this.#output.colors
    const time = duration(performance.now() - (this.#running.get(name)?.start ?? 0))
    this.#running.delete(name)
    const count = `${`${++this.#ended}`.padStart(`${this.#total}`.length)}/${this.#total}`
    this.#output.line(`${dim(count)}  ${bold(printable(name))}  ${outcome}  ${dim(time)}`)
  }

  #notice(): void {
    if (this.#questions > 0) return
    const now = performance.now()
    const all = [...this.#running].map(([name, { start, migration }]) =>
      printable(`${name} (${migration ? `${migration}, ` : ''}${duration(now - start)})`),
    )
    if (this.#output.isTerminal) this.#output.status(all.join(', '))
    else this.#output.line(`still running: ${all.join(', ')}`)
  }
}

/** A server's message may quote a tenant's text, so lines after the first are indented, and cannot pass for another's. */
export const describeFailure = (name: string, error: unknown): string =>
  `${printable(name)}: ${messageOf(error).split('\n').map(printable).join('\n  ')}`
