import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { getTsconfig, parseTsconfig, type TsConfigJson } from 'get-tsconfig'

/** The path by which one module of the project imports another, with the extension that its tsconfig calls for. */
export function importPath(from: string, to: string): string {
  const path = relative(dirname(from), to)
    .replaceAll(sep, '/')
    .replace(/^(?!\.\.\/)/, './')
  const options = compilerOptionsFor(dirname(from))
  const resolution = resolutionOf(options)
  const isNode = /^node(next|1[68]|2\d)$/.test(resolution ?? '')
  if (isNode && (options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions)) return path
  // Node needs the extension in an ES module. Turbopack, ts-node and Jest do not find a.ts under the name a.js.
  const isBare = resolution === 'bundler' || (resolution !== undefined && !isNode && !isModulePackage(dirname(from)))
  return isBare ? path.replace(/\.[jt]s$/, '').replace(/(\.[cm])ts$/, '$1js') : path.replace(/ts$/, 'js')
}

const resolutionOf = (options: TsConfigJson.CompilerOptions | undefined): string | undefined =>
  (options?.moduleResolution ?? options?.module)?.toLowerCase()

function compilerOptionsFor(folder: string): TsConfigJson.CompilerOptions {
  try {
    const found = getTsconfig(folder)
    if (!found) return {}
    // In a Vite project, tsconfig.json only references the files that hold the settings.
    const referred = (found.config.references ?? []).map(({ path }) => resolve(dirname(found.path), path))
    const configs = [
      found.config,
      ...referred.filter((path) => path.endsWith('.json')).map((each) => parseTsconfig(each)),
    ]
    return configs.find((config) => resolutionOf(config.compilerOptions))?.compilerOptions ?? {}
  } catch {
    // Unreadable settings are ignored here, since the project's compiler will report them.
    return {}
  }
}

function isModulePackage(folder: string): boolean {
  const manifest = join(folder, 'package.json')
  if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(readFileSync(manifest, 'utf8'))
  return dirname(folder) !== folder && isModulePackage(dirname(folder))
}
