import type { Awaitable } from '../adapters/adapter.ts'
import { connectModels } from '../adapters/connect-models.ts'
import { openDriver } from '../adapters/raw/index.ts'
import type { Address } from '../data/dialects.ts'
import { timed } from './clock.ts'
import { serve, settings } from './serve.ts'

export interface Sample {
  readonly ms: number
  /** Those that begin or end a transaction or a savepoint are not counted. */
  readonly statements: number
}

/** One call, made ready. Only `run` is on the clock. */
export interface Case {
  run(): PromiseLike<unknown>
  check(): Awaitable<void>
}

export interface Context {
  readonly size: number
  /** Runs SQL on the raw driver, so that neither a set-up nor a check depends on Joinery. */
  sql(text: string): Awaitable<unknown[][]>
  /** Empties tables, and leaves no dead rows for the next call to pay for. */
  empty(...tables: string[]): Promise<void>
}

const TRANSACTION_CONTROL = /^(?:begin|commit|rollback|savepoint|release)\b/i

/** Times the case that the harness names, and counts its statements. */
export async function serveCases<Name>(prepare: (name: Name, context: Context) => Awaitable<Case>): Promise<void> {
  const { address, size } = settings<{ address: Address; size: number }>()
  const db = await connectModels(address)
  const driver = await openDriver(address)
  const sql: Context['sql'] = (text) => driver.prepare<unknown[]>(text)()
  async function empty(...tables: string[]): Promise<void> {
    if (address.dialect === 'postgres') await sql(`truncate ${tables}`)
    else for (const table of tables) await sql(`delete from ${table}`)
  }
  let statements = 0
  db.on('query', (query) => {
    if (!TRANSACTION_CONTROL.test(query.sql)) statements++
  })
  serve(
    async (name: Name): Promise<Sample> => {
      const { run, check } = await prepare(name, { size, sql, empty })
      statements = 0
      const sample = { ms: (await timed(run)).ms, statements }
      await check()
      return sample
    },
    () => Promise.all([db.close(), driver.close()]),
  )
}
