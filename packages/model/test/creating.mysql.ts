// Neither server tells all that an INSERT has stored, and MySQL has no RETURNING at all.
import { onMysql } from '@joinery/testkit'
import { hasAndBelongsToMany } from 'joinery'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { define, rowsIn, statements, withTables } from './associations/support.ts'
import { idsOf, refuses, rolledBack } from './support.ts'

const named = (...names) => names.map((name) => ({ name }))
const pairs = (records) => records.map(({ id, name }) => `${id} ${name}`)

onMysql((env) => {
  describe.each([
    ['that it can foresee', "default 'new'"],
    ['that it must read', "default (concat('ne', 'w'))"],
  ])('createAll, with a default %s,', (_, stateDefault) => {
    async function items({ start = 1, id = {}, ...options } = {}) {
      const db = await env.open(options)
      await db.query(
        `create table items (id bigint primary key auto_increment, name varchar(20), state varchar(9) ${stateDefault}) auto_increment = ${start}`,
      )
      const stored = () => rowsIn(db, 'select cast(id as char), name from items order by id')
      return { Item: define(db, 'Item', [['id', id], 'name', 'state']), stored }
    }

    it('gives each record its id where ids go up in steps', async () => {
      const { Item, stored } = await items({
        onConnect: (connection) => connection.query('set auto_increment_increment = 3, auto_increment_offset = 2'),
      })
      const records = await Item.createAll(named('a', 'b', 'c'))
      expect([pairs(records), await stored()]).toEqual(Array(2).fill(['2 a', '5 b', '8 c']))
      expect(records.map(({ state, changes }) => [state, changes])).toEqual(Array(3).fill(['new', {}]))
    })

    it('gives each record its id where some bring their own', async () => {
      const { Item, stored } = await items()
      const rows = [...named('a', 'b'), { id: 50, name: 'c' }, { id: 0, name: 'd' }, { id: null, name: 'e' }]
      expect(pairs(await Item.createAll(rows))).toEqual(['1 a', '2 b', '50 c', '0 d', '51 e'])
      expect(await stored()).toEqual(['0 d', '1 a', '2 b', '50 c', '51 e'])
    })

    it('gives ids across 2^53 exactly', async () => {
      const { Item, stored } = await items({ start: 2 ** 53 - 2, id: { type: 'bigint' } })
      const records = await Item.createAll(named(...'abcde'))
      expect([pairs(records), records[3].id]).toEqual([await stored(), 2n ** 53n + 1n])
    })

    it('gives each record its id while other calls insert too', async () => {
      const { Item, stored } = await items()
      const batch = (call) => named(...Array.from({ length: 150 }, (_, at) => `${call}-${at}`))
      const all = await Promise.all(Array.from({ length: 6 }, (_, call) => Item.createAll(batch(call))))
      expect(pairs(all.flat().sort((a, b) => a.id - b.id))).toEqual(await stored())
    })
  })

  it('creates, updates and links in one statement each', async () => {
    const db = await withTables(
      env,
      'create table posts ($id, name text, views integer not null default 0, created_at timestamp, updated_at timestamp)',
      'create table tags ($id); insert into tags values (1)',
      'create table posts_tags (post_id integer references posts, tag_id integer references tags)',
    )
    const Post = define(db, 'Post', ['id', 'name', 'views', 'createdAt'], { tags: hasAndBelongsToMany() })
    const tag = await define(db, 'Tag', ['id']).find(1)
    const sent = await statements(db, async () => {
      const post = await Post.create({})
      await post.update({ name: 'a' })
      await post.tags.push(tag)
      expect(post.toJSON()).toEqual((await Post.find(1)).toJSON())
    })
    expect(sent.map((sql) => sql.split(' ')[0])).toEqual(['insert', 'update', 'insert', 'select'])
  })

  it('holds what the server has computed or respelled, by a key of several columns too', async () => {
    const db = await withTables(
      env,
      `create table parts (shop integer, code varchar(9), size enum('S', 'L') not null, label char(5), n integer,
        twice integer as (n * 2) stored, primary key (shop, code))`,
    )
    const Part = define(db, 'Part', ['shop', 'code', 'size', 'label', 'n', 'twice'])
    const rows = [2, 1].map((shop) => ({ shop, code: 'a', size: 'l', label: 'x ', n: shop }))
    const [first, second] = await Part.createAll(rows)
    const third = await Part.create({ shop: 3, code: 'a' })
    await second.update({ size: 's', n: 7 })
    expect([first, second, third].map((part) => Object.values(part.toJSON()))).toEqual([
      [2, 'a', 'L', 'x', 2, 4],
      [1, 'a', 'S', 'x', 7, 14],
      [3, 'a', 'S', null, null, null],
    ])
  })

  it('holds the time that ON UPDATE has stored', async () => {
    const db = await withTables(
      env,
      "create table notes ($id, name text, seen datetime(3) default '2001-01-01' on update current_timestamp(3))",
    )
    const Note = define(db, 'Note', ['id', 'name', 'seen'])
    const note = await Note.create({ name: 'a' })
    expect(note.seen.getUTCFullYear()).toBe(2001)
    await note.update({ name: 'b' })
    expect([note.seen.getUTCFullYear() > 2001, note.seen, note.changes]).toEqual([true, (await Note.find(1)).seen, {}])
  })

  it.each([
    ['char(36) default (uuid())'],
    ['varchar(36) default (uuid())'],
    ['binary(16) default (uuid_to_bin(uuid(), 1))', 'mariadb'],
  ])('knows the key of a new row in a column of %s', async (type, lacking = undefined) => {
    if (lacking) env.skipOnMysql('MariaDB has no uuid_to_bin', lacking)
    const db = await withTables(env, `create table tokens (id ${type} primary key, name text)`)
    const Token = define(db, 'Token', ['id', 'name'])
    const tokens = [await Token.create({ name: 'a' }), ...(await Token.createAll(named('b', 'c')))]
    expect(idsOf(tokens)).toEqual(await Token.order('name').pluck('id'))
  })

  it('refuses a key that the server would make and not report, before it inserts anything', async () => {
    env.skipOnMysql('RETURNING reports any key', 'mariadb')
    const db = await withTables(env, 'create table tokens (id varchar(20) default (rand()) primary key, name text)')
    const Token = define(db, 'Token', ['id', 'name'])
    await refuses(() => Token.create({ name: 'a' }), 'InvalidArgument', /Token.id .* Give it a value/)
    expect([await Token.count(), await Token.insertAll(named('b')), (await Token.create({ id: 'c' })).id]).toEqual([
      0,
      1,
      'c',
    ])
  })

  it('finds a row by its id where another part of the key has a computed default', async () => {
    const db = await withTables(
      env,
      'create table events (id integer auto_increment, at datetime default current_timestamp, primary key (id, at))',
    )
    const Event = define(db, 'Event', ['id', 'at'])
    const event = await Event.create({})
    expect(event.toJSON()).toEqual((await Event.first()).toJSON())
  })

  it('holds the id that a trigger has given', async () => {
    const db = await withTables(
      env,
      'create table items ($id, name text)',
      "insert into items values (7, 'old')",
      'create trigger number before insert on items for each row set new.id = 100 * length(new.name)',
    )
    const records = await define(db, 'Item', ['id', 'name']).createAll([...named('ccc', 'a'), { id: 7, name: 'bb' }])
    expect(pairs(records)).toEqual(['300 ccc', '100 a', '200 bb'])
  })

  it('stores nothing where a trigger changes a key that the server does not report', async () => {
    env.skipOnMysql('RETURNING reports any key', 'mariadb')
    const db = await withTables(
      env,
      'create table tokens (id varchar(9) primary key)',
      "create trigger mark before insert on tokens for each row set new.id = concat('t', new.id)",
    )
    const Token = define(db, 'Token', ['id'])
    await refuses(() => Token.create({ id: 'a' }), 'RecordNotSaved', 'trigger')
    await refuses(() => Token.create({}), 'InvalidArgument', 'trigger')
    expect(await Token.count()).toBe(0)
  })

  it('writes through a view', async () => {
    const db = await withTables(
      env,
      "create table crates ($id, name text, code text default 'c')",
      'create view boxes as select id, name, code from crates',
    )
    const Box = define(db, 'Box', ['id', 'name', 'code'])
    const [one, other] = await Box.createAll(named('a', 'b'))
    await other.update({ name: 'x' })
    await one.destroy()
    expect([other.toJSON(), await rowsIn(db, 'select * from crates')]).toEqual([
      { id: 2, name: 'x', code: 'c' },
      ['2 x c'],
    ])
  })

  it('inserts more bytes than one packet holds', async () => {
    const db = await withTables(env, 'create table pages ($id, body longtext)')
    const [{ most }] = await db.query('select @@max_allowed_packet as most')
    const Page = define(db, 'Page', ['id', 'body'])
    const row = { body: '€'.repeat(most / 3 / 8) }
    expect([await Page.insertAll(Array(9).fill(row)), await Page.count()]).toEqual([9, 9])
  })

  it('writes to a MyISAM table, and warns once that it has no transactions', async () => {
    const db = await withTables(
      env,
      'create table lines_ (page integer, n integer auto_increment, primary key (page, n)) engine = MyISAM',
    )
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    const Line = define(db, 'Line', ['page', 'n'], {}, { table: 'lines_' })
    const lines = await Line.createAll([1, 2, 1].map((page) => ({ page })))
    await rolledBack(db, () => Line.create({ page: 3 }))
    expect([lines.map(({ n }) => n), await Line.count()]).toEqual([[1, 1, 2], 4])
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/"lines_" has no transactions/), 'JoineryWarning']])
  })
})
