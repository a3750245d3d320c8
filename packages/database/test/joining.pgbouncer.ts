import pg from 'pg'
import { expect, it, onTestFinished } from 'vitest'
import { openTenants } from './schema-suite.ts'
import { atServer, PgBouncer, postgres } from './support.ts'

it("joins a transaction that holds the pooler's only session, and leaves no schema on it", async () => {
  const { url: usual, ash, all } = await openTenants(postgres)
  const pooler = await PgBouncer.start(process.env.POSTGRES_URL, { default_pool_size: 1, query_wait_timeout: 5 })
  onTestFinished(() => pooler.stop())
  const url = atServer(usual, pooler.url)
  const db = await postgres.open({ url })
  const client = new pg.Client(url)
  await client.connect()
  await client.query('begin')
  await db.joining(client, () => db.withSchema(ash.name).query("insert into notes values ('a')"))
  await client.query('commit')
  await client.end()
  await db.query("insert into notes values ('b')")
  await db.close()
  expect(await all()).toEqual([['b'], ['a'], []])
})
