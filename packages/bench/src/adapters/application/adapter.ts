import type { ArticleRow, AuthorRow, CommentRow, NewArticle, NewComment, TagRow } from '../../data/articles.ts'
import type { Awaitable } from '../adapter.ts'

export type Discussed = ArticleRow & { comments: readonly CommentRow[] }
export type Shown = Discussed & { author: AuthorRow; tags: readonly TagRow[] }
export type Headline = Pick<ArticleRow, 'id' | 'title' | 'published_at'>
export interface Listed extends Headline {
  author: Pick<AuthorRow, 'name' | 'image'> | null
  tags: string[]
  comments: number
  latest: Pick<CommentRow, 'body' | 'created_at'>[]
}

/**
 * One library's way to do the work of the application. Statements and SQL may be kept between calls; results may not.
 * `Page` and `Latest` are its own forms of a loaded article, and `Cursor` of a place in a list.
 */
export interface Application<Page = unknown, Latest = unknown, Cursor = unknown> {
  /** Returns what `page` and `latest` loaded, as plain objects. These calls are not timed. */
  shown(article: Page): Shown
  discussed(article: Latest): Discussed
  close(): Awaitable<unknown>

  find(id: number): Awaitable<ArticleRow>
  /** The newest articles published before a time, each with its author, its tags by name and its latest comments. */
  page(before: Date): Awaitable<Page[]>
  /** The articles up to this id, in order, each with its latest comments. */
  latest(lastId: number): Awaitable<Latest[]>
  /** These two validate what they are given, write all or nothing, and give the article's id. */
  tagged(values: NewArticle, tagIds: number[]): Awaitable<number>
  commented(values: NewArticle, comments: NewComment[]): Awaitable<number>
  /** Reads the article under a lock, and stores it with one more view and the next revision. */
  locked(id: number): Awaitable<unknown>

  /** The articles of `page`, as plain data. */
  list(before: Date): Awaitable<Listed[]>
  /** A page of the published articles, the newest first, and the cursor for the next one if there is one. */
  scroll(after: Cursor | undefined): Awaitable<{ items: Headline[]; next: Cursor | null }>
}
