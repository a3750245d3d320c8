import { elapsedMs } from '../basics/clock.ts'
import { ConnectionError, StatementInvalid } from '../basics/errors.ts'
import type { Dialect, Pool, Result, Statement } from '../driver/driver.ts'

const RETRY_AFTER_MS = 2000

/** Spreads reads over the replicas in turn, and skips replicas that are down. */
export class Replicas {
  readonly #replicas: { pool: Pool; retryAt: number }[]
  readonly #dialect: Dialect
  #next = 0

  constructor(dialect: Dialect, pools: readonly Pool[]) {
    this.#dialect = dialect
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
        const failure = error instanceof StatementInvalid && this.#dialect.whyReplicaFailed?.(error.code ?? '')
        if (!failure) throw error
        if (failure === 'readonly') scope.wrote = true
        return undefined
      }
    }
    return undefined
  }
}
