import { type Database, engineOf } from '@joinery/database'

/** Runs one of Joinery's own statements, which neither query listeners nor a dry run see. */
export async function silentQuery<Row>(db: Database, sql: string, parameters: readonly unknown[] = []): Promise<Row[]> {
  const { rows, columns = [] } = await engineOf(db).execute({ sql, kind: 'write', raw: true, silent: true }, parameters)
  return rows.map((row) => Object.fromEntries(columns.map((name, at) => [name, row[at]])) as Row)
}
