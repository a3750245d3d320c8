import { readFileSync } from 'node:fs'
import { importPath } from '../project/import-path.ts'
import type { DeclaredClass } from '../project/models.ts'
import {
  blankInsideBrackets,
  findClosingBracket,
  type Outline,
  outlineOf,
  type Span,
  wholeWordPattern,
} from '../project/outline.ts'
import type { PlannedAssociation } from './model-plan.ts'
import { associationCode, importCode, isImportedAsType } from './model-source.ts'

/** Thrown when there is no safe place to insert code in a file. The message says why. */
export class CannotInsertError extends Error {}

interface Import {
  readonly start: number
  readonly end: number
  /** The blanked text between `import` and `from`. */
  readonly clause: string
  readonly from: string
}

const has = (code: string, pattern: string): boolean => new RegExp(pattern, 'u').test(code)

function importsOf({ text, code }: Outline): Import[] {
  return [...code.matchAll(/\bimport\b([^'"();]*)\bfrom\s*['"]( *)['"];?/dg)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
    clause: match[1],
    from: text.slice(...(match.indices?.[2] ?? [])),
  }))
}

/** Whether the class declares or inherits a member of this name. */
export function hasMember(owner: DeclaredClass, name: string): boolean {
  return [owner, ...owner.ancestors].some(({ outline, body }) => {
    const members = blankInsideBrackets(body ? outline.code.slice(body[0] + 1, body[1]) : '')
    return has(members, String.raw`(?<![@.#])${wholeWordPattern(name)}\s*[!?]?\s*[:=(;]`)
  })
}

/** Adds to a model's class and its imports. Nothing is removed or moved, and what is added follows the file's own style. */
export class ClassEditor {
  readonly #owner: DeclaredClass
  readonly #outline: Outline
  readonly #body: Span
  readonly #options: Span | undefined
  readonly #imports: readonly Import[]
  readonly #modelImport: Import
  readonly #newline: string
  readonly #insertions: [at: number, text: string][] = []

  /** `text` is the file as earlier editors left it. */
  constructor(owner: DeclaredClass, text: string = owner.outline.text) {
    if (!owner.file.endsWith('ts')) throw new CannotInsertError('it is not TypeScript')
    if (!readFileSync(owner.file).equals(Buffer.from(owner.outline.text)))
      throw new CannotInsertError('it is not saved as UTF-8')
    this.#owner = owner
    this.#outline = outlineOf(text)
    const { body, options } = this.#outline.classes.find(({ name }) => name === owner.name) ?? {}
    if (!body) throw new CannotInsertError('its brackets do not pair up')
    this.#body = body
    this.#options = options
    this.#imports = importsOf(this.#outline)
    const modelImport = this.#bindingOf('model')
    if (!modelImport) throw new CannotInsertError('it does not import model by name')
    this.#modelImport = modelImport
    this.#newline = text.includes('\r\n') ? '\r\n' : '\n'
  }

