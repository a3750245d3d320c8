import { eachDatabase, sqlite } from '@joinery/testkit'
import { connect, Model } from 'joinery'
import { expect, it } from 'vitest'
import { definitionOf } from '../../src/declarations/registry.ts'
import { keepsTenantsApart } from './crossing.ts'
import { collectGarbage, furnish, kanbanModels, namesIn, separateDatabases } from './support.ts'

eachDatabase((env) => {
  keepsTenantsApart(env, separateDatabases)

  it("keeps one database's sandbox from the others", async () => {
    const { main, a, b } = await separateDatabases(env)
    const { Sticker } = kanbanModels(main)
    const sandbox = await a.beginSandbox()
    for (const db of [a, b]) await db.run(() => Sticker.create({ name: 'new' }))
    await sandbox.rollback()
    expect([await namesIn(a, 'stickers'), await namesIn(b, 'stickers')]).toEqual([['a'], ['b', 'new']])
  })
})

it("moves the records of Model.use's database along with a second Model.use, and not those of a run", async () => {
  const { main, a, b } = await separateDatabases(sqlite)
  const { Sticker } = kanbanModels(main)
  Model.use(a)
  const ofRun = await a.run(() => Sticker.find(1))
  Model.use(main)
  const plain = await Sticker.find(1)
  Model.use(b)
  expect([(await plain.reload()).name, (await ofRun.reload()).name]).toEqual(['b', 'a'])
})

it('maps a model once for each database, however they alternate', async () => {
  const { main, a, b } = await separateDatabases(sqlite)
  const { Sticker } = kanbanModels(main)
  const mappings = new Set()
  for (const db of [a, b, main, a, b, main])
    await db.run(async () => mappings.add((await Sticker.find(1)) && definitionOf(Sticker).lastMapping))
  expect(mappings.size).toBe(3)
})

it('lets a closed database be collected', async () => {
  const { main } = await separateDatabases(sqlite)
  const { Kanban } = kanbanModels(main)
  async function visit() {
    const db = await furnish(sqlite, await connect('sqlite::memory:'), 'brief')
    await db.run(async () => (await Kanban.preload('stickers').find(1)).tickets.create({ name: 'new' }))
    await db.close()
    return new WeakRef(db)
  }
  const databases = [await visit(), await visit(), await visit()]
  await collectGarbage()
  expect(databases.filter((db) => db.deref())).toHaveLength(0)
})
