import { Database, type Engine, engineOf } from '@joinery/database'

/** Runs one of Joinery's own statements, which neither query listeners nor a dry run see. */
export async function silentQuery<Row>(
  on: Database | Engine,
  sql: string,
  parameters: readonly unknown[] = [],
): Promise<Row[]> {
  const engine = on instanceof Database ? engineOf(on) : on
  const { rows, columns = [] } = await engine.execute({ sql, kind: 'write', raw: true, silent: true }, parameters)
  return rows.map((row) => Object.fromEntries(columns.map((name, at) => [name, row[at]])) as Row)
}
