import { engineOf } from '@joinery/database'
import { eachDatabase, skipOnPglite } from '@joinery/testkit'
import { belongsTo, hasMany, nested } from 'joinery'
import { expect, it } from 'vitest'
import { definitionOf } from '../../src/declarations/registry.ts'
import { names, rowsIn } from '../associations/support.ts'
import { refuses, rolledBack } from '../support.ts'
import { keepsTenantsApart } from './crossing.ts'
import {
  collectGarbage,
  contents,
  following,
  furnish,
  kanbanModels,
  namesIn,
  newSchema,
  separateSchemas,
} from './support.ts'

eachDatabase((env) => {
  // SQLite has no schemas.
  if (env.dialect === 'sqlite') {
    it('has no schema to run in', async () => {
      const db = await env.open()
      expect(() => db.withSchema('a')).toThrow(/SQLite/)
    })
    return
  }

  keepsTenantsApart(env, separateSchemas)

  it('never falls through to the usual table, whether or not the model has seen its own', async () => {
    const { main, a, b } = await separateSchemas(env)
    const { Sticker } = kanbanModels(main)
    await a.run(() => Sticker.create({ name: 'new' }))
    const elsewhere = await env.open({ url: engineOf(main).settings.url })
    for (const db of [a, b]) await elsewhere.withSchema(engineOf(db).schema).query('drop table stickers')
    for (const work of [() => Sticker.count(), () => Sticker.create({ name: 'astray' }), () => Sticker.deleteAll()])
      await expect(a.run(work)).rejects.toThrow(/stickers/)
    await refuses(() => b.run(() => Sticker.count()), 'ConfigurationError', `"${engineOf(b).schema}.stickers"`)
    expect(await namesIn(main, 'stickers')).toEqual(['main'])
  })

  it('links the records of two calls of withSchema with one name', async () => {
    const { main, a } = await separateSchemas(env)
    const { Kanban, Sticker } = kanbanModels(main)
    const again = () => main.withSchema(engineOf(a).schema)
    const kanban = await again().run(() => Kanban.find(1))
    await kanban.stickers.push(await again().run(() => Sticker.create({ name: 'new' })))
    expect(await kanban.stickers.pluck('name')).toEqual(['a', 'new'])
  })

  it('lets the mappings of a schema go once many others have been used, unless a record needs them', async () => {
    const main = await env.open()
    const { Sticker } = kanbanModels(main)
    async function visit(name) {
      const db = await furnish(env, await newSchema(env, main, name), name)
      return db.run(async () => [await Sticker.find(1), new WeakRef(definitionOf(Sticker).lastMapping)])
    }
    const [[kept], forgotten] = [await visit('a'), (await visit('b'))[1]]
    for (let at = 0; at < 2000; at++) expect(engineOf(main.withSchema(`other_${at}`)).catalog).toBeDefined()
    await collectGarbage()
    expect(forgotten.deref() === undefined).toBe(true)
    await kept.update({ name: `${kept.name} edited` })
    expect((await kept.reload()).name).toBe('a edited')
  })

  it('makes the writes of several schemas one transaction, with the counters and lists of each', async () => {
    const { main, a, b } = await separateSchemas(env)
    const { Kanban } = kanbanModels(main)
    const kanbans = await Promise.all([a, b, main].map((db) => db.run(() => Kanban.find(1))))
    const write = async () => {
      for (const kanban of [...kanbans, kanbans[0]]) await kanban.tickets.create({ name: 'new' })
    }
    const before = await contents(main, a, b)
    await rolledBack(a, write)
    expect(await contents(main, a, b)).toEqual(before)
    await main.transaction(write)
    expect(kanbans.map(({ ticketsCount }) => ticketsCount)).toEqual([3, 2, 2])
    expect(await rowsIn(a, 'select position from tickets order by id')).toEqual(['0', '1', '2'])
  })

  it("does not make one schema's list wait for the lock on another's", async () => {
    skipOnPglite()
    const { main, a, b } = await separateSchemas(env)
    const { Kanban } = kanbanModels(main)
    const edit = async () => {
      const kanban = await Kanban.find(1)
      await kanban.tickets.move(await kanban.tickets.create({ name: 'new' }), 0)
      await kanban.stickers.replace([])
    }
    await a.transaction(async () => {
      await a.run(edit)
      await b.outsideTransaction(() => b.run(edit))
    })
    expect(await rowsIn(b, 'select name from tickets order by position')).toEqual(['new', 'b'])
  })

  it('shares a table that is named with its schema, and its records, but not their associations', async () => {
    const { main, a, b } = await separateSchemas(env)
    const [{ name }] = await main.query(`select ${env.dialect === 'mysql' ? 'database()' : 'current_schema()'} as name`)
    const { Ticket } = kanbanModels(main, {
      ticket: { kanban: belongsTo({ className: 'Wall', counterCache: 'ticketsCount' }) },
    })
    const tickets = hasMany({ foreignKey: 'kanban_id' })
    const Wall = following(main, 'Wall', ['id', 'name', 'ticketsCount'], { tickets }, { table: `${name}.kanbans` })
    const kanban = await Wall.find(1)
    await kanban.tickets
    const ticket = await a.run(() => Ticket.create({ name: 'new', kanban }))
    await b.run(() => Ticket.create({ name: 'new', kanban }))
    expect([kanban.ticketsCount, names(await kanban.tickets)]).toEqual([3, ['main']])
    expect(names(await a.run(() => Ticket.where({ kanban }).whereHas('kanban')))).toEqual(['a', 'new'])
    await ticket.update({ kanban: nested({ name: 'renamed' }) })
    expect([await namesIn(main, 'kanbans'), await kanban.tickets.pluck('name')]).toEqual([['renamed'], ['main']])
    expect(await b.run(async () => (await Wall.find(1)).tickets.pluck('name'))).toEqual(['b', 'new'])
  })
})
