import { eachDatabase, postgres, sqlite } from '@joinery/testkit'
import { hasMany } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'

// A value that a statement works out from a column compares as the column does, whatever tool made the table.

/** One box for each list of SQL values, with an item for each value. */
async function boxesOf(env, type, ...lists) {
  const db = await env.open()
  const rows = lists.flatMap((values, at) => values.map((value) => [at + 1, value]))
  await db.query(`
    ${type === 'citext' ? 'create extension if not exists citext;' : ''}
    create table boxes (id integer primary key);
    create table items (id integer primary key, box_id integer, held ${type});
    insert into boxes values ${lists.map((_, at) => `(${at + 1})`)};
    insert into items values ${rows.map((row, at) => `(${at + 1}, ${row})`)}`)
  return { Item: define(db, 'Item', ['id', 'boxId', 'held']), Box: define(db, 'Box', ['id'], { items: hasMany() }) }
}

async function walked(relation) {
  const ids = []
  let after
  do {
    const page = await relation.paginate({ size: 1, after })
    ids.push(page.items[0].id)
    after = page.next
  } while (after)
  return ids
}

const totals = async (Box, total) =>
  (await Box.order('id').select((box) => ({ total: total(box.items) }))).map((row) => row.total)

it.each([
  [sqlite, 'text collate nocase'],
  [postgres, 'citext'],
])('ignores case in a value from a column that does (%#)', async (env, type) => {
  const { Box } = await boxesOf(env, type, ["'b'"], ["'C'"], ["'a'"], ["'B'"])
  for (const held of [(box) => box.items.pick('held'), (box) => box.items.maximum('held')]) {
    const groups = Box.all()
      .group((box) => ({ held: held(box) }))
      .aggregate((group) => ({ size: group.count() }))
    expect(await Box.where(held, 'B').order('id').ids()).toEqual([1, 4])
    expect(await walked(Box.order(held))).toEqual([3, 1, 4, 2])
    expect((await groups).map(({ size }) => size)).toEqual([1, 2, 1])
  }
})

it.each([
  ['boolean', ["'t'", '1', '0']],
  ['datetime', ['1700000000000', "'2023-11-14T22:13:20Z'", "'2023-11-14 22:13:21'"]],
])('counts the forms of one %s as one distinct value on SQLite', async (type, values) => {
  const { Box } = await boxesOf(sqlite, type, values)
  expect(await totals(Box, (items) => items.distinct().count('held'))).toEqual([2])
})

eachDatabase((env) => {
  it('counts and groups JSON by what it holds, with its null among the NULLs', async () => {
    const { Box, Item } = await boxesOf(env, 'json', [`'{"a":1}'`, `'{"a": 1}'`], ["'null'", 'null'])
    expect((await totals(Box, (items) => items.distinct().count('held')))[0]).toBe(1)
    const groups = await Item.all()
      .group('held')
      .aggregate((group) => ({ size: group.count() }))
    expect(new Set(groups)).toEqual(
      new Set([
        { held: null, size: 2 },
        { held: { a: 1 }, size: 2 },
      ]),
    )
  })
})

it.each([
  ['text[]', ["'{a,b}'", "'{}'", 'null'], ['a', 'b']],
  ['point', ["'(1,2)'", "'(0,0)'"], '(1,2)'],
])('gives the maximum of %s on PostgreSQL, as a relation does', async (type, values, expected) => {
  const { Box, Item } = await boxesOf(postgres, type, values)
  expect([await Item.all().maximum('held'), ...(await totals(Box, (items) => items.maximum('held')))]).toEqual([
    expected,
    expected,
  ])
})

it('pages by an array of times on PostgreSQL', async () => {
  const { Item } = await boxesOf(postgres, 'timestamptz[]', ["'{2021-01-01}'", "'{2020-01-01}'", "'{2021-01-01}'"])
  expect(await walked(Item.order('held'))).toEqual([2, 1, 3])
})
