import { relations } from 'drizzle-orm'
import { loadDialect } from './drizzle-dialect.mjs'

export async function open(address) {
  const { table, id, integer, text, time, boolean, json, connect } = await loadDialect(address, {
    toDriver: (date) => date.toISOString().replace('T', ' ').replace('Z', '000'),
    fromDriver: (stored) => new Date(`${stored}Z`),
  })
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
    featured: boolean(),
    views: integer(),
    meta: json(),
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
  return connect(schema)
}
