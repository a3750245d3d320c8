import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { Agent, type IncomingMessage, request } from 'node:http'
import { createInterface } from 'node:readline'
import type { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import type { Memory } from './probe.js'

export interface Call {
  method: string
  path: string
  body?: object
}

/** Status 0 means that no answer came. */
export interface Answer {
  status: number
  body: string
}

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

/** One process of the API, from `src/server.ts` and the library's source, on a free port of 127.0.0.1. */
export class Service {
  readonly #databaseUrl: string
  readonly #imports: readonly string[]
  readonly #report: (problem: string) => void
  #child: ChildProcess | undefined
  #ended: Promise<unknown> = Promise.resolve()
  #agent = new Agent()
  #port: number | undefined
  #output = ''

  constructor(databaseUrl: string, imports: readonly string[], report: (problem: string) => void) {
    this.#databaseUrl = databaseUrl
    this.#imports = imports
    this.#report = report
  }

  get isUp(): boolean {
    return this.#port !== undefined
  }

  /** The end of what the process has logged. */
  get output(): string {
    return this.#output
  }

  async start(): Promise<void> {
    const imports = ['tsx', new URL('probe.ts', import.meta.url).href, ...this.#imports]
    const args = ['--expose-gc', ...imports.flatMap((name) => ['--import', name]), here('../src/server.ts')]
    const env = { DATABASE_URL: this.#databaseUrl, PORT: '0', TSX_TSCONFIG_PATH: here('../../../tsconfig.base.json') }
    const child = spawn(process.execPath, args, {
      cwd: here('..'),
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    })
    this.#child = child
    this.#agent = new Agent({ keepAlive: true })
    this.#output = ''
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on('data', (chunk) => (this.#output = `${this.#output}${chunk}`.slice(-4000)))
    }
    this.#ended = once(child, 'close').then(() => {
      if (this.isUp) this.#report(`a process of the service died by itself:\n${this.#output}`)
      this.#port = undefined
    })
    const [line] = await this.#unlessEnded(once(createInterface(child.stdout as Readable), 'line'))
    this.#port = Number(line.split(':').at(-1))
  }

  async send({ method, path, body }: Call): Promise<Answer> {
    const isForm = body instanceof URLSearchParams
    const headers = { 'content-type': isForm ? 'application/x-www-form-urlencoded' : 'application/json' }
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        if (!this.isUp) throw new Error('The service is down.')
        request({ host: '127.0.0.1', port: this.#port, agent: this.#agent, method, path, headers }, resolve)
          .on('error', reject)
          .end(isForm ? `${body}` : JSON.stringify(body))
      })
      return { status: response.statusCode ?? 0, body: await text(response) }
    } catch {
      return { status: 0, body: '' }
    }
  }

  /** Call it with no request under way. It closes the clients' sockets too, whose number would blur the figure. */
  async idleMemory(): Promise<Memory> {
    this.dropClients()
    await sleep(50)
    const child = this.#child as ChildProcess
    child.send('memory', () => {})
    return (await this.#unlessEnded(once(child, 'message')))[0]
  }

  /** Cuts the clients off, and leaves their requests running. */
  dropClients(): void {
    this.#agent.destroy()
  }

  async kill(): Promise<void> {
    this.#signal('SIGKILL')
    await this.#ended
  }

  /** Whether it closed its database and ended. `db.close()` waits for every connection, so a leaked one shows here. */
  async stop(withinMs: number): Promise<boolean> {
    this.dropClients()
    this.#signal('SIGTERM')
    await Promise.race([this.#ended, sleep(withinMs, undefined, { ref: false })])
    return this.#child?.exitCode === 0 && this.#output.includes('Stopped')
  }

  #signal(signal: NodeJS.Signals): void {
    this.#port = undefined
    this.#child?.kill(signal)
  }

  #unlessEnded<T>(work: Promise<T>): Promise<T> {
    const ended = this.#ended.then(() => Promise.reject(new Error(`The service has ended:\n${this.#output}`)))
    return Promise.race([work, ended])
  }
}
