import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import {
  ConfigurationError,
  checkOptions,
  type Database,
  engineOf,
  InvalidArgument,
  isPlainObject,
  MigrationError,
  show,
} from '@joinery/database'
import type { MigrationLock } from '../adapter.ts'
import { adapterFor } from '../adapters.ts'
import type { Migration } from '../migration.ts'
import { apply, type MigrationResult, type Plan, type Progress } from './apply.ts'
import { failure } from './failure.ts'
import { History, storedForm } from './history.ts'
import { commandsOf, type Direction } from './plan.ts'
import { byVersion, type MigrationSource, numberOf, sourcesOfDirectory, sourcesOfObject } from './sources.ts'

interface MigratorSettings {
  /** How long to wait for another migrator to finish. Default: 60,000. */
  lockTimeoutMs?: number
  /** @internal */
  onProgress?: (progress: Progress) => void
}

/** Where a `Migrator` finds its migrations: in a folder of `VERSION_name.ts` or `.js` files, or under such names. */
export type MigratorOptions = MigratorSettings &
  (
    | { directory: string | URL; migrations?: never }
    | { migrations: Readonly<Record<string, Migration>>; directory?: never }
  )

/** One line of `status()`. A `missing` migration has been applied, but its file is gone. */
export interface MigrationStatus {
  readonly version: string
  readonly name: string
  readonly state: 'up' | 'down' | 'missing'
}

interface Entry extends MigrationStatus {
  readonly source: MigrationSource | undefined
}

/** What to roll back and then what to apply, each in the order it runs. */
type Choice = (entries: readonly Entry[]) => { down: readonly Entry[]; up: readonly Entry[] }

const isApplied = (entry: Entry): boolean => entry.state !== 'down'

/**
 * Applies migrations and rolls them back, each in its own transaction. Migrators that start together take turns.
 *
 * ```ts
 * await new Migrator(db, { directory: 'db/migrate' }).migrate()
 * ```
 */
export class Migrator {
  readonly #db: Database
  readonly #history: History
  readonly #sources: () => Promise<MigrationSource[]>
  readonly #lockTimeoutMs: number
  readonly #report: (progress: Progress) => void

  constructor(db: Database, options: MigratorOptions) {
    engineOf(db)
    checkOptions('Migrator', options, ['directory', 'migrations', 'lockTimeoutMs', 'onProgress'], ConfigurationError)
    const { directory, migrations, lockTimeoutMs = 60_000, onProgress = () => {} } = options ?? {}
    if (migrations === undefined && ((typeof directory === 'string' && directory !== '') || directory instanceof URL)) {
      const path = directory instanceof URL ? fileURLToPath(directory) : resolve(directory)
      this.#sources = () => sourcesOfDirectory(path)
    } else if (directory === undefined && isPlainObject(migrations)) {
      this.#sources = async () => sourcesOfObject(migrations)
    } else {
      throw new ConfigurationError(
        "Migrator needs either { directory: 'db/migrate' } or { migrations: { '001_create_people': migration } }.",
      )
    }
    if (typeof lockTimeoutMs !== 'number' || !(lockTimeoutMs >= 0)) {
      throw new ConfigurationError(`Migrator's lockTimeoutMs is ${show(lockTimeoutMs)}. Pass a number of milliseconds.`)
    }
    this.#db = db
    this.#history = new History(db)
    this.#lockTimeoutMs = lockTimeoutMs
    this.#report = onProgress
  }

