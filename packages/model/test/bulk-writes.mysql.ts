// The obvious spellings of these writes on MySQL give wrong rows or wrong counts, and no error.
import { onMysql } from '@joinery/testkit'
import { hasAndBelongsToMany, hasMany, increment, sql } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, rowsIn, statements, withTables } from './associations/support.ts'
import { refuses } from './support.ts'

onMysql((env) => {
  async function users(options = {}) {
    const db = await withTables(
      env,
      'create table teams ($id)',
      'create table users ($id, email text unique, code varchar(3) unique, tenant integer, team_id integer references teams)',
      "insert into users (email, code, tenant) values ('a@x', 'A', 1), ('b@x', 'B', 2)",
    )
    const User = define(db, 'User', ['id', 'email', 'code', 'tenant', 'teamId'], {}, options)
    return { db, User, stored: () => rowsIn(db, 'select email, code, tenant from users order by id') }
  }
  const UNTOUCHED = ['a@x A 1', 'b@x B 2']
  const byEmail = { uniqueBy: 'email' }

  describe('upsertAll', () => {
    it.each([
      ['another column', { email: 'new@x', code: 'B' }, byEmail],
      ['the primary key', { id: 2, email: 'new@x' }, byEmail],
      ['another column, with NULL in its own', { email: null, code: 'B' }, byEmail],
      ['another column, with no id to go by', { email: 'b@x', code: 'C' }, undefined],
    ])('leaves alone a row that collides on %s', async (_, row, options) => {
      const { User, stored } = await users()
      await refuses(() => User.upsertAll([{ email: 'c@x' }, row], options), 'RecordNotUnique', 'another unique index')
      expect(await stored()).toEqual(UNTOUCHED)
    })

    it("leaves alone another tenant's row", async () => {
      const { User, stored } = await users({ scope: (q) => q.where({ tenant: 1 }) })
      const rows = ['a@x', 'B@X'].map((email, at) => ({ email, code: `${at}` }))
      await refuses(() => User.upsertAll(rows, byEmail), 'RecordNotUnique', "outside the model's scope")
      expect(await stored()).toEqual(UNTOUCHED)
    })

    it('counts each row once, be it new, changed or the same', async () => {
      const { User, stored } = await users()
      const rows = [
        { email: 'a@x', code: 'A' },
        { email: 'B@X', code: 'X' },
        { email: 'c@x', code: 'C' },
        { email: 'C@x', code: 'D' },
      ]
      expect([await User.upsertAll(rows, byEmail), await stored()]).toEqual([4, ['a@x A 1', 'b@x X 2', 'c@x D ']])
    })
  })

  describe('insertAll with skipDuplicates', () => {
    const skipping = { skipDuplicates: true }

    it('counts only the new rows', async () => {
      const { User, stored } = await users()
      const rows = [{ email: 'A@x' }, { code: 'B', tenant: 9 }, { email: 'c@x' }, { email: 'c@x' }]
      expect([await User.insertAll(rows, skipping), await stored()]).toEqual([1, [...UNTOUCHED, 'c@x  ']])
    })

    it('still refuses a missing parent and a value that is too long', async () => {
      const { User, stored } = await users()
      await refuses(() => User.insertAll([{ teamId: 9 }], skipping), 'InvalidForeignKey')
      await refuses(() => User.insertAll([{ code: 'toolong' }], skipping), 'StatementInvalid', 'too long')
      expect(await stored()).toEqual(UNTOUCHED)
    })
  })

  async function orgs(constraint = '') {
    const db = await withTables(
      env,
      `create table orgs ($id, parent_id integer, a integer default 1, b integer default 2 ${constraint})`,
      'insert into orgs (id, parent_id) values (1, null), (2, 1), (3, 2), (4, null)',
    )
    const Org = define(db, 'Org', ['id', 'parentId', 'a', 'b'], {
      children: hasMany({ className: 'Org', foreignKey: 'parent_id' }),
    })
    return { db, Org, values: () => rowsIn(db, 'select a, b from orgs order by id') }
  }

  describe('updateAll', () => {
    it('counts the rows that hold the values already', async () => {
      const { Org } = await orgs()
      expect(await Org.where({ id: [1, 2] }).updateAll({ a: 1 })).toBe(2)
    })

    it.each([
      ['whereHas', (Org) => Org.whereHas('children')],
      ['a relation', (Org) => Org.where({ id: Org.select('parentId') })],
      ['raw SQL', (Org) => Org.where(sql`id IN (SELECT parent_id\nFROM orgs)`)],
      ['a limit', (Org) => Org.order({ id: 'desc' }).offset(2).limit(5)],
      ['a long list', (Org) => Org.where({ id: [1, 2, ...Array.from({ length: 600 }, (_, at) => at + 9)] })],
    ])('reaches the rows that %s picks from the same table, as deleteAll does', async (_, rows) => {
      const { Org, values } = await orgs()
      expect([await rows(Org).updateAll({ a: 5 }), await values()]).toEqual([2, ['5 2', '5 2', '1 2', '1 2']])
      expect([await rows(Org).deleteAll(), await Org.order('id').ids()]).toEqual([2, [3, 4]])
    })

    it.each([
      ['two expressions', { a: sql`b`, b: sql`a` }, '2 1'],
      ['a value and an expression', { a: 9, b: sql`a` }, '9 1'],
      ['an increment and an expression', { a: increment(5), b: sql`a + b` }, '6 3'],
      ['DEFAULT and an expression', { a: sql`b + 5`, b: sql`default` }, '7 2'],
      ['a subquery of the same table', { a: sql`(select sum(a) from orgs)` }, '4 2'],
    ])('computes %s from the rows as they were', async (_, attributes, expected) => {
      const { Org, values } = await orgs()
      expect([await Org.updateAll(attributes), await values()]).toEqual([4, Array(4).fill(expected)])
    })

    it('adds exactly to a long decimal, a long integer and an unsigned one', async () => {
      const db = await withTables(
        env,
        'create table sums ($id, a decimal(30, 10), b bigint, c integer unsigned)',
        'insert into sums values (1, 12345678901234567890.0000000001, 9007199254740993, 5)',
      )
      const Sum = define(db, 'Sum', ['id', 'a', ['b', { type: 'bigint' }], 'c'])
      await Sum.updateAll({ a: increment('0.0000000001'), b: increment(2n), c: increment(-2) })
      expect(await Sum.pluck('a', 'b', 'c')).toEqual([['12345678901234567890.0000000002', 9007199254740995n, 3]])
    })

    it('gives each of several transactions another row of a queue', async () => {
      const { db, Org, values } = await orgs()
      const take = (worker) => db.transaction(() => Org.where({ a: 1 }).order('id').limit(1).updateAll({ a: worker }))
      expect(await Promise.all([5, 6, 7, 8].map(take))).toEqual([1, 1, 1, 1])
      expect((await values()).sort()).toEqual(['5 2', '6 2', '7 2', '8 2'])
    })
  })

  describe.each(['', 'on delete cascade'])('deleteAll of a tree whose foreign key says "%s"', (rule) => {
    it.each([
      ['the whole table', (Org) => Org.all()],
      ['a limit', (Org) => Org.limit(9)],
    ])('deletes and counts the rows of %s', async (_, rows) => {
      const { Org } = await orgs(`, foreign key (parent_id) references orgs (id) ${rule}`)
      expect([await rows(Org).deleteAll(), await Org.count()]).toEqual([4, 0])
    })
  })

  it('gives each of several increments in one transaction the number that it made', async () => {
    const { db, Org } = await orgs()
    const copies = await Promise.all([1, 1, 1].map((id) => Org.find(id)))
    await db.transaction(() => Promise.all(copies.map((org) => org.update({ a: increment() }))))
    expect(copies.map(({ a }) => a).sort()).toEqual([2, 3, 4])
  })

  it('refuses to increment the key of a record, which could not then find its row', async () => {
    const Org = define((await orgs()).db, 'Org', ['id'])
    const org = await Org.find(4)
    await refuses(() => org.update({ id: increment() }), 'InvalidArgument', 'Org.id')
    expect([org.id, await Org.order('id').ids()]).toEqual([4, [1, 2, 3, 4]])
  })

  it('writes to a table of another database', async () => {
    const other = new URL(await env.createUrl()).pathname.slice(1)
    const db = await withTables(env, `create table ${other}.items ($id, n integer, lock_version integer)`)
    const Item = define(db, 'Item', ['id', 'n'], {}, { table: `${other}.items` })
    await (await Item.create({ n: 1 })).update({ n: increment() })
    await Item.upsertAll([{ id: 1, n: 3 }, { n: 4 }])
    await Item.limit(1).updateAll({ n: increment(2) })
    expect([await Item.order('id').pluck('n'), await Item.limit(1).deleteAll(), await Item.deleteAll()]).toEqual([
      [5, 4],
      1,
      1,
    ])
  })

  describe('a join table with no key', () => {
    async function albums(columns, rows, options = {}) {
      const db = await withTables(
        env,
        'create table albums ($id); create table songs ($id); insert into albums values (1); insert into songs values (1), (2), (3)',
        `create table albums_songs (album_id integer, song_id integer ${columns}); insert into albums_songs values ${rows}`,
      )
      define(db, 'Song', ['id'])
      return { db, album: await define(db, 'Album', ['id'], { songs: hasAndBelongsToMany(options) }).find(1) }
    }

    it('keeps one of its identical rows in replace', async () => {
      const { db, album } = await albums('', '(1, 1), (1, 1), (1, 2), (1, 3)')
      await album.songs.replace([1, 2])
      expect(await rowsIn(db, 'select song_id from albums_songs order by 1')).toEqual(['1', '2'])
    })

    it.each(['tinyint', 'mediumint'])('is reordered under a unique %s', async (type) => {
      const columns = `, position ${type}, unique (album_id, position)`
      const { album } = await albums(columns, '(1, 1, 0), (1, 2, 1), (1, 1, 2)', { position: 'position' })
      await album.songs.move(2, 0)
      expect(await album.songs.ids()).toEqual([2, 1, 1])
    })
  })

  it.each([
    ['varchar(3)', 'x'.repeat(300)],
    ['varchar(400) character set latin1', '東京'],
  ])('refuses a link whose key a column of %s cannot hold', async (type, id) => {
    const db = await withTables(
      env,
      `create table posts ($id); create table tags (id varchar(400) primary key); create table posts_tags (post_id integer, tag_id ${type})`,
    )
    const tags = await define(db, 'Tag', ['id']).createAll([{ id: 'é' }, { id }])
    const post = await define(db, 'Post', ['id'], { tags: hasAndBelongsToMany() }).create({})
    for (const edit of ['push', 'add', 'replace'])
      await refuses(() => post.tags[edit](tags), 'StatementInvalid', 'tag_id')
    for (const edit of ['add', 'add', 'replace']) await post.tags[edit]([tags[0]])
    expect(await rowsIn(db, 'select * from posts_tags')).toEqual(['1 é'])
  })

  describe('findOrCreateAll under a collation that ignores case and accents', () => {
    async function tags(index) {
      const db = await withTables(
        env,
        `create table tags ($id, name text ${index})`,
        "insert into tags (name) values ('Old')",
      )
      return { db, Tag: define(db, 'Tag', ['id', 'name']) }
    }
    const named = (names) => names.map((name) => ({ name }))

    it.each(['unique', ''])('gives one row for all the spellings of a name (%s)', async (index) => {
      const { Tag } = await tags(index)
      // One server takes ß for ss, and the other for s. Only MariaDB takes two emoji for one.
      const names = ['Café', 'OLD', 'go', 'cafe', 'GO', 'Straße', 'strase', '😀', '😎', 'strasse']
      const found = await Tag.findOrCreateAll(named(names))
      const stored = await Promise.all(names.map((name) => Tag.where({ name }).ids()))
      expect([found.map(({ id }) => [id]), await Tag.count()]).toEqual([stored, env.server === 'mysql' ? 7 : 6])
    })

    it.each(['unique', ''])('gives racing transactions the same rows (%s)', async (index) => {
      const { db, Tag } = await tags(index)
      const lists = [
        ['a', 'é', 'C'],
        ['c', 'E', 'A'],
        ['É', 'c', 'á'],
      ]
      const found = await Promise.all(lists.map((list) => db.transaction(() => Tag.findOrCreateAll(named(list)))))
      expect([new Set(found.flat().map(({ id }) => id)).size, await Tag.count()]).toEqual([3, 4])
    })

    it('creates many rows with few statements', async () => {
      const { db, Tag } = await tags('unique')
      const rows = named(Array.from({ length: 80 }, (_, at) => `Tag ${at}`))
      const sent = await statements(db, async () => expect(await Tag.findOrCreateAll(rows)).toMatchObject(rows))
      expect(sent.length).toBeLessThan(15)
    })
  })
})
