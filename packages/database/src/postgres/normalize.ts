import { splitStatements } from '../basics/sql-text.ts'

const LETTER = 'a-zA-Z_\\u0080-\\uffff'
const STARTS_WORD = `(?<![${LETTER}\\d$])`
const ESCAPED = String.raw`'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'`
const QUOTED = new RegExp(
  [
    String.raw`--[^\n\r]*|/\*|'[^']*'|"[^"]*"`,
    // A string literal continues in the next line's quotes, with the same escapes.
    String.raw`${STARTS_WORD}[eE]${ESCAPED}(?:(?:[ \t]*(?:--[^\n\r]*)?[\n\r])+[ \t]*${ESCAPED})*`,
    String.raw`${STARTS_WORD}(\$(?:[${LETTER}][${LETTER}\d]*)?\$)[\s\S]*?\1`,
  ].join('|'),
  'g',
)
const ROUTINE = /^create\s+(?:or\s+replace\s+)?(?:function|procedure)\b[\s\S]*\bbegin\s+atomic\b(?!\s+end$)/

// PostgreSQL's block comments nest, which a regular expression cannot follow.
function endOfComment(sql: string, start: number): number {
  const mark = /\/\*|\*\//g
  mark.lastIndex = start
  for (let depth = 0, found = mark.exec(sql); found; found = mark.exec(sql)) {
    depth += found[0] === '/*' ? 1 : -1
    if (depth === 0) return mark.lastIndex
  }
  return sql.length
}

export function normalizeStatements(sql: string): string[] {
  let blanked = ''
  let done = 0
  QUOTED.lastIndex = 0
  for (let found = QUOTED.exec(sql); found; found = QUOTED.exec(sql)) {
    blanked += `${sql.slice(done, found.index)} `
    if (found[0] === '/*') QUOTED.lastIndex = endOfComment(sql, found.index)
    done = QUOTED.lastIndex
  }
  return splitStatements(blanked + sql.slice(done), ROUTINE)
}