  /** Applies every pending migration. With `to`, it rolls back those after that version and stops there; 0 is none. */
  async migrate(options?: { to?: string | number | bigint }): Promise<MigrationResult[]> {
    checkOptions('migrate', options, ['to'])
    const to = options?.to
    return this.#run((entries) => {
      const isWanted = to === undefined ? () => true : upTo(to, entries)
      return {
        down: entries.filter((entry) => isApplied(entry) && !isWanted(entry)).reverse(),
        up: entries.filter((entry) => !isApplied(entry) && isWanted(entry)),
      }
    })
  }

  /** Rolls back the applied migration with the highest version, or several. If one has no inverse, none is touched. */
  async rollback(options?: { steps?: number }): Promise<MigrationResult[]> {
    const steps = readSteps('rollback', options)
    return this.#run((entries) => ({ down: entries.filter(isApplied).reverse().slice(0, steps), up: [] }))
  }

  /** Rolls back as `rollback` does, and applies the same migrations again. */
  async redo(options?: { steps?: number }): Promise<MigrationResult[]> {
    const steps = readSteps('redo', options)
    return this.#run((entries) => {
      const down = entries.filter(isApplied).reverse().slice(0, steps)
      return { down, up: down.toReversed() }
    })
  }

  /** Every migration and its state, by version. It imports no file and writes nothing. */
  async status(): Promise<MigrationStatus[]> {
    const entries = await this.#entries(await this.#sources())
    return entries.map(({ version, name, state }) => ({ version, name, state }))
  }

  async #entries(sources: readonly MigrationSource[]): Promise<Entry[]> {
    const unclaimed = await this.#history.versions()
    const entries = sources.map((source): Entry => {
      const state = unclaimed.delete(storedForm(source.version)) ? 'up' : 'down'
      return { version: source.version, name: source.name, state, source }
    })
    for (const version of unclaimed) {
      // Rails shows three digits at least.
      const shown = numberOf(version) < 0 ? version : version.padStart(3, '0')
      entries.push({ version: shown, name: '(no file)', state: 'missing', source: undefined })
    }
    return entries.sort(byVersion)
  }

  async #run(choose: Choice): Promise<MigrationResult[]> {
    const sources = await this.#sources()
    // An app that migrates each time it starts mostly has nothing to do, and then needs no lock.
    const first = choose(await this.#entries(sources))
    if (first.down.length + first.up.length === 0) return []

    const lock = await adapterFor(this.#db).createLock()
    try {
      await this.#acquire(lock)
      // Whoever held the lock may have done the work, and changed the schema.
      engineOf(this.#db).schemaChanged()
      const { down, up } = choose(await this.#entries(sources))
      const rollbacks: Plan[] = []
      for (const entry of down) rollbacks.push(await plan(await load(entry), 'down'))
      const pending: Loaded[] = []
      for (const entry of up) pending.push(await load(entry))

      await this.#history.create()
      const context = { lock, report: this.#report }
      const results: MigrationResult[] = []
      for (const each of rollbacks) results.push(await apply(this.#db, each, context))
      for (const each of pending) results.push(await apply(this.#db, await plan(each, 'up'), context))
      return results
    } finally {
      await lock.close()
    }
  }

  // By polling: a statement that waited for the lock would deadlock with the holder's concurrent index build.
  async #acquire(lock: MigrationLock): Promise<void> {
    const deadline = performance.now() + this.#lockTimeoutMs
    for (let attempt = 0; !(await lock.tryAcquire()); attempt++) {
      if (attempt === 0) this.#report({ type: 'waiting', lock: lock.description })
      if (performance.now() >= deadline) {
        throw new MigrationError(
          `Waited ${this.#lockTimeoutMs} ms for the migration lock (${lock.description}), which another migrator ` +
            'holds. Try again when that one has finished, or raise lockTimeoutMs.',
        )
      }
      await sleep(Math.min(20 * 2 ** attempt, 250) * (0.5 + Math.random()))
    }
  }
}

type Loaded = Pick<Plan, 'source' | 'migration'>

async function load({ version, source }: Entry): Promise<Loaded> {
  if (source) return { source, migration: await source.load() }
  throw new MigrationError(
    `Cannot roll back the migration ${version}: it has been applied, but its file is gone. Restore the file, or delete ` +
      'its row from schema_migrations. Nothing was changed.',
  )
}

export async function plan({ source, migration }: Loaded, direction: Direction): Promise<Plan> {
  try {
    return { source, migration, direction, commands: await commandsOf(migration, direction) }
  } catch (error) {
    throw failure(error, {
      source,
      direction,
      outcome: direction === 'up' ? 'None of it was run.' : 'Nothing was changed.',
    })
  }
}

function upTo(to: string | number | bigint, entries: readonly Entry[]): (entry: Entry) => boolean {
  const target = typeof to === 'number' && !Number.isSafeInteger(to) ? -1n : numberOf(`${to}`)
  if (target < 0n) throw new InvalidArgument(`migrate's "to" is ${show(to)}. Pass a version's digits, or 0 for none.`)
  if (target !== 0n && !entries.some((entry) => numberOf(entry.version) === target)) {
    throw new MigrationError(`No migration has the version ${to}. Pass one that status lists, or 0 for none.`)
  }
  return (entry) => numberOf(entry.version) <= target
}

function readSteps(method: string, options: { steps?: number } | undefined): number {
  checkOptions(method, options, ['steps'])
  const { steps = 1 } = options ?? {}
  if (Number.isInteger(steps) && steps >= 0) return steps
  throw new InvalidArgument(`${method}'s steps is ${show(steps)}. Pass a whole number, 0 or more.`)
}
