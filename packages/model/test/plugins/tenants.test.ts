import { AsyncLocalStorage } from 'node:async_hooks'
import { eachDatabase } from '@joinery/testkit'
import { beforeSave, belongsTo, hasAndBelongsToMany, hasMany, increment, model, sql, validates } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, names, rowsIn, withTables } from '../associations/support.ts'
import { office } from '../office.ts'
import { refuses, refusesSomehow } from '../support.ts'

const tenant = new AsyncLocalStorage()
const as = (id, work) => tenant.run(id, async () => await work())
const ofTenant = (q) => q.where({ tenant: tenant.getStore() })

eachDatabase((env) => {
  describe("a model's scope", () => {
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

  describe.each([
    ['through', 'pins'],
    ['hasMany', 'cards'],
  ])('a list that two tenants share (%s)', (kind, table) => {
    // Tenant 1 has the cards 1 to 3 in the list, and tenant 2 has links of its own between them.
    async function board(unique) {
      const listed = 'board_id integer, tenant integer, position integer'
      const db = await withTables(
        env,
        'create table boards ($id, name text)',
        `create table cards ($id, ${listed})`,
        `create table pins ($id, card_id integer, ${listed}, lock_version integer default 0)`,
        "insert into boards (name) values ('shared')",
        'insert into cards (board_id, tenant, position) values (1, 1, 0), (1, 1, 2), (1, 1, 4), (null, 1, null), (1, 2, 1), (1, 2, 3), (1, 2, 9), (null, 1, null)',
        'insert into pins (board_id, card_id, tenant, position) values (1, 1, 1, 0), (1, 2, 1, 2), (1, 3, 1, 4), (1, 1, 2, 1), (1, 2, 2, 3), (1, 4, 2, 9)',
        ...(unique ? [`create unique index by_position on ${table} (board_id, position)`] : []),
      )
      const [columns, position] = [['id', 'tenant', 'position'], 'position']
      define(db, 'Pin', columns, { board: belongsTo(), card: belongsTo() }, { scope: ofTenant })
      define(db, 'Card', columns, { board: belongsTo() }, kind === 'hasMany' ? { scope: ofTenant } : {})
      const cards = hasMany(kind === 'through' ? { through: 'pins', position } : { position })
      return { db, Board: define(db, 'Board', ['id'], { pins: hasMany(), cards }) }
    }

    describe.each([false, true])('with unique positions: %s', (unique) => {
      it.each([
        ['replace', (owner) => owner.cards.replace([3, 2, 1]), [3, 2, 1]],
        ['replace with other members', (owner) => owner.cards.replace([4, 3, 1]), [4, 3, 1]],
        ['update', (owner) => owner.update({ cards: [2, 4, 1, 3] }), [2, 4, 1, 3]],
        ['move to the front', (owner) => owner.cards.move(3, 0), [3, 1, 2]],
        ['move to the end', (owner) => owner.cards.move(1, 9), [2, 3, 1]],
        ['add', (owner) => owner.cards.add(4), [1, 2, 3, 4]],
        ['add of several', (owner) => owner.cards.add(8, 4), [1, 2, 3, 8, 4]],
        ['delete', (owner) => owner.cards.delete(1), [2, 3]],
        ['clear', (owner) => owner.cards.clear(), []],
      ])("keeps the other tenant's rows as they are in %s", async (name, edit, expected) => {
        const { db, Board } = await board(unique)
        // A member that holds its own position moves past the other tenant's, which keep only their order.
        const columns = kind === 'hasMany' && name.startsWith('move') ? 'id, board_id' : '*'
        const others = () => rowsIn(db, `select ${columns} from ${table} where tenant = 2 order by position`)
        const before = await others()
        await as(1, async () => edit(await Board.find(1)))
        expect([await as(1, async () => (await Board.find(1)).cards.ids()), await others()]).toEqual([expected, before])
      })
    })
  })

  describe('writing under a scope', () => {
    async function users(scope, members = {}, options = {}) {
      const db = await withTables(
        env,
        'create table users ($id, name text unique, type text, tenant integer, visits integer, deleted_at timestamp)',
        "insert into users (name, type, tenant, visits) values ('a', 'User', 1, 0), ('b', 'User', 2, 0)",
      )
      const columns = ['id', 'name', 'type', 'tenant', 'visits', 'deletedAt']
      const stored = () => rowsIn(db, 'select name, tenant, visits from users where deleted_at is null order by name')
      return { User: define(db, 'User', columns, members, { scope, ...options }), stored }
    }

    it.each([
      ['create', (Class) => Class.create({ name: 'c' })],
      ['create with one of the values', (Class) => Class.create({ name: 'c', type: 'Admin' })],
      ['create with the other', (Class) => Class.create({ name: 'c', type: 'User' })],
      ['createAll', (Class) => Class.createAll([{ name: 'c' }, { name: 'd' }])],
      ['findOrCreateBy', (Class) => Class.findOrCreateBy({ name: 'c' })],
      ['findOrCreateAll', (Class) => Class.findOrCreateAll([{ name: 'c' }])],
      ['insertAll', (Class) => Class.insertAll([{ name: 'c' }])],
      ['upsertAll', (Class) => Class.upsertAll([{ name: 'c' }], { uniqueBy: 'name' })],
    ])('refuses %s where two scopes fix one column to different values', async (_, write) => {
      const { User, stored } = await users((q) => q.where({ type: 'User' }))
      class Admin extends User {}
      model({ table: 'users', scope: (q) => q.where({ type: 'Admin' }) })(Admin)
      await refusesSomehow(() => write(Admin))
      expect(await stored()).toEqual(['a 1 0', 'b 2 0'])
    })

    it('creates where two scopes fix one column to the same value', async () => {
      const { User } = await users((q) => q.where({ tenant: 1 }))
      class Member extends User {}
      model({ table: 'users', scope: (q) => q.where({ tenant: '1' }) })(Member)
      await Member.create({ name: 'c' })
      expect(await Member.order('name').pluck('name')).toEqual(['a', 'c'])
    })

    it.each([
      ['a bare column', () => sql`tenant = ${tenant.getStore()}`],
      ['a column with its table', () => sql`users.tenant = ${tenant.getStore()}`],
    ])('upserts inside a scope in SQL that names %s', async (_, condition) => {
      const { User, stored } = await users((q) => q.where(condition()))
      const upsert = (...list) =>
        as(1, () =>
          User.upsertAll(
            list.map((name) => ({ name, tenant: 1, visits: 5 })),
            { uniqueBy: 'name' },
          ),
        )
      expect(await upsert('a', 'c')).toBe(2)
      await refuses(() => upsert('d', 'b'), 'RecordNotUnique', 'outside')
      expect(await stored()).toEqual(['a 1 5', 'b 2 0', 'c 1 5'])
    })

    it('refuses to increment a column that the scope fixes', async () => {
      const { User, stored } = await users(ofTenant)
      await as(1, async () => {
        const user = await User.find(1)
        await refuses(() => user.update({ tenant: increment() }), 'InvalidArgument')
        await refuses(() => User.updateAll({ tenant: increment() }), 'InvalidArgument')
        expect([user.tenant, user.changes]).toEqual([1, {}])
      })
      expect(await stored()).toEqual(['a 1 0', 'b 2 0'])
    })

    describe.each([
      ['a plain model', () => []],
      ['rules and hooks', () => [{ name: validates({ uniqueness: true }), hear: beforeSave() }]],
      ['soft deletion', () => [{}, { softDelete: 'deletedAt' }]],
    ])('with no tenant set, and %s', (_, declare) => {
      async function inHand() {
        const { User, stored } = await users(ofTenant, ...declare())
        User.prototype.hear = () => {}
        return { user: await User.unscoped().find(1), stored }
      }

      it('saves a record in hand', async () => {
        const { user, stored } = await inHand()
        await user.update({ name: 'x', tenant: 1 })
        await user.update({ visits: increment(2) })
        user.name = 'c'
        await user.save()
        await user.save()
        expect(await stored()).toEqual(['b 2 0', 'c 1 2'])
      })

      it('reloads and destroys a record in hand', async () => {
        const { user, stored } = await inHand()
        user.name = 'x'
        expect((await user.reload()).name).toBe('a')
        await user.destroy()
        expect(await stored()).toEqual(['b 2 0'])
      })

      it('refuses to give it to another tenant', async () => {
        const { user, stored } = await inHand()
        for (const value of [increment(), 2, null])
          await refuses(() => user.update({ tenant: value }), 'InvalidArgument')
        expect(await stored()).toEqual(['a 1 0', 'b 2 0'])
      })
    })
  })
})

eachDatabase((env) => {
  const none = () => {
    throw new Error('no tenant')
  }
  it.each([
    ['throws its own error', (q) => q.where({ zone: 1, tenant: none() })],
    ['has two columns', (q) => q.where({ zone: undefined, tenant: undefined })],
  ])('keeps a record in its tenant where the scope has never run, and %s', async (_, scope) => {
    const db = await withTables(
      env,
      'create table plans ($id, name text, zone integer, tenant integer)',
      'insert into plans values (1, null, 1, 1)',
    )
    const plan = await define(db, 'Plan', ['id', 'name', 'zone', 'tenant'], {}, { scope }).unscoped().find(1)
    await plan.update({ name: 'a' })
    await expect(plan.update({ tenant: 2 })).rejects.toThrow(/tenant/)
    expect(await rowsIn(db, 'select name, tenant from plans')).toEqual(['a 1'])
  })
})
