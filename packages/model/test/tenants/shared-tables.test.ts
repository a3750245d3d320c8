import { eachDatabase } from '@joinery/testkit'
import { hasAndBelongsToMany, hasMany } from 'joinery'
import { expect, it } from 'vitest'
import { names, rowsIn } from '../associations/support.ts'
import { refuses } from '../support.ts'
import { following, kanbanModels, separateSchemas } from './support.ts'

eachDatabase((env) => {
  // SQLite has no schemas.
  const withSchemas = it.runIf(env.dialect !== 'sqlite')
  const schemaOf = async (db) =>
    (await rowsIn(db, `select ${env.dialect === 'mysql' ? 'database()' : 'current_schema()'}`))[0]

  withSchemas("never gives a shared record another schema's members", async () => {
    const { main, a, b } = await separateSchemas(env)
    const { Ticket } = kanbanModels(main)
    const tickets = hasMany({ foreignKey: 'kanban_id' })
    const Wall = following(main, 'Wall', ['id'], { tickets }, { table: `${await schemaOf(main)}.kanbans` })
    const [ofA, ofB] = [await a.run(() => Wall.find(1)), await b.run(() => Wall.find(1))]
    await refuses(() => Wall.preload('tickets').onto([ofA, ofB]), 'InvalidArgument', 'several databases')
    const astray = () => Ticket.where({ id: ofB.tickets.select('id') })
    for (const work of [astray, () => a.run(astray)]) await refuses(work, 'InvalidArgument', 'another database')
    expect(names(await b.run(astray))).toEqual(['b'])
  })

  withSchemas('refuses to guess a join table that all schemas would share', async () => {
    const { main, a } = await separateSchemas(env)
    const shared = await schemaOf(main)
    const keys = { className: 'Wall', foreignKey: 'sticker_id', associationForeignKey: 'kanban_id' }
    following(main, 'Wall', ['id', 'name'], {}, { table: `${shared}.kanbans` })
    const members = {
      guessed: hasAndBelongsToMany(keys),
      named: hasAndBelongsToMany({ ...keys, joinTable: 'kanbans_stickers' }),
    }
    const Sticker = following(main, 'Sticker', ['id'], members)
    const sticker = await a.run(() => Sticker.find(1))
    await refuses(() => sticker.guessed.clear(), 'ConfigurationError', 'Name it with joinTable')
    expect(names(await sticker.named)).toEqual(['main'])
    await sticker.named.clear()
    const links = (db) => rowsIn(db, 'select kanban_id from kanbans_stickers')
    expect([await links(a), await links(main)]).toEqual([[], ['1']])
  })
})
