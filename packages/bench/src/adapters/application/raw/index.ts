// The baseline of the application: each read is one prepared statement, which brings the members as JSON arrays.
import { LATEST, type NewArticle, PAGE_SIZE } from '../../../data/articles.ts'
import type { Address } from '../../../data/dialects.ts'
import { storedTime } from '../../../data/times.ts'
import type { Application, Discussed, Shown } from '../adapter.ts'
import { FIND } from './driver.ts'
import {
  type ArticleTuple,
  articleValues,
  type HeadlineTuple,
  type ListedTuple,
  toArticle,
  toAuthor,
  toComment,
  toHeadline,
  toListed,
  toTag,
  validateArticle,
  validateComment,
} from './rows.ts'

const NEWEST = 'order by published_at desc, id desc'
const PUBLISHED = "from articles a where status = 'published'"
const PAGE = `${PUBLISHED} and published_at < ? ${NEWEST} limit ${PAGE_SIZE}`
const TAGS = 'from tags join articles_tags on tag_id = tags.id where article_id = a.id order by name'
const latestComments = (orderBy: string): string =>
  `from comments where article_id = a.id order by ${orderBy} created_at desc, id desc limit ${LATEST}`
const BEFORE_ROW = { sql: '(published_at, id) < (?, ?)', values: (time: string, id: number) => [time, id] }

function toDiscussed(row: ArticleTuple): Discussed {
  const article = toArticle(row) as Discussed
  article.comments = JSON.parse(row[13]).map(toComment)
  return article
}

function toShown(row: ArticleTuple): Shown {
  const article = toDiscussed(row) as Shown
  article.author = toAuthor(JSON.parse(row[14]))
  article.tags = JSON.parse(row[15]).map(toTag)
  return article
}

function validated(values: NewArticle, now: string): unknown[] {
  validateArticle(values)
  return articleValues(values, now)
}

function revise(row: ArticleTuple): unknown[] {
  const article = toArticle(row)
  validateArticle(article)
  const { id, views, meta } = article
  return [views + 1, JSON.stringify({ ...meta, revision: meta.revision + 1 }), storedTime(new Date()), id]
}

export async function connect(address: Address): Promise<Application<Shown, Discussed, HeadlineTuple>> {
  const driver =
    address.dialect === 'sqlite'
      ? (await import('./sqlite.ts')).open(address.file)
      : (await (address.dialect === 'mysql' ? import('./mysql.ts') : import('./postgres.ts'))).open(address.url)
  const { prepare, aggregate, array, keepOrder = '', before: cursor = BEFORE_ROW } = driver
  const tags = `${TAGS} ${keepOrder}`
  // MySQL reads all of an article's comments unless the order begins as the index does.
  const latestOnes = latestComments(address.dialect === 'mysql' ? 'article_id desc,' : '')
  const members = (columns: string, source: string): string =>
    `(select coalesce(${aggregate}(${array}(${columns})), '[]') from (select ${columns} ${source}) members)`
  const author = (columns: string): string => `(select ${array}(${columns}) from authors where id = a.author_id)`
  const comments = members('id, article_id, author_id, body, created_at, updated_at', latestOnes)

  const find = prepare<ArticleTuple>(FIND)
  const page = prepare<ArticleTuple>(`
    select a.*, ${comments}, ${author('id, name, email, bio, image, created_at, updated_at')}, ${members('id, name', tags)}
    ${PAGE}`)
  const latest = prepare<ArticleTuple>(`select a.*, ${comments} from articles a where id <= ? order by id`)
  const list = prepare<ListedTuple>(`
    select id, title, published_at, ${author('name, image')},
      (select coalesce(${aggregate}(name), '[]') from (select name ${tags}) members),
      (select count(*) from comments where article_id = a.id), ${members('body, created_at', latestOnes)}
    ${PAGE}`)
  // One row more than a page tells whether another page follows.
  const [first, next] = ['', `and ${cursor.sql}`].map((after) =>
    prepare<HeadlineTuple>(`select id, title, published_at ${PUBLISHED} ${after} ${NEWEST} limit ${PAGE_SIZE + 1}`),
  )
  return {
    shown: (article) => article,
    discussed: (article) => article,
    close: driver.close,

    find: async (id) => toArticle((await find(id))[0]),
    page: async (before) => (await page(storedTime(before))).map(toShown),
    latest: async (lastId) => (await latest(lastId)).map(toDiscussed),
    tagged: (values, tagIds) => driver.tagged(validated(values, storedTime(new Date())), tagIds),
    commented(values, given) {
      const now = storedTime(new Date())
      given.forEach(validateComment)
      return driver.commented(validated(values, now), given, now)
    },
    locked: (id) => driver.locked(id, revise),

    list: async (before) => (await list(storedTime(before))).map(toListed),
    async scroll(after) {
      const rows = await (after ? next(...cursor.values(after[2], after[0])) : first())
      return {
        items: rows.slice(0, PAGE_SIZE).map(toHeadline),
        next: rows.length > PAGE_SIZE ? rows[PAGE_SIZE - 1] : null,
      }
    },
  }
}
