// PGlite takes no lock on its folder, and two instances on one folder overwrite each other's pages. Node has no file
// locks either. So each process leaves a file with its name in the folder, and goes on only if it then finds no file of
// another that is running.
import { randomBytes } from 'node:crypto'
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { elapsedMs, sleep } from '../basics/clock.ts'
import { ConfigurationError, ConnectionError } from '../basics/errors.ts'

const LOCK_FILE = /^joinery-lock\.(?<pid>\d+)\.(?<started>-?\d+)\.\w+\.(?<host>.*)$/

// Taken at load, since a test's fake timers replace it.
const { hrtime } = process

/** When this process began, in seconds of a clock that is never set. All its threads get the same, give or take one. */
const startedAt = (): number => Math.round(Number(hrtime.bigint()) / 1e9 - process.uptime())
const thisHost = (): string => encodeURIComponent(hostname())

/** Whether a folder holds a database. One that holds anything else is refused, so that it is never filled or dropped. */
export function hasPgliteDatabase(folder: string): boolean {
  if (!existsSync(folder)) return false
  if (statSync(folder).isDirectory()) {
    const names = readdirSync(folder)
    // Only a server writes postmaster.opts.
    if (names.includes('PG_VERSION') && !names.includes('postmaster.opts')) return true
    if (names.every((name) => LOCK_FILE.test(name) || name === '.DS_Store')) return false
  }
  throw new ConfigurationError(
    `"${folder}" is not a PGlite database, and was left as it is. Name a new or empty folder in the URL.`,
  )
}

function isRunning({ pid, started, host }: Record<string, string>): boolean {
  // The processes of another machine or container cannot be seen from here.
  if (host !== thisHost()) return true
  // A container that restarts gives its process the same id again.
  if (Number(pid) === process.pid) return Math.abs(Number(started) - startedAt()) <= 1
  try {
    return process.kill(Number(pid), 0)
  } catch (error) {
    return Object(error).code !== 'ESRCH'
  }
}

/** Finds a lock file of a running process, and removes those that killed processes have left. */
function findOtherLock(folder: string, own: string): { name: string; pid: string } | undefined {
  for (const name of readdirSync(folder)) {
    const owner = LOCK_FILE.exec(name)?.groups
    if (!owner || name === own) continue
    if (isRunning(owner)) return { name, pid: owner.pid }
    rmSync(join(folder, name), { force: true })
  }
  return undefined
}

/** Waits until nobody else uses an existing folder. Returns the function that frees it again. */
export async function lockPgliteFolder(folder: string, waitTimeoutMs: number): Promise<() => void> {
  const own = ['joinery-lock', process.pid, startedAt(), randomBytes(6).toString('hex'), thisHost()].join('.')
  const unlock = (): void => {
    process.off('exit', unlock)
    rmSync(join(folder, own), { force: true })
  }
  for (const deadline = elapsedMs() + waitTimeoutMs; ; await sleep(20 + Math.random() * 80)) {
    writeFileSync(join(folder, own), '')
    const other = findOtherLock(folder, own)
    if (!other) {
      process.on('exit', unlock)
      return unlock
    }
    unlock()
    if (elapsedMs() < deadline) continue
    throw new ConnectionError(
      `The PGlite database "${folder}" is in use by process ${other.pid}, and only one can have it open. Stop that ` +
        `process. If it has ended already, delete "${other.name}" from the folder.`,
    )
  }
}
