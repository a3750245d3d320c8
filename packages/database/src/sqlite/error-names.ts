import { quote } from '../basics/sql-text.ts'
import type { ErrorNames } from '../driver/statement-errors.ts'

/** Reads `table.a, table.b`. SQLite quotes nothing there, so where a name has a dot, the statement must tell. */
function qualifiedColumns(list: string, sql: string): ErrorNames {
  const readings = [...list.matchAll(/\./g)].map(({ index }) => {
    const table = list.slice(0, index)
    return { table, columns: list.slice(index + 1).split(`, ${table}.`) }
  })
  if (readings[0]?.columns.every((column) => !column.includes('.'))) return readings[0]
  const named = readings.filter(({ table }) => sql.includes(quote(table)))
  return named.length === 1 ? named[0] : {}
}

/** The code decides, because a trigger's RAISE may give any message. SQLite's own messages hold no values. */
export function namesIn(code: string, message: string, sql: string): ErrorNames {
  const subject = /^[A-Z ]+ constraint failed: (.*)$/s.exec(message)?.[1] ?? ''
  switch (code) {
    case 'SQLITE_CONSTRAINT_UNIQUE': {
      // Only an index of an expression is reported by its name.
      const index = /^index '(.*)'$/s.exec(subject)?.[1]
      return index === undefined ? qualifiedColumns(subject, sql) : { constraint: index.replaceAll("''", "'") }
    }
    case 'SQLITE_CONSTRAINT_PRIMARYKEY':
    case 'SQLITE_CONSTRAINT_ROWID':
    case 'SQLITE_CONSTRAINT_NOTNULL':
      return qualifiedColumns(subject, sql)
    case 'SQLITE_CONSTRAINT_CHECK':
      return { constraint: subject || undefined }
    case 'SQLITE_CONSTRAINT_DATATYPE':
      return qualifiedColumns(/^cannot store \w+ value in \w+ column (.*)$/s.exec(message)?.[1] ?? '', sql)
    default:
      return {}
  }
}
