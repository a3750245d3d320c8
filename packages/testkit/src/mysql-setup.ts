import mysql from 'mysql2/promise'
import { type MysqlProduct, MysqlServer } from './mysql-server.ts'

/**
 * Gives the test run the server that MYSQL_URL names, or else a MySQL and a MariaDB of its own. Each of vitest's
 * projects then takes the one of its name.
 */
export default async function setup(): Promise<() => Promise<unknown>> {
  const { MYSQL_URL: given } = process.env
  const servers: MysqlServer[] = []
  const stop = (): Promise<unknown> => Promise.all(servers.map((server) => server.stop()))
  const urls: Record<string, { url: string; product: MysqlProduct }> = {}
  if (given) {
    const connection = await mysql.createConnection(given)
    const [rows] = await connection.query('select version()').finally(() => connection.end())
    urls.MYSQL_URL = { url: given, product: /mariadb/i.test(JSON.stringify(rows)) ? 'mariadb' : 'mysql' }
  }
  try {
    for (const product of given ? [] : (['mysql', 'mariadb'] as const)) {
      const server = await MysqlServer.start(product)
      servers.push(server)
      urls[product] = { url: server.url, product }
    }
  } catch (error) {
    await stop()
    throw error
  }
  process.env.JOINERY_TEST_MYSQL_SERVERS = JSON.stringify(urls)
  return stop
}
