import { AsyncLocalStorage } from 'node:async_hooks'
import { eachDatabase } from '@joinery/testkit'
import { belongsTo, hasAndBelongsToMany, hasMany, sql, validates } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, names, rowsIn } from '../associations/support.ts'
import { office } from '../office.ts'
import { refuses } from '../support.ts'

eachDatabase((env) => {
  describe("a model's scope", () => {
    const tenant = new AsyncLocalStorage()
    const as = (id, work) => tenant.run(id, async () => await work())

    async function tenants(scope = (q) => q.where({ tenant: tenant.getStore() })) {
      const db = await office(env)
      await db.query(
        "insert into desks (tenant) values (1); insert into files (name, tenant, desk_id) values ('a', 1, 1), ('b', 2, 1); insert into desks_files values (1, 1), (1, 2)",
      )
      const File = define(
        db,
        'File',
        ['id', 'name', 'tenant', 'views'],
        { desk: belongsTo(), name: validates({ uniqueness: true }) },
        { scope },
      )
      const Desk = define(db, 'Desk', ['id'], {
        files: hasMany({ dependent: 'restrict' }),
        shared: hasAndBelongsToMany({ className: 'File' }),
      })
      return { db, File, Desk, desk: await Desk.find(1) }
    }

    it('holds when the result is asked for, and nothing but unscoped lifts it', async () => {
      const { File, desk } = await tenants()
      const all = File.order('id')
      const widened = [
        all,
        all.or(File.unscoped()),
        all.merge(File.unscoped().where({ tenant: [1, 2] })),
        all.and(File.unscoped()),
        all.withDeleted(),
        desk.files,
        desk.shared,
      ]
      for (const relation of widened)
        expect([names(await as(1, () => relation)), names(await as(2, () => relation))]).toEqual([['a'], ['b']])
      expect([
        await File.unscoped().count(),
        await desk.shared.unscoped().count(),
        await as(2, () => File.unscoped().where({ id: 0 }).or(all).ids()),
      ]).toEqual([2, 2, [2]])
    })

    it('keeps raw SQL to its own table', async () => {
      const { desk } = await tenants((q) => q.where(sql`id = ${tenant.getStore()} and desk_id = 1`))
      await as(2, () => desk.shared.clear())
      expect([
        await as(1, () => desk.shared.ids()),
        await as(2, () => desk.shared.ids()),
        await as(2, () => desk.files.all().updateAll({ views: 1 })),
      ]).toEqual([[1], [], 1])
    })

    it('fills in its equalities, and refuses to write others', async () => {
      const { db, File, desk } = await tenants()
      const other = await File.unscoped().find(2)
      await as(1, async () => {
        await File.create({ name: 'c' })
        await File.insertAll([{ name: 'd' }])
        await File.upsertAll(
          [
            { name: 'a', views: 5 },
            { name: 'e', views: 1 },
          ],
          { uniqueBy: 'name' },
        )
        await File.createAll([{ name: 'f' }])
        const writes = [
          () => File.create({ tenant: 2 }),
          () => File.createAll([{ tenant: null }]),
          () => File.insertAll([{ tenant: 2 }]),
          () => File.updateAll({ tenant: sql`2` }),
          async () => (await File.first()).update({ tenant: 2 }),
        ]
        for (const write of writes) await refuses(write, 'InvalidArgument', "model's scope")
        await refuses(
          () =>
            File.upsertAll(
              [
                { name: 'g', views: 1 },
                { name: 'b', views: 9 },
              ],
              { uniqueBy: 'name' },
            ),
          'RecordNotUnique',
          'outside',
        )
        for (const link of [() => desk.shared.add(2), () => desk.shared.push(other), () => desk.files.replace([other])])
          await refuses(link, 'RecordNotFound')
        await refuses(() => File.create({ name: 'b' }), 'RecordInvalid', 'taken')
        await desk.shared.replace([])
        await (await other.reload()).update({ views: 2 })
      })
      await refuses(() => as(3, () => desk.destroy()), 'InvalidForeignKey')
      expect(await rowsIn(db, 'select name, tenant, views from files order by name')).toEqual([
        'a 1 5',
        'b 2 2',
        'c 1 ',
        'd 1 ',
        'e 1 1',
        'f 1 ',
      ])
      expect(await rowsIn(db, 'select * from desks_files')).toEqual(['1 2'])
    })
  })
})
