import { sep } from 'node:path'
import { createInterface } from 'node:readline'
import { inspect } from 'node:util'
import { messageOf, oneLine } from '@joinery/schema'
import picocolors from 'picocolors'
import { Activity } from './activity.ts'

export interface Sink {
  readonly isTTY?: boolean
  readonly columns?: number
  write(text: string): unknown
}

export interface Streams {
  readonly stdin: NodeJS.ReadableStream & { readonly isTTY?: boolean }
  readonly stdout: Sink
  readonly stderr: Sink
}

export type Colors = ReturnType<typeof picocolors.createColors>

const isTerminal = (sink: Sink): boolean => sink.isTTY === true && process.env.TERM !== 'dumb'
const colorsFor = (sink: Sink): Colors => picocolors.createColors(isTerminal(sink) && !process.env.NO_COLOR)

export const countWithNoun = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

/** Text with the paths below the working folder made relative. */
export const shortPaths = (text: string): string =>
  process.cwd().length > 3 ? text.replaceAll(process.cwd() + sep, '') : text

export const maskPasswords = (text: string): string => text.replace(/(:\/\/[^:/\s]*:)\S*@/g, '$1…@')

/** Text that came from data, such as a tenant's name: on one line, with no control character and no URL's password. */
export const printable = (text: string): string => oneLine(maskPasswords(text))

/** Writes results to standard output, and notes, warnings and errors to standard error. */
export class Output {
  readonly streams: Streams
  readonly colors: Colors
  readonly errorColors: Colors
  readonly activity = new Activity(this, (line) => this.note(line))
  verbose = false
  #muted = false
  #hasStatus = false

  constructor(streams: Streams) {
    this.streams = streams
    this.colors = colorsFor(streams.stdout)
    this.errorColors = colorsFor(streams.stderr)
  }

  get isTerminal(): boolean {
    return isTerminal(this.streams.stdout)
  }

  /** Whether a user is at a terminal, to see a question and answer it. */
  get isInteractive(): boolean {
    return this.streams.stdin.isTTY === true && this.streams.stderr.isTTY === true
  }

  line(text = ''): void {
    this.#write(this.streams.stdout, `${text}\n`)
  }

  /** What a generator did with a file. */
  file(action: 'create' | 'update' | 'keep', path: string): void {
    this.line(`${this.colors[action === 'keep' ? 'dim' : 'green'](action.padEnd(6))}  ${path}`)
  }

  note(text: string): void {
    this.#write(this.streams.stderr, `${text}\n`)
  }

  warning(text: string): void {
    this.note(`${this.errorColors.yellow('warning:')} ${text}`)
  }

  failure(error: unknown, message = messageOf(error)): void {
    this.note(`${this.errorColors.red('error:')} ${shortPaths(message)}`)
    if (this.verbose) this.note(`\n${inspect(error, { depth: 4 })}`)
  }

  /** Asks a yes-or-no question. Input that ends without an answer, as in a script, counts as no. */
  async confirm(question: string): Promise<boolean> {
    const { stdin, stderr } = this.streams
    this.#write(stderr, `${question} [y/N] `)
    // A reader of a stream that has ended would wait for ever.
    if (!stdin.readable) {
      this.#write(stderr, '\n')
      return false
    }
    const lines = createInterface({ input: stdin, terminal: false })
    const { value, done } = await this.activity.pausing(() => lines[Symbol.asyncIterator]().next())
    lines.close()
    if (done || !stdin.isTTY) this.#write(stderr, '\n')
    return !done && /^y(es)?$/i.test(value.trim())
  }

  /** On a terminal, a line that the next output replaces. */
  status(text: string): void {
    if (!this.isTerminal) return
    const width = (this.streams.stdout.columns || 80) - 1
    this.#write(this.streams.stdout, this.colors.dim(text.length > width ? `${text.slice(0, width - 1)}…` : text))
    this.#hasStatus = true
  }

  mute(): void {
    this.#write(this.streams.stdout, '')
    this.#muted = true
  }

  #write(sink: Sink, text: string): void {
    if (this.#muted) return
    if (this.#hasStatus) this.streams.stdout.write('\r\x1b[K')
    this.#hasStatus = false
    this.activity.restart()
    sink.write(text)
  }
}

/** The values bound to a statement, on one line. */
export const parametersText = (parameters: readonly unknown[]): string =>
  inspect(parameters, { breakLength: Infinity, compact: true, maxArrayLength: 20, maxStringLength: 200 })
