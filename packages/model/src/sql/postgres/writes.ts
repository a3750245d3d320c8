import { sql } from 'kysely'
import { isAmong } from '../comparisons.ts'
import { deleteStatement, insertStatement, updateStatement, withReturning } from '../standard-writes.ts'
import type { WriteDialect } from '../write-dialect.ts'
import { POSTGRES_INSERT_WITH_MEMBERS } from './insert-with-members.ts'
import { POSTGRES_LOCKS } from './locks.ts'

// Few enough that the statement for each number of rows is worth keeping prepared.
const RECORDS_AN_INSERT = 100
const PARAMETERS_AN_INSERT = 30_000

export const POSTGRES_WRITES: WriteDialect = {
  insert(db, parts) {
    const { table, onConflict } = parts
    const alias = sql.id(table.alias)
    // Beside `excluded`, a column that a user's SQL names without its table would be ambiguous.
    const where = onConflict?.where && sql<boolean>`(select ${onConflict.where} from (select ${alias}.*) as ${alias})`
    return withReturning(
      insertStatement(db, { ...parts, onConflict: onConflict && { ...onConflict, where } }),
      parts.returning,
    )
  },
  update: (db, parts) => withReturning(updateStatement(db, parts), parts.returning),
  delete: (db, parts) => withReturning(deleteStatement(db, parts), parts.returning),
  isAmongOwnRows: isAmong,
  hasExcept: true,
  integerBits: ({ info }) => (info.castType === 'smallint' ? 16 : 32),
  add: (value, amount) => sql`${value} + ${amount}`,
  recordsAnInsert: (columns) => Math.min(RECORDS_AN_INSERT, Math.floor(PARAMETERS_AN_INSERT / columns)),
  omittedValue: () => undefined,
  countsSkippedRows: () => false,
  inConflictOrder: (rows, key) => rows.orderBy(key),
  locks: POSTGRES_LOCKS,
  withMembers: POSTGRES_INSERT_WITH_MEMBERS,
}
