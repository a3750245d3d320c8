import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import {
  ConfigurationError,
  checkOptions,
  currentRun,
  Database,
  engineOf,
  isPlainObject,
  MigrationError,
  show,
  sleep,
  withRedirect,
} from '@joinery/database'
import type { MigrationLock } from '../ddl/adapter.ts'
import { ownSteps } from '../running/own-steps.ts'
import type { StepSelector } from '../running/runner.ts'
import { applyMigration, type MigrationPlan, type MigrationResult, type Progress } from './apply.ts'
import { asTenant, baselineFor } from './as-tenant.ts'
import { type DataLoss, findDataLoss, findDropTargets } from './data-loss.ts'
import { failOnExit } from './early-exit.ts'
import { migrationFailure } from './failure.ts'
import { History, normalizeVersion } from './history.ts'
import { withMigrationLock } from './lock.ts'
import { type Selection, setAsidePartial, takeBackPartial } from './partial.ts'
import { commandsOf, type Direction } from './plan.ts'
import { type Confirm, confirmRollback, refuseBaselineWithRows } from './rollback-guard.ts'
import { type MigrationSelector, migrateSelector, rollbackSelector, type Version } from './selection.ts'
import { type MigrationSource, type NamedMigrations, sourcesOfDirectory, sourcesOfObject } from './sources.ts'
import {
  entriesToApply,
  type MigrationEntry,
  type MigrationStatus,
  readMigrationEntries,
  withoutCovered,
} from './status.ts'

interface MigratorSettings {
  /** How long to wait for another migrator to finish. Default: 60,000. */
  lockTimeoutMs?: number
  /** The table that holds the history. Default: `schema_migrations`. */
  migrationsTable?: string | undefined
  /** @internal */
  onProgress?: (progress: Progress) => void
  /** @internal */
  confirm?: Confirm | undefined
  /** @internal The folder's migrations, from a caller that has read them already. */
  sources?: MigrationSource[]
}

/** Where a `Migrator` finds its migrations: in a folder of `VERSION_name.ts` or `.js` files, or under such names. */
export type MigratorOptions = MigratorSettings &
  ({ directory: string | URL; migrations?: never } | { migrations: NamedMigrations; directory?: never })

const OPTIONS = ['directory', 'migrations', 'lockTimeoutMs', 'migrationsTable', 'onProgress', 'confirm', 'sources']

/**
 * Applies migrations and rolls them back, each in its own transaction. Migrators that start together take turns. Given
 * `db.withSchema(name)`, it migrates that schema, which has a history and a lock of its own.
 *
 * ```ts
 * await new Migrator(db, { directory: 'db/migrate' }).migrate()
 * ```
 */
export class Migrator {
  readonly #db: Database
  readonly #history: History
  readonly #migrationsTable: string | undefined
  readonly #sources: () => Promise<MigrationSource[]>
  readonly #lockTimeoutMs: number
  readonly #report: (progress: Progress) => void
  readonly #confirm: Confirm | undefined

