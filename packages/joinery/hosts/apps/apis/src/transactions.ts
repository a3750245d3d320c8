// Runs each of the manual's examples twice: alone, and in a transaction that is rolled back.
import assert from 'node:assert/strict'
import { getMigrations } from 'better-auth/db/migration'
import { auth, signUp } from './auth.js'
import * as boss from './boss.js'
import { db, Person } from './db.js'
import * as worker from './worker.js'

await (await getMigrations(auth.options)).runMigrations()

const EXAMPLES: [table: string, add: (name: string) => Promise<void>][] = [
  ['pgboss.job', boss.addPerson],
  ['graphile_worker.jobs', worker.addPerson],
  ['"user"', (name) => signUp(name, `${name}@example.com`, 'a long password')],
]

for (const [table, add] of EXAMPLES) {
  const counts = async () => [await Person.count(), (await db.query(`select 1 from ${table}`)).length]
  await Person.deleteAll()
  const undone = db.transaction(async () => {
    await add('undone')
    assert.deepEqual(await counts(), [1, 1], table)
    throw new Error('on purpose')
  })
  await assert.rejects(undone, /on purpose/)
  assert.deepEqual(await counts(), [0, 0], table)
  await add('kept')
  assert.deepEqual(await counts(), [1, 1], table)
}

await boss.boss.stop()
await db.close()
console.log('All rolled back and committed.')
