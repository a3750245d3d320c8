import { eachDatabase, onMysql, postgres, runScript, skipOnPglite } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { limitLockWaits } from '../lock-waits.ts'
import { blog, links, many, named, names } from './support.ts'

const times = (count, fn) => Promise.all(Array.from({ length: count }, (_, at) => fn(at)))

eachDatabase((env) => {
  describe.each([true, false])('with unique: %s', (unique) => {
    it('makes one link when add races from both ends, in transactions and in other processes', async () => {
      skipOnPglite('needs several processes on one database')
      const url = await env.createUrl()
      const { db, Post, Tag } = await blog(env, { unique, url })
      const [post] = await named(Post, 'p')
      const tags = await many(Tag, 15)
      const others = [0, 1].map((side) => runScript(new URL('add-links.ts', import.meta.url), [url, `${side}`]))
      await Promise.all(
        others.map(({ child }) =>
          Promise.race([new Promise((resolve) => child.stdout.once('data', resolve)), others[0]]),
        ),
      )
      await Post.create({ name: 'go' })
      for (const tag of tags) {
        await times(20, (at) => {
          const add = () => (at % 2 ? post.tags.add(tag) : tag.posts.add(post.id))
          return at % 3 ? add() : db.transaction(add)
        })
      }
      expect(await Promise.all(others)).toMatchObject([
        { code: 0, stderr: '' },
        { code: 0, stderr: '' },
      ])
      expect(await links(db)).toEqual(tags.map((tag) => `1-${tag.id}`))
    })

    it('ends a race of replaces with one of the lists, in the database and in memory', async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const [post] = await named(Post, 'p')
      const tags = await many(Tag, 12)
      const lists = [tags.slice(0, 5), tags.slice(3, 9), tags.slice(8)]
      for (let round = 0; round < 20; round++) {
        await times(6, (at) =>
          at % 2 ? db.transaction(() => post.tags.replace(lists[at % 3])) : post.tags.replace(lists[at % 3]),
        )
        const stored = await links(db)
        expect(lists.map((list) => list.map((tag) => `1-${tag.id}`))).toContainEqual(stored)
        expect((await post.tags).map((tag) => `1-${tag.id}`)).toEqual(stored)
      }
    })

    it('inserts a new record once, however many calls link it at once', async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const posts = await many(Post, 3)
      const tag = Tag.build({ name: 'new' })
      const late = Post.build({ name: 'late', tags: [tag] })
      await Promise.all([...posts.map((post) => post.tags.push(tag)), tag.save(), late.save(), late.save()])
      expect([await Tag.count(), await links(db)]).toEqual([1, ['1-1', '2-1', '3-1', '4-1']])
    })
  })

  it('stores a push that comes while its owner is being inserted', async () => {
    const { db, Post, Tag } = await blog(env)
    const [tag] = await named(Tag, 'a')
    await Post.count()
    const post = Post.build({ name: 'p' })
    await Promise.all([post.save(), post.tags.push(tag)])
    expect(await links(db)).toEqual(['1-1'])
  })

  it('neither misses nor doubles a member that is pushed during a load', async () => {
    const { Post, Tag } = await blog(env)
    await named(Post, 'p')
    for (const [at, tag] of (await many(Tag, 10)).entries()) {
      const post = await Post.find(1)
      const steps = [() => post.tags.toArray(), () => post.tags.push(tag)]
      await Promise.all((at % 2 ? steps : steps.reverse()).map((step) => step()))
      expect(names(await post.tags)).toEqual(await post.tags.order('id').pluck('name'))
    }
  })
})

function withServerLocks(env) {
  it.each(['repeatable read', 'serializable'])('makes one link when add races under %s', async (isolation) => {
    const { db, Post, Tag } = await blog(env, { unique: false })
    const [post] = await named(Post, 'p')
    await named(Tag, 'a')
    await times(6, () => db.transaction(() => post.tags.add(1), { isolation, retries: 50 }))
    expect(await links(db)).toEqual(['1-1'])
  })

  it('lets transactions that have no row in common go on side by side', async () => {
    skipOnPglite()
    const { db, schema, Post, Tag } = await blog(env, { unique: false })
    // With no index, InnoDB's DELETE reads every row, and waits for each that another transaction has written.
    if (env.dialect === 'mysql') await schema.addIndex('posts_tags', 'post_id')
    const [posts, tags] = [await many(Post, 2049), await many(Tag, 2)]
    const arrive = []
    const arrived = [0, 1].map(() => new Promise((resolve) => arrive.push(resolve)))
    const edit = (ids, at) =>
      db.transaction(async () => {
        await limitLockWaits(db, 2)
        await posts[ids[0] - 1].tags.replace([tags[at]]).finally(arrive[at])
        await arrived[1 - at]
        await posts[ids[1] - 1].tags.replace([tags[at]])
      })
    await Promise.all(
      [
        [1, 2],
        [1026, 2049],
      ].map(edit),
    )
    expect(await links(db)).toEqual(['1-1', '2-1', '1026-2', '2049-2'])
  })
}

withServerLocks(postgres)
onMysql(withServerLocks)

describe('locks on PostgreSQL', () => {
  const LOCKS = "select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()"

  it('stay few in a transaction that edits very many owners, and still keep out a rival', async () => {
    skipOnPglite()
    const { db, Post, Tag } = await blog(postgres, { unique: false })
    const [posts, [tag]] = [await many(Post, 3000), await many(Tag, 1)]
    const rival = (post) =>
      db.outsideTransaction(() =>
        db.transaction(() => db.query("set local lock_timeout = '50ms'").then(() => post.tags.add(tag))),
      )
    await db.transaction(async () => {
      await Promise.all(posts.slice(0, 600).map((post) => post.tags.add(tag)))
      for (const post of [posts[0], posts[599]]) await expect(rival(post)).rejects.toMatchObject({ code: '55P03' })
      await tag.posts.add(posts)
      expect((await db.query(LOCKS))[0].count).toBeLessThanOrEqual(2 * 500 + 1024)
    })
    expect(await links(db)).toHaveLength(3000)
  })
})
