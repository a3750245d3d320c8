import { AsyncLocalStorage } from 'node:async_hooks'
import { eachDatabase } from '@joinery/testkit'
import {
  afterCommit,
  afterDestroy,
  belongsTo,
  gte,
  hasAndBelongsToMany,
  hasMany,
  increment,
  Model,
  sql,
  validates,
} from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, names, rowsIn, statements } from './associations/support.ts'
import { openWith, refuses, rolledBack } from './support.ts'

const office = (env) =>
  openWith(env, {
    desks: (t) => t.string('name').integer('tenant').datetime('deleted_at'),
    files: (t) =>
      t
        .string('name', { index: { unique: true } })
        .integer('tenant', 'state', 'views')
        .decimal('fee', { precision: 6, scale: 2 })
        .datetime('deleted_at')
        .references('desk'),
    notes: (t) => t.references('desk'),
    loans: (t) => t.references('desk', 'file').string('note').datetime('deleted_at'),
    desks_files: [{ id: false }, (t) => t.references('desk', 'file')],
  })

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

  describe('soft deletion', () => {
    async function soft() {
      const db = await office(env)
      const heard = []
      const softDelete = 'deletedAt'
      const File = define(
        db,
        'File',
        ['id', 'name', 'deletedAt'],
        { desk: belongsTo(), name: validates({ uniqueness: true }), hear: [afterDestroy(), afterCommit()] },
        { softDelete },
      )
      File.prototype.hear = function () {
        if (this.isDestroyed) heard.push(this.name)
      }
      const Note = define(db, 'Note', ['id', 'deskId'])
      const Loan = define(
        db,
        'Loan',
        ['id', 'note', 'deletedAt'],
        { desk: belongsTo(), file: belongsTo() },
        { softDelete },
      )
      const members = {
        files: hasMany({ dependent: 'destroy' }),
        notes: hasMany({ dependent: 'destroy' }),
        shared: hasAndBelongsToMany({ className: 'File' }),
        loans: hasMany({ dependent: 'deleteAll' }),
        lent: hasMany({ through: 'loans', source: 'file' }),
      }
      const Desk = define(db, 'Desk', ['id', 'deletedAt'], members, { softDelete })
      const files = await File.createAll([{ name: 'a' }, { name: 'b' }])
      const desk = await Desk.create({ files, shared: files, notes: [Note.build()] })
      return { db, File, Desk, Note, Loan, desk, files, heard }
    }

    it('hides a destroyed row, keeps its links, and restores it', async () => {
      const {
        db,
        File,
        desk,
        files: [a],
        heard,
      } = await soft()
      const copy = await File.find(1)
      await rolledBack(db, () => a.destroy())
      expect([a.isDestroyed, a.deletedAt, heard.splice(0)]).toEqual([false, null, ['a']])
      await a.destroy()
      await copy.destroy()
      expect([
        a.isDestroyed,
        heard,
        await File.pluck('name'),
        names(await desk.shared),
        await File.withDeleted().count(),
      ]).toEqual([true, ['a', 'a'], ['b'], ['b'], 2])
      await refuses(() => File.create({ name: 'a' }), 'RecordInvalid', 'by a deleted record')
      await refuses(() => desk.shared.add(1), 'RecordNotFound')
      await desk.shared.clear()
      await copy.update({ deletedAt: null })
      expect([copy.isDestroyed, names(await desk.shared.reload())]).toEqual([false, ['a']])
      expect([await File.deleteAll(), await File.withDeleted().deleteAll(), await File.withDeleted().count()]).toEqual([
        2, 0, 2,
      ])
    })

    it('takes soft dependents along, and leaves the others to the purge', async () => {
      const { db, Desk, File, Note, desk, files } = await soft()
      await desk.lent.add(files[0])
      await Desk.create()
      expect(await Desk.all().purge()).toEqual([])
      await desk.destroy()
      expect([await File.count(), await Note.count(), await rowsIn(db, 'select count(*) from desks_files')]).toEqual([
        0,
        1,
        ['2'],
      ])
      await File.withDeleted().where({ id: 1 }).updateAll({ deletedAt: null })
      await refuses(() => Desk.all().purge(), 'InvalidForeignKey', 'not deleted')
      await File.destroyAll()
      expect(await Desk.all().purge()).toHaveLength(1)
      for (const [table, count] of Object.entries({ desks: 1, files: 0, notes: 0, loans: 0, desks_files: 0 }))
        expect(await rowsIn(db, `select count(*) from ${table}`), table).toEqual([`${count}`])
    })

    it('brings back a deleted link record, with its data', async () => {
      const {
        Loan,
        desk,
        files: [a],
      } = await soft()
      await desk.loans.create({ file: a, note: 'kept' })
      await desk.lent.delete(a)
      await desk.lent.add(a)
      expect(await Loan.withDeleted().pluck('note', 'deletedAt')).toEqual([['kept', null]])
    })

    it('refuses an owner that could not wait for its dependents', async () => {
      const { db } = await soft()
      await refuses(
        () => define(db, 'Desk', ['id'], { files: hasMany({ dependent: 'destroy' }) }).count(),
        'ConfigurationError',
        'softDelete',
      )
      expect(await define(db, 'Desk', ['id', 'deletedAt']).deleteAll()).toBe(1)
    })
  })

  it('shows the labels of an enum, and takes no other value', async () => {
    const db = await office(env)
    const File = define(db, 'File', [
      'id',
      ['state', { values: { draft: 0, live: 5 } }],
      ['name', { values: ['a', 'b'] }],
    ])
    await File.insertAll([{ state: 'live' }])
    const file = await File.create({ state: 'draft', name: 'a' })
    expect([
      await rowsIn(db, 'select state from files order by id'),
      await File.where({ state: ['live'] }).ids(),
      await File.where({ state: gte('draft') }).count(),
    ]).toEqual([['5', '0'], [1], 2])
    expect([
      await File.order('state').select('state'),
      await File.maximum('state'),
      (await File.find(1)).state,
    ]).toEqual([[{ state: 'draft' }, { state: 'live' }], 'live', 'live'])
    await expect(file.update({ state: 5, name: 'c' })).rejects.toMatchObject({
      errors: { state: ['is not included in the list'], name: ['is not included in the list'] },
    })
    for (const use of [
      () => File.where({ state: 'lvie' }),
      () => File.updateAll({ state: 0 }),
      () => File.insertAll([{ name: 'c' }]),
    ])
      await refuses(use, 'InvalidArgument', 'not one of its values')
    await db.query('update files set state = 7')
    await refuses(() => File.all(), 'ConfigurationError', 'no label')
  })

  it('loses no increment, and gives the record the new number', async () => {
    const db = await office(env)
    const File = define(db, 'File', ['id', 'name', 'views', 'fee'])
    const [file, copy] = [await File.create({ fee: '0.1' }), await File.find(1)]
    await Promise.all([
      ...Array.from({ length: 10 }, (_, at) => (at % 2 ? file : copy).update({ views: increment() })),
      File.updateAll({ views: increment(5) }),
    ])
    await rolledBack(db, () => file.update({ views: increment(100) }))
    await refuses(() => file.update({ views: increment(100), name: {} }), 'InvalidArgument')
    await file.update({ views: increment(-3), fee: increment('0.2') })
    expect([file.views, file.fee, file.changes, await File.pluck('views')]).toEqual([12, '0.30', {}, [12]])
    for (const use of [
      () => File.create({ views: increment() }),
      () => file.update({ name: increment() }),
      () => file.update({ views: increment(0.5) }),
    ])
      await refuses(use, 'InvalidArgument')
  })

  it('creates many records together, all or nothing', async () => {
    const db = await office(env)
    const File = define(db, 'File', ['id', 'name', 'views', 'deskId'], { name: validates({ presence: true }) })
    const Desk = define(db, 'Desk', ['id'], { files: hasMany() })
    const rows = (prefix) => Array.from({ length: 50 }, (_, at) => ({ name: `${prefix}${at}`, views: at }))
    const inserts = async (work) =>
      (await statements(db, work)).filter((text) => text.startsWith('insert into "files"')).length
    const together = env.dialect === 'postgres' ? 1 : 50
    expect(
      await inserts(async () =>
        expect((await File.createAll(rows('a'))).map(({ id, views }) => id - views)).toEqual(Array(50).fill(1)),
      ),
    ).toBe(together)
    expect(await inserts(() => Desk.create({ files: rows('b').map((row) => File.build(row)) }))).toBe(together)
    await refuses(() => File.createAll([{ name: 'c' }, { name: '' }]), 'RecordInvalid')
    await refuses(() => File.transaction(() => File.createAll([{ name: 'c' }, { name: 'a1' }])), 'RecordNotUnique')
    expect([
      await File.insertAll([{ name: 'a1' }, { name: 'c' }, { name: 'c' }], { skipDuplicates: true }),
      await Model.transaction(() => File.count()),
    ]).toEqual([1, 101])
    const Unique = define(db, 'Desk', ['id', 'name'], { name: validates({ uniqueness: true }) })
    await refuses(() => Unique.createAll([{ name: 'x' }, { name: 'x' }]), 'RecordInvalid')
  })

  it('finds or creates a record for each row, in order and in a race', async () => {
    const db = await office(env)
    const File = define(db, 'File', ['id', 'name', 'views', 'fee'])
    await File.create({ name: 'b', views: 1 })
    const rows = ['c', 'b', 'a', 'c'].map((name) => ({ name, views: 2 }))
    const results = await Promise.all(
      [rows, rows.toReversed(), rows].map((list) => File.findOrCreateAll(list, { by: 'name' })),
    )
    expect([results.map(names).join('|'), results[0][1].views, await File.count()]).toEqual([
      'c,b,a,c|c,a,b,c|c,b,a,c',
      1,
      3,
    ])
    expect(await statements(db, () => File.findOrCreateAll(rows, { by: ['name'] }))).toHaveLength(1)
    const [one, other] = await File.findOrCreateAll([
      { fee: '1.5', views: 1 },
      { fee: '1.50', views: 1 },
    ])
    expect(one.id).toBe(other.id)
    await refuses(() => File.findOrCreateAll([{ name: 'd' }, { name: 'b', views: 9 }]), 'RecordNotUnique')
    await refuses(() => File.findOrCreateAll([{ views: 1 }], { by: 'name' }), 'InvalidArgument', 'no name')
    expect(await File.count()).toBe(4)
  })
})
