import { type ChildProcess, execFile, fork } from 'node:child_process'
import { join, relative } from 'node:path'
import { promisify } from 'node:util'
import type { Reply } from './children/serve.ts'
import type { Options } from './options.ts'
import { COMPILED, ROOT, TEMPORARY } from './paths.ts'

const script = (child: string): string => join(COMPILED, 'children', `${child}.js`)

/** The flags that make Node profile a process, if profiles were asked for. */
export function profiling({ cpuProf }: Options, name: string): string[] {
  if (!cpuProf) return []
  const folder = join(TEMPORARY, 'profiles')
  console.error(`Profiling into ${relative(ROOT, join(folder, name))}.cpuprofile`)
  return ['--cpu-prof', '--cpu-prof-interval=200', `--cpu-prof-dir=${folder}`, `--cpu-prof-name=${name}.cpuprofile`]
}

/** Runs a file of children/ under plain Node, and gives the JSON that it prints. */
export async function runChild<Result>(child: string, settings: unknown, flags: string[] = []): Promise<Result> {
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, script(child), JSON.stringify(settings)])
  return JSON.parse(stdout)
}

/** For a child in a limited heap, running out of memory is the way to miss a goal. Any other failure is an error. */
export function unlessOutOfMemory(error: Error): undefined {
  if (!error.message.includes('heap out of memory')) throw error
}

/** A file of children/ that stays running under plain Node, and answers requests. */
export class Worker<Request extends object | string, Result> {
  readonly #child: ChildProcess
  readonly #exited: Promise<unknown>

  private constructor(child: ChildProcess) {
    this.#child = child
    this.#exited = new Promise((resolve) => child.once('exit', resolve))
  }

  static async start<Request extends object | string, Result>(
    child: string,
    settings: unknown,
    flags: string[] = [],
  ): Promise<Worker<Request, Result>> {
    const worker = new Worker<Request, Result>(fork(script(child), [JSON.stringify(settings)], { execArgv: flags }))
    await worker.#reply()
    return worker
  }

  async ask(request: Request): Promise<Result> {
    if (!this.#child.connected) throw new Error('The measured process has exited.')
    this.#child.send(request)
    return this.#reply()
  }

  async stop(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect()
    await this.#exited
  }

  #reply(): Promise<Result> {
    return new Promise((resolve, reject) => {
      const died = (code: number | null, signal: string | null): void =>
        reject(new Error(`The measured process exited with ${code ?? signal}.`))
      this.#child.once('exit', died).once('message', (reply: Reply<Result>) => {
        this.#child.off('exit', died)
        if ('error' in reply) reject(new Error(reply.error))
        else resolve(reply.result)
      })
    })
  }
}
