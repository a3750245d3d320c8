import { sql } from '@joinery/database'
import { Schema } from '../src/index.ts'

export async function openSchema(env, setUp) {
  const db = await env.open()
  if (setUp) await db.query(setUp)
  return { db, schema: new Schema(db) }
}

/** SHOW CREATE TABLE, without the counter. */
export async function definitionOf(db, table) {
  const [row] = await db.query(sql`show create table ${sql.id(table)}`)
  return row['Create Table'].replace(/ AUTO_INCREMENT=\d+/, '')
}

/** The statements that change the schema or rows while `work` runs. */
export async function changesDuring(db, work) {
  const statements = []
  const stop = db.on('query', (event) => statements.push(event.sql))
  await work().finally(stop)
  return statements.filter((text) => /^(CREATE|ALTER|DROP|RENAME|UPDATE) /.test(text))
}
