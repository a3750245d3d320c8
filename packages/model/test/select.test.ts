import { inspect } from 'node:util'
import { eachDatabase, sqlite } from '@joinery/testkit'
import { belongsTo, between, contains, gt, gte, hasAndBelongsToMany, hasMany, lt, not, sql } from 'joinery'
import { expect, it } from 'vitest'
import { define, statements } from './associations/support.ts'
import { collect, openWith, refuses } from './support.ts'

const at = (text) => new Date(`${text}Z`)

async function paper(env) {
  const db = await openWith(env, {
    users: (t) => t.string('name', 'secret').references('boss'),
    articles: (t) =>
      t
        .string('title', 'status')
        .integer('views')
        .decimal('price', { precision: 8, scale: 2 })
        .json('meta')
        .datetime('written_at', { index: true })
        .references('author'),
    comments: (t) => t.string('body').references('article', 'author').references('topic', { polymorphic: true }),
    articles_users: [{ id: false }, (t) => t.references('article', 'user')],
  })
  const User = define(db, 'User', ['id', 'name', ['secret', { hidden: true }]], {
    boss: belongsTo({ className: 'User' }),
    staff: hasMany({ className: 'User', foreignKey: 'boss_id' }),
    articles: hasMany({ foreignKey: 'author_id', scope: (q) => q.order({ views: 'desc' }) }),
  })
  const Comment = define(db, 'Comment', ['id', 'body', 'authorId', 'articleId'], {
    author: belongsTo({ className: 'User', required: true }),
    topic: belongsTo({ polymorphic: true }),
  })
  const Article = define(db, 'Article', ['id', 'title', 'status', 'views', 'price', 'meta', 'writtenAt', 'authorId'], {
    author: belongsTo({ className: 'User' }),
    comments: hasMany(),
    fans: hasAndBelongsToMany({ className: 'User' }),
  })
  const ann = await User.create({ name: 'Ann', secret: 'hush' })
  const bo = await User.create({ name: 'Bo', boss: ann })
  const rows = [
    [
      'one',
      'live',
      10,
      '0.10',
      { rank: 10, tags: ['a', 1, { b: 2 }], 'odd"\'.key': 'x' },
      at('2026-11-30T23:59:59.999'),
      ann,
      [ann, bo],
    ],
    ['two', 'live', 5, '0.25', { rank: 9, tags: ['1', true] }, at('2026-12-06T10:00'), bo, [bo]],
    ['three', 'draft', 20, null, { rank: '99', tags: 'a' }, at('2026-12-07T00:00'), ann, []],
    ['four', null, null, null, null, null, null, []],
  ]
  for (const [title, status, views, price, meta, writtenAt, author, fans] of rows)
    await Article.create({ title, status, views, price, meta, writtenAt, author, fans })
  await Comment.insertAll(
    [
      [1, 1],
      [1, 2],
      [1, 2],
      [2, 1],
    ].map(([articleId, authorId], n) => ({ articleId, authorId, body: `c${n}` })),
  )
  return { db, User, Article, Comment, ann, bo }
}

