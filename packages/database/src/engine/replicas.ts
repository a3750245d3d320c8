import { elapsedMs } from '../basics/clock.ts'
import { ConnectionError, StatementInvalid } from '../basics/errors.ts'
import type { Pool, Result, Statement } from '../driver/driver.ts'

const RETRY_AFTER_MS = 2000
// The SQLSTATEs after which a read is retried on the primary. A standby cancels a read that holds up replay (40), and
// has neither unlogged tables nor the functions that need a primary (0A, 55). A new table, column, function, type,
// grant (42), schema (3F) or enum label (22P02) may not have reached the standby yet.
const PRIMARY_MAY_ANSWER = /^(?:40|0A|55000|42|3F|22P02)/
const READ_ONLY = '25006'

/** Spreads reads over the replicas in turn, and skips replicas that are down. */
export class Replicas {
  readonly #replicas: { pool: Pool; retryAt: number }[]
  #next = 0

  constructor(pools: readonly Pool[]) {
    this.#replicas = pools.map((pool) => ({ pool, retryAt: 0 }))
  }

  get pools(): Pool[] {
    return this.#replicas.map(({ pool }) => pool)
  }

  /** Returns the result from a replica, or undefined if the primary has to answer. */
  async read(
    statement: Statement,
    parameters: readonly unknown[],
    scope: { wrote: boolean },
  ): Promise<Result | undefined> {
    const start = this.#next++
    for (let tried = 0; tried < this.#replicas.length; tried++) {
      const replica = this.#replicas[(start + tried) % this.#replicas.length]
      if (replica.retryAt > elapsedMs()) continue
      // One read probes a replica that was down. Other reads skip the replica until the probe has its answer.
      if (replica.retryAt > 0) replica.retryAt = Infinity
      try {
        const result = await replica.pool.execute(statement, parameters)
        replica.retryAt = 0
        return result
      } catch (error) {
        replica.retryAt = error instanceof ConnectionError ? elapsedMs() + RETRY_AFTER_MS : 0
        if (error instanceof ConnectionError) continue
        const code = (error instanceof StatementInvalid && error.code) || ''
        if (code === READ_ONLY) scope.wrote = true
        else if (!PRIMARY_MAY_ANSWER.test(code)) throw error
        return undefined
      }
    }
    return undefined
  }
}
