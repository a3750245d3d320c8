import pg from 'pg'
import { expect, it } from 'vitest'
import { openNotes, postgres } from './support.ts'

it('closes a joined client whose query_timeout has passed, without an error event that would end the process', async () => {
  const { db, url, add, notes } = await openNotes(postgres)
  const client = new pg.Client({ connectionString: url, query_timeout: 500 })
  const errors = []
  client.on('error', (error) => errors.push(error))
  const ended = new Promise((resolve) => client.once('end', resolve))
  await client.connect()
  await client.query('begin')
  const slow = () => add('a').then(() => db.query('select pg_sleep(1)'))
  await expect(db.joining(client, slow)).rejects.toThrow('timeout')
  await ended
  expect(errors).toEqual([])
  await expect(client.query('commit')).rejects.toThrow('closed')
  expect(await notes()).toEqual([])
})

it('gives up on a client that stays busy, as one with an open cursor does, and leaves it usable', async () => {
  const { db, url, add, notes } = await openNotes(postgres, { pool: { waitTimeoutMs: 1000 } })
  const client = new pg.Client(url)
  await client.connect()
  await client.query('begin')
  await db.query('select pg_advisory_lock(1)')
  const busy = client.query('select pg_advisory_xact_lock(1)')
  await expect(db.joining(client, () => add('a'))).rejects.toThrow("busy with a query of the app's")
  await db.query('select pg_advisory_unlock(1)')
  await busy
  await db.joining(client, () => add('b'))
  await client.query('commit')
  await client.end()
  expect(await notes()).toEqual(['b'])
})
