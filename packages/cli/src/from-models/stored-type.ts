// Finds the column type for what a `defineType` stores. The type of its result leaves that out, so the compiler cannot be
// asked, and it is read from the annotation of `read`'s parameter.
import { readFileSync } from 'node:fs'
import { sourceFiles } from '../project/files.ts'
import { findClosingBracket, NAME, outlineOf, wholeWordPattern } from '../project/outline.ts'

const STORED_TYPES: Readonly<Record<string, string>> = {
  number: 'integer',
  string: 'string',
  boolean: 'boolean',
  Date: 'datetime',
  Buffer: 'binary',
  Uint8Array: 'binary',
}

const codeOf = (path: string): string => outlineOf(readFileSync(path, 'utf8')).code

const argumentsAt = (code: string, { 0: start, index }: RegExpExecArray): string =>
  code.slice(index + start.length - 1, (findClosingBracket(code, index + start.length - 1) ?? index) + 1)

/** The function that it returns searches the project's files once at most, however many properties it is asked about. */
export function storedTypeReader(root: string): (file: string, property: string) => string | undefined {
  let defining: string[] | undefined
  const elsewhere = (): string[] =>
    (defining ??= sourceFiles(root)
      .filter((path) => path.endsWith('ts') && readFileSync(path, 'utf8').includes('defineType('))
      .map(codeOf))
  return (file, property) => storedType(codeOf(file), property, elsewhere)
}

function storedType(own: string, property: string, elsewhere: () => string[]): string | undefined {
  const follows = new RegExp(String.raw`^\s*(?:[a-z]+\s+)*${wholeWordPattern(property)}\s*[!?:=]`, 'u')
  const decorators = [...own.matchAll(/@column\(/g)]
    .map((match) => ({ options: argumentsAt(own, match), open: match.index + match[0].length - 1 }))
    .filter(({ options, open }) => follows.test(own.slice(open + options.length)))
  const definitions = decorators.flatMap(({ options }) => {
    const name = new RegExp(String.raw`\btype:\s*(${NAME})`, 'u').exec(options)?.[1]
    if (name === undefined || name === 'defineType') return [options]
    const start = new RegExp(String.raw`${wholeWordPattern(name)}\s*=\s*defineType\(`, 'gu')
    const find = (code: string): string[] => [...code.matchAll(start)].map((match) => argumentsAt(code, match))
    const here = find(own)
    return here.length > 0 ? here : elsewhere().flatMap(find)
  })
  const stored = new Set(definitions.map((code) => /\bread\s*:?\s*\(\s*\w+\s*:\s*(\w+)\s*\)/.exec(code)?.[1] ?? ''))
  const [only] = stored
  return stored.size === 1 && Object.hasOwn(STORED_TYPES, only) ? STORED_TYPES[only] : undefined
}
