// Reads that MySQL or MariaDB get wrong when they are written in the obvious way.
import { onMysql } from '@joinery/testkit'
import { belongsTo, contains, gt, hasAndBelongsToMany, hasMany, sql } from 'joinery'
import { expect, it, onTestFinished } from 'vitest'
import { define, withTables } from './associations/support.ts'
import { collect, idsOf, overlapping, refuses } from './support.ts'

onMysql((env) => {
  async function family(...statements) {
    const db = await withTables(
      env,
      `create table parents (id text primary key);
      create table children ($id, parent_id text, n integer, name text, doc json, day date, index (parent_id, n));
      create table children_parents (parent_id text, child_id integer);
      insert into parents values ('ABC'), ('DEF')`,
      ...statements,
    )
    const Parent = define(db, 'Parent', ['id'], {
      children: hasMany(),
      eldest: hasMany({ className: 'Child', scope: (q) => q.order('id').limit(1) }),
      wards: hasAndBelongsToMany({ className: 'Child' }),
    })
    const Child = define(db, 'Child', ['id', 'parentId', 'n', 'name', 'doc', 'day'], { parent: belongsTo() })
    const add = (...rows) => Child.insertAll(rows.map((row) => ({ parentId: 'ABC', ...row })))
    return { db, Parent, Child, add }
  }

  const numbered = (...values) => values.map((n) => ({ n }))
  const nested = async (Parent, read) =>
    (await Parent.order('id').select((parent) => ({ value: read(parent) }))).map(({ value }) => value)

  it('keeps the order of a nested list, with and without a limit', async () => {
    const { Parent, add } = await family()
    await add(...numbered(30, 10, 40, 20), { parentId: 'DEF', n: 5 })
    const sorted = ({ children }) => children.order({ n: 'desc' })
    expect(await nested(Parent, (parent) => sorted(parent).pluck('n'))).toEqual([[40, 30, 20, 10], [5]])
    expect(await nested(Parent, (parent) => sorted(parent).limit(2).pluck('n'))).toEqual([[40, 30], [5]])
    expect(await nested(Parent, (parent) => sorted(parent).offset(1).pluck('n'))).toEqual([[30, 20, 10], []])
    expect(await nested(Parent, (parent) => sorted(parent).limit(40).sum('n'))).toEqual([100, 5])
    expect(await nested(Parent, (parent) => sorted(parent).limit(0).pluck('n'))).toEqual([[], []])
  })

  it('gives each owner its own members through a join table that has no index', async () => {
    // The first and the last link on duty lead to one hand, whom the scope leaves out.
    const db = await withTables(
      env,
      `create table ships (id integer primary key);
      create table hands (id integer primary key, n integer);
      create table hands_ships (ship_id integer, hand_id integer, duty integer);
      insert into ships values (1), (2), (3);
      insert into hands values (1, 1), (2, 0), (3, 1), (4, 0), (5, 0), (6, 0), (7, 0), (8, 0);
      insert into hands_ships values (1, 2, 1), (1, 3, 1), (1, 2, 1), (1, 1, 0), (1, 4, 0), (1, 5, 0), (1, 6, 0), (1, 7, 0)`,
    )
    const onDuty = (duty) => ({ scope: (q) => q.where(sql`hands_ships.duty = ${duty}`) })
    define(db, 'Ship', ['id'], { hands: hasAndBelongsToMany(onDuty(1)) })
    const Hand = define(db, 'Hand', ['id', 'n'], {
      ships: hasAndBelongsToMany(onDuty(0)),
      mates: hasMany({ through: 'ships', source: 'hands', scope: (q) => q.where({ n: gt(0) }).limit(2) }),
    })
    expect(await nested(Hand, ({ mates }) => mates.pluck('id'))).toEqual([[3], [], [], [3], [3], [3], [3], []])
    const withTwo = Hand.where(({ mates }) => mates.count(), gt(1))
    expect(await withTwo.ids()).toEqual([])
    expect(await withTwo.updateAll({ n: 9 })).toBe(0)
    expect(await withTwo.deleteAll()).toBe(0)
  })

  it('keeps the direction of each term of a nested list, past the keys of two join tables', async () => {
    const db = await withTables(
      env,
      `create table ships ($id);
      create table hands ($id);
      create table kits ($id, hand_id bigint, n integer not null);
      create table hands_ships ($id, ship_id bigint, hand_id bigint, place integer);
      insert into ships values (1);
      insert into hands values (1);
      insert into hands_ships (ship_id, hand_id, place) values (1, 1, 0);
      insert into kits (hand_id, n) values (1, 2), (1, 4), (1, 1), (1, 3)`,
    )
    define(db, 'Kit', ['id', 'handId', 'n'])
    define(db, 'Ship', ['id'], { hands: hasAndBelongsToMany({ position: 'place' }) })
    const Hand = define(db, 'Hand', ['id'], {
      ships: hasAndBelongsToMany(),
      kits: hasMany({ scope: (q) => q.order('n') }),
      mates: hasMany({ through: 'ships', source: 'hands' }),
      sharedKits: hasMany({ through: 'mates', source: 'kits', scope: (q) => q.offset(1) }),
    })
    expect(await nested(Hand, ({ sharedKits }) => sharedKits.pluck('n'))).toEqual([[2, 3, 4]])
  })

  it('does not keep the owner of the last read, where a number points at a text key', async () => {
    const db = await withTables(
      env,
      `create table ships (id varchar(40) collate utf8mb4_bin primary key);
      create table hands ($id, ship_id integer, index (ship_id));
      insert into ships values ('1'), ('2'), ('3');
      insert into hands (ship_id) values (1), (2), (3)`,
    )
    define(db, 'Hand', ['id'], { ship: belongsTo() })
    const Ship = define(db, 'Ship', ['id'], { hands: hasMany(), homes: hasMany({ through: 'hands', source: 'ship' }) })
    for (const ship of await Ship.order('id')) expect(await ship.homes.pluck('id')).toEqual([ship.id])
  })

  it.each(['n', 'name', 'day', 'id'])(
    'limits members by an index on %s as a whole sort does, through ties and NULLs',
    async (by) => {
      const { Parent, add } = await family(
        'alter table children add index (parent_id, name), add index (parent_id, day), add index (parent_id)',
      )
      const rowOf = (parentId, at) => ({
        parentId,
        n: [3, null, 1, 3, 2][at % 5],
        name: ['a', 'B', null, 'A', 'b ', 'c'][at % 6],
        day: at % 4 ? `2026-01-${10 + ((at * 7) % 19)}` : null,
      })
      await add(...Array.from({ length: 70 }, (_, at) => rowOf(at % 14 ? 'abc' : 'DEF', at)))
      const parents = await Parent.order('id')
      for (const direction of ['asc', 'desc', 'asc nulls last', 'desc nulls first']) {
        const sorted = ({ children }) => children.order({ [by]: direction })
        const all = await Promise.all(parents.map((parent) => sorted(parent).ids()))
        for (const [offset, limit] of [
          [0, 1],
          [1, 3],
          [0, 8],
          [50, 10],
          [0, 150],
        ]) {
          const page = (parent) => sorted(parent).offset(offset).limit(limit).pluck('id')
          const expected = all.map((ids) => ids.slice(offset, offset + limit))
          expect([await nested(Parent, page), await Promise.all(parents.map(page))], direction).toEqual([
            expected,
            expected,
          ])
        }
      }
    },
  )

  it('lets raw SQL in a limited list name the join table', async () => {
    const { Parent, add } = await family("insert into children_parents values ('abc', 1), ('abc', 2), ('abc', 3)")
    await add(...numbered(1, 3, 2))
    const links = ({ wards }) =>
      wards
        .order({ n: 'desc' })
        .offset(1)
        .limit(2)
        .select(() => ({ link: sql`children_parents.child_id` }))
    expect(await nested(Parent, links)).toEqual([[{ link: 3 }, { link: 1 }], []])
  })

  it('gives a nested list of two megabytes whole', async () => {
    const { Parent, add } = await family()
    const docs = [1, 2, 3, 4].map((n) => ({ n, text: '"😀\u0001'.repeat(40_000) }))
    await add(...docs.map((doc) => ({ doc, name: '\u0001'.repeat(255) })))
    const [rows] = await nested(Parent, ({ children }) => children.order({ id: 'desc' }).pluck('name', 'doc'))
    expect(rows).toEqual(docs.toReversed().map((doc) => ['\u0001'.repeat(255), doc]))
  })

  it('preloads members that are too long for one packet, and refuses to select them cut short', async () => {
    const { db, Parent } = await family('alter table children modify name longtext')
    const [{ packet }] = await db.query('select @@max_allowed_packet as packet')
    // JSON spells this character in six.
    const length = Math.ceil(packet / 11)
    await db.query(
      `insert into children (parent_id, name) values ${Array(2).fill(`('ABC', repeat('\u0001', ${length}))`)}`,
    )
    const parents = await Parent.order('id').preload('children', (q) => q.limit(2))
    expect(parents.map(({ children }) => children.records.map(({ name }) => name.length))).toEqual([
      [length, length],
      [],
    ])
    await refuses(
      () => nested(Parent, ({ children }) => children.pluck('name')),
      'StatementInvalid',
      'max_allowed_packet',
    )
  })

  it('sorts rows that hold large JSON', async () => {
    const { Child, add } = await family()
    const doc = { text: 'x'.repeat(600_000) }
    await add({ n: 3, doc }, { n: 1, doc }, { n: 2 })
    expect(idsOf(await Child.order('n'))).toEqual([2, 3, 1])
  })

  it('parses JSON once', async () => {
    const { Parent, Child, add } = await family()
    const docs = [{ a: 1 }, '{"a":1}']
    await add(...docs.map((doc) => ({ doc })))
    expect((await Child.order('id')).map(({ doc, changes }) => [doc, changes])).toEqual(docs.map((doc) => [doc, {}]))
    expect(await nested(Parent, ({ children }) => children.pluck('doc'))).toEqual([docs, []])
  })

  it('takes no other JSON for an array of one item', async () => {
    const { Child, add } = await family()
    await add(...[{ a: 1 }, { a: [1] }, { a: [[1]] }].map((doc) => ({ doc })))
    const parts = ({ doc }) => ({ first: doc.at('a').at(0), last: doc.at('a').at(-1), has: doc.at('a').includes(1) })
    expect(await Child.order('id').select(parts)).toEqual([
      { first: null, last: null, has: false },
      { first: 1, last: 1, has: true },
      { first: [1], last: [1], has: false },
    ])
    expect(await Child.select(parts).find(2)).toEqual({ first: 1, last: 1, has: true })
  })

  it('sorts and totals numbers in JSON by their size', async () => {
    const { Parent, Child, add } = await family()
    await add(...[10, -2, 9.5, -11, 1e21].map((rank) => ({ doc: { rank } })))
    const rank = ({ doc }) => doc.at('rank')
    const { items, next } = await Child.order(rank).paginate({ size: 2 })
    const rest = await Child.order(rank).paginate({ size: 9, after: next })
    expect(idsOf([...items, ...rest.items])).toEqual([4, 2, 3, 1, 5])
    expect(await nested(Parent, ({ children }) => children.order(rank).limit(3).pluck('id'))).toEqual([[4, 2, 3], []])
    expect(await Child.all().aggregate((all) => ({ least: all.minimum(rank), most: all.maximum(rank) }))).toEqual([
      { least: -11, most: 1e21 },
    ])
  })

  it('binds a limit and an offset, and takes an offset alone', async () => {
    const { Child, add } = await family()
    await add(...numbered(1, 2, 3))
    const pages = [Child.limit(1).offset(1), Child.limit(500).offset(2), Child.offset(1)]
    expect(await Promise.all(pages.map((page) => page.ids()))).toEqual([[2], [3], [2, 3]])
  })

  it('puts NULL where it is told to', async () => {
    const { Parent, Child, add } = await family()
    await add(...numbered(2, null, 1))
    for (const [n, expected] of [
      ['asc nulls last', [1, 2, null]],
      ['asc nulls first', [null, 1, 2]],
      ['desc nulls last', [2, 1, null]],
      ['desc nulls first', [null, 2, 1]],
    ]) {
      expect(await Child.order({ n }).pluck('n')).toEqual(expected)
      for (const limit of [2, 3, null]) {
        const [list] = await nested(Parent, ({ children }) => children.order({ n }).limit(limit).pluck('n'))
        expect(list, n).toEqual(expected.slice(0, limit ?? 3))
      }
    }
  })

  it('reads the stored day in any time zone', async () => {
    const { TZ } = process.env
    onTestFinished(() => void (TZ === undefined ? delete process.env.TZ : Object.assign(process.env, { TZ })))
    process.env.TZ = 'America/New_York'
    const { Child } = await family("insert into children (day) values ('2000-01-01')")
    expect((await Child.find(1)).day).toBe('2000-01-01')
  })

  it('gives a parent the children that spell its key in another case', async () => {
    const { Parent, Child, add } = await family()
    await add({ parentId: 'abc' }, { parentId: 'ABC' }, { parentId: 'déf' })
    for (const refine of [(q) => q, (q) => q.limit(5)]) {
      const parents = await Parent.order('id').preload('children', refine)
      expect(parents.map(({ children }) => idsOf(children.records))).toEqual([[1, 2], [3]])
    }
    expect((await Child.order('id').preload('parent')).map(({ parent }) => parent.record.id)).toEqual([
      'ABC',
      'ABC',
      'DEF',
    ])
  })

  it('works out a nested value for each row, even where two rows differ only in case', async () => {
    const { Child, add } = await family()
    await add({ name: 'ash' }, { name: 'ASH' })
    const rows = await Child.order('id').select((child) => ({ name: child.parent.pick(() => child.name) }))
    expect(rows).toEqual([{ name: 'ash' }, { name: 'ASH' }])
  })

  it('plans a preload through many joins', async () => {
    const db = await withTables(
      env,
      `create table towns (id varchar(9) collate utf8mb4_bin primary key);
      create table roads (town_id varchar(9), other_id varchar(9));
      insert into towns values ('a'), ('b'), ('c');
      insert into roads values ('a', 'b'), ('b', 'c'), ('c', 'a')`,
    )
    const scope = (q) => q.where(sql`roads.town_id <> ''`)
    const Town = define(db, 'Town', ['id'], {
      next: hasAndBelongsToMany({ className: 'Town', joinTable: 'roads', associationForeignKey: 'other_id', scope }),
      second: hasMany({ through: 'next', source: 'next' }),
      fourth: hasMany({ through: 'second', source: 'second' }),
      eighth: hasMany({ through: 'fourth', source: 'fourth' }),
    })
    const towns = await Town.order('id').preload('eighth')
    expect(towns.map(({ eighth }) => idsOf(eighth.records))).toEqual([['c'], ['a'], ['b']])
  })

  it('aggregates a value of the outer row over the members', async () => {
    const { Child, add } = await family()
    await add(...numbered(5, 7))
    const sums = await Child.order('id').select((child) => ({
      sum: child.parent.pick(({ children }) => children.sum(() => child.n)),
    }))
    expect(sums).toEqual([{ sum: 10 }, { sum: 14 }])
  })

  it('takes a limited relation that refers to the outer row as a test', async () => {
    const { Child, add } = await family()
    await add(...numbered(1, 2, 3))
    const hasTwoOlder = (child) =>
      child.parent.whereHas('children', (q) => q.where({ n: gt(child.n) }).offset(1)).exists()
    expect(await Child.where(hasTwoOlder, true).ids()).toEqual([1])
  })

  it('minds accents in a pattern, and case unless it is told not to', async () => {
    const { Child, add } = await family()
    await add(...['Émile', 'emile', 'ÉMILE'].map((name) => ({ name })))
    const ids = (...args) =>
      Child.where({ name: contains(...args) })
        .order('id')
        .ids()
    expect([await ids('Émi'), await ids('émi', { ignoreCase: true })]).toEqual([[1], [1, 3]])
  })

  it('pages through links that are equal in every column, as some are deleted', async () => {
    const { db, Parent, add } = await family(
      "insert into children_parents values ('ABC', 1), ('ABC', 1), ('abc', 1), ('ABC', 1), ('ABC', 2), ('ABC', 2), ('ABC', 3)",
    )
    await add(...numbered(1, 2, 3))
    const { wards } = await Parent.find('ABC')
    const walk = async (size, after) => {
      const { items, next } = await wards.paginate({ size, after })
      return [...idsOf(items), ...(next ? await walk(size, next) : [])]
    }
    for (const ids of [await walk(1), await walk(2), await walk(5), idsOf(await collect(wards))])
      expect(ids).toEqual([1, 1, 1, 1, 2, 2, 3])
    const { next } = await wards.paginate({ size: 2 })
    await db.query('delete from children_parents where child_id = 1')
    expect(await walk(2, next)).toEqual([2, 2, 3])
  })

  it.each([
    ['a table', (Child) => Child.order({ n: 'desc' }).limit(1)],
    ['a limited scope', (_, parent) => parent.eldest.where({ n: gt(0) })],
    ['a join', (_, parent) => parent.wards.all()],
  ])('waits for a locked row of %s, and then reads its latest values', async (_, rowsOf) => {
    const { db, Parent, Child, add } = await family("insert into children_parents values ('ABC', 1)")
    await add({ n: 1 })
    const locked = rowsOf(Child, await Parent.find('ABC')).lock()
    const [, read] = await overlapping(
      db,
      () => Child.updateAll({ name: 'new' }),
      () => db.transaction(() => locked.pluck('name')),
    )
    expect(read).toEqual({ status: 'fulfilled', value: ['new'] })
  })

  it('hands over a builder that runs before the catalog is read', async () => {
    const { db } = await family("insert into children (n, name) values (1, 'a'), (2, 'b')")
    const Cold = define(db, 'Cold', ['id', 'name'], {}, { table: 'children' })
    const names = ['B', ...Array.from({ length: 600 }, (_, at) => `n${at}`)]
    expect(await Cold.where({ name: names }).lock().toKysely().execute()).toEqual([{ id: 2, name: 'b' }])
  })
})
