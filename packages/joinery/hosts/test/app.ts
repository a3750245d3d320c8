import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdtempSync } from 'node:fs'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { type BuildOptions, build } from 'esbuild'
import { expect, onTestFinished, vi } from 'vitest'
import {
  freePort,
  fromCondaForge,
  repositoryRoot,
  type TestEnvironment,
  withoutNotices,
} from '../../../testkit/src/index.ts'

const installs = process.env.JOINERY_TEST_HOSTS as string
const here = (path: string) => fileURLToPath(new URL(path, import.meta.url))

/** A file of an installed host. */
export const installed = (path: string) => join(installs, 'full/node_modules', path)

/** The commands of a program from conda-forge. They are outside the checkout, where PostgreSQL's user can reach them. */
export const commandsOf = (name: string, version: number) => fromCondaForge(name, version, installs)

const node = (version: number) => join(commandsOf('nodejs', version), 'node')

export const RUNTIMES = {
  'Node 20': node(20),
  'Node 22': node(22),
  'Node 24': node(24),
  Bun: installed('@oven/bun-linux-x64/bin/bun'),
  Deno: join(commandsOf('deno', 2), 'deno'),
}

// Nothing else is passed on: a host would act on this run's NODE_ENV, CI, proxies and keys.
const ENV = {
  PATH: process.env.PATH,
  HOME: installs,
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  // Node 22 warns that its SQLite is experimental.
  NODE_OPTIONS: `--disable-warning=ExperimentalWarning --require ${JSON.stringify(here('loopback-only.cjs'))}`,
}

// Deno may fetch no package, and reach only the loopback address.
const DENO_RUN = [
  'run',
  '--cached-only',
  '--no-prompt',
  '--allow-net=127.0.0.1',
  ...['env', 'read', 'write', 'sys', 'ffi', 'run'].map((permission) => `--allow-${permission}`),
]

/** A copy of examples/next, whose models and migration every host uses, with a folder of ../apps laid over it. */
export class App {
  readonly folder: string
  readonly #bin: string

  constructor(name: string, install: 'full' | 'bare' = 'full') {
    this.folder = mkdtempSync(join(installs, install, `${name}-`))
    this.#bin = join(installs, install, 'node_modules/joinery/dist/bin.cjs')
    const filter = (path: string) => !/^(node_modules|\.next)$|\.sqlite3/.test(basename(path))
    cpSync(join(repositoryRoot, 'examples/next'), this.folder, { recursive: true, filter })
    cpSync(here(`../apps/${name}`), this.folder, { recursive: true })
  }

  /** Runs a program that must succeed, and gives all that it printed. */
  async run(args: string[], env = {}, runtime = process.execPath, input = ''): Promise<string> {
    const { ended, output } = this.#start(runtime, args, env, input)
    expect(await ended, output()).toEqual([0, null])
    return output()
  }

  joinery(command: string, env = {}, runtime = process.execPath, input = ''): Promise<string> {
    return this.run([this.#bin, ...command.split(' ')], env, runtime, input).then(withoutNotices)
  }

  /** Migrates a new database, and gives the variables that lead a program to it. */
  async migrate(env: TestEnvironment, runtime = process.execPath) {
    const variables = { DATABASE_URL: await env.createUrl() }
    await this.joinery('migrate', variables, runtime)
    return variables
  }

  /** Compiles `src/NAME.ts` with the models into one file, and gives its path. By default, packages stay outside. */
  async compile(name: string, options: BuildOptions = {}): Promise<string> {
    const outfile = join(this.folder, 'out', `${name}.${options.format === 'cjs' ? 'cjs' : 'mjs'}`)
    const entryPoints = [join(this.folder, 'src', `${name}.ts`)]
    const defaults = { bundle: true, platform: 'node', format: 'esm', packages: 'external' }
    const { warnings } = await build({ entryPoints, outfile, ...defaults, ...options })
    expect(warnings).toEqual([])
    return outfile
  }

  /**
   * Starts a server for the rest of the test, and gives a `fetch` for it that checks the status. The port is in the
   * variable `PORT`, and takes the place of `$PORT` in the arguments.
   */
  async serve(args: string[], env = {}, { runtime = process.execPath, ready = 'Ready' } = {}) {
    const PORT = await freePort()
    const withPort = args.map((arg) => arg.replace('$PORT', `${PORT}`))
    const { output } = this.#start(runtime, withPort, { ...env, PORT })
    await vi.waitFor(() => expect(output()).toContain(ready), { timeout: 100_000 })
    return async (path: string, init: RequestInit = {}, status = 200): Promise<string> => {
      // A connection that is kept could be closed by the server just as it is used again.
      const response = await fetch(`http://127.0.0.1:${PORT}${path}`, { ...init, headers: { connection: 'close' } })
      expect(response.status, output()).toBe(status)
      return response.text()
    }
  }

  #start(program: string, args: string[], env: object, input = '') {
    const options = { cwd: this.folder, env: { ...ENV, ...env } }
    const child = spawn(program, program === RUNTIMES.Deno ? [...DENO_RUN, ...args] : args, options)
    child.stdin.end(input)
    let output = ''
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text))
    const ended = once(child, 'close')
    onTestFinished(async () => {
      child.kill()
      await ended
    })
    return { ended, output: () => output }
  }
}

/** What src/tour.ts of the scripts prints when all is well. */
export const TOUR = 'Nate owns Home\n'
