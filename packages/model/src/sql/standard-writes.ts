import type { AnyTables } from '@joinery/database'
import { type Compilable, type InsertQueryBuilder, sql } from 'kysely'
import type { Column } from '../mapping/table.ts'
import { source } from './kysely.ts'
import type { Builder, DeleteParts, InsertParts, UpdateParts } from './write-dialect.ts'

// The statements of a database that has RETURNING and ON CONFLICT, for its dialect to build on.

export interface Returning extends Compilable {
  returning(values: never[]): Compilable
}

export const columnNames = (columns: readonly Column[]): string[] => columns.map(({ info }) => info.name)

export const withReturning = (statement: Returning, columns: readonly Column[]): Compilable =>
  columns.length === 0 ? statement : statement.returning(columnNames(columns).map((name) => sql.id(name) as never))

export function insertStatement(
  db: Builder,
  { table, columns, rows, onConflict }: InsertParts,
): InsertQueryBuilder<AnyTables, string, unknown> {
  const names = columnNames(columns)
  const into = db.insertInto(table.sqlName)
  if (names.length === 0) return into.defaultValues()
  const insert =
    'length' in rows
      ? into.values(rows.map((row) => Object.fromEntries(row.map((value, at) => [names[at], value]))))
      : into.columns(names).expression(rows)
  if (!onConflict) return insert
  const { uniqueBy, overwrite = [], values = [], where } = onConflict
  const set = [...columnNames(overwrite).map((name) => [name, sql.id('excluded', name)]), ...values]
  if (where && set.length === 0) set.push([uniqueBy[0].info.name, sql.id(table.alias, uniqueBy[0].info.name)])
  return insert.onConflict((conflict) => {
    const target = uniqueBy.length > 0 ? conflict.columns(columnNames(uniqueBy)) : conflict
    if (set.length === 0) return target.doNothing()
    const update = target.doUpdateSet(Object.fromEntries(set))
    return where ? update.where(where) : update
  })
}

export function updateStatement(db: Builder, { table, values, from, where }: UpdateParts): Returning {
  const alone = db.updateTable(source(table)).set(Object.fromEntries(values))
  const update = from ? (alone.from(from.rows) as typeof alone) : alone
  return [...where, ...(from?.on ?? [])].reduce((rows, test) => rows.where(test), update)
}

export function deleteStatement(db: Builder, { table, where, locking }: DeleteParts): Returning {
  const tests = locking ? [...where, locking] : where
  return tests.reduce((rows, test) => rows.where(test), db.deleteFrom(source(table)))
}
