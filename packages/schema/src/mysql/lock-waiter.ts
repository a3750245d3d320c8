import { type Database, elapsedMs, StatementInvalid, sleep } from '@joinery/database'
import type { LockWait } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'

const LOCK_WAIT_TIMEOUT = '1205'
const LONGEST_TRY_SECONDS = 60

// Which tables a transaction holds is known only to the performance schema, which many servers turn off.
const HOLDERS = `select p.id, p.user, p.command
  from information_schema.innodb_trx t join information_schema.processlist p on p.id = t.trx_mysql_thread_id
  where p.id <> connection_id() and p.db = database() order by t.trx_started limit 5`

interface Holder {
  id: number
  user: string
  command: string
}

/**
 * Runs DDL again and again with a short lock_wait_timeout. A statement that waits for a table makes every later query on
 * it queue behind, and short tries let that queue drain in between. The user's own timeout limits all tries together.
 */
export async function retryUntilLocked(
  db: Database,
  { tables, onWait }: { tables: readonly string[]; onWait: (wait: LockWait) => void },
  run: () => Promise<unknown>,
): Promise<void> {
  const limitWait = (seconds: number): Promise<unknown> => silentQuery(db, `set lock_wait_timeout = ${seconds}`)
  const [{ limit }] = await silentQuery<{ limit: number }>(db, 'select @@lock_wait_timeout as `limit`')
  const lock = tables.length > 0 ? `a lock on ${tables.join(', ')}` : 'a lock'
  const since = elapsedMs()
  let reported: string | undefined
  try {
    for (let tries = 1, seconds = 1; ; tries++) {
      const start = elapsedMs()
      await limitWait(Math.min(seconds, limit))
      try {
        return void (await run())
      } catch (error) {
        if (!(error instanceof StatementInvalid && error.code === LOCK_WAIT_TIMEOUT)) throw error
        // An ALTER needs the table to itself again as it ends. A try that was lost there waits longer the next time,
        // or a long build might never be kept.
        const workSeconds = Math.floor((elapsedMs() - start) / 1000) - seconds
        seconds = Math.min(Math.max(workSeconds, 1), LONGEST_TRY_SECONDS)
        const holder = await describeHolders(db)
        if (elapsedMs() - since >= limit * 1000) {
          throw new StatementInvalid(
            `Waited ${limit} s for ${lock}, in use by ${holder}. Try again when that has finished, or raise lock_wait_timeout.`,
            { cause: error.cause, sql: error.sql, code: error.code },
          )
        }
        if (holder !== reported) onWait({ lock, holder })
        reported = holder
      }
      await sleep(Math.min(500 * tries, 2000))
    }
  } finally {
    // This fails only if the connection is lost, and then the first error matters more.
    await limitWait(limit).catch(() => {})
  }
}

async function describeHolders(db: Database): Promise<string> {
  // Without the PROCESS privilege, a user may not see the open transactions.
  const holders = await silentQuery<Holder>(db, HOLDERS).catch(() => [])
  const describe = ({ id, user, command }: Holder): string =>
    `connection ${id} (user ${user}, ${command === 'Sleep' ? 'idle in a transaction' : 'active'})`
  return holders.map(describe).join(' or ') || 'other sessions'
}
