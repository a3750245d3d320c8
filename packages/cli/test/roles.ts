import { randomBytes } from 'node:crypto'
import { onTestFinished } from 'vitest'
import { query } from './support.ts'

/**
 * Makes a user with no privileges, and a database to try it on. A role belongs to the whole server, and can be dropped
 * only after that database.
 */
export async function databaseWithUser(env, attributes = '') {
  const user = `joinery_${randomBytes(6).toString('hex')}`
  let server: string | undefined
  onTestFinished(async () => void (server && (await query(server, `drop user ${user}`))))
  const admin = await env.createUrl()
  const isMysql = env.dialect === 'mysql'
  await query(admin, `create user ${user} ${isMysql ? 'identified by' : 'password'} 'secret' ${attributes}`)
  server = new URL(isMysql ? '/mysql' : '/postgres', admin).href
  const as = (url: string): string => Object.assign(new URL(url), { username: user, password: 'secret' }).href
  return { user, admin, url: as(admin), as, database: new URL(admin).pathname.slice(1) }
}
