import { setImmediate } from 'node:timers/promises'
import { type Database, MigrationError } from '@joinery/database'
import { Model } from '@joinery/model'
import {
  type DataLoss,
  describeDataLoss,
  type MigrationSource,
  type MigrationStatus,
  Migrator,
  type MigratorOptions,
  messageOf,
  normalizeVersion,
} from '@joinery/schema'
import type { Tenant } from '../config.ts'
import { isEnding } from '../project/cleanup.ts'
import type { Context, Outcome } from '../project/context.ts'
import { withDatabaseToChange, withDatabaseToRead } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'
import { type Access, listTenants, requireTenantsSetting, sharingConnections, withTenant } from '../project/tenants.ts'
import { countWithNoun, type Output, printable } from '../terminal/output.ts'
import { describeFailure, TenantProgress } from '../terminal/tenant-progress.ts'
import { describeResults } from './migrate.ts'

const AT_ONCE = 4

interface Flags {
  /** `true` for all of them. */
  readonly tenants?: readonly string[] | true
  readonly to?: string
  readonly steps?: number
  readonly only?: string
  readonly force?: boolean
  readonly json?: boolean
}

type Hooks = Pick<MigratorOptions, 'onProgress' | 'confirm'>

/** The tenants that a command works on. */
interface TenantSet {
  readonly tenants: readonly Tenant[]
  readonly sources: readonly MigrationSource[]
  /** Calls `fn` for each tenant, a few at a time, and begins no more after a signal. */
  each(fn: (tenant: Tenant) => Promise<void>): Promise<void>
  /** Gives undefined if the tenant's database does not exist. */
  withMigrator<T>(
    tenant: Tenant,
    options: Hooks & { access: Access },
    fn: (migrator: Migrator) => Promise<T>,
  ): Promise<T | undefined>
}

async function withTenants<T>(
  context: Context,
  { names = true, open }: { names: Flags['tenants']; open: typeof withDatabaseToRead },
  fn: (set: TenantSet) => Promise<T>,
): Promise<T> {
  requireTenantsSetting(context)
  const sources = await migrationsOf(context.project)
  const { migrations: directory, migrationsTable } = context.project
  const work = async (main: Database): Promise<T> => {
    Model.use(main)
    const tenants = await listTenants(context, main, names)
    return fn({
      tenants,
      sources,
      async each(visit) {
        const waiting = tenants.values()
        const worker = async (): Promise<void> => {
          for (const tenant of waiting) {
            // SQLite never waits, so a signal would otherwise go unheard until the last tenant.
            await setImmediate()
            if (!isEnding()) await visit(tenant)
          }
        }
        await Promise.all(Array.from({ length: AT_ONCE }, worker))
      },
      withMigrator: (tenant, { access, ...hooks }, use) =>
        withTenant(context, { main, tenant, access }, (db) =>
          use(new Migrator(db, { directory, sources, migrationsTable, ...hooks })),
        ),
    })
  }
  return open(context, (main) => sharingConnections(context, main, () => work(main)))
}

export const migrateTenants = (context: Context, flags: Flags): Outcome => change(context, 'migrate', flags)
export const rollbackTenants = (context: Context, flags: Flags): Outcome => change(context, 'rollback', flags)

