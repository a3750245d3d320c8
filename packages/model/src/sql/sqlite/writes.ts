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
  hasExcept: true,
  // SQLite makes a temporary table for the returned rows.
  isReturningSlow: true,
  integerBits: () => 32,
  add(value, amount, column) {
    const [plain, exact] = [
      sql`${value} + ${amount}`,
      sql`joinery_add(${value}, ${amount}, ${typeDescription(column)})`,
    ]
    // A sum of integers that overflows would become a float.
    if (column.info.kind === 'integer') return sql`iif(abs(1.0 * ${plain}) < 9e18, ${plain}, ${exact})`
    return column.info.kind === 'decimal' ? exact : plain
  },
  // SQLite does not promise an order for the rows of RETURNING, and has no round trip to save.
  recordsAnInsert: () => 1,
  omittedValue: ({ info }) =>
    info.defaultSql !== null || info.generated ? undefined : info.autoIncrement ? 'insertId' : 'null',
  countsSkippedRows: (table) => table.info.isView,
  // Any order will do, but some clause must end the FROM, or ON CONFLICT would be read as the ON of a join.
  inConflictOrder: (rows) => rows.where(sql<boolean>`true`),
}
