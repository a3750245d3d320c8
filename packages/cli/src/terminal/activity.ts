/** What `Activity` needs of the output. */
export interface ActivityOutput {
  readonly isTerminal: boolean
  status(text: string): void
}

const FIRST_NOTICE_MS = 2000
const NOTICE_EVERY_MS = { terminal: 100, log: 15_000 }

export function duration(ms: number): string {
  if (ms < 1000) return `${ms.toFixed(ms < 10 ? 1 : 0)} ms`
  return ms < 60_000 ? `${(ms / 1000).toFixed(1)} s` : `${Math.floor(ms / 60_000)} min ${Math.floor(ms / 1000) % 60} s`
}

/** Says what a command is doing, once it has printed nothing for two seconds. */
export class Activity {
  readonly #output: ActivityOutput
  readonly #printNote: (line: string) => void
  #current: { text: string; print: (line: string) => void } | undefined
  #timer: NodeJS.Timeout | undefined
  #silentSince = 0
  #due = 0
  #questions = 0

  constructor(output: ActivityOutput, printNote: (line: string) => void) {
    this.#output = output
    this.#printNote = printNote
  }

  /** Names the work that begins now. Where there is no terminal, its notices are lines that go to `print`. */
  set(text: string, print = this.#printNote): void {
    const wasStopped = !this.#current
    this.#current = { text, print }
    if (wasStopped) this.restart()
    else this.check()
  }

  /** Counts the silence from now, because something was printed. */
  restart(): void {
    if (!this.#current) return
    this.#silentSince = performance.now()
    this.#wait(FIRST_NOTICE_MS)
  }

  /** Gives a notice if one is due. No timer fires during a run of SQLite's statements, so this is called after each. */
  check(): void {
    if (performance.now() >= this.#due) this.#notice()
  }

  stop(): void {
    this.#current = undefined
    clearTimeout(this.#timer)
  }

  /** Keeps notices from writing over a question. */
  async pausing<T>(ask: () => Promise<T>): Promise<T> {
    this.#questions++
    try {
      return await ask()
    } finally {
      this.#questions--
      this.restart()
    }
  }

  #wait(ms: number): void {
    clearTimeout(this.#timer)
    this.#due = performance.now() + ms
    this.#timer = setTimeout(() => this.#notice(), ms).unref()
  }

  #notice(): void {
    if (!this.#current || this.#questions > 0) return
    const [{ text, print }, since, { isTerminal }] = [this.#current, this.#silentSince, this.#output]
    const elapsed = duration(performance.now() - since)
    if (isTerminal) this.#output.status(`  ${elapsed}  ${text}`)
    else print(`  still running after ${elapsed}: ${text}`)
    // Printing the notice has restarted the count, which should go on.
    this.#silentSince = since
    this.#wait(NOTICE_EVERY_MS[isTerminal ? 'terminal' : 'log'])
  }
}
