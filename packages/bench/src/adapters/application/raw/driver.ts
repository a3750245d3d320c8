import type { NewComment } from '../../../data/articles.ts'
import type { Awaitable } from '../../adapter.ts'
import type { Driver } from '../../raw/driver.ts'
import type { ArticleTuple } from './rows.ts'

/** What the baseline of the application does differently on each database. */
export interface ApplicationDriver extends Pick<Driver, 'prepare' | 'aggregate' | 'close'> {
  /** The SQL function that makes a JSON array of its arguments. */
  readonly array: string
  /** What follows a subquery's ORDER BY, where the database would otherwise drop the order. */
  readonly keepOrder?: string
  /** The condition for the articles before a cursor, if not a comparison of rows. */
  readonly before?: { sql: string; values(time: string, id: number): unknown[] }
  /** `article` holds the values of `ARTICLE_COLUMNS`. Both give the new id. */
  tagged(article: unknown[], tagIds: number[]): Awaitable<number>
  commented(article: unknown[], comments: NewComment[], now: string): Awaitable<number>
  /** `change` gives the values of `UPDATE`. */
  locked(id: number, change: (row: ArticleTuple) => unknown[]): Awaitable<unknown>
}

export const FIND = 'select * from articles where id = ?'
export const UPDATE = 'update articles set views = ?, meta = ?, updated_at = ? where id = ?'
export const COMMENT_COLUMNS = 'article_id, author_id, body, created_at, updated_at'
