/** A piece of SQL, with its place in the text. Spaces and comments lie between tokens. */
export interface Token {
  readonly kind: 'word' | 'quoted' | 'symbol' | 'group'
  /** A word or symbol as written, or a name or string without its quotes. */
  readonly text: string
  readonly start: number
  readonly end: number
  /** What is inside a pair of parentheses. */
  readonly children: readonly Token[]
}

const GAP = String.raw`[ \t\n\f\r\ufeff]+|--[^\n]*|/\*[^]*?(?:\*/|$)`
const QUOTED = String.raw`[xX]?'[^']*(?:''[^']*)*'|"[^"]*(?:""[^"]*)*"|\x60[^\x60]*(?:\x60\x60[^\x60]*)*\x60|\[[^\]]*\]`
const WORD = String.raw`(?:\d[\d_]*\.?[\d_]*|\.\d+)(?:[eE][+-]?\d+)?\w*|[\w$\x80-\uffff]+`
const TOKEN = new RegExp(`(${GAP})|(${QUOTED})|(${WORD})|[^]`, 'g')

function unquote(text: string): string {
  const [open] = text
  return open === '[' ? text.slice(1, -1) : text.slice(1, -1).replaceAll(open + open, open)
}

/** Splits SQL as SQLite does, with each pair of parentheses as one token. */
export function tokenize(sql: string): Token[] {
  const outer: { start: number; tokens: Token[] }[] = []
  let tokens: Token[] = []
  for (const { 0: text, 1: gap, 2: quoted, 3: word, index: start } of sql.matchAll(TOKEN)) {
    if (gap) continue
    const end = start + text.length
    const opened = text === ')' ? outer.pop() : undefined
    if (text === '(') {
      outer.push({ start, tokens })
      tokens = []
    } else if (opened) {
      opened.tokens.push({ kind: 'group', text: '', start: opened.start, end, children: tokens })
      tokens = opened.tokens
    } else {
      const kind = quoted ? 'quoted' : word ? 'word' : 'symbol'
      tokens.push({ kind, text: quoted ? unquote(text) : text, start, end, children: [] })
    }
  }
  return outer[0]?.tokens ?? tokens
}

/** SQLite ignores the case of ASCII letters in names, and of no others. */
export const foldCase = (name: string): string => name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
export const sameName = (one: string, other: string): boolean => foldCase(one) === foldCase(other)

/** The token as a lower-case keyword, or '' if it is quoted or not a word. */
export const keyword = (token: Token | undefined): string => (token?.kind === 'word' ? foldCase(token.text) : '')
export const isComma = (token: Token | undefined): boolean => token?.kind === 'symbol' && token.text === ','
export const firstGroup = (tokens: readonly Token[]): Token | undefined =>
  tokens.find((token) => token.kind === 'group')

export function splitOnCommas(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [[]]
  for (const token of tokens) {
    if (isComma(token)) items.push([])
    else items[items.length - 1].push(token)
  }
  return items
}

/** The text from the first of the tokens to the last. */
export const textOf = (sql: string, tokens: readonly Token[]): string =>
  tokens.length === 0 ? '' : sql.slice(tokens[0].start, tokens[tokens.length - 1].end)

export const mentions = (tokens: readonly Token[], name: string): boolean =>
  tokens.some((token) => token.text === name || mentions(token.children, name))
