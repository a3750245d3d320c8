// Runs calls side by side on a few rows. No call may fail by a deadlock, and every count must be right afterwards.
// DIFFERENTIAL_RUNS=20 makes it longer, and DIFFERENTIAL_SEED=… starts elsewhere.
import { EventEmitter, once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { eachDatabase, skipOnPglite } from '@joinery/testkit'
import { belongsTo, hasAndBelongsToMany, hasMany, sql } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, many, named, rowsIn, withTables } from '../associations/support.ts'
import { randomFrom } from '../differential/random.ts'
import { countsIn, forum, rowCounts, tagged } from './forum.ts'

const RUNS = Number(process.env.DIFFERENTIAL_RUNS ?? 1)
const SEED = Number(process.env.DIFFERENTIAL_SEED ?? 1)

/** Another call may have destroyed a record, or made the same link. */
const HONEST_ERRORS = ['RecordNotFound', 'RecordNotUnique', 'InvalidForeignKey']

async function race(calls: ((pick: (most: number) => number) => unknown)[], check: () => Promise<void>) {
  const random = randomFrom(SEED)
  const pick = (most) => 1 + random.below(most)
  for (let round = 0; round < 12 * RUNS; round++) {
    const results = await Promise.allSettled(Array.from({ length: 6 }, async () => calls[pick(calls.length) - 1](pick)))
    const errors = results.flatMap((result) => (result.status === 'rejected' ? result.reason : []))
    expect(errors.filter(({ name }) => !HONEST_ERRORS.includes(name))).toEqual([])
    await check()
  }
}

