import { once } from 'node:events'
import { type REPLEval, type REPLServer, Recoverable, start } from 'node:repl'
import { Writable } from 'node:stream'
import { inspect } from 'node:util'
import { isNativeError } from 'node:util/types'
import type { Output } from './output.ts'

export interface ReplOptions {
  readonly input: NodeJS.ReadableStream & { isTTY?: boolean }
  readonly prompt: string
  /** The variables that are in scope in the REPL. */
  readonly names: Readonly<Record<string, unknown>>
  /** Runs each entry in the scope that the console was opened in. */
  enter(work: () => void): void
}

const isThenable = (value: unknown): value is PromiseLike<unknown> => typeof Object(value).then === 'function'

/** Node's REPL, changed so that it awaits each result, and takes its entries one at a time. */
export class Repl {
  readonly #server: REPLServer
  readonly #output: Output
  readonly #interactive: boolean
  /** The state of the last entry. It stays `running` after an error, because Node reports errors to no callback. */
  #state: 'running' | 'incomplete' | 'done' = 'done'
  #closed = false
  #onReady = (): void => {}

  constructor(output: Output, { input, prompt, names, enter }: ReplOptions) {
    this.#output = output
    this.#interactive = input.isTTY === true
    const server = start({
      input,
      output: this.#interactive ? process.stdout : this.#scriptOutput(),
      prompt,
      terminal: this.#interactive && process.stdout.isTTY,
      useColors: output.colors.isColorSupported,
      ignoreUndefined: true,
      breakEvalOnSigint: this.#interactive,
      writer: (value) => this.#format(value),
    })
    this.#server = server
    const define = (context: object): void => {
      for (const [name, value] of Object.entries(names))
        Object.defineProperty(context, name, { value, writable: true, configurable: true, enumerable: true })
    }
    define(server.context)
    server.on('reset', define).on('exit', () => {
      this.#closed = true
      this.#onReady()
    })

    const evaluate = server.eval
    const awaiting: REPLEval = (code, context, file, finish) => {
      // Tab completion also calls eval, without a final newline, and must not run the relation that it inspects.
      if (!code.endsWith('\n')) return evaluate.call(server, code, context, file, finish)
      this.#state = 'running'
      const succeed = (value: unknown): void => {
        this.#state = 'done'
        finish(null, value)
      }
      enter(() =>
        evaluate.call(server, code, context, file, (error, value) => {
          if (error instanceof Recoverable) this.#state = 'incomplete'
          if (error) finish(error, undefined)
          else if (isThenable(value))
            value.then(succeed, (reason) => finish(reason ?? new Error('Rejected.'), undefined))
          else succeed(value)
        }),
      )
    }
    Object.assign(server, { eval: awaiting })
  }

  /** Reads entries from a terminal, until the user leaves. */
  async runInteractive(historyFile: string): Promise<boolean> {
    const left = once(this.#server, 'exit')
    this.#server.setupHistory(historyFile, () => {})
    await left
    return true
  }

  /** Runs piped lines in order, each after the one before has settled, and stops at the first error. */
  async runScript(input: NodeJS.ReadableStream): Promise<boolean> {
    // The REPL shows its prompt when it has finished an entry, whether the entry succeeded or failed.
    this.#server.displayPrompt = () => this.#onReady()
    for await (const entry of entriesOf(input)) {
      await new Promise<void>((resolve) => {
        this.#onReady = resolve
        this.#server.emit('line', entry)
      })
      if (this.#state === 'running') return false
      if (this.#closed) return true
    }
    if (this.#state !== 'incomplete') return true
    this.#output.failure(
      new Error('The input ends in the middle of a statement, which was not run. Close its brackets or quotes.'),
    )
    return false
  }

  /** Splits the REPL's one output stream: what it writes for an entry that has not succeeded goes to standard error. */
  #scriptOutput(): Writable {
    return new Writable({
      write: (chunk, _, done) => {
        process[this.#state === 'running' ? 'stderr' : 'stdout'].write(chunk)
        done()
      },
    })
  }

  #format(value: unknown): string {
    const colors = this.#output.colors.isColorSupported
    if (!isNativeError(value) || this.#output.verbose) return inspect(value, { colors, depth: 4 })
    return this.#output.colors.red(`${value.name}: ${value.message}`)
  }
}

/** The lines of the input. One that starts with a dot, as in `.where(…)`, stays with the line before it. */
async function* entriesOf(input: NodeJS.ReadableStream): AsyncGenerator<string> {
  const split = (text: string): string[] =>
    text.replace(/^\ufeff/, '').split(/\r?\n(?!(?:\s*\/\/.*\n)*\s*\??\.[\w$]+\s*[(.])/)
  let rest = ''
  for await (const chunk of input.setEncoding('utf8')) {
    const entries = split(rest + chunk)
    rest = entries.pop() ?? ''
    yield* entries
  }
  if (rest.trim() !== '') yield rest
}
