import { randomBytes } from 'node:crypto'
import pg from 'pg'
import type { Store } from './store.ts'

/** Every `open` gives the same database, so that all contenders get the same statistics and plans. */
export async function postgresStore(serverUrl: string, seed: readonly string[]): Promise<Store> {
  const name = `bench_${randomBytes(6).toString('hex')}`
  const admin = new pg.Client(serverUrl)
  await admin.connect()
  await admin.query(`create database ${name}`)
  // In any other zone the baseline's timestamp parser would take its slow path, and flatter everyone else.
  await admin.query(`alter database ${name} set timezone = 'UTC'`)
  const url = new URL(`/${name}`, serverUrl).href
  const client = new pg.Client(url)
  async function drop(): Promise<void> {
    await client.end()
    await admin.query(`drop database ${name} with (force)`)
    await admin.end()
  }
  try {
    await client.connect()
    for (const text of seed) await client.query(text)
    // Otherwise the server would write the seed out in the background, during the measurement.
    await client.query('checkpoint')
  } catch (error) {
    await drop()
    throw error
  }
  return {
    open: () => ({
      address: { dialect: 'postgres', url },
      sql: async (text) => (await client.query(text)).rows,
      async tidy(table) {
        await client.query(`vacuum (index_cleanup on) ${table}`)
      },
    }),
    drop,
  }
}
