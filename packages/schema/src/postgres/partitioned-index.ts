import type { Database } from '@joinery/database'
import type { NewIndex } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import { quote } from '../ddl/sql-text.ts'
import { digest, truncateBytes } from '../vocabulary/names.ts'
import { indexSql } from './definition-sql.ts'

/** `name` is that of a table or an index, as SQL. */
export async function isPartitioned(db: Database, name: string): Promise<boolean> {
  const sql = "select from pg_class where oid = to_regclass($1) and relkind in ('p', 'I')"
  return (await silentQuery(db, sql, [name])).length > 0
}

interface Senders {
  concurrently(statement: string): Promise<unknown>
  /** Runs a statement that takes a short lock, without making other queries wait behind it. */
  briefly(statement: string): Promise<unknown>
}

/**
 * PostgreSQL cannot index a partitioned table concurrently. So each partition is indexed in that way, and the table's own
 * index then takes those over, and has nothing left to build.
 */
export async function indexPartitions(db: Database, table: string, index: NewIndex, send: Senders): Promise<void> {
  const partitions = await silentQuery<{ schema: string; name: string }>(
    db,
    `select relnamespace::regnamespace::text as schema, relname as name
    from pg_partition_tree(to_regclass($1)) join pg_class on oid = relid where relkind = 'r' order by 1, 2`,
    [table],
  )
  /** Drops an index that no table's index has taken over, and tells whether its name is now free. */
  const dropIfLoose = async (name: string): Promise<boolean> => {
    const sql = 'select relispartition as "isTaken" from pg_class where oid = to_regclass($1)'
    const [found] = await silentQuery<{ isTaken: boolean }>(db, sql, [name])
    if (found && !found.isTaken) await send.concurrently(`DROP INDEX CONCURRENTLY ${name}`)
    return !found?.isTaken
  }
  const built: string[] = []
  const dropLoose = async (): Promise<void> => {
    for (const name of built) await dropIfLoose(name)
  }
  try {
    for (const { schema, name: partition } of partitions) {
      // The names are the same each time, so a run that was killed leaves nothing behind the next one.
      let [name, number] = ['', 0]
      do name = `${truncateBytes(partition, 48)}_${digest(`${partition} ${index.name} ${number++}`)}_idx`
      while (!(await dropIfLoose(`${schema}.${quote(name)}`)))
      built.push(`${schema}.${quote(name)}`)
      await send.concurrently(indexSql(`${schema}.${quote(partition)}`, { ...index, name }))
    }
    await send.briefly(indexSql(table, { ...index, algorithm: undefined }))
  } catch (error) {
    await dropLoose().catch(() => {})
    throw error
  }
  // Where a partition had such an index already, the server may have taken that one.
  await dropLoose()
}
