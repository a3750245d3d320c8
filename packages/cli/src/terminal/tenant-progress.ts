import { labelOf, messageOf, type Progress } from '@joinery/schema'
import { duration } from './activity.ts'
import { type Output, printable } from './output.ts'

/** Prints a line for each tenant as it ends, and regularly says which are still running. */
export class TenantProgress {
  readonly #output: Output
  readonly #total: number
  readonly #running = new Map<string, { start: number; migration?: string }>()
  #ended = 0

  constructor(output: Output, total: number) {
    this.#output = output
    this.#total = total
  }

  start(name: string): void {
    this.#running.set(name, { start: performance.now() })
    this.#showRunning()
  }

  report(name: string, progress: Progress): void {
    const running = this.#running.get(name)
    if (progress.type === 'migrationStart' && running) {
      running.migration = labelOf(progress.source)
      this.#showRunning()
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

  #end(name: string, outcome: string): void {
    const { bold, dim } = this.#output.colors
    const time = duration(performance.now() - (this.#running.get(name)?.start ?? 0))
    this.#running.delete(name)
    const count = `${`${++this.#ended}`.padStart(`${this.#total}`.length)}/${this.#total}`
    this.#output.line(`${dim(count)}  ${bold(printable(name))}  ${outcome}  ${dim(time)}`)
    this.#showRunning()
  }

  #showRunning(): void {
    const output = this.#output
    const all = [...this.#running].map(([name, { migration }]) =>
      printable(migration ? `${name} (${migration})` : name),
    )
    output.activity.set(all.join(', '), (line) => output.line(line))
  }
}

/** A server's message may quote a tenant's text, so lines after the first are indented, and cannot pass for another's. */
export const describeFailure = (name: string, error: unknown): string =>
  `${printable(name)}: ${messageOf(error).split('\n').map(printable).join('\n  ')}`
