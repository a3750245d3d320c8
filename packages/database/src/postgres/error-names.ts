import type { ErrorNames } from '../driver/statement-errors.ts'

/** The fields of the server's error, which are the same in every language, and its translated `detail`. */
export interface ErrorFields {
  code?: string
  detail?: string
  table?: string
  column?: string
  constraint?: string
}

const NAME = '[a-z_][a-z0-9_$]*|"(?:[^"]|"")+"'
// In every language, the first parenthesis opens `(names)=(values)`. An expression among the names does not match.
const INDEX_KEY = new RegExp(`^[^(]*\\(((?:${NAME})(?:, (?:${NAME}))*)\\)=\\(`)
// A foreign key's names are not quoted. After a delete they are the other table's, and only the wording tells that.
const FOREIGN_KEY = /^Key \((.+?)\)=\(/s
const POINTS_AT_NOTHING = 'insert or update on table "'

const unquote = (name: string): string => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name)

function columnsIn({ code, column, detail = '', message }: ErrorFields & Error): string[] | undefined {
  if (column !== undefined) return [column]
  if (code === '23505' || code === '23P01')
    return INDEX_KEY.exec(detail)?.[1].match(new RegExp(NAME, 'g'))?.map(unquote)
  if (code === '23503' && message.startsWith(POINTS_AT_NOTHING)) return FOREIGN_KEY.exec(detail)?.[1].split(', ')
  return undefined
}

export const namesIn = (error: ErrorFields & Error): ErrorNames => ({
  table: error.table,
  constraint: error.constraint,
  columns: columnsIn(error),
})
