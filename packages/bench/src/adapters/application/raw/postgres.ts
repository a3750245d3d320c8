import { open as openDriver } from '../../raw/postgres.ts'
import { type ApplicationDriver, COMMENT_COLUMNS, FIND, UPDATE } from './driver.ts'
import { ARTICLE_COLUMNS, type ArticleTuple } from './rows.ts'

export function open(url: string): ApplicationDriver {
  const driver = openDriver(url)
  const { pool, config, list } = driver
  // One statement is atomic, so it needs no transaction.
  const withArticle = (members: string): string => `
    with article as (insert into articles (${ARTICLE_COLUMNS}) values (${ARTICLE_COLUMNS.replace(/\w+/g, '?')}) returning id),
      members as (${members})
    select id from article`
  const tagged = driver.prepare<[number]>(
    withArticle('insert into articles_tags select id, unnest(?::int[]) from article'),
  )
  const commented = driver.prepare<[number]>(
    withArticle(`insert into comments (${COMMENT_COLUMNS})
      select id, c.author_id, c.body, $11, $11 from article, json_to_recordset(?) c (author_id int, body text)`),
  )
  const [lock, update] = [config(`${FIND} for update`), config(UPDATE)]
  return {
    ...driver,
    array: 'json_build_array',
    tagged: async (article, tagIds) => (await tagged(...article, list(tagIds)))[0][0],
    commented: async (article, comments) => (await commented(...article, JSON.stringify(comments)))[0][0],
    async locked(id, change) {
      const client = await pool.connect()
      try {
        await client.query('begin')
        const { rows } = await client.query<ArticleTuple>({ ...lock, values: [id] })
        await client.query({ ...update, values: change(rows[0]) })
        await client.query('commit')
        client.release()
      } catch (error) {
        client.release(true)
        throw error
      }
    },
  }
}
