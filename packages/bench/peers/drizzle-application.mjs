// Every statement is prepared, except those of a transaction on a server, where a prepared query would go to the pool.
// On PostgreSQL an article and its members are one statement, with a WITH, prepared once for each number of members.
import { and, desc, eq, lt, lte, or, sql } from 'drizzle-orm'
import { open } from './drizzle-application-schema.mjs'

const $ = sql.placeholder
const placeholders = (names) => Object.fromEntries(names.map((name) => [name, $(name)]))
const STAMPS = { created_at: $('now'), updated_at: $('now') }
const GIVEN = ['author_id', 'slug', 'title', 'summary', 'body', 'status', 'featured', 'views', 'meta', 'published_at']
const ARTICLE = { ...placeholders(GIVEN), ...STAMPS }

function validate({ slug, title, body }) {
  if (!slug.trim() || !title.trim() || !body.trim() || title.length > 200) throw new Error('The article is invalid.')
}

function revised(article) {
  validate(article)
  const { views, meta } = article
  return { views: views + 1, meta: { ...meta, revision: meta.revision + 1 }, updated_at: new Date() }
}

const lockedOnServer = (db, articles) => (id) =>
  db.transaction(async (tx) => {
    const [article] = await tx.select().from(articles).where(eq(articles.id, id)).for('update')
    await tx.update(articles).set(revised(article)).where(eq(articles.id, id))
  })

function postgresWrites({ db, articles }) {
  return {
    creator(name, table, columns, stamps) {
      const slots = []
      const slot = (at, column) => {
        slots[at] ??= {}
        slots[at][column] ??= `${column}${at}`
        return slots[at][column]
      }
      const byCount = []
      function prepare(members) {
        const article = db.$with('article').as(db.insert(articles).values(ARTICLE).returning({ id: articles.id }))
        const rows = members.map((_, at) => ({
          article_id: sql`(select id from ${article})`,
          ...Object.fromEntries(columns.map((column) => [column, $(slot(at, column))])),
          ...stamps,
        }))
        const added = db.$with('members').as(db.insert(table).values(rows))
        return db.with(article, added).select().from(article).prepare(`${name}${members.length}`)
      }
      return async (values, members) => {
        byCount[members.length] ??= prepare(members)
        const parameters = { ...values, now: new Date() }
        members.forEach((member, at) => {
          for (const column of columns) parameters[slot(at, column)] = member[column]
        })
        return (await byCount[members.length].execute(parameters))[0].id
      }
    },
    locked: lockedOnServer(db, articles),
  }
}

function mysqlWrites({ db, articles }) {
  return {
    creator: (_name, table, _columns, stamps) => (values, members) =>
      db.transaction(async (tx) => {
        const now = new Date()
        const times = { created_at: now, updated_at: now }
        const [{ insertId }] = await tx.insert(articles).values({ ...values, ...times })
        const own = { article_id: insertId, ...(stamps === STAMPS && times) }
        await tx.insert(table).values(members.map((member) => ({ ...own, ...member })))
        return insertId
      }),
    locked: lockedOnServer(db, articles),
  }
}

function sqliteWrites({ db, articles }, find) {
  const insert = db.insert(articles).values(ARTICLE).prepare()
  const update = db
    .update(articles)
    .set(placeholders(['views', 'meta', 'updated_at']))
    .where(eq(articles.id, $('id')))
    .prepare()
  return {
    creator(_name, table, columns, stamps) {
      const add = db
        .insert(table)
        .values({ ...placeholders(['article_id', ...columns]), ...stamps })
        .prepare()
      return (values, members) =>
        db.transaction(() => {
          const now = new Date()
          const article_id = insert.run({ ...values, now }).lastInsertRowid
          for (const member of members) add.run({ article_id, now, ...member })
          return article_id
        })
    },
    locked: (id) => db.transaction(() => update.run({ id, ...revised(find.get({ id })) }), { behavior: 'immediate' }),
  }
}

