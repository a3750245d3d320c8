import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const BENCH = fileURLToPath(new URL('..', import.meta.url))
export const ROOT = join(BENCH, '../..')
export const PEERS = join(BENCH, 'peers')
/** Ignored by git, and inside the package, so that code there finds `joinery` and the drivers as an app would. */
export const TEMPORARY = join(BENCH, '.tmp')
export const COMPILED = join(TEMPORARY, 'compiled')
