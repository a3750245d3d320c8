import { isPlainObject } from '@joinery/database'
import { IdentifierNode, type OperationNode, RawNode, ValueNode } from 'kysely'
import { isExpression } from '../vocabulary/option-rules.ts'
import { PORTABLE_TYPES, POSTGRES_TYPES } from '../vocabulary/type-names.ts'

// Writes commands as TypeScript: for schema dumps, generated migrations, and the safe alternatives in warnings.

/** Source text that is written out as it is. */
export class Code {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

const escapeCharacter = (character: string): string =>
  ({ '\n': '\\n', '\r': '\\r', '\t': '\\t' })[character] ??
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** Escapes line breaks and control characters, so that the text cannot end a `//` comment. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]/gu, escapeCharacter)

function stringCode(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'"
  return mark + oneLine(text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`)) + mark
}

function templateCode(text: string): string {
  const escaped = text.replace(/[\\`]|\$\{/g, '\\$&').replace(/[^\P{Cc}\n\t]/gu, escapeCharacter)
  return `\`${escaped}\``
}

/** An expression in the `sql` tag. */
export const sqlCode = (text: string): Code => new Code(`sql${templateCode(text)}`)

/** A statement as a string that keeps its lines and its quotes readable. */
export const statementCode = (text: string): Code =>
  new Code(/['\n]/.test(text) ? templateCode(text) : stringCode(text))

export function valueCode(value: unknown): string {
  if (value instanceof Code) return value.text
  if (typeof value === 'string') return stringCode(value)
  if (typeof value === 'bigint') return `${value}n`
  if (value instanceof Date) return `new Date('${value.toISOString()}')`
  if (value instanceof Uint8Array) return `Buffer.from('${Buffer.from(value).toString('hex')}', 'hex')`
  if (isExpression(value)) return `sql\`${insideOfTag(value.toOperationNode())}\``
  if (Array.isArray(value)) return `[${value.map(valueCode).join(', ')}]`
  if (!isPlainObject(value)) return String(value)
  const entries = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${keyCode(key)}: ${valueCode(item)}`)
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}'
}

/** What stands between the backticks of an `sql` tag, with its values as code. */
function insideOfTag({ sqlFragments, parameters }: RawNode): string {
  const parameterCode = (node: OperationNode): string => {
    if (RawNode.is(node)) return insideOfTag(node)
    if (IdentifierNode.is(node)) return `\${${callCode('sql.id', node.name)}}`
    return ValueNode.is(node) ? `\${${valueCode(node.value)}}` : '…'
  }
  return sqlFragments
    .map((text, at) => templateCode(text).slice(1, -1) + (at < parameters.length ? parameterCode(parameters[at]) : ''))
    .join('')
}

function keyCode(key: string): string {
  if (key === '__proto__') return "['__proto__']"
  return /^[a-z_$][\w$]*$/i.test(key) ? key : stringCode(key)
}

/** `m.addIndex('people', 'name')`. Empty options at the end are left out. */
export function callCode(callee: string, ...args: unknown[]): string {
  const texts = args.map(valueCode)
  while (texts.at(-1) === 'undefined' || texts.at(-1) === '{}') texts.pop()
  return `${callee}(${texts.join(', ')})`
}

/** The lines of a call whose last argument is a block of `t` calls. */
export function blockCode(call: string, body: readonly string[]): string[] {
  return body.length === 0 ? [call] : [`${call.slice(0, -1)}, (t) => {`, ...indent(body), '})']
}

// Only an item's first line is indented, so that a multi-line template literal keeps its content.
export const indent = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`)

/** The default export of a migration file whose `change` has these lines. */
export function migrationCode(body: readonly string[]): string {
  return ['export default defineMigration({', '  change(m) {', ...indent(indent(body)), '  },', '})', ''].join('\n')
}

const SHORTHANDS = new Set([...PORTABLE_TYPES, ...POSTGRES_TYPES])

/** `t.string('name')`, or `t.column('code', 'character(3)')` for a type that has no shorthand. */
export function columnCode(name: string, type: string, options: object): string {
  return SHORTHANDS.has(type) ? callCode(`t.${type}`, name, options) : callCode('t.column', name, type, options)
}
