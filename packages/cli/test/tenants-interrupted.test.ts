import { join } from 'node:path'
import { eachDatabase, repositoryRoot, runScript } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { schemaNames } from '../../schema/test/tenant-support.ts'
import { project } from './support.ts'

// The first two tenants pass. Each of the next four stops halfway, so the last is never begun.
const MIGRATION = `let started = 0
export default { async up(schema) {
  await schema.createTable('people')
  await schema.execute('insert into people (id) values (1)')
  if (process.env.HANG && ++started > 2) await new Promise(() => console.log('hanging', setInterval(() => {}, 1000) && ''))
  await schema.addColumn('people', 'age', 'integer')
} }`

eachDatabase((env) => {
  it.each(['SIGINT', 'SIGKILL'])('migrates the rest of the tenants after %s', async (signal) => {
    const url = await env.lendUrl()
    const names = schemaNames(url, ...'abcdefg')
    const tenants = names.map((name) => ({
      name,
      ...(env.dialect === 'sqlite' ? { url: `sqlite:${name}` } : { schema: name }),
    }))
    const { root, succeed } = project(
      {
        'db/migrate/1_people.js': MIGRATION,
        'joinery.config.js': `export default { tenants: () => ${JSON.stringify(tenants)} }`,
      },
      url,
    )
    const running = runScript(join(repositoryRoot, 'packages/cli/src/bin.ts'), ['migrate', '--tenants'], {
      cwd: root,
      env: { DATABASE_URL: url, HANG: '1' },
    })
    let printed = ''
    running.child.stdout.on('data', (text) => (printed += text))
    await expect.poll(() => printed.match(/hanging/g), { timeout: 60_000 }).toHaveLength(4)
    running.child.kill(signal)
    expect((await running).code).toBe(signal === 'SIGINT' && env.dialect !== 'sqlite' ? 130 : null)

    expect((await succeed('status --tenants')).stdout).toContain('2 of 7 tenants up to date.')
    expect((await succeed('migrate --tenants')).stdout).toContain('Migrated 5 of 7 tenants; 2 had nothing to migrate.')
  })
})
