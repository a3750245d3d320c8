import { expect, it } from 'vitest'
import { openTenants, schemaSuite } from './schema-suite.ts'
import { postgres } from './support.ts'

schemaSuite(postgres)

it("refuses what would need the schema in a session of the pooler's", async () => {
  const { ash, all } = await openTenants(postgres)
  const insert = (body) => `insert into notes values ('${body}')`
  for (const text of [
    'create index concurrently on notes (body)',
    'vacuum notes',
    `do $$ begin ${insert('x')}; commit; ${insert('y')}; end $$`,
    `begin; ${insert('x')}; commit; ${insert('y')}`,
  ]) {
    await expect(ash.db.query(text), text).rejects.toThrow('Behind a pooler')
  }
  await ash.db.query(`do $$ begin ${insert('a')}; end $$`)
  expect(await all()).toEqual([[], ['a'], []])
})
