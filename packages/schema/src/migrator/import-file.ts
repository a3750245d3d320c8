import { realpathSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename } from 'node:path'
import { pathToFileURL } from 'node:url'
import { isError } from '@joinery/database'
import { checkEncodings } from './source-encoding.ts'

// The specifier is a variable, so that an app's bundler leaves the compiler out of the bundle.
const load = (specifier: string): Promise<Record<string, unknown>> =>
  import(/* webpackIgnore: true */ /* @vite-ignore */ specifier)

/** Bun and Deno load TypeScript without a loader. */
const loadsTypeScriptNatively = (): boolean => Boolean(process.versions.bun || process.versions.deno)

let registered: Promise<void> | undefined
/** For each file, its size and modification time at its first import and at its latest. */
const stamps = new Map<string, { first: string; last: string }>()

/**
 * Registers tsx's loader hooks. They have no namespace, so a loaded file shares its imports with the running app, and
 * `Model.use(db)` and the open transaction apply to it. The hooks stay registered, for what the file imports later.
 */
async function registerTypeScript(): Promise<void> {
  const flags = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`
  if (loadsTypeScriptNatively() || /(^|[\s=/\\])tsx([\s/\\]|$)/.test(flags)) return
  for (const api of ['tsx/cjs/api', 'tsx/esm/api']) ((await load(api)).register as () => void)()
}

/**
 * Imports a TypeScript or JavaScript file, ESM or CommonJS, under plain `node`, and returns its exports. With
 * `reloadIfEdited`, a file that has changed since its last import is evaluated again; the modules that it imports never
 * are.
 */
export async function importFile(
  file: string,
  { reloadIfEdited = false }: { reloadIfEdited?: boolean } = {},
): Promise<Record<string, unknown>> {
  const path = realpathSync(file)
  checkEncodings(path)
  const url = pathToFileURL(path).href + (reloadIfEdited ? cacheBustingQuery(path) : '')
  const require = createRequire(path)
  // Jest replaces Node's loader with its own, which compiles TypeScript and by default has no import().
  if (!require.extensions?.['.js'] && !loadsTypeScriptNatively()) {
    try {
      const exports = Object(require(path))
      return exports.__esModule ? { ...exports } : { ...exports, default: exports }
    } catch (error) {
      if (Object(error).code !== 'ERR_REQUIRE_ESM') throw error
    }
  } else if (/\.[cm]?tsx?$/.test(path)) {
    registered ??= registerTypeScript()
    await registered
  }
  const exports = await load(url)
  // Compiled to CommonJS, a module's exports arrive as the default export.
  const inner = exports.default
  return typeof inner === 'object' && inner !== null && '__esModule' in inner ? { ...inner } : exports
}

function cacheBustingQuery(path: string): string {
  const { mtimeMs, size } = statSync(path)
  const stamp = `${Math.round(mtimeMs * 1000)}-${size}`
  const { first = stamp, last = stamp } = stamps.get(path) ?? {}
  stamps.set(path, { first, last: stamp })
  if (stamp !== last) delete createRequire(path).cache[path]
  return stamp === first ? '' : `?edited=${stamp}`
}

/** Returns the line number of the stack's first frame in `file`. A stack may name the file by path or by URL. */
export function lineIn(file: string, stack: string): string | undefined {
  const names = [basename(file), encodeURI(basename(file))]
  const frame = stack.split('\n').find((each) => /^\s+at /.test(each) && names.some((name) => each.includes(name)))
  return frame && /:(\d+):\d+\)?$/.exec(frame)?.[1]
}

/** Returns `file:line` for an error from importing the file, or just the file if the error has no line. */
export function failureLocation(file: string, error: unknown): string {
  const stack = isError(error) ? (error.stack ?? '') : ''
  // A syntax error in JavaScript has no frame in the file: Node prints the location above the message.
  const line = lineIn(file, stack) ?? lineIn(file, ` at ${stack.split('\n')[0]}:0`)
  return line ? `${file}:${line}` : file
}
