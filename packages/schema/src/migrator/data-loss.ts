import { type Database, engineOf, sql } from '@joinery/database'
import type { Command } from '../commands/command.ts'
import { stepsOf } from '../commands/read-command.ts'
import { flattenCommands } from '../commands/replay.ts'
import { adapterFor } from '../dialects/adapters.ts'
import { ownSteps } from '../running/own-steps.ts'
import { INTERNAL_TABLES } from '../structure/structure.ts'
import { unqualified } from '../vocabulary/names.ts'
import type { SqlText } from '../vocabulary/options.ts'

/** A table or column that commands will drop, under its current name. */
export interface DropTarget {
  readonly table: string
  readonly column?: string
  /** The table is only named in raw SQL that drops or deletes, so its rows may or may not be lost. */
  readonly bySql?: boolean
}

/** Stored values that are about to be dropped. */
export interface DataLoss extends DropTarget {
  /** The number of rows, or of the column's non-NULL values. Counting stops just above `COUNT_LIMIT`. */
  readonly count: number
}

const COUNT_LIMIT = 1000

export function describeDataLoss({ table, column, bySql, count }: DataLoss): string {
  const amount = `${count > COUNT_LIMIT ? 'more than 1,000' : count} ${column ? 'value' : 'row'}${count === 1 ? '' : 's'}`
  return `${table}${column ? `.${column}` : ''} (${amount}${bySql ? ', named in SQL that drops or deletes' : ''})`
}

/** The tables of every schema, virtual ones included, without the history. For a tenant, its own tables. */
export async function allTables(db: Database): Promise<string[]> {
  const adapter = adapterFor(db)
  if (adapter.tenant) {
    const tables = await engineOf(db).withConnection(() => adapter.inspector.tables())
    return tables.filter((table) => !INTERNAL_TABLES.includes(table))
  }
  // Ignored tables count too, as do those that a dump leaves out for what they need, since they hold rows all the same.
  const { parts, omissions } = await adapter.readStructure()
  return [
    ...parts.filter((part) => part.is === 'table' || part.kind === 'virtual table').map((part) => part.name),
    ...omissions.flatMap((each) => /^table (.+?), which needs /s.exec(each)?.[1] ?? []),
  ]
}

/** Finds what the commands drop, without running them. Code in `reversible` and `upOnly` blocks is not examined. */
export async function findDropTargets(db: Database, commands: readonly Command[]): Promise<DropTarget[]> {
  const targets: DropTarget[] = []
  // These map the name that a table or column will have after a rename to its current name.
  const tables = new Map<string, string>()
  const columns = new Map<string, string>()
  const tableOf = (name: string): string => tables.get(name) ?? name
  const keyOf = (table: string, column: string): string => JSON.stringify([tableOf(table), column])
  const columnOf = (table: string, column: string): string => columns.get(keyOf(table, column)) ?? column

  const steps = flattenCommands(commands).flatMap(stepsOf)
  const { schema } = engineOf(db)
  for (const step of schema === undefined ? steps : ownSteps(steps, schema)) {
    if (step.kind === 'renameTable') tables.set(step.to, tableOf(step.table))
    else if (step.kind === 'renameColumn') columns.set(keyOf(step.table, step.to), columnOf(step.table, step.column))
    else if (step.kind === 'dropTable')
      targets.push(...[step.table, ...step.others].map((name) => ({ table: tableOf(name) })))
    else if (step.kind === 'createTable' && step.options.force) targets.push({ table: tableOf(step.table) })
    else if (step.kind === 'removeColumns')
      targets.push(...step.columns.map((name) => ({ table: tableOf(step.table), column: columnOf(step.table, name) })))
    else if (step.kind === 'execute') targets.push(...(await namedInSql(db, step.sql)))
    else if (step.kind === 'dropSchema' && step.cascade)
      targets.push(
        ...(await allTables(db)).filter((name) => name.startsWith(`${step.name}.`)).map((table) => ({ table })),
      )
  }
  return targets
}

const DESTROYS =
  /\b(drop\s+(table|schema)|truncate|delete\s+from)\b|\balter\s+table\b[^;]*\bdrop\b(?!\s+(constraint|default|not|identity|(foreign|primary)\s+key)\b|\s+(index|key|check)\s+[\w`])/

async function namedInSql(db: Database, statement: SqlText): Promise<DropTarget[]> {
  const text = (typeof statement === 'string' ? statement : statement.compile(db.kysely).sql).toLowerCase()
  if (!DESTROYS.test(text)) return []
  const words = new Set(
    Array.from(text.matchAll(/["`]([^"`]+)["`]|[\p{L}\d_$]+/gu), ([word, quoted]) => quoted ?? word),
  )
  const isNamed = (table: string): boolean =>
    words.has(unqualified(table)) || (/\bdrop\s+schema\b/.test(text) && words.has(table.split('.')[0]))
  return (await allTables(db)).filter((table) => isNamed(table.toLowerCase())).map((table) => ({ table, bySql: true }))
}

/** Returns the targets that hold data. A column is left out if its whole table is dropped too. */
export function findDataLoss(db: Database, targets: readonly DropTarget[]): Promise<DataLoss[]> {
  const { inspector, sameName } = adapterFor(db)
  const isDropped = (table: string): boolean => targets.some((each) => each.table === table && !each.column)
  // A held connection reads from the primary. A replica may not have the rows yet.
  return engineOf(db).withConnection(async () => {
    const losses = new Map<string, DataLoss>()
    for (const target of targets) {
      const { table, column } = target
      const stored = (await inspector.table(table))?.columns.filter(({ generated }) => !generated)
      if (!stored || (column && (isDropped(table) || !stored.some(({ name }) => sameName(name, column))))) continue
      // A dot may be part of the table's own name, instead of following a schema.
      const from = table.includes('.') && (await inspector.tables()).includes(table) ? sql.id(table) : sql.table(table)
      const where = column ? sql`where ${sql.id(column)} is not null` : sql``
      const [{ count }] = await db.query(
        sql<DataLoss>`select count(*) as count from (select 1 from ${from} ${where} limit ${sql.lit(COUNT_LIMIT + 1)}) as found`,
      )
      if (count > 0) losses.set(JSON.stringify([table, column]), { ...target, count })
    }
    return [...losses.values()]
  })
}
