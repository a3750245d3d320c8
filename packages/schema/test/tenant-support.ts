import { randomBytes } from 'node:crypto'
import { connect, sql } from '@joinery/database'
import { onTestFinished } from 'vitest'

/** Names for schemas that do not exist yet. On MySQL they are databases of the server, so the test drops them. */
export function schemaNames(url, ...endings) {
  const prefix = `joinery_test_${randomBytes(4).toString('hex')}_`
  const names = endings.map((ending) => prefix + ending)
  if (url.startsWith('mysql')) {
    onTestFinished(async () => {
      const db = await connect(url)
      for (const name of names) await db.query(sql`drop database if exists ${sql.id(name)}`)
      await db.close()
    })
  }
  return names
}
