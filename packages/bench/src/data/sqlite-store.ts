import { copyFileSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import Database from 'better-sqlite3'
import type { Store } from './store.ts'

/** Each `open` gives a copy of the seeded file. */
export function sqliteStore(seed: readonly string[]): Store {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-bench-'))
  const remove = (): void => rmSync(folder, { recursive: true, force: true })
  // An interrupted run would leave hundreds of megabytes behind.
  process.once('exit', remove)
  const template = new Database(join(folder, 'seed.db'))
  for (const text of seed) template.exec(text)
  template.pragma('journal_mode = wal')
  template.close()
  const opened: Database.Database[] = []
  return {
    open() {
      const file = join(folder, `${opened.length}.db`)
      copyFileSync(template.name, file)
      const db = new Database(file)
      opened.push(db)
      return {
        address: { dialect: 'sqlite', file },
        async sql(text) {
          const statement = db.prepare<[], Record<string, unknown>>(text)
          if (statement.reader) return statement.all()
          statement.run()
          return []
        },
        async tidy() {
          db.pragma('wal_checkpoint(restart)')
        },
      }
    },
    async drop() {
      for (const db of opened) db.close()
      process.off('exit', remove)
      remove()
    },
  }
}
