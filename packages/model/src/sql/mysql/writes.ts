import { randomBytes, randomUUID } from 'node:crypto'
import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { WriteDialect } from '../write-dialect.ts'
import { deleteStatement, isAmongOwnRows, updateStatement } from './changes.ts'
import { insertStatement, isRefusedConflict } from './insert.ts'
import { MYSQL_LOCKS } from './locks.ts'
import { isSinglePrecision } from './types.ts'

const RECORDS_AN_INSERT = 100
const PARAMETERS_AN_INSERT = 30_000

const INTEGER_BITS: Record<string, number> = { tinyint: 8, smallint: 16, mediumint: 24 }

/** The server does not report a key that it makes by `uuid()`. */
function newKey({ info }: Column): unknown {
  const made = info.defaultSql?.toLowerCase().replace(/[\s()]/g, '')
  if (made === 'uuid') return randomUUID()
  return made?.startsWith('uuid_to_binuuid') ? randomBytes(16) : undefined
}

const writesOf = (product: 'mysql' | 'mariadb'): WriteDialect => ({
  insert: insertStatement,
  update: (db, parts) => updateStatement(db, parts, product),
  delete: (db, parts) => deleteStatement(db, parts, product),
  isAmongOwnRows,
  isRefusedConflict,
  // The row after an owner's last link is another owner's, and waiting for it can deadlock.
  withoutRangeScan: (test) => sql`(${test}) is true`,
  hasExcept: false,
  // MariaDB would add a parameter to a DECIMAL or a BIGINT as a double.
  add: (value, amount, { info }) =>
    info.kind === 'float'
      ? sql`${value} + ${amount}`
      : sql`${value} + cast(${amount} as decimal(65, ${sql.lit(info.kind === 'decimal' ? (info.scale ?? 0) : 0)}))`,
  integerBits: ({ info }) => INTEGER_BITS[info.sqlType.replace(/\W.*/, '')] ?? 32,
  // A table without transactions may number its rows anew for each value of another column.
  recordsAnInsert: (columns, { info }) =>
    info.isTransactional === false ? 1 : Math.min(RECORDS_AN_INSERT, Math.floor(PARAMETERS_AN_INSERT / columns)),
  omittedValue(column) {
    const { info } = column
    if (product === 'mariadb' || info.generated) return undefined
    if (info.autoIncrement) return 'insertId'
    // The catalog shows only six digits of a FLOAT.
    if (info.defaultSql !== null) return isSinglePrecision(column) ? undefined : 'default'
    // An enum that is NOT NULL gets its first value.
    return info.nullable ? 'null' : undefined
  },
  withoutReturning: {
    kinds: product === 'mariadb' ? ['update', 'delete'] : ['insert', 'update', 'delete'],
    insertedId: (place) => sql`last_insert_id() + ${sql.lit(place)} * @@auto_increment_increment`,
    newKey,
  },
  countsSkippedRows: () => false,
  inConflictOrder: (rows, key) => rows.orderBy(key),
  locks: MYSQL_LOCKS,
})

export const writes: Record<'mysql' | 'mariadb', WriteDialect> = {
  mysql: writesOf('mysql'),
  mariadb: writesOf('mariadb'),
}