eachDatabase((env) => {
  it('selects nested values in one statement, and two lists do not multiply', async () => {
    const { db, Article, bo } = await paper(env)
    const list = Article.order('id')
      .limit(3)
      .offset(0)
      .select('title', (a) => ({
        author: a.author.select('*'),
        fans: a.fans.order({ name: 'desc' }).pluck('name'),
        pairs: a.fans.limit(1).pluck('id', 'name'),
        liked: a.fans.where({ id: bo.id }).exists(),
        own: a.comments.where({ authorId: a.authorId }).count(),
        latest: a.comments
          .order({ id: 'desc' })
          .limit(2)
          .select('body', (c) => ({ by: c.author.pick('name') })),
        shout: env.dialect === 'mysql' ? sql`concat(upper(${a.title}), ${'!'})` : sql`upper(${a.title}) || ${'!'}`,
      }))
    const ann = { id: 1, name: 'Ann' }
    await list
    const read = async () =>
      expect(await list).toEqual([
        {
          title: 'one',
          author: ann,
          fans: ['Bo', 'Ann'],
          pairs: [[1, 'Ann']],
          liked: true,
          own: 1,
          latest: [
            { body: 'c2', by: 'Bo' },
            { body: 'c1', by: 'Bo' },
          ],
          shout: 'ONE!',
        },
        {
          title: 'two',
          author: { id: 2, name: 'Bo' },
          fans: ['Bo'],
          pairs: [[2, 'Bo']],
          liked: true,
          own: 0,
          latest: [{ body: 'c3', by: 'Ann' }],
          shout: 'TWO!',
        },
        { title: 'three', author: ann, fans: [], pairs: [], liked: false, own: 0, latest: [], shout: 'THREE!' },
      ])
    expect(await statements(db, read)).toHaveLength(1)
    expect(await collect(list)).toEqual(await list)
    expect([
      await list.count(),
      (await list.last()).title,
      await Article.omit('meta', 'price', 'writtenAt', 'views').find(4),
    ]).toEqual([3, 'three', { id: 4, title: 'four', status: null, authorId: null }])
    expect(
      await Article.where({ status: not(null) })
        .select('status')
        .distinct(),
    ).toEqual([{ status: 'draft' }, { status: 'live' }])
  })

  it('tells a row from the others of its table, at any depth up to the limit', async () => {
    const { User } = await paper(env)
    const rows = await User.order('id').select((u) => ({
      staff: u.staff.select('name', (s) => ({
        under: u.name,
        peers: s.boss.pick((b) => b.staff.where({ id: not(u.id) }).count()),
      })),
      older: u.staff.whereHas('boss', (q) => q.where({ id: lt(u.id) })).exists(),
    }))
    expect(rows).toEqual([
      { staff: [{ name: 'Bo', under: 'Ann', peers: 1 }], older: false },
      { staff: [], older: false },
    ])
    const nest = (depth) => (u) =>
      depth === 0 ? { name: u.name } : { next: (depth % 2 ? u.boss : u.staff).select(nest(depth - 1)) }
    expect(JSON.stringify(await User.select(nest(10)).find(1))).toContain('"name":"Ann"')
    await refuses(() => User.select(nest(11)), 'InvalidArgument', '10 deep')
  })

  it('totals members as a relation does, and filters and sorts by the result', async () => {
    const { User, Article } = await paper(env)
    const totals = (of) => ({
      sum: of.sum('price'),
      mean: of.average('price'),
      views: of.average('views'),
      last: of.maximum('writtenAt'),
      first: of.minimum('title'),
      priced: of.count('price'),
    })
    for (const user of await User.all()) {
      const expected = Object.fromEntries(
        await Promise.all(Object.entries(totals(user.articles)).map(async ([name, value]) => [name, await value])),
      )
      expect(await User.select((u) => totals(u.articles)).find(user.id)).toEqual(expected)
      expect(await user.articles.aggregate(totals)).toEqual([expected])
    }
    expect(await User.where((u) => u.articles.sum('price'), gt('0.2')).pluck('name')).toEqual(['Bo'])
    expect(
      await Article.where((a) => a.fans.count(), gte(1))
        .order((a) => a.author.pick('name'), 'desc')
        .ids(),
    ).toEqual([2, 1])
    expect(
      await Article.whereNot((a) => a.fans.exists(), true)
        .order({ views: 'desc nulls first' })
        .ids(),
    ).toEqual([4, 3])
    expect([
      await Article.order({ views: 'asc nulls last' }).ids(),
      (await Article.order({ views: 'asc nulls last' }).last()).id,
    ]).toEqual([[2, 1, 3, 4], 4])
  })

  it('looks inside JSON by the type of what it holds, and keeps keys as data', async () => {
    const { Article } = await paper(env)
    const ids = (value, test) => Article.where(value, test).order('id').ids()
    const rank = (a) => a.meta.at('rank')
    expect([
      await ids(rank, gt(9)),
      await ids(rank, between(1, 9)),
      await ids(rank, '99'),
      await ids(rank, [9, '99']),
      await ids(rank, contains('9')),
      await ids(rank, null),
    ]).toEqual([[1], [2], [3], [2, 3], [3], [4]])
    expect(
      await Article.where({ id: [1, 2] })
        .order(rank)
        .ids(),
    ).toEqual([2, 1])
    for (const [item, expected] of [
      ['a', [1]],
      [1, [1]],
      ['1', [2]],
      [true, [2]],
      [{ b: 2 }, [1]],
      [{}, []],
    ])
      expect(await ids((a) => a.meta.at('tags').includes(item), true), JSON.stringify(item)).toEqual(expected)
    const parts = (a) => ({
      odd: a.meta.at('odd"\'.key'),
      last: a.meta.at('tags').at(-1),
      none: a.meta.at("') or 1=1 --"),
      ['__proto__']: a.id,
    })
    expect(JSON.stringify(await Article.select(parts).find(1))).toBe(
      '{"odd":"x","last":{"b":2},"none":null,"__proto__":1}',
    )
    await refuses(() => Article.select((a) => ({ x: a.title.at('x') })), 'InvalidArgument', 'Article.title is not')
  })

  it('groups, and then speaks of the groups', async () => {
    const { Article } = await paper(env)
    const report = Article.whereNot({ status: null })
      .group('status', (a) => ({ month: a.writtenAt.startOf('month') }))
      .aggregate((g) => ({
        articles: g.count(),
        views: g.sum('views'),
        fans: g.sum((a) => a.fans.count()),
        twice: sql`cast(${g.count()} * 2 as ${sql.raw(env.dialect === 'mysql' ? 'signed' : 'integer')})`,
      }))
    expect(
      await report
        .where({ views: gt(5) })
        .order({ views: 'desc' })
        .limit(5),
    ).toEqual([
      { status: 'draft', month: '2026-12-01', articles: 1, views: 20, fans: 0, twice: 2 },
      { status: 'live', month: '2026-11-01', articles: 1, views: 10, fans: 2, twice: 2 },
    ])
    const weeks = await Article.where({ id: [1, 2, 3] })
      .group((a) => ({ week: a.writtenAt.startOf('week') }))
      .aggregate((g) => ({ n: g.count() }))
    expect(weeks).toEqual([
      { week: '2026-11-30', n: 2 },
      { week: '2026-12-07', n: 1 },
    ])
    expect(await Article.where({ id: 0 }).aggregate((g) => ({ n: g.count(), views: g.sum('views') }))).toEqual([
      { n: 0, views: 0 },
    ])
    await refuses(() => report.order('viwes'), 'InvalidArgument', 'Did you mean "views"')
  })

  it('takes a relation as a test, less its NULLs', async () => {
    const { User, Article, Comment, ann } = await paper(env)
    expect(await Article.where({ author: ann.staff }).ids()).toEqual([2])
    expect(await Article.where({ id: Comment.select('articleId').order('id').limit(2) }).ids()).toEqual([1])
    expect(await User.where({ id: not(Article.where({ id: [1, 4] }).select('authorId')) }).pluck('name')).toEqual([
      'Bo',
    ])
    await refuses(() => Article.where({ id: Comment.select('id', 'body') }), 'InvalidArgument', 'Select one')
  })

  it('combines with and, reorders, and finds or fails', async () => {
    const { Article, ann } = await paper(env)
    const [live, draft] = ['live', 'draft'].map((status) => Article.where({ status }))
    expect([await live.and(draft).ids(), await live.merge(draft).ids(), await ann.articles.and(live).ids()]).toEqual([
      [],
      [3],
      [1],
    ])
    expect([await ann.articles.ids(), await ann.articles.reorder('title').ids()]).toEqual([
      [3, 1],
      [1, 3],
    ])
    expect((await Article.findByOrFail({ title: 'two' })).id).toBe(2)
    await refuses(() => live.findByOrFail({ title: 'three' }), 'RecordNotFound', 'no Article with that title')
  })

  it('preloads onto records in hand, and shares the sizes that are asked together', async () => {
    const { db, Article, bo } = await paper(env)
    const articles = await Article.order('id')
    await articles[0].fans.size()
    const together = async () =>
      expect(
        await Promise.all(articles.map(({ fans }) => Promise.all([fans.size(), fans.isEmpty(), fans.includes(bo)]))),
      ).toEqual([
        [2, false, true],
        [1, false, true],
        [0, true, false],
        [0, true, false],
      ])
    expect(await statements(db, together)).toHaveLength(2)
    articles[1].comments.build({ body: 'new' })
    expect(await Article.preload('comments', (q) => q.preload('author')).onto(articles)).toBe(articles)
    expect([articles[0].comments.records[0].author.record.name, articles[1].comments.records.length]).toEqual([
      'Ann',
      2,
    ])
    await refuses(() => Article.preload('fans').onto(bo), 'InvalidArgument', 'User 2')
  })

  it('pages by cursor under ties, NULLs and microseconds, as rows come and go', async () => {
    const { db, Article } = await paper(env)
    await db.query(
      `insert into articles (written_at) values ${[1, 2, 2, 3].map((micro) => `('2026-12-06 10:00:00.00000${micro}')`)}, (null)`,
    )
    for (const direction of ['asc', 'desc', 'asc nulls last', 'desc nulls first']) {
      const sorted = Article.order({ writtenAt: direction }).select('id')
      const seen = []
      let after = ''
      do {
        const page = await sorted.paginate({ size: '2', after })
        seen.push(...page.items)
        after = page.next
        if (after) expect(after).toMatch(/^[\w-]+$/)
      } while (after)
      expect(seen, direction).toEqual(await sorted)
    }
    const { next } = await Article.paginate({ size: 2 })
    await Article.where({ id: [1, 2] }).deleteAll()
    expect((await Article.paginate({ size: 1, after: next })).items[0].id).toBe(3)
    expect(await Article.select('id').paginate({ size: 3, page: '3' })).toEqual({ items: [{ id: 9 }], total: 7 })
    for (const after of [next.slice(0, -1), `x${next}`, [next]])
      await refuses(() => Article.paginate({ size: 2, after }), 'InvalidArgument', 'damaged')
    await refuses(
      () => Article.order({ id: 'desc' }).paginate({ size: 2, after: next }),
      'InvalidArgument',
      'another order',
    )
    await refuses(() => Article.order(sql`id`).paginate({ size: 2 }), 'InvalidArgument', 'SQL')
    await refuses(
      () => Article.order((a) => a.author.pick('secret')).paginate({ size: 2 }),
      'InvalidArgument',
      'hidden',
    )
    for (const options of [{ size: 1001 }, { size: 0 }, { size: 'ten' }, { size: 5, page: 0 }, { size: 5, maxSize: 4 }])
      await refuses(() => Article.paginate(options), 'InvalidArgument')
  })

  it('gives nested values as a record has them, however many', async () => {
    // MySQL has no arrays and no infinity.
    const [hasArrays, lowest] = env.dialect === 'mysql' ? [false, -1e300] : [true, -Infinity]
    const many = Array.from({ length: 150 }, (_, n) => `n${n}`)
    const db = await openWith(env, {
      boxes: (t) => t.string('name'),
      items: (t) => {
        t.references('box')
          .bigint('big')
          .float('ratio')
          .decimal('amount', { precision: 17, scale: 2 })
          .boolean('flag')
          .uuid('code')
          .binary('bytes')
        t.datetime('moment')
          .date('day')
          .time('clock', { precision: 6 })
          .json('doc')
          .text('text')
          .column('list', ...(hasArrays ? ['integer', { array: true }] : ['json']))
          .integer(...many)
      },
    })
    const Item = define(
      db,
      'Item',
      [
        'id',
        ['big', { type: 'bigint' }],
        'ratio',
        'amount',
        'flag',
        'code',
        'bytes',
        'moment',
        'day',
        'clock',
        'doc',
        'text',
        'list',
        ...many,
      ],
      { box: belongsTo() },
    )
    const Box = define(db, 'Box', ['id'], { items: hasMany() })
    const box = await Box.create()
    const values = {
      big: 2n ** 62n + 1n,
      ratio: 0.1 + 0.2,
      amount: '1234567890123.45',
      flag: false,
      code: 'aaaaaaaa-0000-4000-8000-00000000000a',
      bytes: Buffer.from([0, 255]),
      moment: at('2026-12-21T09:30:00.120'),
      day: '2026-12-21',
      clock: '09:30:00.5',
      doc: { a: ["it's", 1.5] },
      text: '["\'\n',
      list: [1, null],
      n149: 7,
    }
    for (const each of [values, {}, { ratio: lowest, doc: 'text', text: '' }, { doc: 0.1 + 0.2 }])
      await box.items.create(each)
    const expected = (await Item.order('id')).map((item) =>
      Object.fromEntries(Object.keys(item.toJSON()).map((name) => [name, item[name]])),
    )
    expect(await Item.order('id').select('*')).toEqual(expected)
    expect(await Item.select((i) => ({ box: i.box.select((b) => ({ all: b.items.select('*') })) })).first()).toEqual({
      box: { all: expected },
    })
    const names = Object.keys(values)
    expect(await Box.select((b) => Object.fromEntries(names.map((name) => [name, b.items.pluck(name)])))).toEqual([
      Object.fromEntries(names.map((name) => [name, expected.map((item) => item[name])])),
    ])
    for (const limit of [9, null]) {
      const [{ items }] = await Box.preload('items', (q) => q.limit(limit)).onto([
        await Box.first(),
        await Box.create(),
      ])
      expect([items.records, (await Box.preload('items', (q) => q.limit(limit)).find(1)).items.records]).toEqual([
        await Item.order('id'),
        await Item.order('id'),
      ])
    }
    expect(await Item.where((i) => i.list.includes(1), true).ids()).toEqual([1])
  })
})

