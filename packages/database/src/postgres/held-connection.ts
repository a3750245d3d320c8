import type { Awaitable } from '../basics/awaitable.ts'
import { afterThisTurn } from '../basics/clock.ts'
import {
  ALREADY_SENT,
  type BoundStatement,
  type CancelDeferred,
  type Connection,
  NO_PARAMETERS,
  type Result,
  type SessionState,
  type Statement,
} from '../driver/driver.ts'
import { endedEarlyError, handedBackError } from '../driver/statement-errors.ts'
import type { PostgresConnection } from './connection.ts'
import { type Request, resultsOf, toRequests } from './request.ts'

export interface ConnectionOwner {
  /** Whether statements may share a round trip. Under a `query_timeout`, each needs its own to be timed. */
  readonly pipelines: boolean
  /** Replaces a dead connection with another. Returns undefined once too many have been tried. */
  replaceDead(dead: PostgresConnection, attempt: number): Promise<PostgresConnection> | undefined
  discard(connection: PostgresConnection): void
  checkIn(connection: PostgresConnection, state: { busy: boolean }): void
}

/** One call of `batch`. */
interface Job {
  readonly requests: readonly Request[]
  /** How many of the requests, at the front, are deferred statements from earlier calls. */
  readonly deferredCount: number
  readonly inTransaction: boolean
  readonly canPipeline: boolean
  done(): void
}

/**
 * A connection that one caller has checked out. Statements run in order, in as few round trips as possible: a BEGIN or
 * a savepoint is sent with the next statement, and a transaction's statements that start in the same tick are
 * pipelined.
 */
export class HeldConnection implements Connection {
  readonly #owner: ConnectionOwner
  #connection: PostgresConnection
  #deferred: BoundStatement[] = []
  #jobs: Job[] = []
  #busy = false
  /** A BEGIN is deferred, or has not been answered yet. */
  #beginning = false
  #used = false
  #released = false

  constructor(connection: PostgresConnection, owner: ConnectionOwner) {
    this.#connection = connection
    this.#owner = owner
  }

  get inTransaction(): boolean {
    return !this.#released && (this.#beginning || this.#connection.inTransaction)
  }

  get busy(): boolean {
    return this.#busy
  }

  get state(): SessionState {
    return this.#connection.state
  }

  defer(statement: Statement): Awaitable<CancelDeferred> {
    const { status, lost } = this.#connection.channel
    // The caller takes a deferred statement to have succeeded, so one that could fail is sent at once.
    if (this.#busy || this.#released || status === 'E' || (lost && this.#used)) {
      return this.execute(statement, NO_PARAMETERS).then(() => ALREADY_SENT)
    }
    const step = { statement, parameters: NO_PARAMETERS }
    const begins = !this.inTransaction
    this.#beginning ||= begins
    this.#deferred.push(step)
    return () => {
      const at = this.#deferred.indexOf(step)
      if (at < 0) return false
      this.#deferred.length = at
      if (begins) this.#beginning = false
      return true
    }
  }

  async execute(statement: Statement, parameters: readonly unknown[]): Promise<Result> {
    return (await this.batch([{ statement, parameters }]))[0]
  }

  async batch(steps: readonly BoundStatement[]): Promise<Result[]> {
    if (this.#released) throw handedBackError()
    if (steps.length === 0) return []
    const connection = this.#connection
    const deferredCount = this.#deferred.length
    const requests = toRequests(deferredCount > 0 ? [...this.#deferred, ...steps] : steps, connection.channel.wire)
    this.#deferred = []
    const { inTransaction } = this
    const isPlain = (request: Request, at: number): boolean => {
      const { control, kind } = request.statement
      return (
        at < deferredCount || !(control || kind === 'other' || request.isScript || connection.mayChangeState(request))
      )
    }
    // Outside a transaction, statements that shared a round trip would fail or succeed together.
    const canPipeline = inTransaction && this.#owner.pipelines && requests.every(isPlain)
    await new Promise<void>((done) => {
      this.#jobs.push({ requests, deferredCount, inTransaction, canPipeline, done })
      if (this.#busy) return
      this.#busy = true
      if (canPipeline) afterThisTurn(() => this.#runQueuedJobs())
      else void this.#runQueuedJobs()
    })
    return resultsOf(requests).slice(deferredCount)
  }

  release(): void {
    if (this.#released) return
    this.#released = true
    this.#owner.checkIn(this.#connection, { busy: this.#busy })
  }

  async #runQueuedJobs(): Promise<void> {
    while (this.#jobs.length > 0) {
      const firstUnpipelined = this.#jobs.findIndex(({ canPipeline }) => !canPipeline)
      const jobs = this.#jobs.splice(0, firstUnpipelined < 0 ? this.#jobs.length : Math.max(firstUnpipelined, 1))
      const requests = jobs.length === 1 ? jobs[0].requests : jobs.flatMap((job) => job.requests)
      try {
        await this.#run(jobs[0], requests)
      } catch (error) {
        for (const request of requests) request.error = error as Error
      }
      if (requests[0].begins) this.#beginning = false
      for (const job of jobs) job.done()
    }
    this.#busy = false
  }

  async #run({ inTransaction, deferredCount }: Job, requests: readonly Request[]): Promise<void> {
    let connection = this.#connection
    // These requests were queued behind a BEGIN that has failed, and must not run in autocommit mode.
    if (inTransaction && !requests[0].begins && !connection.inTransaction && !connection.channel.lost)
      throw endedEarlyError()
    const first = !this.#used
    this.#used = true
    await connection.run(requests)
    // Nothing depends on the session before its first statement, so a dead connection can still be replaced.
    for (let attempt = 0; first && connection.safeToResend && !this.#released; attempt++) {
      const replacement = await this.#owner.replaceDead(connection, attempt)
      if (!replacement) break
      if (this.#released) return this.#owner.discard(replacement)
      connection = this.#connection = replacement
      await connection.run(requests)
    }
    // A deferred statement has failed after its caller was told that it succeeded. The connection is destroyed, because
    // a later rollback could otherwise go to an older savepoint of the same name.
    const broken = requests.find(({ error }, at) => at < deferredCount && error)?.error
    if (broken && connection.inTransaction) connection.channel.wire.destroy(broken)
  }
}
