import { type Database, elapsedMs, engineOf, StatementInvalid, sleep } from '@joinery/database'
import type { LockWait } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'

const LOCK_NOT_AVAILABLE = '55P03'
/** An older transaction is not restarted, because it has done too much work to throw away. */
const RESTART_WITHIN_MS = 2000

const millisecondsOf = (setting: string): string =>
  `(extract(epoch from current_setting('${setting}')::interval) * 1000)::int`

const LIMIT_WAIT = `select current_setting('lock_timeout') as former, own as "limitMs",
    ${millisecondsOf('deadlock_timeout')} as "deadlockMs", set_config('lock_timeout', least($1::int, own)::text, true)
  from (select least(nullif(${millisecondsOf('lock_timeout')}, 0), nullif(${millisecondsOf('statement_timeout')}, 0)) as own offset 0) s`

interface Limits {
  former: string
  /** The user's own lock_timeout or statement_timeout, which limits all tries together. */
  limitMs: number | null
  deadlockMs: number
}

/** Finds the sessions that held a table all through the last try. Some roles may not see another session's details. */
const HOLDERS = `select l.pid, array_to_json(array_agg(distinct c.relname)) as tables, a.usename as user,
    a.application_name as application, a.state, extract(epoch from clock_timestamp() - a.xact_start)::int as seconds,
    cardinality(pg_blocking_pids(l.pid)) > 0 as "isWaiting"
  from pg_locks l join pg_class c on c.oid = l.relation left join pg_stat_activity a on a.pid = l.pid
  where l.granted and l.pid is distinct from pg_backend_pid() and c.oid >= 16384 and c.relkind not in ('i', 'I', 't')
    and l.database = (select oid from pg_database where datname = current_database())
    and coalesce(a.xact_start < clock_timestamp() - $1::int * interval '1 ms', true)
  group by l.pid, a.usename, a.application_name, a.state, a.xact_start order by a.xact_start`

interface Holder {
  pid: number | null
  tables: string[]
  user: string | null
  application: string | null
  state: string | null
  seconds: number | null
  isWaiting: boolean | null
}

/** Thrown to roll the transaction back, so that `LockWaiter.transaction` can begin it again. */
class RestartTransaction extends Error {}

/**
 * Retries DDL with a short lock_timeout. A statement that waits for a lock makes every later query on the table queue
 * behind it, and short tries let that queue drain in between.
 */
export class LockWaiter {
  readonly #db: Database
  readonly #report: (wait: LockWait) => void
  #mayRestart = (): boolean => false
  /** The current wait for a lock. It carries over a restart of the transaction. */
  #wait: { since: number; tries: number; reported?: string } | undefined

  constructor(db: Database, report: (wait: LockWait) => void) {
    this.#db = db
    this.#report = report
  }

  /**
   * Runs a transaction that restarts while `repeatable()` holds, so as not to lock one table as it waits for another.
   */
  async transaction<T>(fn: () => Promise<T>, repeatable: () => boolean): Promise<T> {
    for (;;) {
      const start = elapsedMs()
      this.#mayRestart = () => repeatable() && elapsedMs() - start < RESTART_WITHIN_MS
      try {
        return await this.#db.transaction(fn)
      } catch (error) {
        if (!(error instanceof RestartTransaction)) throw error
      } finally {
        this.#mayRestart = () => false
      }
      await this.#pause()
    }
  }

  /** Runs `fn` in a transaction or savepoint of its own, again and again until it gets its locks. */
  async retryUntilLocked(fn: () => Promise<unknown>): Promise<void> {
    const isNested = engineOf(this.#db).inTransaction
    let longTryMs: number | undefined
    for (let waited = false; ; waited = true) {
      const [start, tryMs] = [elapsedMs(), longTryMs ?? Math.min(100 * ((this.#wait?.tries ?? 0) + 1), 500)]
      let limits: Limits | undefined
      try {
        await this.#db.transaction(async () => {
          ;[limits] = await silentQuery<Limits>(this.#db, LIMIT_WAIT, [tryMs])
          await fn()
          if (isNested) await silentQuery(this.#db, "select set_config('lock_timeout', $1, true)", [limits.former])
        })
        if (waited) this.#wait = undefined
        return
      } catch (error) {
        if (!(error instanceof StatementInvalid && error.code === LOCK_NOT_AVAILABLE && limits)) throw error
        const holders = await this.#reportHolders(error, { start, tryMs, limitMs: limits.limitMs })
        const isAutovacuum = holders.some(({ pid, user }) => pid !== null && user === null)
        if (!isAutovacuum && this.#mayRestart()) throw new RestartTransaction()
        // Only a wait beyond deadlock_timeout makes the server cancel an autovacuum, or break a deadlock.
        longTryMs = isAutovacuum || holders.some(({ isWaiting }) => isWaiting) ? limits.deadlockMs + 200 : undefined
      }
      await this.#pause()
    }
  }

  async #reportHolders(
    error: StatementInvalid,
    { start, tryMs, limitMs }: { start: number; tryMs: number; limitMs: number | null },
  ): Promise<Holder[]> {
    const wait = this.#wait ?? { since: start, tries: 0 }
    this.#wait = wait
    wait.tries++
    // Without this, a transaction keeps seeing pg_stat_activity as it was at the first read.
    await silentQuery(this.#db, 'select pg_stat_clear_snapshot()')
    const all = await silentQuery<Holder>(this.#db, HOLDERS, [Math.min(tryMs, limitMs ?? tryMs)])
    const isNamed = (table: string): boolean => error.sql?.toLowerCase().includes(table.toLowerCase()) ?? false
    const named = all.map((each) => ({ ...each, tables: each.tables.filter(isNamed) })).filter((each) => each.tables[0])
    const holders = named.length > 0 ? named : all
    const tables = [...new Set(holders.flatMap((each) => each.tables))]
    const lock = tables.length > 0 ? `a lock on ${tables.slice(0, 5).join(', ')}` : 'a lock'
    const holder = holders.slice(0, 5).map(describe).join(' and ') || 'other sessions'
    if (elapsedMs() - wait.since >= (limitMs ?? Infinity)) {
      this.#wait = undefined
      throw new StatementInvalid(
        `Waited ${limitMs} ms for ${lock}, in use by ${holder}. Try again when that has finished, or raise lock_timeout or statement_timeout.`,
        { cause: error.cause, sql: error.sql, code: error.code },
      )
    }
    const pids = holders.map((each) => each.pid).join()
    if (pids !== wait.reported) this.#report({ lock, holder })
    wait.reported = pids
    return holders
  }

  #pause(): Promise<unknown> {
    return sleep(Math.min(200 * (this.#wait?.tries ?? 1), 1000))
  }
}

function describe({ pid, user, application, state, seconds }: Holder): string {
  if (pid === null) return 'a prepared transaction'
  const details = [user ? `user ${user}` : 'autovacuum', application, state, seconds !== null && `${seconds} s old`]
  return `process ${pid} (${details.filter(Boolean).join(', ')})`
}