  constructor(db: Database, options: MigratorOptions) {
    engineOf(db)
    checkOptions('Migrator', options, OPTIONS, ConfigurationError)
    const {
      directory,
      migrations,
      lockTimeoutMs = 60_000,
      migrationsTable,
      onProgress,
      confirm,
      sources,
    } = options ?? {}
    if (migrations === undefined && ((typeof directory === 'string' && directory !== '') || directory instanceof URL)) {
      const path = directory instanceof URL ? fileURLToPath(directory) : resolve(directory)
      this.#sources = async () => sources ?? sourcesOfDirectory(path)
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
    if (migrationsTable !== undefined && (typeof migrationsTable !== 'string' || migrationsTable.trim() === '')) {
      throw new ConfigurationError(`Migrator's migrationsTable is ${show(migrationsTable)}. Pass the name of a table.`)
    }
    this.#db = db
    this.#history = new History(db, migrationsTable)
    this.#migrationsTable = migrationsTable
    this.#lockTimeoutMs = lockTimeoutMs
    this.#report = onProgress ?? warnOfWaits
    this.#confirm = confirm
  }

  /**
   * Applies every pending migration, or `only` one. With `to`, it rolls back those after that version and stops there;
   * 0 is none. It creates the schema that `withSchema` names, if that is missing.
   */
  async migrate(options?: { to?: Version; only?: Version }): Promise<MigrationResult[]> {
    const select = migrateSelector(options)
    const sources = await this.#sources()
    if (await this.#history.isNewTenant()) return this.#run(sources, select, { isNewTenant: true })
    // An app that migrates at each start usually has nothing to do, and should then open no migration file.
    if (options?.to === undefined && options?.only === undefined) {
      const applied = await this.#history.versions()
      const isUpToDate = sources.every(({ version }) => applied.has(normalizeVersion(version)))
      if (isUpToDate && !(await this.#history.partial())) return []
    }
    return this.#run(sources, select)
  }

  /**
   * Rolls back the applied migration with the highest version, or several, or `only` the one named. If one has no
   * inverse, none is touched.
   */
  async rollback(options?: { steps?: number; only?: Version }): Promise<MigrationResult[]> {
    return this.#run(await this.#sources(), rollbackSelector('rollback', options))
  }

  /** Rolls back as `rollback` does, and applies the same migrations again. */
  async redo(options?: { steps?: number; only?: Version }): Promise<MigrationResult[]> {
    return this.#run(await this.#sources(), rollbackSelector('redo', options))
  }

  /** Every migration and its state, by version. It imports no file but a baseline, and writes nothing. */
  async status(): Promise<MigrationStatus[]> {
    const history = this.#history
    const entries = await readMigrationEntries(await this.#sources(), await history.versions(), await history.partial())
    return entries.map(({ version, name, state }) => ({ version, name, state }))
  }

  /** @internal The versions that the call would roll back, and a way to count what that drops. It changes nothing. */
  async previewRollback(
    method: 'migrate' | 'rollback',
    options: { to?: Version; steps?: number; only?: Version },
  ): Promise<{ versions: string[]; findLosses(): Promise<DataLoss[]> }> {
    const select = method === 'migrate' ? migrateSelector(options) : rollbackSelector(method, options)
    const selection = await this.#selectMigrations(await this.#sources(), select)
    const findLosses = async (): Promise<DataLoss[]> => {
      const { down } = setAsidePartial(selection)
      if (down.length === 0) return []
      return findDataLoss(this.#db, await findDropTargets(this.#db, commandsIn(await this.#planRollbacks(down))))
    }
    return { versions: selection.down.map(({ version }) => version), findLosses }
  }

  async #selectMigrations(sources: readonly MigrationSource[], select: MigrationSelector): Promise<Selection> {
    const applied = await this.#history.versions()
    const partial = await this.#history.partial()
    const entries = await readMigrationEntries(sources, applied, partial)
    const { down, up } = select(entries)
    const unfinished = entries.find(({ state }) => state === 'partial')
    return {
      down: withoutCovered(down),
      up: entriesToApply(up, applied),
      partial: unfinished && partial && { ...unfinished, direction: partial.direction },
    }
  }

  async #run(
    sources: readonly MigrationSource[],
    select: MigrationSelector,
    { isNewTenant = false } = {},
  ): Promise<MigrationResult[]> {
    const first = await this.#selectMigrations(sources, select)
    if (isNewTenant) await this.#history.tenant?.create()
    else if (first.down.length + first.up.length === 0 && !first.partial) return []

    return withMigrationLock(this.#db, async (lock) => {
      await this.#acquire(lock)
      // The migrator that held the lock may have run these migrations, and changed the schema.
      engineOf(this.#db).schemaChanged()
      const selection = await this.#selectMigrations(sources, select)
      const apply = (): Promise<MigrationResult[]> =>
        failOnExit('the migrations had finished, so the one that was running is not recorded as done', () =>
          this.#apply(selection, lock),
        )
      if (this.#history.tenant) return asTenant(this.#db, engineOf(this.#db).root, apply)
      // The caller's `run` may be another tenant's. Without one, models keep the database of `Model.use`.
      return currentRun() ? this.#db.run(apply) : apply()
    })
  }

  async #apply(selection: Selection, lock: MigrationLock): Promise<MigrationResult[]> {
    const db = this.#db
    const { down, up, toTakeBack } = setAsidePartial(selection)
    const rollbacks = await this.#planRollbacks(down)
    const pending: Loaded[] = []
    for (const entry of up) pending.push(await this.#load(entry))
    const before = this.#confirm && (await confirmRollback(db, commandsIn(rollbacks), this.#confirm))

    await this.#history.create()
    const context = { lock, report: this.#report, history: this.#history }
    const results: MigrationResult[] = []
    if (toTakeBack) results.push(await takeBackPartial(db, toTakeBack, context))
    for (const each of rollbacks)
      results.push(await applyMigration(db, each, { ...context, before, selectSteps: this.#stepSelector(each) }))
    for (const each of pending) {
      const plan = await this.#plan(each, 'up')
      results.push(
        await applyMigration(db, plan, { ...context, selectSteps: this.#stepSelector(plan) }).catch((error) =>
          rethrowWithBaselineHint(each.source, error),
        ),
      )
    }
    return results
  }

  async #plan(loaded: Loaded, direction: Direction): Promise<MigrationPlan> {
    const plan = await planMigration(loaded, direction, this.#db)
    const { tenant } = this.#history
    if (!tenant || !(await loaded.source.coveredVersions())) return plan
    return { ...plan, commands: await baselineFor(tenant, plan.commands) }
  }

  /** A tenant leaves the steps that name another schema to the project's own migrator, which must have run them. */
  #stepSelector({ source, direction }: MigrationPlan): StepSelector | undefined {
    const { tenant } = this.#history
    if (!tenant) return undefined
    let isApplied: boolean | undefined
    return async (steps) => {
      const own = ownSteps(steps, tenant.name)
      if (direction === 'down' || steps.every((step) => own.includes(step))) return own
      isApplied ??= await this.#isAppliedInProject(source)
      if (isApplied) return own
      throw new MigrationError(
        `It changes something outside ${show(tenant.name)}, which all tenants share. Apply the migration to the ` +
          "project's own database first, with `joinery migrate`, and each tenant then passes over this command.",
      )
    }
  }

  async #isAppliedInProject(source: MigrationSource): Promise<boolean> {
    const { root } = engineOf(this.#db)
    const history = new History(Database.fromEngine(root), this.#migrationsTable)
    const applied = await withRedirect(root, {}, () => history.versions())
    return (await readMigrationEntries([source], applied)).some((entry) => entry.source && entry.state === 'up')
  }

  async #planRollbacks(entries: readonly MigrationEntry[]): Promise<MigrationPlan[]> {
    const plans: MigrationPlan[] = []
    for (const entry of entries) {
      const loaded = await this.#load(entry)
      if (await loaded.source.coveredVersions())
        await refuseBaselineWithRows(this.#db, loaded.source, {
          before: commandsIn(plans),
          history: this.#history.table,
        })
      plans.push(await this.#plan(loaded, 'down'))
    }
    return plans
  }

  async #load({ version, source }: MigrationEntry): Promise<Loaded> {
    if (source) return { source, migration: await source.load() }
    throw new MigrationError(
      `Cannot roll back the migration ${version}: it has been applied, but its file is gone. Restore the file, or ` +
        `delete its row from ${this.#history.table}. Nothing was changed.`,
    )
  }

  // The lock is polled, because a statement that waited for it would deadlock with the holder's concurrent index build.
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

async function rethrowWithBaselineHint(source: MigrationSource, error: Error): Promise<never> {
  if ((await source.coveredVersions()) && error.message.includes('already exists'))
    error.message += ' If this database has the schema already, `joinery baseline` marks the migration as applied.'
  throw error
}

/** Warns of a wait for a lock, so that an app that migrates as it starts does not hang in silence. */
function warnOfWaits(progress: Progress): void {
  if (progress.type === 'waiting' && progress.holder)
    process.emitWarning(`A migration is waiting for ${progress.lock}, in use by ${progress.holder}.`)
}

type Loaded = Pick<MigrationPlan, 'source' | 'migration'>

const commandsIn = (plans: readonly MigrationPlan[]): MigrationPlan['commands'] =>
  plans.flatMap(({ commands }) => commands)

export async function planMigration(
  { source, migration }: Loaded,
  direction: Direction,
  db: Database,
): Promise<MigrationPlan> {
  try {
    return { source, migration, direction, commands: await commandsOf(migration, direction, db) }
  } catch (error) {
    throw migrationFailure(error, {
      source,
      direction,
      outcome: direction === 'up' ? 'None of it was run.' : 'Nothing was changed.',
    })
  }
}
