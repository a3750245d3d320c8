import { quote } from '@joinery/database'
import type { Deferrable, ForeignKeyAction } from '../vocabulary/options.ts'
import type { NewCheck, NewForeignKey, NewTable, NewUnique } from './adapter.ts'

// Standard SQL, for the adapters that accept it. Shared code must ask the adapter for anything that quotes or casts.

export { quote }
export const quoteAll = (names: readonly string[]): string => names.map(quote).join(', ')
export const castToText = (sql: string): string => `cast(${sql} as text)`
export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`

/**
 * Makes it safe to append to a user's SQL, whose trailing `--` comment would otherwise swallow the rest of the line.
 */
export const endLineComment = (sql: string): string => (sql.includes('--') ? `${sql}\n` : sql)
export const parenthesize = (sql: string): string => `(${endLineComment(sql)})`

/** Joins pieces of SQL with spaces, and skips those that are empty or false. */
export const joinSql = (...pieces: (string | false | null | undefined)[]): string => pieces.filter(Boolean).join(' ')

/** `(8,2)`, `(8)` or nothing. */
export function typeModifiers(...numbers: (number | null | undefined)[]): string {
  const given = numbers.filter((number) => number != null)
  return given.length > 0 ? `(${given.join(',')})` : ''
}

export const ACTIONS: Record<ForeignKeyAction, string> = {
  cascade: 'CASCADE',
  nullify: 'SET NULL',
  restrict: 'RESTRICT',
  setDefault: 'SET DEFAULT',
}

export const deferralSql = ({ deferrable }: { deferrable: Deferrable }): string | false =>
  deferrable && `DEFERRABLE INITIALLY ${deferrable.toUpperCase()}`

export function uniqueSql(unique: NewUnique): string {
  const subject = unique.usingIndex
    ? `USING INDEX ${quote(unique.usingIndex)}`
    : joinSql(unique.nullsNotDistinct && 'NULLS NOT DISTINCT', `(${quoteAll(unique.columns)})`)
  return joinSql(`CONSTRAINT ${quote(unique.name)} UNIQUE`, subject, deferralSql(unique))
}

export function foreignKeySql(key: NewForeignKey, quoteTable: (name: string) => string): string {
  return joinSql(
    `CONSTRAINT ${quote(key.name)} FOREIGN KEY (${quoteAll(key.columns)})`,
    `REFERENCES ${quoteTable(key.toTable)} (${quoteAll(key.toColumns)})`,
    key.onDelete && `ON DELETE ${ACTIONS[key.onDelete]}`,
    key.onUpdate && `ON UPDATE ${ACTIONS[key.onUpdate]}`,
    deferralSql(key),
  )
}

export const checkSql = (check: NewCheck): string =>
  `CONSTRAINT ${quote(check.name)} CHECK ${parenthesize(check.expression)}`

/** `columns` and `query` are already SQL. */
export function createTableSql(
  table: NewTable,
  {
    columns,
    query,
    quoteTable,
  }: { columns: string[]; query: string | undefined; quoteTable: (name: string) => string },
): string {
  const items = [
    ...columns,
    ...(table.compositeKey.length > 0 ? [`PRIMARY KEY (${quoteAll(table.compositeKey)})`] : []),
    ...table.foreignKeys.map((key) => foreignKeySql(key, quoteTable)),
    ...table.checks.map(checkSql),
    ...table.uniques.map(uniqueSql),
  ]
  return joinSql(
    'CREATE',
    table.temporary && 'TEMPORARY',
    `TABLE ${quoteTable(table.name)}`,
    query === undefined && `(${items.join(', ')})`,
    table.options && endLineComment(table.options),
    query !== undefined && `AS ${query}`,
  )
}
