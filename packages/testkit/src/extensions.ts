import type { Database } from '@joinery/database'
import { TestRunner } from 'vitest'
import { skipOnPglite } from './pglite-databases.ts'

/** Gives the database if its server has the extension. Otherwise the test is skipped with a warning, or in CI it fails. */
async function withExtension(db: Database, name: string, product: string): Promise<Database> {
  const found = await db.query(`select 1 from pg_available_extensions where name = '${name}'`)
  if (found.length > 0) return db
  skipOnPglite(`${product} is not in PGlite's package`)
  const missing = `This PostgreSQL lacks ${product}, which is NOT TESTED. Install the extension, or micromamba.`
  if (process.env[`JOINERY_TEST_REQUIRE_${product.toUpperCase()}`]) throw new Error(missing)
  // The reporter may hide what a skipped test logs through the console.
  process.stderr.write(`WARNING: ${missing}\n`)
  return TestRunner.getCurrentTest()?.context.skip(missing) as never
}

export const withPgvector = (db: Database): Promise<Database> => withExtension(db, 'vector', 'pgvector')
export const withPostgis = (db: Database): Promise<Database> => withExtension(db, 'postgis', 'PostGIS')
