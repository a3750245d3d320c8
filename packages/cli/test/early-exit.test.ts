import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { eachDatabase, repositoryRoot, run } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { project, query } from './support.ts'

const CREATE = { 'db/migrate/1_people.js': "export default { change: (m) => m.createTable('people') }" }
const EXITING = `export default { async up(schema) {
  await schema.execute('insert into people (id) values (1)')
  process.exit(0)
} }`

/** Runs the built package in a process of its own, since the code under test ends that process. */
function installed(files, url) {
  const made = project({ ...CREATE, ...files }, url)
  mkdirSync(join(made.root, 'node_modules'))
  symlinkSync(repositoryRoot, join(made.root, 'node_modules/joinery'))
  const node = (...args) =>
    run(process.execPath, args, { cwd: made.root, env: { DATABASE_URL: url, NODE_OPTIONS: '' } })
  return { ...made, node, bin: (...args) => node(join(repositoryRoot, 'dist/bin.cjs'), ...args) }
}

eachDatabase((env) => {
  it('fails when seeds end the process, and says where', async () => {
    const url = await env.createUrl()
    const seeds = `import { exit } from 'node:process'
      export default async (db) => { await db.query('insert into people (id) values (1)'); exit(0) }`
    const { succeed, bin } = installed({ 'db/seeds.ts': seeds }, url)
    await succeed('migrate')
    const { code, stderr } = await bin('seed')
    expect(stderr).toMatch(/process\.exit\(\) was called at .*seeds\.ts:\d+ before the seeds .* nothing was stored/)
    expect([code, await query(url, 'select id from people')]).toEqual([1, []])
  })

  it('fails when a migration ends the process, under the command and under a Migrator', async () => {
    const url = await env.createUrl()
    const script = `import { connect, Migrator } from 'joinery'
      await new Migrator(await connect(process.env.DATABASE_URL), { directory: 'db/migrate' }).migrate()`
    const { bin, node } = installed({ 'db/migrate/2_fill.js': EXITING, 'migrate.js': script }, url)
    for (const { code, stderr } of [await bin('migrate'), await node('migrate.js')]) {
      expect(stderr).toMatch(/called at .*2_fill\.js:3 before the migrations had finished/)
      expect(code).toBe(1)
    }
    expect(await query(url, 'select id from people')).toEqual([])
    expect(await query(url, 'select version from schema_migrations')).toEqual(['1'])
  })
})

it.each([
  ['verify', { 'db/migrate/2_fill.js': EXITING }, 1],
  ['status', { 'joinery.config.js': 'process.exit(); export default {}' }, 1],
  ['console', { 'src/models/person.js': 'process.exit(3)' }, 3],
])('fails %s when the code that it loads ends the process', async (command, files, code) => {
  const outcome = await installed(files, 'sqlite:test.db').bin(command)
  expect(outcome).toMatchObject({ code, stderr: expect.stringContaining('before the command had finished') })
})

it('lets the user of the console end the process', async () => {
  const running = installed({}, 'sqlite:test.db').bin('console')
  running.child.stdin.end('process.exit(0)\n')
  expect(await running).toMatchObject({ code: 0, stderr: expect.not.stringContaining('error') })
})
