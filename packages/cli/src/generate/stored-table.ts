import { existsSync, readFileSync } from 'node:fs'
import { engineOf, pluralize, type TableFacts, type TableInfo, tableize } from '@joinery/database'
import { Migrator } from '@joinery/schema'
import type { Context } from '../project/context.ts'
import { withDatabaseToRead } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'
import type { DeclaredClasses } from '../project/models.ts'
import { toSnakeCase } from './model-plan.ts'

export interface StoredTable {
  /** Undefined if the database has no such table. */
  readonly info: TableFacts | undefined
  /** The text of each pending migration, any of which may create or change the table. */
  readonly pending: readonly string[]
}

/** The commands whose database did not answer. Each further try could take as long as the connection's timeout. */
const withoutDatabase = new WeakSet<Context>()

export const withoutSchema = (table: string): string => table.replace(/.*\./, '')

export const isUniqueIn = (info: TableInfo | undefined, column: string): boolean =>
  info !== undefined && [info.primaryKey, ...info.uniqueKeys].some((key) => key.length === 1 && key[0] === column)

/** What the database tells of a table. Undefined if it cannot be read, since the generators also work without one. */
export async function readStoredTable(context: Context, table: string): Promise<StoredTable | undefined> {
  if (withoutDatabase.has(context)) return undefined
  const { project } = context
  const sources = existsSync(project.migrations) ? await migrationsOf(project) : []
  const stored = await withDatabaseToRead(context, async (db) => {
    const history = new Migrator(db, { directory: project.migrations, migrationsTable: project.migrationsTable })
    // An app that is not adopted yet may keep another tool's history under the same name.
    const statuses = sources.length > 0 ? await history.status().catch(() => []) : []
    const applied = statuses.filter(({ state }) => state === 'up').map(({ version }) => version)
    return { info: await engineOf(db).table(table), applied: new Set(applied) }
  }).catch(() => void withoutDatabase.add(context))
  if (!stored) return undefined
  const pending = sources.filter(({ version }) => !stored.applied.has(version))
  return { info: stored.info, pending: pending.map(({ file }) => (file ? readFileSync(file, 'utf8') : '')) }
}

/**
 * The table that a migration's name means by a plural in snake case. If there is no such table, it is that of the one
 * model that fits: `order_lines` may stand for `"OrderLine"` or `shop.order_lines`.
 */
export async function tableMeantBy(context: Context, name: string, declared: DeclaredClasses): Promise<string> {
  const fitting = [...declared.values()].flatMap(({ name: className, model }) =>
    model && [pluralize(toSnakeCase(withoutSchema(model.table))), tableize(className)].includes(name)
      ? [model.table]
      : [],
  )
  if (new Set(fitting).size !== 1 || fitting[0] === name) return name
  const stored = await readStoredTable(context, name)
  if (!stored || stored.info) return name
  // A pending migration may create a table of that very name.
  return stored.pending.some((text) => text.includes(`'${name}'`) || text.includes(`"${name}"`)) ? name : fitting[0]
}
