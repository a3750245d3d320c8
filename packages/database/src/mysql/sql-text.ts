import type { Isolation } from '../driver/driver.ts'

export const quote = (name: string): string => `\`${name.replaceAll('`', '``')}\``

/** Joinery's sessions never have the mode NO_BACKSLASH_ESCAPES, under which this would store each backslash twice. */
export const quoteText = (text: string): string => `'${text.replace(/['\\]/g, '$&$&')}'`

export const beginSql = (isolation: Isolation | undefined): string =>
  isolation ? `set transaction isolation level ${isolation}; begin` : 'begin'

const inQuotes = (mark: string): string => String.raw`${mark}[^${mark}\\]*(?:\\[\s\S][^${mark}\\]*)*${mark}`

// Two dashes begin a comment only before a space or a control character. The server runs what is inside `/*! … */`, so
// only the opening of such a comment is matched, and its end.
const NOT_CODE = [
  inQuotes("'"),
  inQuotes('"'),
  '`[^`]*`',
  String.raw`(?:#|--(?![!-~\u0080-\uffff]))[^\n]*`,
  String.raw`/\*M?!\d*|/\*[\s\S]*?\*/|\*/(?!\*)`,
].join('|')
const QUOTED = new RegExp(NOT_CODE, 'g')
const QUOTED_OR_PARAMETER = new RegExp(`${NOT_CODE}|\\?`, 'g')

/** Replaces each `?` that is outside quotes and comments. */
export function replaceParameters(sql: string, replacement: (index: number) => string): string {
  let index = 0
  return sql.replace(QUOTED_OR_PARAMETER, (part) => (part === '?' ? replacement(index++) : part))
}

const ROUTINE =
  /^\s*(?:(?:create|alter)\b[^(]*?(?:\(\s*\)[^(]*?)?\b(?:trigger|procedure|function|event)\b|begin\s+not\s+atomic\b)/
// A block ends with END and perhaps its own word. IF, LOOP and their like are not counted, since a function may be
// called IF; a semicolon in one of those is inside a BEGIN in all but the rarest routine.
const BLOCK_WORDS = /(?<![\w.@])(?:begin|case|end(?:\s+(?:if|loop|while|repeat|for|case))?)\b/g

function depthChange(blanked: string): number {
  let change = 0
  for (const [word] of blanked.matchAll(BLOCK_WORDS)) {
    if (!word.startsWith('end')) change++
    else if (word === 'end' || word.endsWith('case')) change--
  }
  return change
}

/** Each statement of `sql`, as written, and in lower case with spaces in place of its comments and quoted text. */
function split(sql: string): { text: string; blanked: string }[] {
  const blanked = sql
    .replace(QUOTED, (part) => ' '.repeat(part.length))
    .replace(/[A-Z]+/g, (word) => word.toLowerCase())
  const statements: { text: string; blanked: string }[] = []
  let [start, end, depth, inRoutine] = [0, -1, 0, false]
  for (const part of blanked.split(';')) {
    if (start > end) inRoutine = ROUTINE.test(part)
    end += part.length + 1
    if (inRoutine) depth += depthChange(part)
    if (depth > 0 && end < blanked.length) continue
    statements.push({ text: sql.slice(start, end).trim(), blanked: blanked.slice(start, end).trim() })
    start = end + 1
    depth = 0
  }
  return statements.filter(({ blanked }) => blanked !== '')
}

/** The statements of a script, as written. The body of a trigger or a routine stays whole. */
export const splitScript = (sql: string): string[] => split(sql).map(({ text }) => text)

export const normalizeStatements = (sql: string): string[] =>
  split(replaceParameters(sql, (index) => `$${index + 1}`)).map(({ blanked }) => blanked)

const COMMITS_IMPLICITLY = new RegExp(
  String.raw`^(?:set\s+statement\b[\s\S]*?\bfor\s+)?(?:${[
    String.raw`(?:create|drop)(?!\s+(?:or\s+replace\s+)?(?:temporary|prepare)\b)`,
    'alter|rename|truncate|grant|revoke|lock|flush|optimize|repair|check|reset|install|uninstall|xa',
    String.raw`analyze\s+(?:\w+\s+)?tables?|cache\s+index|load\s+index|set\s+password`,
  ].join('|')})\b`,
)

/** Whether the server commits an open transaction before it runs a statement from `normalizeStatements`. */
export const commitsImplicitly = (statement: string): boolean => COMMITS_IMPLICITLY.test(statement)
