import type { Database } from '@joinery/database'
import { TestRunner } from 'vitest'
import { skipOnPglite } from './pglite-databases.ts'

const MISSING = 'This PostgreSQL lacks pgvector, so vectors are NOT TESTED. Install the extension, or micromamba.'

/** Gives the database if its server has pgvector. Otherwise the test is skipped with a warning, or in CI it fails. */
export async function withPgvector(db: Database): Promise<Database> {
  const found = await db.query("select 1 from pg_available_extensions where name = 'vector'")
  if (found.length > 0) return db
  skipOnPglite("pgvector is not in PGlite's package")
  if (process.env.JOINERY_TEST_REQUIRE_PGVECTOR) throw new Error(MISSING)
  // The reporter may hide what a skipped test logs through the console.
  process.stderr.write(`WARNING: ${MISSING}\n`)
  return TestRunner.getCurrentTest()?.context.skip(MISSING) as never
}
