import { resolve } from 'node:path'
import { ConfigurationError } from '../basics/errors.ts'

export const isPgliteUrl = (url: string): boolean => /^\s*pglite:/i.test(url)

/** The folder that a PGlite URL names, or undefined for a database in memory. */
export function pgliteFolder(url: string): string | undefined {
  const path = url.trim().replace(/^\w+:(?:\/\/)?/, '')
  if (path === '') {
    throw new ConfigurationError('The PGlite URL names no folder. Use "pglite:FOLDER" or "pglite::memory:".')
  }
  if (/^\s*\w+:\/\/(?![/.]|:memory:|[a-z]:[\\/])/i.test(url)) {
    throw new ConfigurationError('A PGlite URL has no host. Use "pglite:FOLDER", or "postgres://…" for a server.')
  }
  if (/\?\w+=/.test(path)) {
    throw new ConfigurationError('A PGlite URL takes no "?" options. Remove them, and pass options to connect.')
  }
  return path === ':memory:' ? undefined : resolve(path)
}
