import { ARTICLES, AUTHORS, article, author, COMMENTS, comment, TAGS, tag, tagIdsOf } from './articles.ts'
import type { Dialect } from './dialects.ts'
import { range } from './rows.ts'
import { analyze, createTable, literalWith, TYPES } from './seeds.ts'
import { storedTime } from './times.ts'

const BATCH = 5000

export const literal = literalWith(storedTime)

export function inserts(table: string, count: number, rowsOf: (id: number) => object | object[]): string[] {
  return range(Math.ceil(count / BATCH), 0).map((batch) => {
    const rows = range(Math.min(BATCH, count - batch * BATCH), 1 + batch * BATCH).flatMap((id) => rowsOf(id))
    return `insert into ${table} values ${rows.map((row) => `(${Object.values(row).map(literal)})`)}`
  })
}

/** The five tables, empty, and with no index but the primary keys. */
export function applicationTables(dialect: Dialect): string[] {
  const { serial, time, json } = TYPES[dialect]
  const id = `id ${serial} primary key`
  const stamps = `created_at ${time} not null, updated_at ${time} not null`
  const key = (name: string): string => `${name}_id integer not null references ${name}s (id)`
  return Object.entries({
    authors: `${id}, name text not null, email text not null, bio text not null, image text, ${stamps}`,
    tags: `${id}, name text not null`,
    articles: `${id}, ${key('author')}, slug text not null, title text not null, summary text not null,
      body text not null, status text not null, featured boolean not null, views integer not null,
      meta ${json} not null, published_at ${time} not null, ${stamps}`,
    articles_tags: `${key('article')}, ${key('tag')}`,
    comments: `${id}, ${key('article')}, ${key('author')}, body text not null, ${stamps}`,
  }).map(([name, columns]) => createTable(dialect, name, columns))
}

/** Exactly the rows of `articles.ts`, with an index for each read. */
export function applicationSeed(dialect: Dialect): string[] {
  return [
    ...applicationTables(dialect),
    ...inserts('authors', AUTHORS, author),
    ...inserts('tags', TAGS, tag),
    ...inserts('articles', ARTICLES, article),
    ...inserts('articles_tags', ARTICLES, (id) => tagIdsOf(id).map((tagId) => [id, tagId])),
    ...inserts('comments', COMMENTS, comment),
    'create unique index articles_slug on articles (slug)',
    'create index articles_newest on articles (status, published_at, id)',
    'create unique index articles_tags_pair on articles_tags (article_id, tag_id)',
    'create index articles_tags_reverse on articles_tags (tag_id, article_id)',
    'create index comments_newest on comments (article_id, created_at, id)',
    ...(dialect === 'postgres'
      ? [`select setval('articles_id_seq', ${ARTICLES}), setval('comments_id_seq', ${COMMENTS})`]
      : []),
    analyze(dialect),
  ]
}
