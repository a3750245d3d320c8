// The project's own suites, on the oldest PostgreSQL that it supports, on PGlite, and on the SQLite that comes with Node.
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { OLDEST_POSTGRES, repositoryRoot, run } from '../../../testkit/src/index.ts'
import { commandsOf, RUNTIMES } from './app.ts'

/** Runs the tests under some paths of `packages`, less the compiler's and those whose names begin with the pattern `without`. */
async function runSuites(runtime: string, paths: string[], without: string, env: object, mode = 'test') {
  const filters = ['--exclude', '**/types.test.ts', '--testNamePattern', `^(?!${without})`]
  const args = [
    join(repositoryRoot, 'node_modules/vitest/vitest.mjs'),
    'run',
    `--mode=${mode}`,
    '--maxWorkers=2',
    ...filters,
  ]
  const { code, stdout, stderr } = await run(runtime, [...args, ...paths.map((path) => `packages/${path}`)], {
    cwd: repositoryRoot,
    env: { NO_COLOR: '1', ...env },
  })
  expect(code, stdout + stderr).toBe(0)
  expect(stdout).toMatch(/Tests +\d{2,} passed/)
  return stdout
}

const SCHEMA_TESTS = ['server-version', 'advice', 'views', 'postgres-dumps'].map((name) => `schema/test/${name}`)

// conda-forge builds this version without ICU, which a case-blind collation needs. Vectors are tested on the newest.
it(`passes the database and model suites on PostgreSQL ${OLDEST_POSTGRES}`, () =>
  runSuites(process.execPath, ['database/', 'model/', ...SCHEMA_TESTS], 'sqlite |.*collate blind', {
    POSTGRES_URL: undefined,
    JOINERY_TEST_REQUIRE_PGVECTOR: undefined,
    JOINERY_TEST_REQUIRE_POSTGIS: undefined,
    JOINERY_TEST_POSTGRES_BIN: commandsOf('postgresql', OLDEST_POSTGRES),
  }))

it('passes the model suite and its own tests on PGlite', async () => {
  const report = await runSuites(process.execPath, [], 'sqlite ', { POSTGRES_URL: undefined }, 'pglite')
  // The report ends with the reasons of the tests that cannot apply.
  console.log(report.slice(report.search(/^\d+ of the skipped/m)))
})

it('passes the database, model and schema suites on node:sqlite, under Node 24', async () => {
  const env = { JOINERY_TEST_SQLITE_DRIVER: 'node:sqlite' }
  await runSuites(RUNTIMES['Node 24'], ['database/', 'model/', 'schema/'], 'postgres ', env)
  await runSuites(RUNTIMES['Node 24'], ['schema/test/round-trip'], 'postgres ', env, 'slow')
})

// Its SQLite is older, and so is its driver.
it('passes the tests of values on node:sqlite, under Node 22', () =>
  runSuites(RUNTIMES['Node 22'], ['database/test/sqlite', 'model/test/edge-values'], 'postgres ', {
    JOINERY_TEST_SQLITE_DRIVER: 'node:sqlite',
  }))
