import { describe, expect, it } from 'vitest'
import { eachDatabase, sqlite } from '../../../testkit/src/index.ts'
import { App, RUNTIMES, TOUR } from './app.ts'

describe('installed by pnpm, with no build script run', () => {
  eachDatabase((env) => {
    it.each(['Node 22', 'Node 24', 'Bun', 'Deno'])('%s migrates, verifies and runs an app', async (name) => {
      const app = new App('scripts', 'bare')
      const variables = await app.migrate(env, RUNTIMES[name])
      await app.joinery('verify', variables, RUNTIMES[name])
      const file = name === 'Bun' ? 'src/tour.ts' : await app.compile('tour')
      expect(await app.run([file], variables, RUNTIMES[name])).toBe(TOUR)
    })
  })

  it('Node 20 has no driver for SQLite, and says how to let pnpm build one', async () => {
    const app = new App('scripts', 'bare')
    const output = await app.run([await app.compile('tour')], { DATABASE_URL: 'sqlite::memory:' }, RUNTIMES['Node 20'])
    expect(output).toMatch(/^ConfigurationError: .*pnpm approve-builds/s)
  })
})

it('runs where code may not be made from strings', async () => {
  const app = new App('scripts')
  const args = ['--disallow-code-generation-from-strings', await app.compile('tour')]
  expect(await app.run(args, await app.migrate(sqlite))).toBe(TOUR)
})
