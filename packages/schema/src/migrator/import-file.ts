import { realpathSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename } from 'node:path'
import { pathToFileURL } from 'node:url'
import { isError } from '@joinery/database'
import { checkEncodings } from './source-encoding.ts'

// Through a variable, so that an app's bundler leaves the compiler out of the bundle.
const load = (specifier: string): Promise<Record<string, unknown>> =>
  import(/* webpackIgnore: true */ /* @vite-ignore */ specifier)

/** These runtimes load TypeScript by themselves. */
const loadsTypeScriptNatively = (): boolean => Boolean(process.versions.bun || process.versions.deno)

let registered: Promise<void> | undefined
/** For each file, its size and time when it was first imported, and when it was last. */
const stamps = new Map<string, { first: string; last: string }>()

/**
 * Teaches this process to load TypeScript, once. The hooks have no namespace, so a file shares its imports with the
 * running app: `Model.use(db)` and the open transaction apply. They stay, for what the file imports later.
 */
async function registerTypeScript(): Promise<void> {
  const flags = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`
  if (loadsTypeScriptNatively() || /(^|[\s=/\\])tsx([\s/\\]|$)/.test(flags)) return
  for (const api of ['tsx/cjs/api', 'tsx/esm/api']) ((await load(api)).register as () => void)()
}

/**
 * Imports a TypeScript or JavaScript file, ESM or CommonJS, under plain `node`, and gives its exports. With `fresh`, a
 * file that was edited since it was last imported is evaluated again; the modules that it imports never are.
 */
export async function importFile(
  file: string,
  { reloadIfEdited = false }: { reloadIfEdited?: boolean } = {},
): Promise<Record<string, unknown>> {
  const path = realpathSync(file)
  checkEncodings(path)
  const url = pathToFileURL(path).href + (reloadIfEdited ? cacheBustingQuery(path) : '')
  const require = createRequire(path)
  // Jest has a loader of its own in the place of Node's. It compiles TypeScript, and by default has no import().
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

/** The first line of the file that the stack passes through. A stack may name it by path or by URL. */
export function lineIn(file: string, stack: string): string | undefined {
  const names = [basename(file), encodeURI(basename(file))]
  const frame = stack.split('\n').find((each) => /^\s+at /.test(each) && names.some((name) => each.includes(name)))
  return frame && /:(\d+):\d+\)?$/.exec(frame)?.[1]
}

/** The file, with the line at which importing it failed where the error tells. */
export function failureLocation(file: string, error: unknown): string {
  const stack = isError(error) ? (error.stack ?? '') : ''
  // A syntax error in JavaScript has no frame in the file: Node puts its place above the message.
  const line = lineIn(file, stack) ?? lineIn(file, ` at ${stack.split('\n')[0]}:0`)
  return line ? `${file}:${line}` : file
}
