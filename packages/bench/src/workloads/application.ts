import assert from 'node:assert/strict'
import type { Application, Discussed, Shown } from '../adapters/application/adapter.ts'
import { literal } from '../data/application-seed.ts'
import {
  ARTICLES,
  article,
  author,
  BUSY,
  latestComments,
  type NewComment,
  newArticle,
  newComment,
  pageBefore,
  tag,
  tagIdsOf,
} from '../data/articles.ts'
import { range } from '../data/rows.ts'
import type { Access } from '../data/store.ts'
import { same } from './checks.ts'
import { definer } from './workload.ts'

const workload = definer<Application>()

const FIRST_LOCKED = 5001
const NEW_COMMENTS = 50
const AT_ONCE = 100

/** Far enough from the first articles that the page before it is full, and has no busy one. */
export const someArticle = (operation: number): number => 101 + ((operation * 7919) % (ARTICLES - 100))

const discussed = (id: number): Discussed => ({ ...article(id), comments: latestComments(id) })

function shown(id: number): Shown {
  const row = discussed(id)
  return { ...row, author: author(row.author_id), tags: tagIdsOf(id).map(tag) }
}

const freshId = (operation: number): number => ARTICLES + 1 + operation
const freshComments = (id: number): NewComment[] => range(NEW_COMMENTS, id).map(newComment)
const concurrentIds = (operation: number): number[] => range(AT_ONCE, operation * AT_ONCE).map(someArticle)

/** A row as either database gives it to the harness, with the values that the seed has. */
const readArticle = ({ featured, meta, published_at, ...rest }: Record<string, unknown>): object => ({
  ...rest,
  featured: Boolean(featured),
  meta: typeof meta === 'string' ? JSON.parse(meta) : meta,
  published_at: typeof published_at === 'string' ? new Date(`${published_at}Z`) : published_at,
})

/** Checks the new articles, and their rows in the table of members, and then removes both. */
async function settleCreated(
  db: Access,
  count: number,
  { table, order, of }: { table: string; order: string; of(id: number): object[] },
): Promise<void> {
  const ids = range(count, 0).map(freshId)
  const articles = await db.sql(`select * from articles where id > ${ARTICLES} order by id`)
  assert.equal(articles.length, count)
  for (const [at, id] of ids.entries()) same(readArticle(articles[at]), newArticle(id))
  const expected = ids.flatMap((id, at) => of(id).map((member) => ({ article_id: articles[at].id, ...member })))
  const where = `where article_id > ${ARTICLES}`
  assert.deepEqual(
    await db.sql(`select ${Object.keys(expected[0])} from ${table} ${where} order by article_id, ${order}`),
    expected,
  )
  await db.sql(`delete from ${table} ${where}`)
  await db.sql(`delete from articles where id > ${ARTICLES}`)
  for (const each of [table, 'articles']) await db.tidy(each)
}

export const APPLICATION = {
  page: workload({
    prepare(adapter, operation) {
      const before = newArticle(someArticle(operation)).published_at
      return () => adapter.page(before)
    },
    check: (articles, operation, adapter) =>
      assert.deepEqual(articles.map(adapter.shown), pageBefore(someArticle(operation)).map(shown)),
  }),
  latest: workload({
    prepare: (adapter) => () => adapter.latest(BUSY),
    check: (articles, _operation, adapter) =>
      assert.deepEqual(articles.map(adapter.discussed), range(BUSY).map(discussed)),
  }),
  tagged: workload({
    maxOperations: 300,
    prepare(adapter, operation) {
      const [values, tagIds] = [newArticle(freshId(operation)), tagIdsOf(freshId(operation))]
      return () => adapter.tagged(values, tagIds)
    },
    check: (id) => assert.ok(id > ARTICLES, 'id'),
    settle: (db, count) =>
      settleCreated(db, count, {
        table: 'articles_tags',
        order: 'tag_id',
        of: (id) => tagIdsOf(id).map((tag_id) => ({ tag_id })),
      }),
  }),
  commented: workload({
    maxOperations: 100,
    prepare(adapter, operation) {
      const [values, comments] = [newArticle(freshId(operation)), freshComments(freshId(operation))]
      return () => adapter.commented(values, comments)
    },
    check: (id) => assert.ok(id > ARTICLES, 'id'),
    settle: (db, count) => settleCreated(db, count, { table: 'comments', order: 'id', of: freshComments }),
  }),
  locked: workload({
    maxOperations: 300,
    prepare: (adapter, operation) => () => adapter.locked(FIRST_LOCKED + operation),
    async settle(db, count) {
      const seeded = range(count, FIRST_LOCKED).map(article)
      const where = `where id between ${FIRST_LOCKED} and ${FIRST_LOCKED + count - 1}`
      const touched = `updated_at > ${literal(new Date(Date.now() - 60_000))}`
      const stored = await db.sql(`select * from articles ${where} and ${touched} order by id`)
      assert.equal(stored.length, count)
      for (const [at, { id, views, meta }] of seeded.entries())
        same(readArticle(stored[at]), { ...newArticle(id), views: views + 1, meta: { ...meta, revision: 2 } })
      for (const { id, views, meta, updated_at } of seeded) {
        const values = Object.entries({ views, meta, updated_at }).map(([name, value]) => `${name} = ${literal(value)}`)
        await db.sql(`update articles set ${values} where id = ${id}`)
      }
      await db.tidy('articles')
    },
  }),
  concurrent: workload({
    prepare(adapter, operation) {
      const ids = concurrentIds(operation)
      return () => Promise.all(ids.map((id) => adapter.find(id)))
    },
    check(articles, operation) {
      for (const [at, id] of concurrentIds(operation).entries()) same(articles[at], article(id))
    },
  }),
}
