import { defineMigration, Migrator } from '@joinery/schema'
import { postgres } from '@joinery/testkit'
import { expect, it } from 'vitest'

const migrations = {
  '1_people': defineMigration({
    change(m) {
      m.enableExtension('citext')
      m.createTable('people', (t) => t.column('email', 'citext'))
    },
  }),
  '2_index': defineMigration({
    transaction: false,
    change: (m) => m.addIndex('people', 'email', { algorithm: 'concurrently' }),
  }),
}

it('runs each migration once when migrators race, in a transaction or outside one', async () => {
  const url = await postgres.createUrl()
  const [one, other] = [await postgres.open({ url }), await postgres.open({ url })]

  const runs = await Promise.all([one, other, one].map((db) => new Migrator(db, { migrations }).migrate()))

  expect(runs.flat().map(({ version }) => version)).toEqual(['1', '2'])
  await new Migrator(other, { migrations }).migrate({ to: 0 })
  expect(await one.query("select to_regclass('people') as people")).toEqual([{ people: null }])
})
