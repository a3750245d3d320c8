import { type Database, engineOf, type Row, runRaw } from '@joinery/database'
import type { TenantSchema } from '../ddl/adapter.ts'
import { quote } from './sql-text.ts'

export function tenantSchemaOf(db: Database): TenantSchema | undefined {
  const { root, schema } = engineOf(db)
  if (schema === undefined) return undefined
  // No statement can run in a database that is missing. A held connection is the primary's.
  const onRoot = (sql: string, ...values: unknown[]): Promise<Row[]> =>
    root.withConnection(async () => (await runRaw(root, sql, values)).rows)
  const exists = async (): Promise<boolean> =>
    (await onRoot('select 1 from information_schema.schemata where schema_name = ?', schema)).length > 0
  return {
    name: schema,
    exists,
    async create() {
      if (await exists()) return
      // Text must compare in a tenant as it does in the shared tables, or a join between them is refused.
      const [[collation]] = await onRoot('select @@collation_database')
      await onRoot(`CREATE DATABASE IF NOT EXISTS ${quote(schema)} COLLATE ${quote(`${collation}`)}`)
    },
  }
}
