import { AsyncLocalStorage } from 'node:async_hooks'
import {
  borrowDatabase,
  ConfigurationError,
  ConnectionError,
  connectDirectly,
  type Database,
  didYouMean,
  engineOf,
  interceptConnections,
} from '@joinery/database'
import { asTenant, isSameDatabase, messageOf, provisionerFor } from '@joinery/schema'
import type { Tenant } from '../config.ts'
import { printable } from '../terminal/output.ts'
import { withTemporaryConnection } from './cleanup.ts'
import { type Context, UsageError } from './context.ts'
import { cancelOnSignal } from './databases.ts'
import { resolveUrl } from './project.ts'

const SHAPE = '{ name, schema } or { name, url }'

/** The project's `tenants` setting. */
export function requireTenantsSetting({ project }: Context): NonNullable<Context['project']['tenants']> {
  if (project.tenants) return project.tenants
  throw new ConfigurationError(
    `There is no tenants setting. In ${project.configName ?? 'joinery.config.ts'}, add tenants: (db) => […], where each is ${SHAPE}.`,
  )
}

/** The tenants with these names, or all of them. The whole list is checked, whichever are named. */
export async function listTenants(context: Context, db: Database, names: readonly string[] | true): Promise<Tenant[]> {
  const { configName, root } = context.project
  const refuse = (problem: string, cause?: unknown): never => {
    throw new ConfigurationError(`tenants in ${configName} ${problem} No tenant was touched.`, { cause })
  }
  const setting = requireTenantsSetting(context)
  let entries: unknown
  try {
    entries = await setting(db)
  } catch (cause) {
    refuse(`failed: ${printable(messageOf(cause))}`, cause)
  }
  if (!Array.isArray(entries)) return refuse(`must return an array, where each is ${SHAPE}.`)

  const byName = new Map<string, Tenant>()
  const byPlace = new Map<string, Tenant>()
  for (const [at, entry] of entries.entries()) {
    // No value is shown but the name, since any may be a URL with its password.
    const { name, schema, url } = Object(entry)
    if (typeof name !== 'string' || name === '') refuse(`has no name, as text, in entry ${at + 1}. Each is ${SHAPE}.`)
    const label = `"${printable(name)}"`
    // A row from a table of tenants has NULL in the column that it does not use.
    if (typeof (schema ?? url) !== 'string' || (schema != null && url != null))
      refuse(`must give ${label} either a schema or a url, as text.`)
    if (byName.has(name)) refuse(`has two tenants named ${label}. Give each a name of its own.`)
    const tenant: Tenant = schema == null ? { name, url } : { name, schema }
    const place = placeOf(tenant, root)
    const other = byPlace.get(place)
    if (other) {
      refuse(
        `gives "${printable(other.name)}" and ${label} the same ${schema == null ? 'database' : 'schema'}, which a ` +
          'rollback would change twice. List it once.',
      )
    }
    byName.set(name, tenant)
    byPlace.set(place, tenant)
  }
  if (names === true) return [...byName.values()]
  return [...new Set(names)].map((name) => {
    const tenant = byName.get(name)
    if (tenant) return tenant
    throw new UsageError(printable(`There is no tenant named "${name}".${didYouMean(name, byName.keys())}`))
  })
}

function placeOf(tenant: Tenant, root: string): string {
  if (tenant.url === undefined) return `schema ${tenant.schema}`
  try {
    const url = resolveUrl(tenant.url, root, 'Its url')
    return `database ${provisionerFor(url).locationOf(url)}`
  } catch {
    // A wrong URL fails its own tenant when that is opened, and stops no other.
    return `tenant ${tenant.name}`
  }
}

/** What a command does to a database: `create` may also make one, where `joinery migrate` would. */
export type Access = 'read' | 'change' | 'create'

/** The tenant with a URL of its own that the code in this async scope works on. */
const current = new AsyncLocalStorage<{ db: Database; url: string }>()

/** Inside `fn`, a `connect` to the project's database or to the current tenant's shares the command's connections. */
export function sharingConnections<T>({ project }: Context, main: Database, fn: () => Promise<T>): Promise<T> {
  return interceptConnections((asked) => {
    if (isSameDatabase(asked, project.url)) return borrowDatabase(main)
    const tenant = current.getStore()
    return tenant && isSameDatabase(asked, tenant.url) ? borrowDatabase(tenant.db) : undefined
  }, fn)
}

/** Runs `fn` on a tenant's database. Gives undefined if that has a URL, does not exist, and is not to be created. */
export async function withTenant<T>(
  context: Context,
  { main, tenant, access }: { main: Database; tenant: Tenant; access: Access },
  fn: (db: Database) => Promise<T>,
): Promise<T | undefined> {
  if (tenant.url === undefined) return fn(main.withSchema(tenant.schema))
  const url = resolveUrl(tenant.url, context.project.root, 'Its url')
  const provisioner = provisionerFor(url)
  if (access !== 'create' && !(await provisioner.exists(url))) return undefined
  const run = (db: Database): Promise<T> => current.run({ db, url }, () => asTenant(db, engineOf(main), () => fn(db)))
  if (access === 'read')
    return withTemporaryConnection(
      context,
      () => provisioner.openForReading(url),
      ({ db }) => run(db),
    )
  const db = await connectDirectly({ url, prepare: false }).catch(async (cause) => {
    if (!(cause instanceof ConnectionError) || (await provisioner.exists(url))) throw cause
    const advice = 'Correct its url, or create it with `joinery db create --database URL`.'
    throw new ConfigurationError(`The database ${provisioner.describe(url)} does not exist. ${advice}`, { cause })
  })
  return cancelOnSignal(context, db, () => run(db)).finally(() => db.close())
}
