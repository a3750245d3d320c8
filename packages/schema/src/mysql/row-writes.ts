import type { Database } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'

const WRITES = `show session status where variable_name in ('Com_insert', 'Com_insert_select', 'Com_replace',
  'Com_replace_select', 'Com_update', 'Com_update_multi', 'Com_delete', 'Com_delete_multi', 'Com_load')`

/** How many statements that write rows the connection has run, those inside routines included. */
export async function countWrites(db: Database): Promise<number> {
  return (await silentQuery<{ Value: string }>(db, WRITES)).reduce((sum, { Value }) => sum + Number(Value), 0)
}

/** The lower-case names of the tables whose writes no rollback takes back, such as MyISAM's. */
export async function tablesWithoutTransactions(db: Database): Promise<string[]> {
  const rows = await silentQuery<{ name: string }>(
    db,
    `select table_name as name from information_schema.tables where table_schema = database()
      and engine in (select engine from information_schema.engines where transactions = 'NO')`,
  )
  return rows.map(({ name }) => name.toLowerCase())
}

const INCOMPLETE_ROLLBACK = 1196

/** Whether the open transaction has written to such a table. The server says so at any rollback, even an empty one. */
export async function hasWrittenForGood(db: Database): Promise<boolean> {
  await silentQuery(db, 'savepoint joinery_probe')
  await silentQuery(db, 'rollback to savepoint joinery_probe')
  return (await silentQuery<{ Code: number }>(db, 'show warnings')).some(({ Code }) => Code === INCOMPLETE_ROLLBACK)
}
