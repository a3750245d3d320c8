import { InvalidArgument } from '@joinery/database'
import { kindOf } from '../ddl/literals.ts'
import type { ColumnDescription } from '../vocabulary/descriptions.ts'
import type { ColumnDefault } from '../vocabulary/options.ts'

/** A constant without the cast that a database adds when it prints it. */
export const withoutCast = (sql: string): string =>
  sql.replace(/^('(?:[^']|'')*')::[\w ."]+(?:\[\])?$/s, '$1').replace(/^'(-\d+(?:\.\d+)?)'$/, '$1')

function candidates(column: ColumnDescription, sql: string): ColumnDefault[] {
  const text = /^'(.*)'$/s.exec(sql)?.[1].replaceAll("''", "'")
  const kind = kindOf(column.type)
  if (column.array) return [[]]
  if (kind === 'json') return [{}, []]
  if (kind === 'boolean') return [true, false]
  if (kind === 'integer' || kind === 'float') return [Number(sql)]
  if (kind === 'decimal') return [text ?? sql]
  return text === undefined || kind === 'binary' ? [] : [text]
}

/** The plain value that `write` turns into the column's default, if there is one. */
export function plainDefault(column: ColumnDescription, write: (value: ColumnDefault) => string): unknown {
  if (column.default === null) return undefined
  const sql = withoutCast(column.default)
  return candidates(column, sql).find((value) => {
    try {
      return write(value) === sql
    } catch (error) {
      if (error instanceof InvalidArgument) return false
      throw error
    }
  })
}
