import { splitAtCommas, type Token, tokenize } from './sql-tokens.ts'

// Writing MySQL's names and values, and reading them back from the SQL that the server prints.

export const quote = (name: string): string => `\`${name.replaceAll('`', '``')}\``
export const quoteAll = (names: readonly string[]): string => names.map(quote).join(', ')
export const unquote = (sql: string): string => (sql.startsWith('`') ? sql.slice(1, -1).replaceAll('``', '`') : sql)

/** `database.table` is a table in another database. Any other name is used whole. */
export const isQualified = (table: string): boolean => table.split('.').length === 2
export const quoteTable = (name: string): string =>
  isQualified(name) ? name.split('.').map(quote).join('.') : quote(name)

/** The names of columns, indexes and constraints mean the same in any case. */
export const sameName = (one: string, other: string): boolean => one.toLowerCase() === other.toLowerCase()

export function literal(stored: unknown): string {
  if (stored === null) return 'NULL'
  if (Buffer.isBuffer(stored)) return `x'${stored.toString('hex')}'`
  if (typeof stored === 'boolean') return stored ? '1' : '0'
  if (typeof stored === 'bigint' || Number.isFinite(stored)) return `${stored}`
  return `'${`${stored}`.replaceAll('\\', '\\\\').replaceAll("'", "''").replaceAll('\0', '\\0')}'`
}

const ESCAPES: Partial<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
}

/** The text that a string literal stands for, or undefined if the SQL is anything else. */
export function textOf(sql: string): string | undefined {
  const [token, ...others] = tokenize(sql)
  if (others.length > 0 || !token?.text.startsWith("'")) return undefined
  return token.text.slice(1, -1).replace(/\\(.)|''/gs, (_, escaped = "'") => ESCAPES[escaped] ?? escaped)
}

export const isConstant = (sql: string): boolean =>
  textOf(sql) !== undefined || /^([-+]?[\d.]+(e[-+]?\d+)?|0x[\da-f]+|[xb]'[\da-f]*'|true|false)$/i.test(sql)

/** Makes it safe to append to a user's SQL, whose trailing comment would otherwise swallow the rest of the line. */
export const endLineComment = (sql: string): string => (/--|#/.test(sql) ? `${sql}\n` : sql)
export const parenthesize = (sql: string): string => `(${endLineComment(sql)})`

const endOf = ({ start, text }: Token): number => start + text.length
const spanOf = (sql: string, tokens: readonly Token[]): string =>
  sql.slice(tokens[0].start, endOf(tokens[tokens.length - 1]))

/** Splits SQL at the commas that are outside parentheses. */
export const splitList = (sql: string): string[] =>
  splitAtCommas(tokenize(sql)).flatMap((tokens) => (tokens.length > 0 ? spanOf(sql, tokens) : []))

/** Splits SQL at the spaces that are outside parentheses: `decimal(8, 2)`, `DEFAULT` and `-1.5` are three terms. */
export function splitTerms(sql: string): string[] {
  const terms: Token[][] = []
  let [depth, end] = [0, -1]
  for (const token of tokenize(sql)) {
    if (depth === 0 && token.start !== end) terms.push([])
    terms[terms.length - 1].push(token)
    depth += token.text === '(' ? 1 : token.text === ')' ? -1 : 0
    end = endOf(token)
  }
  return terms.map((tokens) => spanOf(sql, tokens))
}

/** What comes before the first pair of parentheses, what is inside it, and what follows. */
export function splitAtParentheses(sql: string): { before: string; inside: string; after: string } {
  let [depth, open] = [0, 0]
  for (const { text, start } of tokenize(sql)) {
    if (text === '(' && depth++ === 0) open = start
    if (text === ')' && --depth === 0)
      return { before: sql.slice(0, open), inside: sql.slice(open + 1, start), after: sql.slice(start + 1) }
  }
  return { before: sql, inside: '', after: '' }
}

function withoutParentheses(sql: string): string {
  const { before, inside, after } = splitAtParentheses(sql)
  return before === '' && after === '' && sql !== '' ? withoutParentheses(inside) : sql
}

/** Rewrites the tokens for which `replace` returns text, and leaves all else as it is. */
export function replaceTokens(
  sql: string,
  replace: (tokens: readonly Token[], at: number) => string | undefined,
): string {
  let [result, end] = ['', 0]
  tokenize(sql).forEach((token, at, tokens) => {
    result += sql.slice(end, token.start) + (replace(tokens, at) ?? token.text)
    end = endOf(token)
  })
  return result + sql.slice(end)
}

/**
 * An expression that the server printed, as a person would write it. MySQL puts a character set before each string, and
 * changes that whenever it rebuilds the table. It stays only where a collation of that character set follows.
 */
export function readExpression(sql: string): string {
  return replaceTokens(withoutParentheses(sql), (tokens, at) => {
    const isCharset = /^_(?!binary)\w+$/.test(tokens[at].text) && tokens[at + 1]?.text.startsWith("'")
    const text = textOf(tokens[at].text)
    if (isCharset && tokens[at + 2]?.word === 'collate' && tokens[at].text !== '_utf8mb4') return undefined
    return isCharset ? '' : text === undefined ? undefined : literal(text)
  })
}

// The server prints every column of an expression in backticks.
const isColumn = ({ text }: Token, column: string): boolean => sameName(text, quote(column))

export const mentions = (printed: string | undefined, column: string): boolean =>
  tokenize(printed ?? '').some((token) => isColumn(token, column))

export const withColumnRenamed = (printed: string, column: string, to: string): string =>
  replaceTokens(printed, (tokens, at) => (isColumn(tokens[at], column) ? quote(to) : undefined))
