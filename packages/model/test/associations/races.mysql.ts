// InnoDB locks more than PostgreSQL does: a foreign key's check waits for any update of the row that it points at.
import { setTimeout } from 'node:timers/promises'
import { onMysql } from '@joinery/testkit'
import { beforeUpdate, belongsTo, hasAndBelongsToMany, hasMany, increment } from 'joinery'
import { describe, expect, it, onTestFinished } from 'vitest'
import { isWaiting, refuses } from '../support.ts'
import { blog, blogModels, define, links, many, rowsIn, withTables } from './support.ts'

const times = (count, fn) => Promise.all(Array.from({ length: count }, (_, at) => fn(at)))

onMysql((env) => {
  describe.each([true, false])('with unique: %s', (unique) => {
    it('lets new owners replace their members at once, in transactions', async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const [posts] = [await many(Post, 8), await many(Tag, 3)]
      await Promise.all(posts.map((post) => db.transaction(() => post.tags.replace([1, 2, 3]))))
      expect(await links(db)).toHaveLength(24)
    })

    it("replaces an owner's members without waiting for the next owner's links", async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const [posts, tags] = [await many(Post, 40), await many(Tag, 6)]
      for (const post of posts) await post.tags.push(tags.slice(0, 4))
      if (!unique) await db.query('create index by_post on posts_tags (post_id, tag_id)')
      await db.query('analyze table posts_tags')
      await db.transaction(async () => {
        await db.query('select * from posts_tags where post_id = 21 and tag_id = 1 for update')
        await db.outsideTransaction(() =>
          db.transaction(async () => {
            await db.query('set innodb_lock_wait_timeout = 1')
            await posts[19].tags.replace([2, 5])
          }),
        )
      })
      expect(await posts[19].tags.pluck('id')).toEqual([2, 5])
    })

    it('ends a race of replaces from both ends with no error, and no link twice', async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const [posts, tags] = [await many(Post, 3), await many(Tag, 3)]
      for (let round = 0; round < 10; round++) {
        await db.query('delete from posts_tags')
        await Promise.all([
          ...posts.map((post) => post.update({ name: `${round}`, tags })),
          ...tags.map((tag) => tag.posts.replace(posts)),
        ])
        expect(await links(db)).toEqual(posts.flatMap((post) => tags.map((tag) => `${post.id}-${tag.id}`)))
      }
    })

    it('links with no right but to read the two ends, and makes one link in a race', async () => {
      const url = new URL(await env.createUrl())
      const { db, Post, Tag } = await blog(env, { unique, url: url.href })
      await Promise.all([many(Post, 1), many(Tag, 5)])
      const user = `linker_${url.pathname.slice(-12)}`
      await db.query(`create user ${user}; grant select on posts to ${user}; grant select on tags to ${user}`)
      onTestFinished(() => db.query(`drop user ${user}`))
      await db.query(`grant select, insert, update, delete on posts_tags to ${user}`)
      const limited = blogModels(await env.open({ url: Object.assign(url, { username: user }).href }))
      const [post, tags] = [await limited.Post.find(1), await limited.Tag.order('id')]
      for (const tag of tags) await times(6, (at) => (at % 2 ? post.tags.add(tag) : tag.posts.add(post)))
      expect(await links(db)).toHaveLength(5)
      await post.tags.replace([2, 3])
      expect(await links(db)).toEqual(['1-2', '1-3'])
    })
  })

  it('gives three transactions that find or create one name the same row', async () => {
    const db = await withTables(env, 'create table tags ($id, name text unique)')
    const Tag = define(db, 'Tag', ['id', 'name'])
    for (const name of 'abcde') {
      const found = await times(3, (at) =>
        db.transaction(async () => {
          await Tag.count()
          return Tag.findOrCreateBy({ name: at ? name : name.toUpperCase() })
        }),
      )
      expect(found.map(({ id }) => id)).toEqual(Array(3).fill((await Tag.findBy({ name })).id))
    }
  })

  it('makes one link in a race on MyISAM tables', async () => {
    const db = await withTables(
      env,
      ...['posts ($id, name text)', 'tags ($id, name text)', 'posts_tags (post_id integer, tag_id integer)'].map(
        (table) => `create table ${table} engine = MyISAM`,
      ),
    )
    const { Post, Tag } = blogModels(db)
    const [[post], tags] = [await many(Post, 1), await many(Tag, 8)]
    await times(6, (at) => post.tags.replace(at % 2 ? tags.slice(0, 5) : tags.slice(3)))
    expect(await links(db)).toHaveLength(5)
  })

  async function boards(options = {}) {
    const db = await withTables(
      env,
      'create table boards ($id, size integer default 0); insert into boards (id) values (1)',
      'create table cards ($id, board_id integer references boards, position integer)',
    )
    const Card = define(db, 'Card', ['id', 'boardId', 'position'], { board: belongsTo() })
    const Board = define(db, 'Board', ['id', 'size'], { cards: hasMany({ position: 'position', ...options }) })
    return { db, Board, Card }
  }

  it('lets callbacks update the owner of a list that many calls add to', async () => {
    const { Board, Card } = await boards({ afterAdd: (board) => board.update({ size: increment() }) })
    await times(8, async () => (await Board.find(1)).cards.create({}))
    expect([await Board.pluck('size'), await Card.order('position').pluck('position')]).toEqual([
      [8],
      [0, 1, 2, 3, 4, 5, 6, 7],
    ])
  })

  it('fails as unserializable at repeatable read where a list has changed since the snapshot', async () => {
    const { db, Card } = await boards()
    let tries = 0
    const append = (retries) =>
      db.transaction(
        async () => {
          await Card.count()
          if (tries++ < 2) await db.outsideTransaction(() => Card.create({ boardId: 1 }))
          await Card.create({ boardId: 1 })
        },
        { isolation: 'repeatable read', retries },
      )
    await refuses(() => append(0), 'StatementInvalid', 'retries')
    await append(1)
    expect(await Card.order('id').pluck('position')).toEqual([0, 1, 2])
  })

  describe('a deadlock', () => {
    /** Makes `write` the victim: it has post 1 and waits for tag 1, whose heavier transaction then asks for the post. */
    async function deadlocked(members, write) {
      const db = await withTables(
        env,
        'create table posts ($id, name text, views integer default 0); create table tags ($id, name text)',
        'create table posts_tags (post_id integer references posts, tag_id integer references tags)',
        'insert into posts (id) values (1); insert into tags (id) values (1)',
      )
      const Tag = define(db, 'Tag', ['id', 'name'])
      const Post = define(db, 'Post', ['id', 'name', 'views'], { tags: hasAndBelongsToMany(), ...members })
      const [post, heard, deadlocks] = [await Post.find(1), [], []]
      Post.prototype.hear = () => heard.push('heard')
      db.on('query', ({ error }) => error?.code === '1213' && deadlocks.push(error))
      let outcome
      await db.transaction(async () => {
        await Tag.insertAll(Array(50).fill({ name: 'weight' }))
        await Tag.where({ id: 1 }).updateAll({ name: 'held' })
        outcome = db.outsideTransaction(async () => write(post, db)).catch((error) => error)
        while (!(await db.outsideTransaction(() => isWaiting(db)))) await setTimeout(2)
        await db.query('select id from posts where id = 1 for update')
      })
      const { code } = (await outcome) ?? {}
      expect(deadlocks).toHaveLength(1)
      const stored = [...(await rowsIn(db, 'select name, views from posts')), ...(await links(db))]
      return { code, stored, heard, post }
    }

    it("runs a save again where none of the program's code has run in it", async () => {
      const { code, stored, post } = await deadlocked({}, (post) => post.update({ name: 'a', tags: [1] }))
      expect([code, stored, post.changes, await post.tags.ids()]).toEqual([undefined, ['a 0', '1-1'], {}, [1]])
    })

    it('does not run a hook twice', async () => {
      const members = { hear: beforeUpdate() }
      const { code, stored, heard } = await deadlocked(members, (post) => post.update({ name: 'a', tags: [1] }))
      expect([code, stored, heard]).toEqual(['1213', [' 0'], ['heard']])
    })

    it('does not store the rest of a save without its increment', async () => {
      const { code, stored } = await deadlocked({}, (post) => post.update({ views: increment(), tags: [1] }))
      expect([code, stored]).toEqual(['1213', [' 0']])
    })

    it('commits nothing of a transaction that catches it and goes on', async () => {
      const { stored, post } = await deadlocked({}, (post, db) =>
        db.transaction(async () => {
          await post.update({ views: 1 })
          await expect(post.update({ name: 'a', tags: [1] })).rejects.toMatchObject({ code: '1213' })
          await refuses(() => post.update({ views: 2 }), 'TransactionError')
        }),
      )
      expect([stored, post.changes.views]).toEqual([[' 0'], [0, 2]])
    })
  })
})
