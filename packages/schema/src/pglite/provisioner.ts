import { existsSync, realpathSync, rmSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { connectDirectly, hasPgliteDatabase, lockPgliteFolder, pgliteFolder } from '@joinery/database'
import type { Provisioner } from '../ddl/provisioner.ts'
import { clear, listExtensionsAndSchemas } from '../postgres/scratch-database.ts'

const IN_MEMORY = 'pglite::memory:'

function realFolder(url: string): string | undefined {
  const folder = pgliteFolder(url)
  return folder !== undefined && existsSync(folder) ? realpathSync(folder) : folder
}

export const pgliteProvisioner: Provisioner = {
  describe(url) {
    const folder = pgliteFolder(url)
    if (folder === undefined) return 'the database in memory'
    const near = relative('.', folder)
    return near === '' || near.startsWith('..') ? folder : near
  },

  resolve: (url, root) =>
    pgliteFolder(url) === undefined ? url : `pglite:${resolve(root, url.replace(/^\w+:(?:\/\/)?/, ''))}`,

  locationOf: (url) => realFolder(url) ?? IN_MEMORY,

  async exists(url) {
    const folder = pgliteFolder(url)
    return folder !== undefined && hasPgliteDatabase(folder)
  },

  async create(url) {
    if (await this.exists(url)) return false
    await (await connectDirectly(url)).close()
    return true
  },

  async drop(url) {
    const folder = realFolder(url)
    if (folder === undefined || !hasPgliteDatabase(folder)) return
    const unlock = await lockPgliteFolder(folder, 0)
    try {
      rmSync(folder, { recursive: true })
    } finally {
      unlock()
    }
  },

  async openForReading(url) {
    const db = await connectDirectly(url)
    return { db, release: () => db.close() }
  },

  async createScratch() {
    const db = await connectDirectly(IN_MEMORY)
    const kept = await listExtensionsAndSchemas(db)
    // `close` is not awaited, since it waits for an interrupted migration. Nothing outlasts the process in any case.
    const release = async (): Promise<void> => void db.close().catch(() => {})
    return { db, url: IN_MEMORY, clear: () => clear(db, kept), release }
  },
}
