import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  mkdtempSync,
  openSync,
  readSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { isAbsolute, join, relative, resolve } from 'node:path'
import { ConfigurationError, connectDirectly, sqliteFile } from '@joinery/database'
import type { Provisioner, TemporaryConnection } from '../ddl/provisioner.ts'
import { transactionWithoutForeignKeys } from './foreign-key-enforcement.ts'
import { qualified, readObjects } from './schema-objects.ts'

const MEMORY = ':memory:'
const SIDE_FILES = ['-wal', '-shm', '-journal', '-migration-lock', '-migration-lock-wal', '-migration-lock-shm']

const realFile = (url: string): string =>
  existsSync(sqliteFile(url)) ? realpathSync(sqliteFile(url)) : sqliteFile(url)

/** The first bytes of a database file. It throws for a file of any other kind. */
function headerOf(file: string): Buffer {
  const header = Buffer.alloc(20)
  let size = -1
  if (statSync(file).isFile()) {
    const descriptor = openSync(file, 'r')
    size = readSync(descriptor, header)
    closeSync(descriptor)
  }
  if (size === 0 || header.toString('latin1').startsWith('SQLite format 3\0')) return header
  throw new ConfigurationError(`"${file}" is not a SQLite database. Check the path in the URL; it was left as it is.`)
}

/** Creates a database in a temporary folder, which is removed even if a migration ends the process. */
async function createTemporaryDatabase(
  prepare: (file: string) => void,
): Promise<TemporaryConnection & { url: string }> {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-scratch-'))
  const file = join(folder, 'scratch.sqlite3')
  const remove = (): void => {
    process.off('exit', remove)
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
  }
  process.on('exit', remove)
  try {
    prepare(file)
    const db = await connectDirectly({ url: `sqlite:${file}`, pool: { waitTimeoutMs: 1000 } })
    // Closing fails while an interrupted migration holds the connection, and the folder must be removed all the same.
    return { db, url: `sqlite:${file}`, release: () => db.close().then(remove, remove) }
  } catch (error) {
    remove()
    throw error
  }
}

export const sqliteProvisioner: Provisioner = {
  describe(url) {
    const file = sqliteFile(url)
    const near = relative('.', file)
    return file === MEMORY ? 'the database in memory' : near.startsWith('..') ? file : near
  },

  resolve(url, folder) {
    const path = url.replace(/^\w+:(?:\/\/)?/, '')
    return sqliteFile(url) === MEMORY || isAbsolute(path) ? url : `sqlite:${resolve(folder, path)}`
  },

  locationOf: realFile,

  exists: async (url) => sqliteFile(url) !== MEMORY && existsSync(sqliteFile(url)),

  async create(url) {
    if (await this.exists(url)) {
      headerOf(sqliteFile(url))
      return false
    }
    await (await connectDirectly(url)).close()
    return true
  },

  async drop(url) {
    const file = realFile(url)
    headerOf(file)
    for (const suffix of ['', ...SIDE_FILES]) rmSync(file + suffix, { force: true })
  },

  async openForReading(url) {
    const file = realFile(url)
    // Opening a file switches it to WAL mode permanently, so a file in another journal mode is read from a copy.
    if (headerOf(file)[18] !== 2) {
      return createTemporaryDatabase((copy) => {
        for (const suffix of ['', '-journal'].filter((each) => existsSync(file + each))) {
          copyFileSync(file + suffix, copy + suffix, constants.COPYFILE_FICLONE)
          chmodSync(copy + suffix, 0o600)
        }
      })
    }
    const db = await connectDirectly(url)
    await db.query('pragma query_only = on')
    return { db, release: () => db.close() }
  },

  async createScratch() {
    const connection = await createTemporaryDatabase(() => {})
    const { db } = connection
    const clear = (): Promise<void> =>
      transactionWithoutForeignKeys(db, async () => {
        for (const object of await readObjects(db)) {
          if (object.name.startsWith('sqlite_') || (object.type !== 'table' && object.type !== 'view')) continue
          await db.query(`DROP ${object.type} IF EXISTS ${qualified(object)}`)
        }
      })
    return { ...connection, clear }
  },
}
