import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { postgres, repositoryRoot, sqlite } from '../../../testkit/src/index.ts'
import { App, installed, RUNTIMES } from './app.ts'

// Hono, pg-boss and graphile-worker ask for Node 22.
const NODE = RUNTIMES['Node 24']

/** The app, with the files that the manual's blocks marked `ts hosts` name in their first line. */
function appWithExamples(): App {
  const app = new App('apis')
  for (const page of ['apis.md', 'jobs-and-auth.md']) {
    const text = readFileSync(join(repositoryRoot, 'docs', page), 'utf8')
    for (const [, path, code] of text.matchAll(/^```ts hosts\n\/\/ (.+)\n([\s\S]*?)^```/gm))
      writeFileSync(join(app.folder, path), code)
  }
  return app
}

it('gives the clients of tRPC and Hono exact types, and Better Auth a Kysely that it takes', async () => {
  expect(await appWithExamples().run([installed('typescript/bin/tsc')])).toBe('')
})

it('sends records through tRPC and Hono', async () => {
  const app = appWithExamples()
  const env = await app.migrate(sqlite, NODE)
  expect(await app.run([await app.compile('clients')], env, NODE)).toBe('All arrived.\n')
})

it('commits and rolls back the work of pg-boss, graphile-worker and Better Auth', async () => {
  const app = appWithExamples()
  const auth = {
    BETTER_AUTH_SECRET: 'the-secret-of-this-test-0123456789-ABCDEFGH',
    BETTER_AUTH_URL: 'http://localhost',
  }
  const env = { ...(await app.migrate(postgres)), ...auth }
  expect(await app.run([await app.compile('transactions')], env, NODE)).toContain('All rolled back and committed.\n')
})