  /** The file with all that was added. */
  get text(): string {
    // Insertions are applied from the end, so that earlier offsets stay valid. Two at one offset keep their order.
    return this.#insertions
      .toReversed()
      .sort(([one], [other]) => other - one)
      .reduce((result, [at, added]) => result.slice(0, at) + added + result.slice(at), this.#outline.text)
  }

  addAssociation(association: PlannedAssociation, target: DeclaredClass): this {
    this.#importFromJoinery(['type Collection', association.kind])
    const binding = this.#bindingOf(target.name)
    const isMissing = target.file !== this.#owner.file && !binding && this.#isFree(target.name)
    const asType = binding
      ? has(binding.clause, String.raw`^\s*type\s|\btype\s+${wholeWordPattern(target.name)}`)
      : isMissing && isImportedAsType(target)
    if (isMissing) this.#addImport(importCode(target, importPath(this.#owner.file, target.file), { asType }))
    // A class that is imported only as a type does not exist at run time, so the association names it as a string.
    const options = asType ? { className: target.model?.name, ...association.options } : association.options
    const [decorator, field] = associationCode({ ...association, options })
    return this.#addMember([this.#quoted(decorator), this.#statement(field)])
  }

  addColumn(property: string, type: string): this {
    this.#importFromJoinery(['column'])
    return this.#addMember([this.#statement(`@column() ${property}!: ${type}`)])
  }

  /** Adds an entry, such as `table: 'people'`, to the class's `@model({ … })`. */
  addModelOption(entry: string): this {
    const { code } = this.#outline
    const [open, close] = this.#options ?? [0, 0]
    const brace = code.indexOf('{', open)
    if (this.#options && code.slice(open + 1, close).trim() === '')
      return this.#insert(open + 1, `{ ${this.#quoted(entry)} }`)
    if (!/^\(\s*\{/.test(code.slice(open, close)))
      throw new CannotInsertError('the options of its @model are not written out')
    const entries = code.slice(brace + 1, findClosingBracket(code, brace))
    if (entries.trim() === '') return this.#insert(brace + 1, ` ${this.#quoted(entry)} `)
    const indent = /^[ \t]*\r?\n\s*?([ \t]*)\S/.exec(entries)?.[1]
    // An entry on a line of its own goes first, so that no comment is parted from the entry before it.
    if (indent !== undefined)
      return this.#insert(endOfLine(this.#outline, brace + 1), `${this.#newline}${indent}${this.#quoted(entry)},`)
    return this.#insert(brace + 1 + entries.replace(/,?\s*$/, '').length, `, ${this.#quoted(entry)}`)
  }

  #insert(at: number, text: string): this {
    this.#insertions.push([at, text])
    return this
  }

  #addMember(lines: readonly string[]): this {
    const [open, close] = this.#body
    const newline = this.#newline
    const inside = this.#outline.text.slice(open + 1, close)
    const indent = /^[ \t]+(?=[^\s*])/m.exec(inside.replace(/^.*/, ''))?.[0] ?? '  '
    const member = [...(inside.trim() ? [''] : []), ...lines.map((line) => indent + line)]
    const after = /\n\s*$/.test(inside) ? '' : newline
    return this.#insert(open + 1 + inside.replace(/\r?\n\s*$/, '').length, newline + member.join(newline) + after)
  }

  #importFromJoinery(specifiers: readonly string[]): void {
    const { from } = this.#modelImport
    const lacking = specifiers.filter((specifier) => {
      const name = specifier.replace('type ', '')
      return ![from, 'joinery'].includes(this.#bindingOf(name)?.from ?? '') && this.#isFree(name)
    })
    if (from === 'joinery') {
      for (const each of lacking)
        this.#insert(...insertionInImportList(this.#outline, this.#modelImport, each, this.#newline))
    } else if (lacking.length > 0) this.#addImport(`import { ${lacking.join(', ')} } from 'joinery'`)
  }

  #addImport(code: string): void {
    this.#insert(endOfLine(this.#outline, this.#imports.at(-1)?.end ?? 0), this.#newline + this.#statement(code))
  }

  #bindingOf(name: string): Import | undefined {
    return this.#imports.find(({ clause }) => has(clause, String.raw`${wholeWordPattern(name)}(?!\s+as\b)`))
  }

  #isFree(name: string): true {
    if (has(this.#outline.code, wholeWordPattern(name)))
      throw new CannotInsertError(`it uses the name ${name} for something else`)
    return true
  }

  #quoted(code: string): string {
    const { start, end } = this.#modelImport
    return /"\s*;?$/.test(this.#outline.text.slice(start, end)) && !/["\\]/.test(code)
      ? code.replaceAll("'", '"')
      : code
  }

  #statement(code: string): string {
    return `${this.#quoted(code)}${this.#outline.text[this.#modelImport.end - 1] === ';' ? ';' : ''}`
  }
}

/** Inserts a specifier before the first name that sorts after it. The list is never empty, since it has `model`. */
function insertionInImportList(
  { code }: Outline,
  { start, end }: Import,
  specifier: string,
  newline: string,
): [number, string] {
  const key = (text: string): string => text.replace(/^type\s+/, '').toLowerCase()
  const items = [...code.slice(start, end).matchAll(/(?<=[{,]\s*)[^\s,{}][^,{}]*/g)]
  const at = start + (items.find(([item]) => key(item) > key(specifier)) ?? items[0]).index
  const indent = /\n([ \t]*)$/.exec(code.slice(start, at))?.[1]
  return [at, `${specifier},${indent === undefined ? ' ' : newline + indent}`]
}

/** Moves an offset past a trailing `//` comment, so that the comment stays on its own line's code. */
const endOfLine = ({ text }: Outline, at: number): number =>
  at + (/^[ \t]*\/\/.*/.exec(text.slice(at))?.[0].length ?? 0)
