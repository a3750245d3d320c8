import { ConfigurationError, connectDirectly, StatementInvalid } from '@joinery/database'
import type { Provisioner } from '../ddl/provisioner.ts'
import { quote } from '../ddl/sql-text.ts'
import { createScratch } from './scratch-database.ts'
import { connectIfExists, runOnMaintenanceDatabase } from './server.ts'
import { databaseOf, hostOf } from './urls.ts'

function nameOf(url: string): string {
  const name = databaseOf(url)
  if (name === '') throw new ConfigurationError('The PostgreSQL URL names no database. End it with /NAME.')
  // A longer name would be cut short, and then mean another database.
  if (Buffer.byteLength(name) <= 63) return name
  throw new ConfigurationError(`The database name "${name}" is too long: PostgreSQL keeps 63 bytes. Shorten it.`)
}

const locationOf = (url: string): string =>
  `${hostOf(url)}/${databaseOf(url)}`.replace(/^(127\.0\.0\.1|\[::1\]):/, 'localhost:')

export const postgresProvisioner: Provisioner = {
  describe: (url) => `${databaseOf(url) || 'the default database'} at ${hostOf(url)}`,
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
    try {
      await runOnMaintenanceDatabase(url, `CREATE DATABASE ${quote(name)}`)
      return true
    } catch (error) {
      if (error instanceof StatementInvalid && error.code === '42P04') return false
      throw error
    }
  },

  async drop(url) {
    try {
      await runOnMaintenanceDatabase(url, `DROP DATABASE ${quote(nameOf(url))}`)
    } catch (cause) {
      if (!(cause instanceof StatementInvalid) || cause.code !== '55006') throw cause
      const message = `The database "${nameOf(url)}" is in use, so it was not dropped. Stop what is connected to it first.`
      throw new StatementInvalid(message, { cause, code: cause.code })
    }
  },

  async openForReading(url) {
    const db = await connectDirectly({ url, prepare: false })
    return { db, release: () => db.close() }
  },

  createScratch,
}