function change(context: Context, method: 'migrate' | 'rollback', flags: Flags): Outcome {
  const { output } = context
  const { to, steps, only, force } = flags
  const options = method === 'migrate' ? { to, only } : { steps, only }
  const [nothing, done] =
    method === 'migrate' ? ['nothing to migrate', 'Migrated'] : ['nothing to roll back', 'Rolled back']
  return withTenants(context, { names: flags.tenants, open: withDatabaseToChange }, async (set) => {
    const asks = output.isInteractive && !force
    const isCounted = method === 'rollback' && only === undefined
    const mayDrop = method === 'rollback' || to !== undefined
    const { previews, errors } =
      isCounted || (asks && mayDrop)
        ? await previewRollbacks(set, { method, options, findsLosses: asks })
        : { previews: [], errors: new Map<Tenant, unknown>() }
    if (isCounted) refuseDifferentRollbacks(previews)
    const ask = asks ? askOncePerLoss(output) : undefined
    await ask?.(previews)

    const progress = new TenantProgress(output, set.tenants.length)
    const failed = new Set<Tenant>()
    let changed = 0
    await set.each(async (tenant) => {
      const { name } = tenant
      progress.start(name)
      try {
        // What this tenant would roll back is not known, and has not been agreed to.
        if (errors.has(tenant)) throw errors.get(tenant)
        const hooks: Hooks = {
          onProgress: (event) => progress.report(name, event),
          confirm: ask && ((losses) => ask([{ tenant, losses }])),
        }
        const access = method === 'migrate' ? 'create' : 'change'
        const results = await set.withMigrator(tenant, { access, ...hooks }, (migrator) => migrator[method](options))
        if (results?.length) changed++
        progress.succeed(name, results ? describeResults(results).toLowerCase() || nothing : 'has no database yet')
      } catch (error) {
        failed.add(tenant)
        progress.fail(name, error)
      }
    })
    const unchanged = set.tenants.length - changed - failed.size
    output.line(
      `${done} ${changed} of ${countWithNoun(set.tenants.length, 'tenant')}${unchanged > 0 ? `; ${unchanged} had ${nothing}` : ''}.`,
    )
    return reportFailed(
      output,
      set.tenants.filter((tenant) => failed.has(tenant)),
    )
  })
}

function reportFailed(output: Output, failed: readonly Tenant[]): boolean {
  if (failed.length === 0) return true
  const names = failed.map(({ name }) => printable(name)).join(', ')
  output.line(`${output.colors.red(`${countWithNoun(failed.length, 'tenant')} failed:`)} ${names}`)
  return false
}

interface TenantLosses {
  readonly tenant: Tenant
  readonly losses: readonly DataLoss[]
}

interface Preview extends TenantLosses {
  readonly versions: readonly string[]
}

/** Finds what each tenant would roll back, before any is changed. */
async function previewRollbacks(
  set: TenantSet,
  {
    method,
    options,
    findsLosses,
  }: { method: 'migrate' | 'rollback'; options: Pick<Flags, 'to' | 'steps' | 'only'>; findsLosses: boolean },
): Promise<{ previews: Preview[]; errors: Map<Tenant, unknown> }> {
  const previews = new Map<Tenant, Preview>()
  const errors = new Map<Tenant, unknown>()
  await set.each(async (tenant) => {
    const preview = async (migrator: Migrator): Promise<void> => {
      const { versions, findLosses } = await migrator.previewRollback(method, options)
      previews.set(tenant, { tenant, versions, losses: [] })
      if (findsLosses) previews.set(tenant, { tenant, versions, losses: await findLosses() })
    }
    await set.withMigrator(tenant, { access: 'read' }, preview).catch((error) => errors.set(tenant, error))
  })
  return { previews: set.tenants.flatMap((tenant) => previews.get(tenant) ?? []), errors }
}

/**
 * After a run that failed or was interrupted, "the last migration" is not the same in every tenant, and some would lose
 * an older one that nobody meant.
 */
function refuseDifferentRollbacks(previews: readonly Preview[]): void {
  const listOf = ({ versions }: Preview): string => versions.map(normalizeVersion).join()
  const [first, ...others] = previews.filter(({ versions }) => versions.length > 0)
  const other = others.find((each) => listOf(each) !== listOf(first))
  if (!other) return
  const describe = ({ tenant, versions }: Preview): string => `${versions.join(', ')} in ${printable(tenant.name)}`
  throw new MigrationError(
    `The tenants are not at the same migration, so this would roll back ${describe(first)}, but ${describe(other)}. ` +
      'Name the one you mean with --only VERSION, or use `joinery migrate --tenants --to VERSION`. Nothing was changed.',
  )
}

const TENANTS_SHOWN = 10

/**
 * Returns a function that asks whether values may be dropped, and throws if not. An answer holds for that table or
 * column in every tenant, so only what a `down` function reveals as it runs is asked about again.
 */
