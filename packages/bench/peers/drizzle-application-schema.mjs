import { relations } from 'drizzle-orm'

export async function open({ dialect, file, url }) {
  const pg = dialect === 'postgres'
  const core = await import(pg ? 'drizzle-orm/pg-core' : 'drizzle-orm/sqlite-core')
  const { integer, text } = core
  const table = pg ? core.pgTable : core.sqliteTable
  const time = pg
    ? () => core.timestamp({ withTimezone: true })
    : core.customType({
        dataType: () => 'datetime',
        toDriver: (date) => date.toISOString().replace('T', ' ').replace('Z', '000'),
        fromDriver: (stored) => new Date(`${stored}Z`),
      })
  const id = () => (pg ? core.serial() : integer()).primaryKey()
  const stamps = () => ({ created_at: time(), updated_at: time() })
  const authors = table('authors', { id: id(), name: text(), email: text(), bio: text(), image: text(), ...stamps() })
  const tags = table('tags', { id: id(), name: text() })
  const articles = table('articles', {
    id: id(),
    author_id: integer(),
    slug: text(),
    title: text(),
    summary: text(),
    body: text(),
    status: text(),
    featured: pg ? core.boolean() : integer({ mode: 'boolean' }),
    views: integer(),
    meta: pg ? core.jsonb() : text({ mode: 'json' }),
    published_at: time(),
    ...stamps(),
  })
  const links = table('articles_tags', { article_id: integer(), tag_id: integer() })
  const comments = table('comments', {
    id: id(),
    article_id: integer(),
    author_id: integer(),
    body: text(),
    ...stamps(),
  })
  const to = (one, target, field) => one(target, { fields: [field], references: [target.id] })
  const schema = {
    authors,
    tags,
    articles,
    links,
    comments,
    articleRelations: relations(articles, ({ one, many }) => ({
      author: to(one, authors, articles.author_id),
      tags: many(links),
      comments: many(comments),
    })),
    linkRelations: relations(links, ({ one }) => ({
      article: to(one, articles, links.article_id),
      tag: to(one, tags, links.tag_id),
    })),
    commentRelations: relations(comments, ({ one }) => ({ article: to(one, articles, comments.article_id) })),
  }
  const { drizzle } = await import(pg ? 'drizzle-orm/node-postgres' : 'drizzle-orm/better-sqlite3')
  return { db: drizzle(pg ? url : file, { schema }), pg, ...schema }
}
