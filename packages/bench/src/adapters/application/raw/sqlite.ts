import { open as openDriver } from '../../raw/sqlite.ts'
import { type ApplicationDriver, COMMENT_COLUMNS, FIND, UPDATE } from './driver.ts'
import { ARTICLE_COLUMNS, type ArticleTuple } from './rows.ts'

export function open(file: string): ApplicationDriver {
  const driver = openDriver(file)
  const { db } = driver
  const insertInto = (table: string, columns: string): ((...values: unknown[]) => number) => {
    const statement = db.prepare(`insert into ${table} (${columns}) values (${columns.replace(/\w+/g, '?')})`)
    return (...values) => Number(statement.run(...values).lastInsertRowid)
  }
  const addArticle = insertInto('articles', ARTICLE_COLUMNS)
  const addLink = insertInto('articles_tags', 'article_id, tag_id')
  const addComment = insertInto('comments', COMMENT_COLUMNS)
  const find = db.prepare(FIND).raw()
  const update = db.prepare(UPDATE)
  return {
    ...driver,
    array: 'json_array',
    tagged: db.transaction<ApplicationDriver['tagged']>((article, tagIds) => {
      const id = addArticle(...article)
      for (const tagId of tagIds) addLink(id, tagId)
      return id
    }),
    commented: db.transaction<ApplicationDriver['commented']>((article, comments, now) => {
      const id = addArticle(...article)
      for (const { author_id, body } of comments) addComment(id, author_id, body, now, now)
      return id
    }),
    locked: db.transaction<ApplicationDriver['locked']>((id, change) =>
      update.run(change(find.get(id) as ArticleTuple)),
    ).immediate,
  }
}
