import { isUtf8 } from 'node:buffer'
import { readFileSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import jsTokens from 'js-tokens'

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.{1,2}\/[^'"\n]*)['"]/g

/** The modules that have passed the check. An imported module is evaluated once, so it is checked once. */
const passed = new Set<string>()

/**
 * Refuses a module that is not UTF-8, and checks the modules that it imports by a relative path too. Node reads every
 * module as UTF-8, and silently garbles other text.
 */
export function checkEncodings(entry: string): void {
  const paths = new Set([entry])
  for (const path of paths) {
    const text = readChecked(path, path === entry ? 'It' : `"${path}", which it needs,`)
    for (const other of importsOf(path, text)) if (!passed.has(other)) paths.add(other)
  }
  for (const path of paths) passed.add(path)
}

function readChecked(path: string, subject: string): string {
  const refuse = (problem: string): never => {
    throw new ConfigurationError(`${subject} ${problem}. Save it as UTF-8.`)
  }
  const bytes = readFileSync(path)
  if (/^(fffe0000|0000feff)/.test(bytes.toString('hex', 0, 4))) refuse('is saved as UTF-32')
  if (/^(fffe|feff|00|..00)/.test(bytes.toString('hex', 0, 2))) refuse('is saved as UTF-16')
  const text = bytes.toString()
  if (isUtf8(bytes)) return text
  // Invalid bytes are allowed in comments, where they change nothing.
  let before = ''
  for (const { type, value } of jsTokens(text)) {
    const at = type.endsWith('Comment') ? -1 : value.indexOf('\ufffd')
    if (at >= 0) {
      const line = (before + value.slice(0, at)).split('\n').length
      refuse(`has text on line ${line} that is not UTF-8, but perhaps Windows-1252 or another code page`)
    }
    before += value
  }
  return text
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

function importsOf(path: string, text: string): string[] {
  return [...text.matchAll(RELATIVE_IMPORT)].flatMap(([, specifier]) => {
    const base = resolve(dirname(path), specifier)
    const guesses = ['.ts', '.js', '/index.ts', '/index.js'].map((ending) => base + ending)
    const modules = [base.replace(/js$/, 'ts'), base, ...guesses].filter((each) => /\.([cm]?[jt]s|json)$/.test(each))
    return modules.find(isFile) ?? []
  })
}
