// On Cloudflare Workers a socket or a timer belongs to the request that made it, and ends with that request. Another
// request that uses it, or awaits a promise that depends on it, hangs. So each request has a pool of its own.
import { AsyncLocalStorage } from 'node:async_hooks'
import type { Awaitable } from '../basics/awaitable.ts'
import { startTimer, stopTimer } from '../basics/clock.ts'
import {
  type BoundStatement,
  type Connection,
  DEFAULT_STATE,
  type Pool,
  type Result,
  type ServerInfo,
  type SessionState,
  type Statement,
} from './driver.ts'

export const ON_WORKERS: boolean = Reflect.get(globalThis, 'navigator')?.userAgent === 'Cloudflare-Workers'

/**
 * Nothing tells of a request's end, so one is forgotten after this long without a query. If it is still going, as a
 * WebSocket's may be, its idle connections close after the same time, and its next query gets a new pool.
 */
export const REQUEST_IDLE_MS = 1000

interface RequestPool {
  readonly pool: Pool
  /** A snapshot of the async context, which throws when any other request calls it. */
  readonly snapshot: (fn: () => void) => void
  usedAt: number
}

function isOfThisRequest({ snapshot }: RequestPool): boolean {
  try {
    snapshot(() => {})
    return true
  } catch {
    return false
  }
}

/** Passes each call on to the pool of the request that makes it. */
export class RequestPools implements Pool {
  readonly location: string
  readonly #createPool: () => Pool
  /** The most recently used is last. */
  #recent: RequestPool[] = []
  #server: ServerInfo | undefined

  constructor(createPool: () => Pool) {
    this.#createPool = createPool
    this.location = createPool().location
  }

  get route(): object {
    return this.#pool
  }

  get state(): SessionState {
    return this.#find()?.state ?? DEFAULT_STATE
  }

  get server(): ServerInfo | undefined {
    this.#server ??= this.#find()?.server
    return this.#server
  }

  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result> {
    return this.#pool.execute(statement, parameters)
  }

  batch(steps: readonly BoundStatement[]): Awaitable<Result[]> {
    return this.#pool.batch(steps)
  }

  acquire(): Promise<Connection> {
    return this.#pool.acquire()
  }

  forgetStatements(schema?: string): void {
    for (const { pool } of this.#recent) pool.forgetStatements(schema)
  }

  async cancel(): Promise<void> {
    await this.#find()?.cancel()
  }

  async idle(): Promise<void> {
    await this.#find()?.idle()
  }

  async close(): Promise<void> {
    await this.#find()?.close()
  }

  get #pool(): Pool {
    return this.#find() ?? this.#add()
  }

  #find(): Pool | undefined {
    const at = this.#recent.findLastIndex(isOfThisRequest)
    if (at < 0) return undefined
    const [found] = this.#recent.splice(at, 1)
    found.usedAt = Date.now()
    this.#recent.push(found)
    return found.pool
  }

  #add(): Pool {
    // A snapshot from outside any request would pass for every request's. Workers refuse a timer there, and say why.
    stopTimer(startTimer(() => {}))
    const usedAt = Date.now()
    const pool = this.#createPool()
    this.#recent = this.#recent.filter((each) => usedAt - each.usedAt <= REQUEST_IDLE_MS)
    this.#recent.push({ pool, snapshot: AsyncLocalStorage.snapshot(), usedAt })
    return pool
  }
}
