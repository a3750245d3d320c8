import type { ServerInfo } from '../driver/driver.ts'
import type { ErrorNames } from '../driver/statement-errors.ts'

// Joinery's sessions always have English messages. Where a message holds a value, the value comes before the names, so
// these patterns take the last place at which names could begin.
const NAME = '`(?:[^`]|``)+`(?!`)'
const DUPLICATE = /^Duplicate entry '.*' for key '(.*)'$/s
// The server cuts this message short, so long names may leave only the first parts.
const FOREIGN_KEY = new RegExp(
  `^[^(]*\\(${NAME}\\.(${NAME})(?:, CONSTRAINT (${NAME})(?: FOREIGN KEY \\((${NAME}(?:, ${NAME})*)\\))?)?`,
)
const NOT_NULL = /^(?:Column|Field) '(.*)' (?:cannot be null|doesn't have a default value)$/s
const MYSQL_CHECK = /^Check constraint '(.*)' is violated\.$/s
const MARIADB_CHECK = new RegExp(`^CONSTRAINT (${NAME}) failed for ${NAME}\\.(${NAME})$`)
const COLUMN = /^.* for column '(.*)' at row \d+$/s
const QUALIFIED_COLUMN = new RegExp(`^.* for column ${NAME}\\.(${NAME})\\.(${NAME}) at row \\d+$`, 's')
const JSON_COLUMN = /^.* in value for column '([^.]*)\.(.*)'\.$/s

const unquote = (name: string): string => name.slice(1, -1).replaceAll('``', '`')
const unquoted = (match: RegExpExecArray | null): string[] => match?.slice(1).filter(Boolean).map(unquote) ?? []
const listOf = (column: string | undefined): string[] | undefined => (column === undefined ? undefined : [column])

function duplicateNames(message: string, product: ServerInfo['product']): ErrorNames {
  const key = DUPLICATE.exec(message)?.[1]
  // MySQL puts the table before the index, and MariaDB does not.
  const dot = product === 'mysql' && key ? key.indexOf('.') : -1
  return { table: dot < 0 ? undefined : key?.slice(0, dot), constraint: key?.slice(dot + 1) }
}

function foreignKeyNames(message: string): ErrorNames {
  const [, table, constraint, columns] = FOREIGN_KEY.exec(message) ?? []
  return {
    table: table && unquote(table),
    constraint: constraint && unquote(constraint),
    columns: columns?.match(new RegExp(NAME, 'g'))?.map(unquote),
  }
}

function mariadbCheckNames(message: string): ErrorNames {
  const [constraint, table] = unquoted(MARIADB_CHECK.exec(message))
  // A check that is part of a column's definition is reported as `table.column`.
  const column = constraint?.startsWith(`${table}.`) ? constraint.slice(table.length + 1) : undefined
  return { table, constraint, columns: listOf(column) }
}

function valueNames(message: string): ErrorNames {
  const [table, column = COLUMN.exec(message)?.[1]] = unquoted(QUALIFIED_COLUMN.exec(message))
  return { table, columns: listOf(column) }
}

export function namesIn(errno: number | undefined, message: string, product: ServerInfo['product']): ErrorNames {
  switch (errno) {
    case 1062:
    case 1586:
      return duplicateNames(message, product)
    case 1451:
    case 1452:
      return foreignKeyNames(message)
    case 1048:
    case 1364:
      return { columns: listOf(NOT_NULL.exec(message)?.[1]) }
    case 3819:
      return { constraint: MYSQL_CHECK.exec(message)?.[1] }
    case 4025:
      return mariadbCheckNames(message)
    case 1264:
    case 1265:
    case 1292:
    case 1366:
    case 1406:
      return valueNames(message)
    case 3140: {
      const [, table, column] = JSON_COLUMN.exec(message) ?? []
      return { table, columns: listOf(column) }
    }
    default:
      return {}
  }
}
