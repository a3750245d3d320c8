import { quoteText } from '../ddl/sql-text.ts'
import { keyword, sameName, type Token } from './tokens.ts'

/**
 * Gives single quotes to the double-quoted strings in `expressions`. Older builds of SQLite read "text" as a string
 * wherever no column had that name. The current build still reads such a schema, but refuses to create one.
 */
export function requoteStrings(
  sql: string,
  expressions: readonly (readonly Token[])[],
  columns: readonly string[],
): string {
  const names = [...columns, 'rowid', '_rowid_', 'oid']
  const stringsIn = (tokens: readonly Token[]): Token[] =>
    tokens.flatMap((token, at) => {
      if (sql[token.start] !== '"') return stringsIn(token.children)
      const next: Token | undefined = tokens[at + 1]
      const isName =
        names.some((name) => sameName(name, token.text)) ||
        ['collate', 'as'].includes(keyword(tokens[at - 1])) ||
        next?.kind === 'group' ||
        (next?.kind === 'symbol' && next.text === '.')
      return isName ? [] : [token]
    })
  return expressions
    .flatMap(stringsIn)
    .reduceRight((text, token) => text.slice(0, token.start) + quoteText(token.text) + text.slice(token.end), sql)
}
