import { eachDatabase, onMysql, postgres, skipOnPglite } from '@joinery/testkit'
import { beforeCreate, beforeSave, beforeValidation, belongsTo, model, validates } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, names, rowsIn, statements, withTables } from './associations/support.ts'
import { limitLockWaits } from './lock-waits.ts'
import { office } from './office.ts'
import { idsOf, overlapping, refuses } from './support.ts'

const ROUTES = {
  findOrCreateAll: (Class, rows) => Class.findOrCreateAll(rows),
  async findOrCreateBy(Class, rows) {
    const records = []
    for (const row of rows) records.push(await Class.findOrCreateBy(row))
    return records
  },
}

eachDatabase((env) => {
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

  describe.each(Object.keys(ROUTES))('%s', (route) => {
    const findOrCreate = ROUTES[route]

    describe.each([
      ['owner', 'owner_id'],
      ['subject', 'subject_id'],
    ])('with a new record as the %s', (name, column) => {
      async function pets() {
        const db = await withTables(
          env,
          'create table owners ($id, name text)',
          'create table pets ($id, name text, owner_id integer, subject_type text, subject_id integer)',
          "insert into pets (name, subject_type) values ('a', null), ('a', 'Owner')",
        )
        const Owner = define(db, 'Owner', ['id'])
        const Pet = define(db, 'Pet', ['id', 'name'], { owner: belongsTo(), subject: belongsTo({ polymorphic: true }) })
        return { Owner, Pet, owned: () => rowsIn(db, `select id, ${column} from pets where id > 2 order by id`) }
      }

      it('creates a row, and does not take one that points at nothing', async () => {
        const { Owner, Pet, owned } = await pets()
        const found = await findOrCreate(Pet, [{ name: 'a', [name]: Owner.build() }])
        expect([idsOf(found), await owned()]).toEqual([[3], ['3 1']])
      })

      it('tells new records apart', async () => {
        const { Owner, Pet, owned } = await pets()
        const [one, other] = [Owner.build(), Owner.build()]
        const found = await findOrCreate(
          Pet,
          [one, other, one].map((owner) => ({ name: 'b', [name]: owner })),
        )
        expect([idsOf(found), await owned()]).toEqual([
          [3, 4, 3],
          ['3 1', '4 2'],
        ])
      })
    })

    describe.each([
      ['beforeValidation', () => ({ lower: beforeValidation() })],
      [
        'beforeValidation and a uniqueness rule',
        () => ({ lower: beforeValidation(), name: validates({ uniqueness: true }) }),
      ],
      ['beforeSave', () => ({ lower: beforeSave() })],
      ['beforeCreate', () => ({ lower: beforeCreate() })],
    ])('with a value that is changed by %s', (_, members) => {
      async function tags() {
        const db = await withTables(env, 'create table tags ($id, name text unique)')
        const Tag = define(db, 'Tag', ['id', 'name'], members())
        Tag.prototype.lower = function () {
          this.name = this.name.toLowerCase()
        }
        return {
          db,
          Tag,
          find: (...list) =>
            findOrCreate(
              Tag,
              list.map((name) => ({ name })),
            ),
        }
      }

      it('finds the row that the first call stored, in a transaction too', async () => {
        const { db, Tag, find } = await tags()
        const [first] = await find('Go')
        const again = [...(await find('Go')), ...(await db.transaction(() => find('GO', 'C', 'Go')))]
        expect([names(again), again[0].id, again[3].id, await Tag.count()]).toEqual([
          ['go', 'go', 'c', 'go'],
          first.id,
          first.id,
          2,
        ])
      })

      it('gives one row for two spellings that are both new', async () => {
        const { Tag, find } = await tags()
        const found = await find('Go', 'GO')
        expect(idsOf(found)).toEqual([...(await Tag.ids()), ...(await Tag.ids())])
      })

      it('gives the row of a call that came first', async () => {
        const { db, Tag, find } = await tags()
        const [, later] = await overlapping(
          db,
          () => find('Go'),
          () => find('GO'),
        )
        expect([later.reason, idsOf(later.value ?? [])]).toEqual([undefined, await Tag.ids()])
      })
    })
  })

  it.each([
    ['integers', 'integer', (at) => at],
    ['texts', 'text', (at) => `v${at}`],
    ['texts and NULL', 'text', (at) => (at ? `v${at}` : null)],
  ])('reads only the rows that it was asked for, by two columns of %s', async (_, type, value) => {
    const db = await withTables(env, `create table cells ($id, x ${type}, y ${type}, unique (x, y))`)
    let made = 0
    class Cell extends define(db, 'Square', ['id', 'x', 'y'], {}, { table: 'cells' }) {
      serial = made++
    }
    model()(Cell)
    const side = Array.from({ length: 30 }, (_, at) => value(at))
    await Cell.insertAll(side.flatMap((x) => side.map((y) => ({ x, y }))))
    const diagonal = side.map((x) => ({ x, y: x }))
    const found = await Cell.findOrCreateAll(diagonal)
    expect([found.map(({ x, y }) => ({ x, y })), await Cell.count()]).toEqual([diagonal, 900])
    // A row may take one record for its values, and one for what was found.
    expect(made).toBeGreaterThanOrEqual(30)
    expect(made).toBeLessThanOrEqual(2 * 30 + 5)
  })
})

const inTwoTransactions = (env) =>
  describe.each(Object.keys(ROUTES))('%s in two transactions', (route) => {
    it.each([
      ['two tables in opposite order', ['Tag', 'Topic'], ['Topic', 'Tag']],
      ['one table', ['Tag', 'Tag'], ['Tag', 'Tag']],
    ])('waits for no other values than its own, in %s', async (_, ...orders) => {
      skipOnPglite()
      const db = await withTables(
        env,
        'create table tags ($id, name text unique)',
        'create table topics ($id, name text unique)',
      )
      const models = { Tag: define(db, 'Tag', ['id', 'name']), Topic: define(db, 'Topic', ['id', 'name']) }
      const arrive = []
      const arrived = orders.map(() => new Promise((resolve) => arrive.push(resolve)))
      const run = (order, at) =>
        db.transaction(async () => {
          // Each waits for the other between its calls, so a wait for a lock would otherwise never end.
          await limitLockWaits(db, 3)
          const call = (step) =>
            ROUTES[route](
              models[order[step]],
              [...'ab'].map((name) => ({ name: `${name}${at}${step}` })),
            )
          await call(0).finally(arrive[at])
          await arrived[1 - at]
          await call(1)
        })
      const outcomes = await Promise.allSettled(orders.map(run))
      expect(outcomes.map(({ reason }) => reason?.code ?? reason)).toEqual([undefined, undefined])
      expect((await models.Tag.count()) + (await models.Topic.count())).toBe(8)
    })
  })

inTwoTransactions(postgres)
onMysql(inTwoTransactions)
