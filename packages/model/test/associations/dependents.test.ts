import { eachDatabase } from '@joinery/testkit'
import { hasMany, hasOne, not } from 'joinery'
import { describe, expect, it } from 'vitest'
import { refuses } from '../support.ts'
import { define, rowsIn, withTables } from './support.ts'

/** A desk, and the lamps a to c. They point at it unless `deskId` is null. */
async function desks(env, association, { deskId = 1, softDelete = undefined, scope = undefined } = {}) {
  const db = await withTables(
    env,
    'create table desks ($id, deleted_at timestamp)',
    'create table lamps ($id, name text, desk_id integer, deleted_at timestamp)',
    'insert into desks (deleted_at) values (null)',
    `insert into lamps (name, desk_id) values ('a', ${deskId}), ('b', ${deskId}), ('c', ${deskId})`,
  )
  const Lamp = define(db, 'Lamp', ['id', 'name', 'deskId', 'deletedAt'], {}, { softDelete, scope })
  const Desk = define(db, 'Desk', ['id', 'deletedAt'], { lamps: association }, { softDelete })
  const pointing = () => rowsIn(db, 'select name from lamps where desk_id = 1 order by 1')
  return { db, Desk, Lamp, pointing, desk: await Desk.find(1) }
}

const LIMITED = {
  'a hasOne': (dependent, narrow = (q) => q) => hasOne({ className: 'Lamp', dependent, scope: narrow }),
  'a limit': (dependent, narrow = (q) => q) => hasMany({ dependent, scope: (q) => narrow(q).limit(1) }),
  'an offset': (dependent, narrow = (q) => q) =>
    hasMany({ dependent, scope: (q) => narrow(q).order('name').offset(1) }),
}

eachDatabase((env) => {
  describe.each(['destroy', 'deleteAll', 'nullify'])('dependent: %s', (dependent) => {
    describe.each(Object.keys(LIMITED))('with %s', (limited) => {
      it.each([false, true])('takes every row that points at the owner (loaded: %s)', async (isLoaded) => {
        const { desk, pointing } = await desks(env, LIMITED[limited](dependent))
        if (isLoaded) await desk.lamps
        await desk.destroy()
        expect(await pointing()).toEqual([])
      })

      it("leaves the rows outside the association's conditions", async () => {
        const { Desk, pointing } = await desks(
          env,
          LIMITED[limited](dependent, (q) => q.where({ name: not('b') })),
        )
        await Desk.destroyAll()
        expect(await pointing()).toEqual(['b'])
      })

      it("leaves the rows outside their model's scope", async () => {
        const scope = (q) => q.where({ name: not('b') })
        const { desk, pointing } = await desks(env, LIMITED[limited](dependent), { scope })
        await desk.destroy()
        expect(await pointing()).toEqual(['b'])
      })
    })
  })

  it.each(['destroy', 'deleteAll'])('soft-deletes and purges all that a hasOne has held (%s)', async (dependent) => {
    const association = hasOne({ className: 'Lamp', dependent })
    const { Desk, Lamp, desk, pointing } = await desks(env, association, { deskId: null, softDelete: 'deletedAt' })
    await desk.lamps.set(await Lamp.find(1))
    await desk.lamps.set(await Lamp.find(2))
    await desk.destroy()
    expect(await Lamp.order('name').pluck('name')).toEqual(['c'])
    expect([(await Desk.all().purge()).length, await pointing()]).toEqual([1, []])
  })

  it('is restricted by a row that an offset skips', async () => {
    const { desk } = await desks(env, hasMany({ dependent: 'restrict', scope: (q) => q.order('name').offset(3) }))
    await refuses(() => desk.destroy(), 'InvalidForeignKey')
  })

  it('still clears only the members that a limit picks', async () => {
    const { desk, pointing } = await desks(env, LIMITED['a limit']('destroy'))
    await desk.lamps.clear()
    expect(await pointing()).toEqual(['b', 'c'])
  })
})
