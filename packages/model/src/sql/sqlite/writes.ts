import { type Compilable, sql } from 'kysely'
import type { Column, Table } from '../../mapping/table.ts'
import { isAmong } from '../comparisons.ts'
import { deleteStatement, insertStatement, type Returning, updateStatement, withReturning } from '../standard-writes.ts'
import type { WriteDialect } from '../write-dialect.ts'
import { typeDescription } from './stored-formats.ts'

/** A write to a view reports no row unless it has a RETURNING. */
const counted = (
  statement: Returning,
  { table, returning }: { table: Table; returning: readonly Column[] },
): Compilable =>
  table.info.isView && returning.length === 0
    ? statement.returning([sql`1` as never])
    : withReturning(statement, returning)

export const SQLITE_WRITES: WriteDialect = {
  insert: (db, parts) => counted(insertStatement(db, parts), parts),
  update: (db, parts) => counted(updateStatement(db, parts), parts),
  delete: (db, parts) => counted(deleteStatement(db, parts), parts),
  isAmongOwnRows: isAmong,
  add: (value, amount, column) =>
    column.info.kind === 'decimal'
      ? sql`joinery_add(${value}, ${amount}, ${typeDescription(column)})`
      : sql`${value} + ${amount}`,
  // SQLite does not promise an order for the rows of RETURNING, and has no round trip to save.
  recordsAnInsert: () => 1,
  omittedValue: ({ info }) =>
    info.defaultSql !== null || info.generated ? undefined : info.autoIncrement ? 'insertId' : 'null',
  countsSkippedRows: (table) => table.info.isView,
}