function askOncePerLoss(output: Output): (all: readonly TenantLosses[]) => Promise<void> {
  const agreed = new Set<string>()
  const keyOf = ({ table, column }: DataLoss): string => JSON.stringify([table, column])
  const ask = async (all: readonly TenantLosses[]): Promise<void> => {
    const losing = all.filter(({ losses }) => losses.some((loss) => !agreed.has(keyOf(loss))))
    if (losing.length === 0) return
    const lines = losing
      .slice(0, TENANTS_SHOWN)
      .map(({ tenant, losses }) => `  ${printable(`${tenant.name}: ${losses.map(describeDataLoss).join(', ')}`)}\n`)
    const shown = new Set(losing.slice(0, TENANTS_SHOWN).flatMap(({ losses }) => losses.map(keyOf)))
    const rest = losing.slice(TENANTS_SHOWN)
    const unshown = rest.flatMap(({ losses }) => losses).filter((loss) => !shown.has(keyOf(loss)))
    const also = [...new Set(unshown.map(({ table, column }) => (column ? `${table}.${column}` : table)))].join(', ')
    if (rest.length > 0) lines.push(`  and ${rest.length} more${also && `, which also lose ${printable(also)}`}\n`)
    if (!(await output.confirm(`This rollback drops stored values:\n${lines.join('')}Drop them, in every tenant?`)))
      throw new MigrationError('The values were not dropped. Answer y, or pass --force.')
    for (const { losses } of losing) for (const loss of losses) agreed.add(keyOf(loss))
  }
  // One question is open at a time, and after a no, each later one fails without being put.
  let last = Promise.resolve()
  return (all) => (last = last.then(() => ask(all)))
}

export function statusOfTenants(context: Context, { tenants: names, json }: Flags): Outcome {
  const { output } = context
  return withTenants(context, { names, open: withDatabaseToRead }, async ({ tenants, sources, each, withMigrator }) => {
    const allDown = sources.map(({ version, name }): MigrationStatus => ({ version, name, state: 'down' }))
    const found = new Map<Tenant, { migrations: MigrationStatus[] } | { error: string }>()
    const paint = { up: output.colors.green, down: output.colors.yellow, failed: output.colors.red }
    const failed = new Set<Tenant>()
    let [printed, upToDate] = [0, 0]
    await each(async (tenant) => {
      try {
        const migrations = await withMigrator(tenant, { access: 'read' }, (migrator) => migrator.status())
        if (!migrations) output.note(`The database of ${printable(tenant.name)} does not exist yet.`)
        found.set(tenant, { migrations: migrations ?? allDown })
      } catch (error) {
        failed.add(tenant)
        found.set(tenant, { error: messageOf(error) })
        output.failure(error, describeFailure(tenant.name, error))
      }
      if (json) return
      // The lines keep the order of the list, so that two runs can be compared.
      for (let next = found.get(tenants[printed]); next; next = found.get(tenants[++printed])) {
        const migrations = 'migrations' in next ? next.migrations : undefined
        const isBehind = migrations?.some(({ state }) => state === 'down' || state === 'partial')
        const state = migrations ? (isBehind ? 'down' : 'up') : 'failed'
        if (state === 'up') upToDate++
        const details = migrations ? `  ${describeStates(migrations)}` : ''
        output.line(`${paint[state](state.padEnd(6))}  ${printable(tenants[printed].name)}${details}`)
      }
    })
    if (json) {
      output.line(
        JSON.stringify(
          tenants.map((tenant) => ({ name: tenant.name, ...found.get(tenant) })),
          null,
          2,
        ),
      )
      return failed.size === 0
    }
    output.line(`${upToDate} of ${countWithNoun(tenants.length, 'tenant')} up to date.`)
    return reportFailed(
      output,
      tenants.filter((tenant) => failed.has(tenant)),
    )
  })
}

function describeStates(migrations: readonly MigrationStatus[]): string {
  const words = { down: 'pending', partial: 'partly done', missing: 'with no file' }
  const applied = migrations.filter(({ state }) => state === 'up' || state === 'missing').length
  const others = Object.entries(words).flatMap(([state, word]) => {
    const versions = migrations.filter((each) => each.state === state).map(({ version }) => printable(version))
    const listed = `${versions.slice(0, 3).join(', ')}${versions.length > 3 ? ', …' : ''}`
    return versions.length > 0 ? `${versions.length} ${word} (${listed})` : []
  })
  return [`${applied} applied`, ...others].join(', ')
}
