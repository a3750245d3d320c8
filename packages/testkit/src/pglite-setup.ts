import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { PGlite } from '@electric-sql/pglite'

/** Puts PGlite in PostgreSQL's place. It makes one database for the tests to copy, which is quicker than making each. */
export default async function setup(): Promise<() => void> {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-pglite-'))
  await (await PGlite.create(join(folder, 'template'))).close()
  process.env.JOINERY_TEST_PGLITE = folder
  return () => rmSync(folder, { recursive: true, force: true })
}
