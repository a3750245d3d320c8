// Reads the shape of a module without running it, or needing a compiler.
import jsTokens from 'js-tokens'

export interface Outline {
  readonly text: string
  /** The text with its comments and the insides of its literals blanked, so that each offset is the same in both. */
  readonly code: string
  readonly classes: readonly ClassOutline[]
}

export interface ClassOutline {
  readonly name: string
  /** The class that it extends, if that is a plain name. */
  readonly parent: string | undefined
  readonly exported: 'by name' | 'by default' | undefined
  /** The offsets of the class's braces. Undefined if the file's brackets are unbalanced. */
  readonly body: Span | undefined
  /** The offsets of the parentheses of its `@model(…)`. */
  readonly options: Span | undefined
}

export type Span = readonly [open: number, close: number]

export const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`

/** A pattern for a name as a whole word. */
export const wholeWordPattern = (name: string): string =>
  String.raw`(?<![\p{ID_Continue}$])${name.replaceAll('$', '\\$')}(?![\p{ID_Continue}$])`

function blankCommentsAndLiterals(text: string): string {
  const blank = (part: string): string => part.replace(/[^\r\n]/g, ' ')
  return Array.from(jsTokens(text), ({ type, value }) => {
    if (type.endsWith('Comment')) return blank(value)
    const isLiteral = /String|Template|RegularExpression/.test(type) && value.length > 1
    const mark = type === 'StringLiteral' ? value[0] : '`'
    return isLiteral ? mark + blank(value.slice(2)) + mark : value
  }).join('')
}

/** The offset of the bracket that closes the one at `open`. */
export function findClosingBracket(code: string, open: number): number | undefined {
  const awaited: string[] = []
  for (let at = open; at < code.length; at++) {
    const kind = '([{'.indexOf(code[at])
    if (kind >= 0) awaited.push(')]}'[kind])
    else if (')]}'.includes(code[at]) && awaited.pop() !== code[at]) return undefined
    if (awaited.length === 0) return at
  }
  return undefined
}

function spanAt(code: string, open: number): Span | undefined {
  const close = findClosingBracket(code, open)
  return close === undefined ? undefined : [open, close]
}

/** Blanks everything inside brackets, and keeps every offset. */
export function blankInsideBrackets(code: string): string {
  let depth = 0
  return code.replace(/./gs, (character) => {
    if (')]}'.includes(character)) depth--
    const shown = depth > 0 ? ' ' : character
    if ('([{'.includes(character)) depth++
    return shown
  })
}

export function outlineOf(text: string): Outline {
  const code = blankCommentsAndLiterals(text)
  const top = blankInsideBrackets(code)
  const isBalanced = findClosingBracket(`(${code})`, 0) === code.length + 1
  // Before `class` stand its modifiers and decorators, in any order. A brace between < and > belongs to a type.
  const head = String.raw`((?:(?:\b(?:export|default|abstract)\b|@[\w$.]+\s*(?:\(\s*\))?)\s*)*)\bclass\s+(${NAME})(?:<[^<>]*(?:<[^<>]*>[^<>]*)*>|[^{<])*\{`
  const classes = [...top.matchAll(new RegExp(head, 'gu'))].map(
    ({ 0: all, 1: before, 2: name, index }): ClassOutline => {
      const decorator = /[@.]model\s*\(/.exec(before)
      const isListed = new RegExp(String.raw`\bexport\s*\{[^}]*${wholeWordPattern(name)}\s*[,}]`, 'u').test(code)
      const isDefault = new RegExp(String.raw`\bexport\s+default\s+${wholeWordPattern(name)}`, 'u').test(code)
      const byName = isListed || /\bexport\b(?!\s+default)/.test(before)
      return {
        name,
        parent: new RegExp(String.raw`\bextends\s+(${NAME})\s*(?:<.*>\s*)?(?:implements\b.*)?\{$`, 'su').exec(all)?.[1],
        exported: byName ? 'by name' : isDefault || /\bdefault\b/.test(before) ? 'by default' : undefined,
        body: isBalanced ? spanAt(code, index + all.length - 1) : undefined,
        options: decorator ? spanAt(code, index + decorator.index + decorator[0].length - 1) : undefined,
      }
    },
  )
  return { text, code, classes }
}

export interface DecoratedProperty {
  readonly decorator: string
  readonly property: string
  /** The offsets of the decorator's parentheses. */
  readonly options: Span
}

/** The decorators of a class's members, each with the member's name. */
export function decoratedProperties({ code }: Outline, { body }: ClassOutline): DecoratedProperty[] {
  if (!body) return []
  const start = body[0] + 1
  const members = blankInsideBrackets(code.slice(start, body[1]))
  const decorator = String.raw`@(?:[\w$]+\.)*([\w$]+)\s*(?:<[^()]*>\s*)?\(`
  const between = String.raw`\s*\)\s*(?:@[^(]*\(\s*\)\s*|(?:public|protected|private|readonly|declare|override)\s+)*`
  // The name is in a lookahead, so that the member's next decorator is matched too.
  return [...members.matchAll(new RegExp(`${decorator}(?=${between}(${NAME}))`, 'gu'))].flatMap((match) => {
    const options = spanAt(code, start + match.index + match[0].length - 1)
    return options ? { decorator: match[1], property: match[2], options } : []
  })
}

/**
 * Reads a string option of a decorator. Returns undefined if it is absent, and null if only running the code would
 * tell.
 */
export function textOption({ text, code }: Outline, [open, close]: Span, key: string): string | null | undefined {
  const inside = code.slice(open + 1, close)
  if (inside.trim() === '') return undefined
  if (!/^\s*\{/.test(inside)) return null
  const start = open + 1 + inside.indexOf('{') + 1
  const entries = blankInsideBrackets(code.slice(start, findClosingBracket(code, start - 1)))
  if (/\.\.\.|(^|,)\s*['"[]/.test(entries)) return null
  const found = new RegExp(String.raw`(?:^|,)\s*${key}\s*(?::\s*(['"] *['"])\s*(?=,|$)|(?=[:,]|$))`, 'd').exec(entries)
  if (!found) return undefined
  const [from, to] = found.indices?.[1] ?? []
  const value = from === undefined || to === undefined ? null : text.slice(start + from + 1, start + to - 1)
  return value?.includes('\\') ? null : value
}
