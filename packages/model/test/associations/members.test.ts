import { AsyncLocalStorage } from 'node:async_hooks'
import { eachDatabase, sqlite } from '@joinery/testkit'
import { belongsTo, hasAndBelongsToMany, hasMany, hasOne, sql } from 'joinery'
import { expect, it, onTestFinished, vi } from 'vitest'
import { collect, refuses } from '../support.ts'
import { blog, define, named, names, rowsIn, statements, withTables } from './support.ts'

async function harbour(env) {
  const db = await withTables(
    env,
    'create table ships ($id)',
    'create table quays ($id, name text)',
    'create table voyages ($id, name text, turn integer, ship_id integer, quay_id integer)',
    "insert into ships values (1), (2); insert into quays values (1, 'east'), (2, 'west'), (3, 'north')",
    "insert into voyages (name, turn, ship_id, quay_id) values ('may', 2, 1, 1), ('june', 3, 1, 2), ('july', 1, 1, 3)",
  )
  const newest = (q) => q.order({ id: 'desc' })
  const Quay = define(db, 'Quay', ['id', 'name'])
  define(db, 'Voyage', ['id', 'name', 'turn'], { ship: belongsTo(), quay: belongsTo() })
  const Ship = define(db, 'Ship', ['id'], {
    lastVoyage: hasOne({ className: 'Voyage', scope: newest }),
    mooring: hasOne({ through: 'lastVoyage', source: 'quay' }),
    recent: hasMany({ className: 'Voyage', scope: (q) => newest(q).limit(2) }),
    rounds: hasMany({ className: 'Voyage', scope: (q) => q.order('turn') }),
    quays: hasMany({ through: 'rounds' }),
  })
  return { db, Ship, Quay, ship: await Ship.find(1) }
}

async function crew(env, scope) {
  const db = await withTables(
    env,
    'create table boats ($id); create table rowers ($id, name text)',
    'create table boats_rowers (boat_id integer, rower_id integer, duty text)',
    "insert into boats values (1); insert into rowers values (1, 'Ann'), (2, 'Bo')",
    "insert into boats_rowers values (1, 1, 'treasurer'), (1, 2, 'bow'), (1, 1, 'cox')",
  )
  define(db, 'Rower', ['id', 'name'])
  const Boat = define(db, 'Boat', ['id'], {
    rowers: hasAndBelongsToMany(),
    some: hasAndBelongsToMany({ className: 'Rower', scope }),
  })
  return { db, boat: await Boat.find(1) }
}