export async function connect(address) {
  const schema = await open(address)
  const { db, dialect, close, articles, links, comments } = schema
  const published = eq(articles.status, 'published')
  const newest = [desc(articles.published_at), desc(articles.id)]
  // MySQL can take an order from an index only if the order begins as the index does.
  const byArticle = dialect === 'mysql' ? [desc(comments.article_id)] : []
  const latestComments = { orderBy: [...byArticle, desc(comments.created_at), desc(comments.id)], limit: 3 }
  const time = (name) => sql.param($(name), articles.published_at)
  const before = and(published, lt(articles.published_at, time('before')))
  const headlines = (after) =>
    db
      .select({ id: articles.id, title: articles.title, published_at: articles.published_at })
      .from(articles)
      .where(and(published, after))
      .orderBy(...newest)
      .limit(21)
  const queries = {
    find: db
      .select()
      .from(articles)
      .where(eq(articles.id, $('id'))),
    page: db.query.articles.findMany({
      where: before,
      orderBy: newest,
      limit: 20,
      with: { author: true, tags: { columns: {}, with: { tag: true } }, comments: latestComments },
    }),
    latest: db.query.articles.findMany({
      where: lte(articles.id, $('lastId')),
      orderBy: articles.id,
      with: { comments: latestComments },
    }),
    list: db.query.articles.findMany({
      columns: { id: true, title: true, published_at: true },
      extras: { count: sql`(select count(*) from comments where article_id = articles.id)`.as('count') },
      where: before,
      orderBy: newest,
      limit: 20,
      with: {
        author: { columns: { name: true, image: true } },
        tags: { columns: {}, with: { tag: { columns: { name: true } } } },
        comments: { ...latestComments, columns: { body: true, created_at: true } },
      },
    }),
    firstPage: headlines(),
    nextPage: headlines(
      // MySQL uses no index for a comparison of rows.
      dialect === 'mysql'
        ? or(
            lt(articles.published_at, time('published_at')),
            and(eq(articles.published_at, time('published_at')), lt(articles.id, $('id'))),
          )
        : sql`(${articles.published_at}, ${articles.id}) < (${time('published_at')}, ${$('id')})`,
    ),
  }
  const prepared = Object.fromEntries(Object.entries(queries).map(([name, query]) => [name, query.prepare(name)]))
  const writes = { postgres: postgresWrites, mysql: mysqlWrites, sqlite: sqliteWrites }[dialect]
  const { creator, locked } = writes(schema, prepared.find)
  const tagged = creator('tagged', links, ['tag_id'], {})
  const commented = creator('commented', comments, ['author_id', 'body'], STAMPS)

  return {
    // This version has no many-to-many, so the join rows stay in the result, and their tags are sorted off the clock.
    shown: (article) => ({
      ...article,
      tags: article.tags.map(({ tag }) => tag).sort((a, b) => a.name.localeCompare(b.name)),
    }),
    discussed: (article) => article,
    close,

    find: async (id) => (await prepared.find.execute({ id }))[0],
    page: (before) => prepared.page.execute({ before }),
    latest: (lastId) => prepared.latest.execute({ lastId }),
    tagged(values, tagIds) {
      validate(values)
      return tagged(
        values,
        tagIds.map((tag_id) => ({ tag_id })),
      )
    },
    commented(values, given) {
      validate(values)
      if (given.some(({ body }) => !body.trim())) throw new Error('A comment is invalid.')
      return commented(values, given)
    },
    locked,

    list: async (before) =>
      (await prepared.list.execute({ before })).map(({ id, title, published_at, author, tags, count, comments }) => ({
        id,
        title,
        published_at,
        author,
        tags: tags.map(({ tag }) => tag.name).sort(),
        comments: Number(count),
        latest: comments,
      })),
    async scroll(after) {
      const rows = await (after ? prepared.nextPage.execute(after) : prepared.firstPage.execute())
      return { items: rows.slice(0, 20), next: rows.length > 20 ? rows[19] : null }
    },
  }
}