it('hides a hidden column unless it is named', async () => {
  const { User, ann } = await paper(sqlite)
  for (const user of [ann, await User.find(1)]) {
    expect(user.secret).toBe('hush')
    expect(`${JSON.stringify(user)} ${inspect(user)} ${Object.keys(user)} ${JSON.stringify({ ...user })}`).not.toMatch(
      /hush|secret/,
    )
  }
  expect(await User.select('secret').first()).toEqual({ secret: 'hush' })
  await refuses(() => ann.update({ secret: 'hush\0' }), 'InvalidArgument', /^(?!.*hush)/)
})

it('refuses what a selection cannot give rightly', async () => {
  const { Article, Comment } = await paper(sqlite)
  await refuses(() => Comment.select((c) => ({ topic: c.topic.exists() })), 'InvalidArgument', 'polymorphic')
  await refuses(() => Article.select((a) => ({ fans: a.fans })), 'InvalidArgument', 'End the association')
  await refuses(() => Article.select((a) => ({ text: `${a.title}` })), 'InvalidArgument', 'sql tag')
  await refuses(() => Article.order((a) => a.fans.pluck('id')), 'InvalidArgument', 'can only be selected')
  const seen = []
  Article.select((a) => seen.push(a) && { id: a.id })
  await refuses(() => Article.where({ id: seen[0].id }), 'InvalidArgument', 'another query')
  await Comment.create()
  await refuses(() => Comment.select((c) => ({ by: c.author.pick('name') })), 'RecordNotFound', 'required')
  Article.prototype.toJSON = () => ({})
  for (const use of [() => Article.select('*'), () => Article.omit('id')])
    await refuses(use, 'InvalidArgument', 'toJSON')
})
