import { existsSync, mkdirSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ConfigurationError } from '../basics/errors.ts'
import type { SqliteDriver } from '../driver/settings.ts'
import { loadBetterSqlite } from './better-sqlite3.ts'
import { codeOf, openError } from './errors.ts'
import type { Access, Native, NativeDriver } from './native.ts'
import { loadNodeSqlite } from './node-sqlite.ts'

export const MEMORY = ':memory:'
// SQLite's busy timeout blocks the event loop, so it is kept short, and the rest of the wait is spent in timers.
export const BLOCKING_WAIT_MS = 3

const LOADERS = { 'better-sqlite3': loadBetterSqlite, 'node:sqlite': loadNodeSqlite }

/** The file that a SQLite URL names, or `:memory:`. */
export function sqliteFile(url: string): string {
  const path =
    /^file:\/\//i.test(url) && URL.canParse(url) && !new URL(url).host
      ? fileURLToPath(url)
      : url.replace(/^\w+:(?:\/\/)?/, '')
  if (path === '') throw new ConfigurationError('The SQLite URL names no file. Use "sqlite:PATH" or "sqlite::memory:".')
  if (/\?\w+=/.test(path)) {
    throw new ConfigurationError('A SQLite URL takes no "?" options. Remove them, and pass options to connect.')
  }
  return path === MEMORY ? path : resolve(path)
}

/** The driver of that name, or else the first that loads. */
export async function loadDriver(name: SqliteDriver | undefined): Promise<NativeDriver> {
  const problems: string[] = []
  for (const load of name ? [LOADERS[name]] : Object.values(LOADERS)) {
    const driver = await load()
    if (typeof driver !== 'string') return driver
    problems.push(driver)
  }
  throw new ConfigurationError(`SQLite needs ${name ? 'the driver that was named' : 'a driver'}. ${problems.join(' ')}`)
}

/** Opens a file with as much access as it allows. */
export function openFile(driver: NativeDriver, file: string, readonly: boolean): Native {
  let first: unknown
  for (const access of (['write', 'read', 'snapshot'] as const).slice(readonly ? 1 : 0)) {
    // A snapshot would miss the commits that are still in the WAL file.
    if (access === 'snapshot' && statSync(`${file}-wal`, { throwIfNoEntry: false })?.size) break
    try {
      return openAs(driver, file, access)
    } catch (error) {
      first ??= error
      if (!/^SQLITE_(?:READONLY|CANTOPEN)/.test(codeOf(error)) || !existsSync(file)) break
    }
  }
  throw openError(first, file)
}

function openAs(driver: NativeDriver, file: string, access: Access): Native {
  if (access === 'write' && file !== MEMORY) mkdirSync(dirname(file), { recursive: true })
  const native = driver(file, access, BLOCKING_WAIT_MS)
  try {
    // SQLite reads the file only when a statement needs it, so a pragma is run to find errors now.
    native.exec(access === 'write' ? 'pragma journal_mode = wal' : 'pragma schema_version')
    return native
  } catch (error) {
    native.close()
    throw error
  }
}
