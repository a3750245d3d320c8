import { StatementInvalid } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { Sql } from '../../query/query.ts'
import { combine, compilable, type Predicate } from '../kysely.ts'
import { columnNames } from '../standard-writes.ts'
import type { Builder, InsertParts, OnConflict } from '../write-dialect.ts'

// INSERT IGNORE would also hide bad foreign keys and cut long values, so every conflict is left to ON DUPLICATE KEY
// UPDATE. That fires for any unique index. Its first assignment therefore fails the statement if the stored row is not
// one that the write may take:
//
//     on duplicate key update n = if(if(email = values(email), 1, (select 1 union all select 2)), values(n), values(n)), …

const FAILURE = '(select 1 union all select 2)'
const SUBQUERY_GAVE_SEVERAL_ROWS = '1242'

export const isRefusedConflict = (error: unknown): boolean =>
  error instanceof StatementInvalid && error.code === SUBQUERY_GAVE_SEVERAL_ROWS

const listOf = (names: readonly string[]): Sql => sql.join(names.map((name) => sql.id(name)))

function onDuplicateKey({ table, columns }: InsertParts, conflict: OnConflict): Sql {
  const { uniqueBy, overwrite = [], values = [], where } = conflict
  const stored = (name: string): Sql => sql.id(table.alias, name)
  const given = (name: string): Sql => sql`values(${stored(name)})`
  const tests = columnNames(uniqueBy).map((name): Predicate => sql`${stored(name)} = ${given(name)}`)
  if (where) tests.push(where)
  const assignments = [...columnNames(overwrite).map((name): [string, Sql] => [name, given(name)]), ...values]
  const [anyColumn] = columnNames(columns)
  // No column may be assigned twice: once a TEXT or JSON column is set, its `values()` reads from the stored value.
  const [first, value] = assignments[0] ?? [anyColumn, stored(anyColumn)]
  const guard = sql`if(${combine('and', tests)}, 1, ${sql.raw(FAILURE)})`
  assignments[0] = [first, tests.length > 0 ? sql`if(${guard}, ${value}, ${value})` : value]
  return sql` on duplicate key update ${sql.join(assignments.map(([name, value]) => sql`${stored(name)} = ${value}`))}`
}

export function insertStatement(db: Builder, parts: InsertParts): Compilable {
  const { table, columns, rows, onConflict, returning } = parts
  const source = 'length' in rows ? sql`values ${sql.join(rows.map((row) => sql`(${sql.join(row)})`))}` : rows
  const conflict = onConflict && columns.length > 0 ? onDuplicateKey(parts, onConflict) : sql``
  const returned = returning.length > 0 ? sql` returning ${listOf(columnNames(returning))}` : sql``
  return compilable(
    db,
    sql`insert into ${sql.table(table.sqlName)} (${listOf(columnNames(columns))}) ${source}${conflict}${returned}`,
  )
}
