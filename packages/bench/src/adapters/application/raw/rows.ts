import type { ArticleRow, AuthorRow, CommentRow, NewArticle, NewComment, TagRow } from '../../../data/articles.ts'
import { parseTimestamp, storedTime } from '../../../data/times.ts'
import type { Headline, Listed } from '../adapter.ts'

type Stamps = [created: string, updated: string]
type Texts = [slug: string, title: string, summary: string, body: string, status: string]
/** The values after `published` are the timestamps, and then JSON for whatever else the statement selects. */
export type ArticleTuple = [
  ...[id: number, author: number],
  ...Texts,
  ...[featured: 't' | 'f' | 1 | 0, views: number, meta: string, published: string],
  ...string[],
]
export type HeadlineTuple = [id: number, title: string, published: string]
export type ListedTuple = [...HeadlineTuple, author: string, tags: string, comments: number | string, latest: string]
type AuthorTuple = [id: number, name: string, email: string, bio: string, image: string | null, ...Stamps]
type CommentTuple = [id: number, article: number, author: number, body: string, ...Stamps]

export const toArticle = (row: ArticleTuple): ArticleRow => ({
  id: row[0],
  author_id: row[1],
  slug: row[2],
  title: row[3],
  summary: row[4],
  body: row[5],
  status: row[6],
  featured: row[7] === 't' || row[7] === 1,
  views: row[8],
  meta: JSON.parse(row[9]),
  published_at: parseTimestamp(row[10]),
  created_at: parseTimestamp(row[11]),
  updated_at: parseTimestamp(row[12]),
})

export const toAuthor = (row: AuthorTuple): AuthorRow => ({
  id: row[0],
  name: row[1],
  email: row[2],
  bio: row[3],
  image: row[4],
  created_at: parseTimestamp(row[5]),
  updated_at: parseTimestamp(row[6]),
})

export const toTag = (row: [id: number, name: string]): TagRow => ({ id: row[0], name: row[1] })

export const toComment = (row: CommentTuple): CommentRow => ({
  id: row[0],
  article_id: row[1],
  author_id: row[2],
  body: row[3],
  created_at: parseTimestamp(row[4]),
  updated_at: parseTimestamp(row[5]),
})

export const toHeadline = (row: HeadlineTuple): Headline => ({
  id: row[0],
  title: row[1],
  published_at: parseTimestamp(row[2]),
})

const toExcerpt = (row: [body: string, created: string]): Listed['latest'][number] => ({
  body: row[0],
  created_at: parseTimestamp(row[1]),
})

export function toListed(row: ListedTuple): Listed {
  const [name, image] = JSON.parse(row[3])
  return {
    id: row[0],
    title: row[1],
    published_at: parseTimestamp(row[2]),
    author: { name, image },
    tags: JSON.parse(row[4]),
    comments: Number(row[5]),
    latest: JSON.parse(row[6]).map(toExcerpt),
  }
}

export const ARTICLE_COLUMNS =
  'author_id, slug, title, summary, body, status, featured, views, meta, published_at, created_at, updated_at'

/** The rules of Joinery's models. */
export function validateArticle({ slug, title, body }: NewArticle): void {
  if (!slug.trim() || !title.trim() || !body.trim() || title.length > 200) throw new Error('The article is invalid.')
}

export function validateComment({ body }: NewComment): void {
  if (!body.trim()) throw new Error('The comment is invalid.')
}

/** In the order of `ARTICLE_COLUMNS`. */
export function articleValues(values: NewArticle, now: string): unknown[] {
  const { author_id, slug, title, summary, body, status, featured, views, meta, published_at } = values
  const stored = [Number(featured), views, JSON.stringify(meta), storedTime(published_at)]
  return [author_id, slug, title, summary, body, status, ...stored, now, now]
}
