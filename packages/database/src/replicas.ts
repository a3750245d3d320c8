import type { Pool, Result, Statement } from './driver.ts'
import { ConnectionError, StatementInvalid } from './errors.ts'

const RETRY_AFTER_MS = 2000
// A standby cancels a read that holds up replay, does not know a table or column that has not reached it yet, and
// has neither unlogged tables nor the functions that need a primary.
const PRIMARY_MAY_ANSWER = new Set(['40001', '40P01', '42P01', '42703', '0A000', '55000'])
const READ_ONLY = '25006'

/** Spreads reads over standbys, and passes over those that are down. */
export class Replicas {
  readonly #replicas: { pool: Pool; retryAt: number }[]
  #next = 0

  constructor(pools: readonly Pool[]) {
    this.#replicas = pools.map((pool) => ({ pool, retryAt: 0 }))
  }

  get pools(): Pool[] {
    return this.#replicas.map(({ pool }) => pool)
  }

  /** The result, or nothing when the primary has to answer. */
  async read(
    statement: Statement,
    parameters: readonly unknown[],
    scope: { wrote: boolean },
  ): Promise<Result | undefined> {
    const start = this.#next++
    for (let tried = 0; tried < this.#replicas.length; tried++) {
      const replica = this.#replicas[(start + tried) % this.#replicas.length]
      if (replica.retryAt > performance.now()) continue
      // One read probes a replica that was down. The others keep away until it has its answer.
      if (replica.retryAt > 0) replica.retryAt = Infinity
      try {
        const result = await replica.pool.execute(statement, parameters)
        replica.retryAt = 0
        return result
      } catch (error) {
        replica.retryAt = error instanceof ConnectionError ? performance.now() + RETRY_AFTER_MS : 0
        if (error instanceof ConnectionError) continue
        const code = (error instanceof StatementInvalid && error.code) || ''
        if (code === READ_ONLY) scope.wrote = true
        else if (!PRIMARY_MAY_ANSWER.has(code)) throw error
        return undefined
      }
    }
    return undefined
  }
}
