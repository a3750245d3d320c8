import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import { messageOf } from '@joinery/schema'

export const MODULE_TYPES: readonly string[] = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs']

/** A path as messages show it: relative to the project's folder, which is the working directory. */
export const displayPath = (path: string): string => relative('.', path).replaceAll(sep, '/') || '.'

export interface TextFile {
  /** Without its byte-order mark. Bytes that are not UTF-8 have become U+FFFD. */
  readonly text: string
  readonly encoding: 'utf-8' | 'utf-16le' | 'utf-16be'
}

/** Reads a file as editors and shells save it. Windows PowerShell writes UTF-16, with or without a mark. */
export function readText(path: string): TextFile {
  let bytes: Buffer
  try {
    bytes = readFileSync(path)
  } catch (cause) {
    throw new ConfigurationError(
      `Cannot read ${displayPath(path)}: ${messageOf(cause)}. Make it a readable file, or remove it.`,
      { cause },
    )
  }
  const [first, second] = bytes
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0)
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0)
  const encoding = isLittle ? 'utf-16le' : isBig ? 'utf-16be' : 'utf-8'
  const whole = encoding === 'utf-8' || bytes.length % 2 === 0
  const decoded =
    whole && (isBig ? Buffer.from(bytes).swap16() : bytes).toString(encoding === 'utf-8' ? 'utf8' : 'utf16le')
  // Appending with >> in PowerShell leaves two encodings in one file.
  if (
    decoded === false ||
    /[^\P{Cc}\s\x80-\x9f]/u.test(decoded) ||
    (encoding !== 'utf-8' && bytes.includes('DATABASE_URL'))
  ) {
    throw new ConfigurationError(
      `${displayPath(path)} is not text in one encoding, UTF-8 or UTF-16. Save it again as UTF-8.`,
    )
  }
  return { text: decoded.replaceAll('\ufeff', ''), encoding }
}

/** Writes a file unless it exists. Returns whether it was written. */
export function writeIfAbsent(path: string, text: string): boolean {
  mkdirSync(dirname(path), { recursive: true })
  try {
    writeFileSync(path, text, { flag: 'wx' })
    return true
  } catch (error) {
    if (Object(error).code === 'EEXIST') return false
    throw error
  }
}

export function createFile(path: string, text: string): void {
  if (!writeIfAbsent(path, text))
    throw new ConfigurationError(`${displayPath(path)} exists already, so nothing was written.`)
}

/** Replaces a file atomically, so that it is never half written. A symbolic link to it, and its mode, are kept. */
export function replaceFile(given: string, text: string): void {
  const path = existsSync(given) ? realpathSync(given) : given
  const draft = `${path}.${process.pid}.tmp`
  mkdirSync(dirname(path), { recursive: true })
  try {
    writeFileSync(draft, text)
    if (existsSync(path)) chmodSync(draft, statSync(path).mode)
    renameSync(draft, path)
  } finally {
    rmSync(draft, { force: true })
  }
}

export interface FileChange {
  readonly path: string
  readonly text: string
  /** What the file holds now, unless it is new. */
  readonly before?: string
}

/** Writes all of the files, or none. */
export function writeAllOrNone(changes: readonly FileChange[]): void {
  const done: FileChange[] = []
  try {
    for (const change of changes) {
      if (change.before === undefined) createFile(change.path, change.text)
      else replaceFile(change.path, change.text)
      done.push(change)
    }
  } catch (error) {
    for (const { path, before } of done) {
      if (before === undefined) rmSync(path)
      else replaceFile(path, before)
    }
    throw error
  }
}

/** Runs `fn` while the files exist. They are removed afterwards, or when the process exits. */
export async function withTemporaryFiles<T>(files: Readonly<Record<string, string>>, fn: () => Promise<T>): Promise<T> {
  const remove = (): void => {
    for (const path of Object.keys(files)) rmSync(path, { force: true })
  }
  process.on('exit', remove)
  try {
    for (const [path, text] of Object.entries(files)) writeFileSync(path, text)
    return await fn()
  } finally {
    process.off('exit', remove)
    remove()
  }
}

/** The modules in a folder and below it, without tests, declarations, and JavaScript built beside its source. */
export function sourceFiles(folder: string): string[] {
  if (!existsSync(folder)) return []
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name)
    if (/^(\.|#|node_modules$|__\w+__$)|\.(d|test|spec)\.[cm]?[jt]s$/.test(entry.name)) return []
    if (entry.isDirectory()) return sourceFiles(path)
    const isBuilt = path.endsWith('js') && existsSync(path.replace(/js$/, 'ts'))
    return /\.[cm]?[jt]s$/.test(path) && !isBuilt ? [path] : []
  })
}
