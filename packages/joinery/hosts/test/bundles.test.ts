import { cpSync } from 'node:fs'
import { basename, join } from 'node:path'
import { expect, it } from 'vitest'
import { eachDatabase, postgres, sqlite, tempDir } from '../../../testkit/src/index.ts'
import { App, RUNTIMES, TOUR } from './app.ts'

// pg is CommonJS, so in an ES module it needs a `require` for Node's own modules.
const REQUIRE = "const require = (await import('node:module')).createRequire(import.meta.url)"

/** A minified bundle, in a folder with no node_modules. */
async function bundle(app: App, name: string, format = 'esm', external = ['better-sqlite3']) {
  const banner = { js: format === 'esm' ? `${REQUIRE};` : '' }
  const file = await app.compile(name, { format, banner, external, packages: 'bundle', minify: true })
  const alone = join(tempDir(), basename(file))
  cpSync(file, alone)
  return alone
}

it.each([
  { format: 'esm', external: ['better-sqlite3'], advice: 'npm install better-sqlite3' },
  { format: 'cjs', external: [], advice: 'mark better-sqlite3 as external' },
])('runs from one minified $format file, or else says to $advice', async ({ format, external, advice }) => {
  const app = new App('scripts')
  const file = await bundle(app, 'tour', format, external)
  expect(await app.run([file], await app.migrate(postgres))).toBe(TOUR)
  const variables = await app.migrate(sqlite)
  expect(await app.run([file], variables, RUNTIMES['Node 20'])).toContain(advice)
  expect(await app.run([file], variables, RUNTIMES['Node 24'])).toBe(TOUR)
})

it('refuses to store the name of a class that the minifier renamed', async () => {
  const app = new App('scripts')
  const output = await app.run([await bundle(app, 'unnamed')], await app.migrate(sqlite), RUNTIMES['Node 24'])
  expect(output).toMatch(/^ConfigurationError: .*@model\(\{ name.*\n\[\]\n$/)
})

eachDatabase((env) => {
  it('keeps no write of a failed transaction when the set-up ran twice', async () => {
    const app = new App('scripts')
    expect(await app.run([await app.compile('two-connections')], await app.migrate(env))).toBe('0\n')
  })
})
