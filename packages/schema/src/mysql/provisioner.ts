import { ConfigurationError, connectDirectly, engineOf, readMysqlUrl, StatementInvalid } from '@joinery/database'
import type { Provisioner } from '../ddl/provisioner.ts'
import { createScratch } from './scratch-database.ts'
import { connectIfExists, onServer } from './server-connections.ts'

const DATABASE_EXISTS = '1007'
const LOCK_WAIT_TIMEOUT = '1205'

function nameOf(url: string): string {
  const { database } = readMysqlUrl(url)
  if (database === undefined) throw new ConfigurationError('The MySQL URL names no database. End it with /NAME.')
  if ([...database].length <= 64) return database
  throw new ConfigurationError(`The database name "${database}" is too long: MySQL takes 64 characters. Shorten it.`)
}

function serverOf(url: string): string {
  const { socket, host, port } = readMysqlUrl(url)
  return socket ?? `${host.includes(':') ? `[${host}]` : host}:${port}`
}

const locationOf = (url: string): string =>
  `${serverOf(url)}/${readMysqlUrl(url).database}`.replace(/^(127\.0\.0\.1|\[::1\]):/, 'localhost:')

export const mysqlProvisioner: Provisioner = {
  describe: (url) => `${nameOf(url)} at ${serverOf(url)}`,
  resolve: (url) => url,
  locationOf,

  async exists(url) {
    const db = await connectIfExists(url)
    await db?.close()
    return db !== undefined
  },

  async create(url) {
    const name = nameOf(url)
    if (await this.exists(url)) return false
    return onServer(url, async (server) => {
      // A server's default may be latin1 or utf8mb3, which cannot hold every text. If it is utf8mb4, it also says which
      // collation its owner wants.
      const [{ charset }] = await server.query('select @@character_set_server as charset')
      const options = charset === 'utf8mb4' ? '' : ' CHARACTER SET utf8mb4'
      try {
        await server.query(`CREATE DATABASE ${engineOf(server).dialect.quote(name)}${options}`)
        return true
      } catch (error) {
        if (error instanceof StatementInvalid && error.code === DATABASE_EXISTS) return false
        throw error
      }
    })
  },

  async drop(url) {
    const name = nameOf(url)
    try {
      // By default, the server would wait a day or a year for an open transaction.
      await onServer(url, (server) =>
        server.query(`SET lock_wait_timeout = 2; DROP DATABASE ${engineOf(server).dialect.quote(name)}`),
      )
    } catch (cause) {
      if (!(cause instanceof StatementInvalid) || cause.code !== LOCK_WAIT_TIMEOUT) throw cause
      const message = `The database "${name}" is in use, so it was not dropped. Stop what is connected to it first.`
      throw new StatementInvalid(message, { cause, code: cause.code })
    }
  },

  async openForReading(url) {
    const db = await connectDirectly({ url, prepare: false })
    return { db, release: () => db.close() }
  },

  createScratch,
}
