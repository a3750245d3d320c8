// The rows of the application, as a pure function of the id, so that any process can check a result.
import { range } from './rows.ts'

export const AUTHORS = 1000
export const TAGS = 100
export const ARTICLES = 20_000
/** The first articles, which have `BUSY_COMMENTS` each. The others have `QUIET_COMMENTS`. */
export const BUSY = 10
const BUSY_COMMENTS = 10_000
const QUIET_COMMENTS = 5
export const COMMENTS = BUSY * BUSY_COMMENTS + (ARTICLES - BUSY) * QUIET_COMMENTS

export const PAGE_SIZE = 20
export const LATEST = 3

interface Stamps {
  created_at: Date
  updated_at: Date
}
export interface AuthorRow extends Stamps {
  id: number
  name: string
  email: string
  bio: string
  image: string | null
}
export interface TagRow {
  id: number
  name: string
}
export interface Meta {
  revision: number
  seo: { title: string; keywords: string[] }
  cover: { url: string; width: number; height: number }
}
export interface NewArticle {
  author_id: number
  slug: string
  title: string
  summary: string
  body: string
  status: string
  featured: boolean
  views: number
  meta: Meta
  published_at: Date
}
export interface ArticleRow extends NewArticle, Stamps {
  id: number
}
export interface NewComment {
  author_id: number
  body: string
}
export interface CommentRow extends NewComment, Stamps {
  id: number
  article_id: number
}

const START = Date.UTC(2024, 0, 1, 0, 0, 0, 125)
const moment = (seconds: number): Date => new Date(START + seconds * 1000)
const stamps = (id: number): Stamps => ({ created_at: moment(id * 61), updated_at: moment(id * 97) })
const prose = (id: number, sentences: number): string =>
  range(sentences)
    .map((at) => `Sentence ${at} of text ${id} says "something" at length.`)
    .join(' ')
const someAuthor = (id: number): number => 1 + ((id * 31) % AUTHORS)

export const author = (id: number): AuthorRow => ({
  id,
  name: `Author ${id}`,
  email: `author${id}@example.com`,
  bio: prose(id, 3),
  image: id % 4 === 0 ? null : `/faces/${id}.png`,
  ...stamps(id),
})

export const tag = (id: number): TagRow => ({ id, name: `tag-${String(id).padStart(3, '0')}` })

/** The body has about 1,300 characters. A later id is published later, and one article in ten is a draft. */
export const newArticle = (id: number): NewArticle => ({
  author_id: someAuthor(id),
  slug: `article-${id}`,
  title: `The title of article ${id}`,
  summary: prose(id, 2),
  body: prose(id, 24),
  status: id % 10 === 5 ? 'draft' : 'published',
  featured: id % 7 === 0,
  views: id % 1000,
  meta: {
    revision: 1,
    seo: { title: `Article ${id}`, keywords: [`first-${id % 11}`, `second-${id % 13}`, `third-${id % 17}`] },
    cover: { url: `/covers/${id}.png`, width: 1200, height: 630 },
  },
  published_at: moment(id * 600),
})

export const article = (id: number): ArticleRow => ({ id, ...newArticle(id), ...stamps(id) })

/** The ids of an article's tags, in ascending order, which is also the order of their names. */
export const tagIdsOf = (articleId: number): number[] => [1, 34, 67].map((first) => first + (articleId % 33))

export const newComment = (id: number): NewComment => ({ author_id: someAuthor(id), body: prose(id, 1) })

/** Comments come round by round, so those of one article lie apart in the table, as they do after years of use. */
function roundsOf(articleId: number): { first: number; step: number; count: number } {
  return articleId <= BUSY
    ? { first: articleId, step: BUSY, count: BUSY_COMMENTS }
    : { first: BUSY * BUSY_COMMENTS + articleId - BUSY, step: ARTICLES - BUSY, count: QUIET_COMMENTS }
}

export function comment(id: number): CommentRow {
  const quiet = id - 1 - BUSY * BUSY_COMMENTS
  const article_id = quiet < 0 ? 1 + ((id - 1) % BUSY) : 1 + BUSY + (quiet % (ARTICLES - BUSY))
  return { id, article_id, ...newComment(id), ...stamps(id) }
}

export const commentCount = (articleId: number): number => roundsOf(articleId).count

export function latestComments(articleId: number): CommentRow[] {
  const { first, step, count } = roundsOf(articleId)
  return range(LATEST).map((back) => comment(first + (count - back) * step))
}

/** The ids of the published articles that came last before this one, the newest first. */
export const pageBefore = (id: number): number[] =>
  range(2 * PAGE_SIZE)
    .map((back) => id - back)
    .filter((each) => newArticle(each).status === 'published')
    .slice(0, PAGE_SIZE)
