import { mkdirSync, readdirSync, realpathSync } from 'node:fs'
import type { Extension, PGlite } from '@electric-sql/pglite'
import { serialize } from 'pg-protocol'
import { ConfigurationError, ConnectionError, JoineryError } from '../basics/errors.ts'
import { reasonOf } from '../basics/thrown.ts'
import { Mutex } from '../driver/mutex.ts'
import { hasPgliteDatabase, lockPgliteFolder } from './folder.ts'
import { PgliteSocket } from './socket.ts'

const PACKAGE = '@electric-sql/pglite'

/** A pool, as the instance that it uses sees it. */
export interface InstanceUser {
  readonly waitTimeoutMs: number
  /** Another pool is about to take the session over. */
  dropConnection(): void
}

const byFolder = new Map<string, Instance>()

/** One running PGlite. It has a single session, which the pools of all that connect to its folder use in turn. */
export class Instance {
  readonly #folder: string | undefined
  readonly #users = new Set<InstanceUser>()
  readonly #turns: Mutex
  #running: Promise<Running> | undefined
  #stopping: Promise<void> | undefined
  #lastUser: InstanceUser | undefined
  #socket: PgliteSocket | undefined

  private constructor(folder: string | undefined) {
    this.#folder = folder
    const shortestWait = (): number => Math.min(...[...this.#users].map(({ waitTimeoutMs }) => waitTimeoutMs))
    this.#turns = new Mutex({
      get ms() {
        return shortestWait()
      },
      error: () =>
        new ConnectionError(
          `Waited ${shortestWait()} ms for PGlite's only connection, which a transaction kept all that time. Keep ` +
            'transactions short, and inside one do not await work that runs outside it, or raise pool.waitTimeoutMs.',
        ),
    })
  }

  /** The instance of a folder, by whatever path it is named, or a new one in memory. */
  static of(given: string | undefined): Instance {
    if (given === undefined) return new Instance(undefined)
    try {
      mkdirSync(given, { recursive: true })
      const folder = realpathSync(given)
      const instance = byFolder.get(folder) ?? new Instance(folder)
      byFolder.set(folder, instance)
      return instance
    } catch (cause) {
      throw startError(given, reasonOf(cause), cause)
    }
  }

  /** Starts PGlite if need be, and waits until the session is free. */
  async takeTurn(user: InstanceUser): Promise<void> {
    this.#users.add(user)
    this.#running ??= Promise.resolve(this.#stopping)
      .then(() => start(this.#folder, user.waitTimeoutMs))
      .catch((error) => {
        this.#running = undefined
        throw error
      })
    await this.#running
    await this.#turns.lock()
    if (this.#lastUser !== user) this.#lastUser?.dropConnection()
    this.#lastUser = user
  }

  endTurn(): void {
    this.#turns.unlock()
  }

  /** Cuts the last connection off, and clears all that it left in the session, as a server would. */
  async newSocket(): Promise<PgliteSocket> {
    const { pglite } = await (this.#running as Promise<Running>)
    const answer = (messages: Uint8Array): Buffer => {
      const chunks: Buffer[] = []
      // This call does its work before it returns. PGlite's other calls would parse and keep every answer as well.
      const onRawData = (bytes: Uint8Array): number => chunks.push(Buffer.from(bytes))
      pglite.execProtocolRawStream(messages, { syncToFs: false, onRawData }).catch((error) => socket.destroy(error))
      return Buffer.concat(chunks)
    }
    const socket = new PgliteSocket(answer)
    this.#socket?.destroy()
    this.#socket = socket
    for (const message of [serialize.sync(), serialize.query('rollback'), serialize.query('discard all')])
      answer(message)
    return socket
  }

  /** Stops PGlite, and frees its folder, when the last pool leaves. */
  async leave(user: InstanceUser): Promise<void> {
    const running = this.#running
    if (!this.#users.delete(user) || this.#users.size > 0 || !running) return
    this.#running = this.#lastUser = this.#socket = undefined
    const stopping = running.then(({ pglite, unlock }) => pglite.close().finally(unlock))
    this.#stopping = stopping.catch(() => {})
    await stopping
  }
}

interface Running {
  readonly pglite: PGlite
  unlock(): void
}

/**
 * PostgreSQL's timers would keep a program alive for ten seconds after its last query. They could not interrupt a
 * statement in any case, since it runs on the same thread.
 */
const withoutTimers: Extension = {
  name: 'without timers',
  setup: async (_pglite, options) => ({
    emscriptenOpts: {
      ...options,
      instantiateWasm(imports: { env: object }, done: unknown): unknown {
        Object.assign(imports.env, { _setitimer_js: () => 0 })
        return options.instantiateWasm(imports, done)
      },
    },
  }),
}

async function start(folder: string | undefined, waitTimeoutMs: number): Promise<Running> {
  const { PGlite, extensions } = await loadPglite()
  let unlock = (): void => {}
  let fatal: string | undefined
  const { exitCode } = process
  try {
    if (folder !== undefined) {
      unlock = await lockPgliteFolder(folder, waitTimeoutMs)
      hasPgliteDatabase(folder)
    }
    const pglite = await PGlite.create({
      dataDir: folder && `file://${folder}`,
      extensions: { ...extensions, withoutTimers },
      // At the usual 2 MB, endless recursion in SQL overflows JavaScript's stack first, and PGlite then hangs.
      startParams: [...PGlite.defaultStartParams, '-c', 'max_stack_depth=300kB'],
      onStderr: (line) => {
        fatal ??= /FATAL: +(.*)/.exec(line)?.[1]
        return false
      },
    })
    return { pglite, unlock }
  } catch (cause) {
    unlock()
    throw cause instanceof JoineryError ? cause : startError(folder, fatal ?? reasonOf(cause), cause)
  } finally {
    // PostgreSQL's exit status ends up there.
    process.exitCode = exitCode
  }
}

function startError(folder: string | undefined, reason: string, cause: unknown): ConnectionError {
  if (folder === undefined) return new ConnectionError(`Cannot start PGlite: ${reason}.`, { cause })
  return new ConnectionError(
    `Cannot open the PGlite database "${folder}": ${reason}. Check that it is a folder that you may write to, and ` +
      'that this version of PGlite made it.',
    { cause },
  )
}

// PGlite reads its WebAssembly from beside its own files, so bundlers are kept from seeing the import.
const load = (name: string): Promise<unknown> => import(/* webpackIgnore: true */ /* @vite-ignore */ name)

/** CREATE EXTENSION finds only what PGlite was given as it started, so it gets every extension that its package has. */
async function loadPglite(): Promise<{ PGlite: typeof PGlite; extensions: Record<string, URL> }> {
  try {
    const { PGlite } = (await load(PACKAGE)) as typeof import('@electric-sql/pglite')
    const { citext } = (await load(`${PACKAGE}/contrib/citext`)) as typeof import('@electric-sql/pglite/contrib/citext')
    const { bundlePath } = await citext.setup(undefined as never, {})
    const bundles = readdirSync(new URL('.', bundlePath)).filter((name) => name.endsWith('.tar.gz'))
    return { PGlite, extensions: Object.fromEntries(bundles.map((name) => [name, new URL(name, bundlePath)])) }
  } catch (cause) {
    throw new ConfigurationError(
      `PGlite needs the package "${PACKAGE}", which did not load (${reasonOf(cause)}). Run \`npm install ${PACKAGE}\`.`,
      { cause },
    )
  }
}
