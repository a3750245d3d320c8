// No pragma lists a table's checks, or the columns in an index of an expression, so they are read from the CREATE text.
import type { ConstraintInfo } from '../values/catalog-types.ts'

const TOKEN =
  /--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+|\S/g

interface Token {
  readonly text: string
  readonly index: number
}

const tokenize = (sql: string): Token[] =>
  [...sql.matchAll(TOKEN)].flatMap(({ 0: text, index }) => (/^(?:--|\/\*)/.test(text) ? [] : [{ text, index }]))

function unquote(text: string): string {
  const [mark] = text
  if (mark === '[') return text.slice(1, -1)
  return `'"\``.includes(mark) ? text.slice(1, -1).replaceAll(mark + mark, mark) : text
}

/** The position of the parenthesis that closes the one at `open`. */
function closing(tokens: readonly Token[], open: number): number {
  let depth = 0
  for (let at = open; at < tokens.length; at++) {
    if (tokens[at].text === '(') depth++
    else if (tokens[at].text === ')' && --depth === 0) return at
  }
  return tokens.length - 1
}

/** The columns that are named between the parenthesis at `open` and its partner. A text or a function is no column. */
function columnsInside(tokens: readonly Token[], open: number, columns: readonly string[]): string[] {
  const names = tokens
    .slice(open, closing(tokens, open))
    .filter(({ text }, at, inside) => !text.startsWith("'") && inside[at + 1]?.text !== '(')
    .map(({ text }) => unquote(text).toLowerCase())
  return [...new Set(names.flatMap((name) => columns.filter((column) => column.toLowerCase() === name)))]
}

export function readChecks(createTable: string, columns: readonly string[]): ConstraintInfo[] {
  if (!/check/i.test(createTable)) return []
  const tokens = tokenize(createTable)
  const is = (at: number, word: string): boolean => tokens[at]?.text.toLowerCase() === word
  return tokens.flatMap((_, at) => {
    if (!is(at, 'check') || !is(at + 1, '(')) return []
    // SQLite calls a check without a name by its expression, or by the first word of that if the word is quoted.
    const expression = createTable.slice(tokens[at + 1].index + 1, tokens[closing(tokens, at + 1)].index).trim()
    const unnamed = /^['"`[]/.test(expression) ? unquote(tokens[at + 2].text) : expression
    const name = is(at - 2, 'constraint') ? unquote(tokens[at - 1].text) : unnamed
    return { name, columns: columnsInside(tokens, at + 1, columns) }
  })
}

export function readIndex(name: string, createIndex: string, columns: readonly string[]): ConstraintInfo {
  const tokens = tokenize(createIndex)
  const open = tokens.findIndex(({ text }) => text === '(')
  return { name, columns: columnsInside(tokens, open, columns) }
}
