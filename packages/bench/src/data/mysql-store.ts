import { randomBytes } from 'node:crypto'
import mysql from 'mysql2/promise'
import type { Store } from './store.ts'

/** Every `open` gives the same database, so that all contenders get the same statistics and plans. */
export async function mysqlStore(serverUrl: string, seed: readonly string[]): Promise<Store> {
  const name = `bench_${randomBytes(6).toString('hex')}`
  const client = await mysql.createConnection({ uri: serverUrl, timezone: 'Z' })
  async function drop(): Promise<void> {
    await client.query(`drop database if exists ${name}`)
    await client.end()
  }
  try {
    for (const text of [`create database ${name}`, `use ${name}`, ...seed]) await client.query(text)
    const [tables] = await client.query<mysql.RowDataPacket[]>('show tables')
    for (const table of tables) await client.query(`analyze table ${Object.values(table)[0]}`)
  } catch (error) {
    await drop()
    throw error
  }
  return {
    open: () => ({
      address: { dialect: 'mysql', url: new URL(`/${name}`, serverUrl).href },
      sql: async (text) => (await client.query<mysql.RowDataPacket[]>(text))[0],
      // InnoDB purges in the background, and has no command for it.
      async tidy() {},
    }),
    drop,
  }
}