eachDatabase((env) => {
  // Joinery runs no call again inside the program's own transaction, so a deadlock there would show.
  describe("in the program's transactions", () => {
    const together = (db, calls) => Promise.all(calls.map((call) => db.transaction(call)))

    it.each([{}, { position: 'position' }])('counts many rows that come to one parent at once (%o)', async (list) => {
      const { db, Post, Comment, counts } = await forum(env, { post: { comments: hasMany(list) } })
      const [post] = await named(Post, 'a')
      const calls = [
        () => Comment.create({ postId: 1 }),
        () => post.comments.create(),
        () => Comment.insertAll([{ postId: 1 }]),
      ]
      for (let round = 0; round < 4; round++) await together(db, [...calls, ...calls, ...calls])
      expect(await counts()).toEqual([36])
    })

    it('lets two people follow each other at once', async () => {
      const db = await withTables(
        env,
        'create table people ($id, name text, fans_count integer, idols_count integer)',
        'create table follows ($id, fan_id integer references people, idol_id integer references people)',
      )
      const Person = define(db, 'Person', ['id', 'name', 'fansCount', 'idolsCount'], {
        follows: hasMany({ foreignKey: 'fan_id' }),
        idols: hasMany({ through: 'follows' }),
      })
      const Follow = define(db, 'Follow', ['id'], {
        fan: belongsTo({ className: 'Person', counterCache: 'idolsCount' }),
        idol: belongsTo({ className: 'Person', counterCache: 'fansCount' }),
      })
      const [a, b] = await named(Person, 'a', 'b')
      const both = (call) => [() => call(a, b), () => call(b, a)]
      for (let round = 0; round < 5; round++)
        await together(db, [
          ...both((fan, idol) => Follow.create({ fan, idol })),
          ...both((fan, idol) => fan.idols.push(idol)),
        ])
      expect([await countsIn(db, 'people', 'fans_count'), await countsIn(db, 'people', 'idols_count')]).toEqual([
        [10, 10],
        [10, 10],
      ])
    })

    it.each([false, true])('links tags [1, 2] beside [2, 1], and from the other end (through: %s)', async (through) => {
      const { db, Post, Tag, counts } = await tagged(env, { through })
      const [[p, q, r], [a, b]] = [await named(Post, 'p', 'q', 'r'), await named(Tag, 'a', 'b')]
      for (let round = 0; round < 4; round++) {
        await together(db, [() => p.tags.add(a, b), () => q.tags.add(b, a), () => b.posts.add(r, q, p)])
        expect(await counts()).toEqual({ posts: [2, 2, 1], tags: [2, 3] })
        await together(db, [() => p.tags.clear(), () => q.tags.replace([]), () => b.posts.clear()])
        expect(await counts()).toEqual({ posts: [0, 0, 0], tags: [0, 0] })
      }
    })

    it('lets a post be saved and destroyed while its comments touch it and its zone', async () => {
      const db = await withTables(
        env,
        'create table zones ($id, posts_count integer, updated_at timestamp)',
        'create table posts ($id, name text, zone_id integer references zones, comments_count integer, updated_at timestamp)',
        'create table comments ($id, post_id integer)',
      )
      const zone = await define(db, 'Zone', ['id', 'postsCount'], { posts: hasMany() }).create()
      define(db, 'Post', ['id', 'name', 'commentsCount'], {
        zone: belongsTo({ counterCache: 'postsCount', touch: true }),
        comments: hasMany({ dependent: 'destroy' }),
      })
      const Comment = define(db, 'Comment', ['id', 'postId'], {
        post: belongsTo({ counterCache: 'commentsCount', touch: true }),
      })
      const kept = await zone.posts.create()
      for (let round = 0; round < 6; round++) {
        const doomed = await zone.posts.create({ comments: [Comment.build(), Comment.build()] })
        await together(db, [
          () => doomed.destroy(),
          () => Comment.where({ postId: doomed.id }).limit(1).deleteAll(),
          () => kept.update({ name: `${round}` }),
          () => kept.comments.create(),
          () => Comment.create({ postId: kept.id }),
        ])
      }
      expect(await rowsIn(db, 'select posts_count, comments_count from zones, posts')).toEqual(['1 12'])
    })

    it('lets two rows of one table take each other for their parent', async () => {
      const db = await withTables(
        env,
        'create table nodes ($id, name text, parent_id integer references nodes, children_count integer)',
      )
      const Node = define(db, 'Node', ['id', 'name', 'parentId', 'childrenCount'], {
        parent: belongsTo({ className: 'Node', counterCache: 'childrenCount' }),
      })
      const [a, b] = await named(Node, 'a', 'b')
      for (let round = 0; round < 6; round++) {
        await together(db, [() => a.update({ parentId: null }), () => b.update({ parentId: null })])
        await together(db, [() => a.update({ parentId: b.id }), () => b.update({ parentId: a.id })])
      }
      expect(await countsIn(db, 'nodes', 'children_count')).toEqual([1, 1])
    })

    it('lets two parents swap their rows', async () => {
      const { db, Post, Comment, counts } = await forum(env)
      let [a, b] = await named(Post, 'a', 'b')
      const [one, two, three] = await Comment.createAll([{ post: a }, { post: a }, { post: b }])
      for (let round = 0; round < 6; round++, [a, b] = [b, a])
        await together(db, [() => b.comments.push(one, two), () => a.comments.push(three)])
      expect(await counts()).toEqual([2, 1])
    })
  })

  if (env.dialect !== 'sqlite') {
    it('counts by what is stored, in a transaction whose snapshot is older', async () => {
      skipOnPglite()
      const { db, Post, Tag, counts } = await tagged(env, { options: { softDelete: 'deletedAt' } })
      const [[p, q], [a, b]] = [await named(Post, 'p', 'q'), await named(Tag, 'a', 'b')]
      const events = new EventEmitter()
      let attempts = 0
      const late = db.transaction(
        async () => {
          const [first, second] = await Tag.withDeleted().order('id')
          if (attempts++ === 0) await Promise.all([once(events, 'written'), events.emit('read')])
          await first.destroy()
          await second.posts.push(q)
        },
        { isolation: 'repeatable read', retries: 3 },
      )
      await once(events, 'read')
      await p.tags.push(a)
      await b.destroy()
      events.emit('written')
      await late
      expect(await counts()).toEqual({ posts: [0, 0], tags: [1, 1] })
    })

    // MySQL's serializable reads lock, so the rival would wait for them.
    const levels = env.dialect === 'mysql' ? ['repeatable read'] : ['repeatable read', 'serializable']
    describe.each(levels)('a member whose links only their owners count, at %s', (isolation) => {
      /** Runs `late` in a transaction that has taken its snapshot before `rival`, which runs at the default level. */
      async function afterRival(db, rival, late) {
        skipOnPglite()
        let attempts = 0
        const work = async () => {
          await db.query('select count(*) from posts_tags')
          if (attempts++ === 0) await db.outsideTransaction(rival)
          await late()
        }
        await db.transaction(work, { isolation, retries: 3 })
      }

      it.each([
        { unique: true, options: { softDelete: 'deletedAt' } },
        { unique: false, options: {} },
      ])('is uncounted for a link that is newer than the snapshot (%o)', async (kind) => {
        const { db, Post, Tag, counts } = await tagged(env, { ...kind, tag: { posts: hasAndBelongsToMany() } })
        const [[p, q], [a, b]] = [await named(Post, 'p', 'q'), await named(Tag, 'a', 'b')]
        await afterRival(
          db,
          () => p.tags.push(a),
          () => Tag.where({ id: a.id }).deleteAll(),
        )
        await afterRival(
          db,
          () => b.posts.push(q),
          () => Tag.where({ id: b.id }).deleteAll(),
        )
        expect((await counts()).posts).toEqual([0, 0])
      })

      it('is counted for the links that it has when it is restored', async () => {
        const { db, Post, Tag, counts } = await tagged(env, {
          options: { softDelete: 'deletedAt' },
          tag: { posts: hasAndBelongsToMany() },
        })
        const [[p, q], [a]] = [await named(Post, 'p', 'q'), await named(Tag, 'a')]
        await p.tags.push(a)
        await a.destroy()
        await afterRival(
          db,
          () => a.posts.replace([q]),
          () => Tag.all().restore(),
        )
        expect((await counts()).posts).toEqual([0, 1])
      })
    })

    it('moves the row that another call inserts while an upsert is under way', async () => {
      const { db, Post, Comment, counts } = await forum(env)
      await named(Post, 'a', 'b')
      const events = new EventEmitter()
      const insert = db.transaction(async () => {
        await Comment.create({ name: 'x', postId: 1 })
        events.emit('inserted')
        await once(events, 'commit')
      })
      await once(events, 'inserted')
      const upsert = Comment.upsertAll([{ name: 'x', postId: 2 }], { uniqueBy: 'name' })
      // The counts must be the same if the upsert has not yet come to wait for the row.
      await setTimeout(300)
      events.emit('commit')
      expect([(await Promise.all([insert, upsert]))[1], await counts()]).toEqual([1, [0, 1]])
    })
  }

  it('keeps counts and times of rows through random writes', async () => {
    const { db, Post, Comment, counts } = await forum(env, {
      comment: { post: belongsTo({ counterCache: 'commentsCount', touch: true }) },
      commentOptions: { softDelete: 'deletedAt' },
    })
    await many(Post, 3)
    const row = (pick) => ({ name: `c${pick(6)}`, postId: pick(3) })
    const some = (pick) => Comment.withDeleted().where({ name: [`c${pick(6)}`, `c${pick(6)}`] })
    await race(
      [
        (pick) => Comment.create(row(pick)),
        (pick) => Comment.insertAll([row(pick)], { skipDuplicates: true }),
        (pick) => Comment.upsertAll([{ ...row(pick), deletedAt: null }], { uniqueBy: 'name' }),
        async (pick) => (await some(pick).first())?.update({ postId: pick(3) }),
        async (pick) => (await some(pick).first())?.destroy(),
        (pick) => some(pick).updateAll({ postId: pick(3), deletedAt: null }),
        (pick) => some(pick).updateAll({ postId: sql`4 - post_id` }),
        (pick) => some(pick).deleteAll(),
        async (pick) => (await Post.find(pick(3))).comments.push(...(await some(pick))),
        async (pick) => (await Post.find(pick(3))).comments.replace(await some(pick)),
        async (pick) => (await Post.find(pick(3))).comments.clear(),
        async () => expect(await Post.all().recount('comments')).toBe(0),
      ],
      async () =>
        expect(await counts()).toEqual(
          await rowCounts(db, 'posts', 'comments', 'post_id = posts.id and comments.deleted_at is null'),
        ),
    )
  })

  it.each([{}, { unique: false }, { through: true }])(
    'keeps counts of links through random edits (%o)',
    async (kind) => {
      const { through } = kind
      const { db, Post, Tag, counts } = await tagged(env, {
        ...kind,
        options: through ? {} : { softDelete: 'deletedAt' },
      })
      await Promise.all([many(Post, 3), many(Tag, 3)])
      const edits = (Owner, name, Member) => {
        const find = (Class, pick) => Class.unscoped().where({ id: pick(3) })
        const one = (Class, pick) => (through ? find(Class, pick) : find(Class, pick).withDeleted()).first()
        const edit = (call) => async (pick) =>
          call((await one(Owner, pick))[name], [await one(Member, pick), await one(Member, pick)])
        return [
          edit((links, members) => links.push(members[0])),
          edit((links, members) => links.add(...members)),
          edit((links, members) => links.replace(members)),
          edit((links, members) => links.delete(...members)),
          edit((links) => links.clear()),
          ...(through
            ? []
            : [
                (pick) => find(Owner, pick).deleteAll(),
                (pick) => find(Owner, pick).withDeleted().updateAll({ deletedAt: null }),
              ]),
        ]
      }
      const expected = (own, far) =>
        rowCounts(
          db,
          `${own}s`,
          `${through ? 'taggings' : 'posts_tags'} join ${far}s on ${far}s.id = ${far}_id`,
          `${own}_id = ${own}s.id and ${far}s.deleted_at is null`,
        )
      await race([...edits(Post, 'tags', Tag), ...edits(Tag, 'posts', Post)], async () =>
        expect(await counts()).toEqual({ posts: await expected('post', 'tag'), tags: await expected('tag', 'post') }),
      )
    },
  )
})
