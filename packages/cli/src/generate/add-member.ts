import { readFileSync } from 'node:fs'
import { importPath } from '../project/import-path.ts'
import type { DeclaredClass } from '../project/models.ts'
import { blankInsideBrackets, type Outline, outlineOf, wholeWordPattern } from '../project/outline.ts'
import type { PlannedAssociation } from './model-plan.ts'
import { associationCode, importCode } from './model-source.ts'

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

/** Whether the class declares a member of this name. */
export function hasMember({ outline, body }: DeclaredClass, name: string): boolean {
  const members = blankInsideBrackets(body ? outline.code.slice(body[0] + 1, body[1]) : '')
  return has(members, String.raw`(?<![@.#])${wholeWordPattern(name)}\s*[!?]?\s*[:=(;]`)
}

/**
 * The text of a model's file with one more association and the imports that it needs. `text` is the file as earlier
 * additions left it. Nothing is removed or moved, and what is added follows the file's own style.
 */
export function withAssociation(
  text: string,
  { owner, target, association }: { owner: DeclaredClass; target: DeclaredClass; association: PlannedAssociation },
): string {
  if (!owner.file.endsWith('ts')) throw new CannotInsertError('it is not TypeScript')
  if (!readFileSync(owner.file).equals(Buffer.from(owner.outline.text)))
    throw new CannotInsertError('it is not saved as UTF-8')
  const outline = outlineOf(text)
  const [open, close] = outline.classes.find(({ name }) => name === owner.name)?.body ?? []
  if (open === undefined || close === undefined) throw new CannotInsertError('its brackets do not pair up')
  const imports = importsOf(outline)
  const bindingOf = (name: string): Import | undefined =>
    imports.find(({ clause }) => has(clause, String.raw`${wholeWordPattern(name)}(?!\s+as\b)`))
  const modelImport = bindingOf('model')
  if (!modelImport) throw new CannotInsertError('it does not import model by name')

  const newline = text.includes('\r\n') ? '\r\n' : '\n'
  const quoted = (code: string): string =>
    /"\s*;?$/.test(text.slice(modelImport.start, modelImport.end)) && !/["\\]/.test(code)
      ? code.replaceAll("'", '"')
      : code
  const statement = (code: string): string => `${quoted(code)}${text[modelImport.end - 1] === ';' ? ';' : ''}`
  const isFree = (name: string): boolean => {
    if (has(outline.code, wholeWordPattern(name)))
      throw new CannotInsertError(`it uses the name ${name} for something else`)
    return true
  }

  const insertions: [at: number, text: string][] = []
  const lines: string[] = []
  const lacking = ['type Collection', association.kind].filter((specifier) => {
    const name = specifier.replace('type ', '')
    return ![modelImport.from, 'joinery'].includes(bindingOf(name)?.from ?? '') && isFree(name)
  })
  if (modelImport.from === 'joinery')
    insertions.push(...lacking.map((each) => insertionInImportList(outline, modelImport, each, newline)))
  else if (lacking.length > 0) lines.push(statement(`import { ${lacking.join(', ')} } from 'joinery'`))

  const binding = bindingOf(target.name)
  if (target.file !== owner.file && !binding && isFree(target.name))
    lines.push(statement(importCode(target, importPath(owner.file, target.file))))
  // A class that is imported only as a type does not exist at run time, so the association names it as a string.
  const isType = binding && has(binding.clause, String.raw`^\s*type\s|\btype\s+${wholeWordPattern(target.name)}`)
  const options = isType ? { className: target.model?.name, ...association.options } : association.options
  if (lines.length > 0) insertions.push([endOfLine(outline, imports.at(-1)?.end ?? 0), newline + lines.join(newline)])

  const inside = text.slice(open + 1, close)
  const indent = /^[ \t]+(?=[^\s*])/m.exec(inside.replace(/^.*/, ''))?.[0] ?? '  '
  const [decorator, field] = associationCode({ ...association, options })
  const member = [...(inside.trim() ? [''] : []), indent + quoted(decorator), indent + statement(field)]
  const after = /\n\s*$/.test(inside) ? '' : newline
  insertions.push([open + 1 + inside.replace(/\r?\n\s*$/, '').length, newline + member.join(newline) + after])

  // Insertions are applied from the end, so that earlier offsets stay valid. Two at one offset keep their order.
  return insertions
    .toReversed()
    .sort(([one], [other]) => other - one)
    .reduce((result, [at, added]) => result.slice(0, at) + added + result.slice(at), text)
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
