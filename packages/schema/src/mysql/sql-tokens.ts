/** A word, a quoted name, a string, a variable or a sign. */
export interface Token {
  /** The text as written. */
  readonly text: string
  /** The text in lower case. A quoted name keeps its backticks, and so is never taken for a keyword. */
  readonly word: string
  readonly start: number
}

// The server runs what is inside a comment that opens with `/*!`, so only the marks of such a comment are skipped.
const SKIPPED = /\s+|--(?=\s|$)[^\n]*|#[^\n]*|\/\*M?!\d*|\/\*[\s\S]*?\*\/|\*\//
const TOKEN =
  /`[^`]*(?:``[^`]*)*`|'[^'\\]*(?:(?:\\.|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\.|"")[^"\\]*)*"|@{0,2}[\w$\x80-\uffff]+|./
const PIECES = new RegExp(`${SKIPPED.source}|(${TOKEN.source})`, 'gs')

export function tokenize(sql: string): Token[] {
  const tokens: Token[] = []
  for (const { 1: text, index } of sql.matchAll(PIECES))
    if (text) tokens.push({ text, word: text.toLowerCase(), start: index })
  return tokens
}

export const nameOf = ({ text }: Token): string =>
  text.startsWith('`') ? text.slice(1, -1).replaceAll('``', '`') : text

/** The first words of a statement, in lower case, for patterns to match. */
export const headOf = (tokens: readonly Token[]): string =>
  tokens
    .slice(0, 16)
    .map(({ word }) => word)
    .join(' ')

/** Splits tokens at the commas that are outside parentheses. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]]
  let depth = 0
  for (const token of tokens) {
    if (token.word === '(') depth++
    else if (token.word === ')') depth--
    if (token.word === ',' && depth === 0) parts.push([])
    else parts[parts.length - 1].push(token)
  }
  return parts
}
