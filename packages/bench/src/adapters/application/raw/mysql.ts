import { open as openDriver } from '../../raw/mysql.ts'
import { type ApplicationDriver, COMMENT_COLUMNS, FIND, UPDATE } from './driver.ts'
import { ARTICLE_COLUMNS, type ArticleTuple } from './rows.ts'

const INSERT = `insert into articles (${ARTICLE_COLUMNS}) values (${ARTICLE_COLUMNS.replace(/\w+/g, '?')})`

export function open(url: string): ApplicationDriver {
  const driver = openDriver(url)
  const { transaction } = driver
  // The members go as text, which is quicker than a prepared statement with many values.
  const create = (article: unknown[], into: string, rowsOf: (id: number) => unknown[][]): Promise<number> =>
    transaction(async (execute, query) => {
      const { insertId } = await execute(INSERT, article)
      await query(`insert into ${into} values ?`, [rowsOf(insertId)])
      return insertId
    })
  return {
    ...driver,
    array: 'json_array',
    keepOrder: 'limit 1000',
    // MySQL uses no index for a comparison of rows.
    before: { sql: '(published_at < ? or (published_at = ? and id < ?))', values: (time, id) => [time, time, id] },
    tagged: (article, tagIds) => create(article, 'articles_tags', (id) => tagIds.map((tagId) => [id, tagId])),
    commented: (article, comments, now) =>
      create(article, `comments (${COMMENT_COLUMNS})`, (id) =>
        comments.map(({ author_id, body }) => [id, author_id, body, now, now]),
      ),
    locked: (id, change) =>
      transaction(async (execute) => {
        const [row] = await execute<ArticleTuple[]>(`${FIND} for update`, [id])
        await execute(UPDATE, change(row))
      }),
  }
}