eachDatabase((env) => {
  it('goes through the one row that a hasOne picks, in reads and removals', async () => {
    const { db, Ship, Quay, ship } = await harbour(env)
    expect([(await ship.mooring).name, (await Ship.preload('mooring').order('id'))[0].mooring.record.name]).toEqual([
      'north',
      'north',
    ])
    await ship.update({ mooring: await ship.mooring })
    expect(await rowsIn(db, 'select name from voyages order by id')).toEqual(['may', 'june', 'july'])
    await ship.mooring.set(await Quay.find(1))
    expect([(await ship.mooring).name, await rowsIn(db, 'select quay_id from voyages order by id')]).toEqual([
      'east',
      ['1', '2', '1'],
    ])
  })

  it("gives members in the order of their links, after any order of the query's own", async () => {
    const { Ship, ship } = await harbour(env)
    const ways = [
      await collect(ship.quays),
      await ship.quays,
      (await Ship.preload('quays').order('id'))[0].quays.records,
    ]
    expect([...ways.map(names), await ship.quays.all().pluck('name')]).toEqual(Array(4).fill(['north', 'east', 'west']))
    expect(await ship.quays.order('name').pluck('name')).toEqual(['east', 'north', 'west'])
  })

  it("keeps an order in SQL that comes after the links' order, backwards and in a select too", async () => {
    const { db } = await harbour(env)
    await db.query('create table logs (id integer primary key, name text, voyage_id integer)')
    await db.query("insert into logs values (1, 'a', 1), (2, 'b', 1), (3, 'c', 3), (4, 'd', 3)")
    define(db, 'Log', ['id', 'name', 'voyageId'])
    const Trip = define(
      db,
      'Trip',
      ['id', 'turn', 'shipId'],
      {
        logs: hasMany({ foreignKey: 'voyage_id', scope: (q) => q.order(sql`logs.name desc`) }),
      },
      { table: 'voyages' },
    )
    const Ship = define(db, 'Ship', ['id'], {
      trips: hasMany({ className: () => Trip, scope: (q) => q.order('turn') }),
      logs: hasMany({ through: 'trips' }),
    })
    const { logs } = await Ship.find(1)
    const [selected] = await Ship.order('id').select((ship) => ({ logs: ship.logs.pluck('name') }))
    const [preloaded] = await Ship.order('id').preload('logs', (q) => q.limit(4))
    const ways = [await logs.all().last(4), await collect(logs.all()), preloaded.logs.records].map(names)
    expect([...ways, selected.logs]).toEqual(Array(4).fill(['d', 'c', 'b', 'a']))
  })

  it("gives a row's members together each time that it is linked", async () => {
    const { db, boat } = await crew(env, (q) => q.limit(1))
    await db.query('create table oars (id integer primary key, name text, rower_id integer)')
    await db.query("insert into oars values (1, 'left', 1), (2, 'right', 1)")
    define(db, 'Oar', ['id', 'name', 'rowerId'])
    const Rower = define(db, 'Rower', ['id', 'name'], { oars: hasMany() })
    const Boat = define(db, 'Boat', ['id'], {
      rowers: hasAndBelongsToMany({ className: () => Rower, scope: (q) => q.order('name') }),
      oars: hasMany({ through: 'rowers' }),
    })
    const { oars } = await Boat.find(boat.id)
    const { items, next } = await oars.paginate({ size: 3 })
    const paged = [...items, ...(await oars.paginate({ size: 3, after: next })).items]
    expect([names(await oars), names(paged)]).toEqual(Array(2).fill(['left', 'right', 'left', 'right']))
  })

  it('takes two records of one row for one member of a hasMany', async () => {
    const { db } = await harbour(env)
    const Voyage = define(db, 'Voyage', ['id', 'name', 'shipId'])
    const added = []
    const afterAdd = (_ship, { id }) => void added.push(id)
    const ship = await define(db, 'Ship', ['id'], { voyages: hasMany({ className: () => Voyage, afterAdd }) }).find(2)
    await ship.voyages
    await ship.voyages.push(await Voyage.find(1), await Voyage.find(1))
    expect([names(await ship.voyages), added]).toEqual([['may'], [1]])
  })

  it("walks more members than a batch holds in their links' order", async () => {
    const { db, ship } = await harbour(env)
    await db.query(
      `insert into voyages (turn, ship_id, quay_id) values ${Array.from({ length: 2100 }, (_, at) => `(${at % 7}, 1, ${(at % 3) + 1})`)}`,
    )
    expect(names(await collect(ship.quays))).toEqual(await ship.quays.pluck('name'))
  })

  it("lets a scope's limit pick the members before conditions, counts and bulk writes apply", async () => {
    const { db, Ship, ship } = await harbour(env)
    const may = (q) => q.where({ name: 'may' })
    expect([await Ship.whereHas('lastVoyage', may).ids(), await Ship.whereHas('recent', may).ids()]).toEqual([[], []])
    expect([
      await may(ship.recent).count(),
      await ship.recent.limit(5).count(),
      await may(ship.recent).deleteAll(),
    ]).toEqual([0, 2, 0])
    await refuses(() => ship.recent.find(1), 'RecordNotFound')
    await ship.recent.where({ turn: [2, 3] }).deleteAll()
    expect(await rowsIn(db, 'select name from voyages order by id')).toEqual(['may', 'july'])
  })

  it.each([
    ['clear', []],
    ['delete', [1]],
    ['replace', [[]]],
  ])('removes only the links that a scope on the link keeps: %s', async (method, args) => {
    const { db, boat } = await crew(env, (q) => q.where(sql`duty = 'cox'`))
    await boat.rowers
    await boat.some[method](...args)
    expect(await rowsIn(db, 'select duty from boats_rowers order by 1')).toEqual(['bow', 'treasurer'])
    expect(names(await boat.rowers)).toEqual(['Ann', 'Bo'])
  })

  it('drops repeats under an order on the link', async () => {
    const { boat } = await crew(env, (q) => q.order(sql`duty`))
    expect([names(await boat.some.distinct()), await boat.some.distinct().pluck('name')]).toEqual(
      Array(2).fill(['Bo', 'Ann']),
    )
  })

  it("leaves the links to members that the target's view hides", async () => {
    const { db } = await crew(env, (q) => q)
    await db.query("create view stars as select * from rowers where name = 'Bo'")
    define(db, 'Star', ['id'])
    const Boat = define(db, 'Boat', ['id'], {
      stars: hasAndBelongsToMany({ joinTable: 'boats_rowers', associationForeignKey: 'rower_id' }),
    })
    await (await Boat.find(1)).stars.clear()
    expect(await rowsIn(db, 'select duty from boats_rowers order by 1')).toEqual(['cox', 'treasurer'])
  })

  it('gives each async context the members that its own scope keeps', async () => {
    const db = await withTables(
      env,
      'create table boards ($id); create table memos ($id, name text, board_id integer)',
      "insert into boards values (1), (2); insert into memos values (1, 'a', 1), (2, 'b', 1), (3, 'a', 2)",
    )
    const tenant = new AsyncLocalStorage()
    define(db, 'Memo', ['id', 'name', 'boardId'])
    const Board = define(db, 'Board', ['id'], {
      memos: hasMany({ scope: (q) => q.where({ name: tenant.getStore() }) }),
    })
    const [one, two] = await Board.order('id')
    const memos = (name, board) => tenant.run(name, async () => (await board.memos).map(({ id }) => id))
    await memos('a', await Board.find(1))
    const together = async () =>
      expect(await Promise.all([memos('a', one), memos('b', one), memos('a', two)])).toEqual([[1], [2], [3]])
    expect(await statements(db, together)).toHaveLength(2)
    expect([await memos('a', one), await memos('b', one)]).toEqual([[1], [2]])
  })

  it('shows a given list to pluck and pick, as to await', async () => {
    const { Post, Tag } = await blog(env)
    const [mint, nettle] = await named(Tag, 'mint', 'nettle')
    const tea = await Post.create({ name: 'tea', tags: [mint] })
    for (const list of [[nettle], [nettle.id]]) {
      tea.assign({ tags: list })
      expect([await tea.tags.pluck('name'), await tea.tags.pick('name')]).toEqual([['nettle'], 'nettle'])
    }
  })

  it('knows the members of a new owner without asking', async () => {
    const { db, Post, Tag } = await blog(env)
    const tags = await named(Tag, 'a', 'b')
    await (await Post.create({ name: 'p' })).tags
    const post = Post.build({ name: 'q', tags })
    const reads = async () =>
      expect([await post.tags.count(), await post.tags.sum('id'), post.tags.isLoaded]).toEqual([0, 0, true])
    expect(await statements(db, reads)).toEqual([])
    await post.save()
    expect([post.tags.isLoaded, await post.tags]).toEqual([true, tags])
  })

  it('loads under fake timers', async () => {
    const { Ship, ship } = await harbour(env)
    await Ship.preload('quays')
    // As Jest's fake timers leave it.
    const tick = vi.spyOn(process, 'nextTick').mockImplementation(() => {})
    const quays = ship.quays.toArray()
    for (let hops = 0; hops < 20; hops++) await null
    tick.mockRestore()
    expect(await quays).toHaveLength(3)
  })
})

it('warns once of a bare deleteAll on a collection, which all() spells out', async () => {
  const { Post, Tag } = await blog(sqlite, { unique: false })
  const warnings = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  onTestFinished(() => warnings.mockRestore())
  const post = await Post.create({ name: 'p', tags: await named(Tag, 'a', 'b') })
  expect([await post.tags.all().deleteAll(), await post.tags, warnings.mock.calls]).toEqual([2, [], []])
  await post.tags.create({ name: 'c' })
  await post.tags.deleteAll()
  await post.tags.destroyAll()
  expect([await Tag.count(), warnings.mock.calls.map(([text]) => text)]).toEqual([
    0,
    [expect.stringMatching(/clear\(\).*all\(\)\.deleteAll\(\)/)],
  ])
})
