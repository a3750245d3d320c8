import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { connect, type Database } from '@joinery/database'
import { afterAll, onTestFinished, TestRunner } from 'vitest'

/** In the PGlite run, the folder with the database to copy. */
export const pgliteRun: string | undefined = process.env.JOINERY_TEST_PGLITE

/** Ends a test that cannot apply to PGlite as skipped, in PGlite's run. The report gives the reason. */
export function skipOnPglite(reason = 'needs two connections at once'): void {
  if (pgliteRun) TestRunner.getCurrentTest()?.context.skip(reason)
}

/** Each has a connection that keeps PGlite running from test to test, since a start takes a second. */
const free: { folder: string; db: Database }[] = []

if (pgliteRun) {
  afterAll(async () => {
    for (const { folder, db } of free.splice(0)) await db.close().finally(() => rmSync(folder, { recursive: true }))
  })
}

async function copyTemplate(run: string): Promise<(typeof free)[number]> {
  const folder = mkdtempSync(join(run, 'test-'))
  cpSync(join(run, 'template'), folder, { recursive: true })
  return { folder, db: await connect(`pglite:${folder}`) }
}

/** The URL of an empty database. After the test, `emptySql` makes it ready for the next. */
export async function lendPgliteUrl(emptySql: string): Promise<string> {
  const lent = free.pop() ?? (await copyTemplate(pgliteRun as string))
  onTestFinished(async () => {
    await lent.db.query(`${emptySql}; grant usage on schema public to public`)
    free.push(lent)
  })
  return `pglite:${lent.folder}`
}
