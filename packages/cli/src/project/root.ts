import { existsSync, lstatSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { MODULE_TYPES } from './files.ts'

export const CONFIG_NAMES: readonly string[] = MODULE_TYPES.map((type) => `joinery.config.${type}`)

/** Like `existsSync`, but also true for a broken symbolic link, which must be reported instead of skipped. */
export const isPresent = (path: string): boolean => existsSync(path) || isLink(path)

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink()
  } catch {
    return false
  }
}

/** The project's folder: the nearest with settings or migrations, or else with a package.json or a .env. */
export function findRoot(start: string): string {
  const folders = [start]
  for (let at = start; dirname(at) !== at && !existsSync(join(at, '.git')); at = dirname(at)) folders.push(dirname(at))
  const having =
    (name: string) =>
    (folder: string): boolean =>
      isPresent(join(folder, name))
  // A package with a .env of its own must not be given the database of a project above it.
  const isProject = (folder: string): boolean =>
    [...CONFIG_NAMES, 'db/migrate'].some((name) => having(name)(folder)) ||
    (having('package.json')(folder) && having('.env')(folder))
  return folders.find(isProject) ?? folders.find(having('package.json')) ?? folders.find(having('.env')) ?? start
}

/** The folder that `init` sets up. A package gets its own settings, even inside another project. */
export const rootForInit = (start: string): string =>
  existsSync(join(start, 'package.json')) ? start : findRoot(start)
