import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { connect } from '@joinery/database'
import { eachDatabase, postgres } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { schemaNames } from '../../schema/test/tenant-support.ts'
import { migration, PEOPLE, project, query } from './support.ts'

const settings = (list) => ({ 'joinery.config.ts': `export default { tenants: ${list} }` })
const listing = (tenants) => settings(`() => ${JSON.stringify(tenants)}`)
const AGE = { 'db/migrate/002_add_age.ts': migration("change(m) { m.addColumn('people', 'age', 'integer') }") }

const APP = {
  'src/db.ts': `import { Model, sharedDatabase } from 'joinery'
    export const db = sharedDatabase(process.env.DATABASE_URL)
    Model.use(db)`,
  'src/models/person.ts': `import { column, Model, model } from 'joinery'
    import { db } from '../db.ts'
    export class Person extends Model {}
    export class Visit extends Model {}
    for (const [Class, table] of [[Person, 'people'], [Visit, 'people']]) {
      for (const name of ['id', 'name']) column()(Class.prototype, name)
      model({ table })(Class)
    }
    Visit.use(db)
    export const everyone = Person.where({})`,
}

eachDatabase((env) => {
  describe.each(env.dialect === 'sqlite' ? ['url'] : ['url', 'schema'])('tenants with a %s', (kind) => {
    async function setUp(names, files) {
      const url = await env.lendUrl()
      const places = kind === 'schema' ? schemaNames(url, ...names) : await Promise.all(names.map(env.createUrl))
      const app = project(
        { ...PEOPLE, ...listing(names.map((name, at) => ({ name, [kind]: places[at] }))), ...files },
        url,
      )
      async function ask(name, text) {
        const place = places[names.indexOf(name)]
        if (kind === 'url') return query(place, text)
        const db = await connect(url)
        const rows = await db
          .withSchema(place)
          .query(text)
          .finally(() => db.close())
        return rows.map((row) => Object.values(row)[0])
      }
      const states = async () =>
        JSON.parse((await app.succeed('status --tenants --json')).stdout).map(({ migrations }) =>
          migrations.map(({ state }) => state).join(),
        )
      return { ...app, url, ask, states }
    }

    it('goes on past a tenant that fails, names it, and rolls back only what is meant', async () => {
      const { joinery, succeed, write, ask, states, url } = await setUp(['a', 'b', 'c'], {})
      await succeed('db create')
      expect(await states()).toEqual(['down', 'down', 'down'])
      expect((await succeed('rollback --tenants')).stdout).toContain('Rolled back 0 of 3 tenants')
      await succeed('migrate --tenants b b')
      await ask('b', 'alter table people add age integer')
      write(AGE)
      const { code, stdout, stderr } = await joinery('migrate --tenants')
      expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: b: .*002_add_age/)])
      expect(stdout).toMatch(/\d\/3 {2}a {2}applied 2 migrations/)
      expect(stdout).toMatch(/Migrated 2 of 3 tenants.\n1 tenant failed: b\n$/)
      expect((await succeed('status --tenants')).stdout).toBe(
        'up      a  2 applied\ndown    b  1 applied, 1 pending (002)\nup      c  2 applied\n2 of 3 tenants up to date.\n',
      )
      expect(await joinery('rollback --tenants')).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('002 in a, but 001 in b'),
      })
      await succeed('rollback --tenants --only 2')
      expect(await states()).toEqual(['up,down', 'up,down', 'up,down'])
      await succeed('rollback --tenants a')
      await succeed('migrate --tenants c --to 0')
      expect(await states()).toEqual(['down,down', 'up,down', 'down,down'])
      await expect(query(url, 'select * from schema_migrations')).rejects.toThrow(/schema_migrations/)
    })

    it("runs four at a time, and leads the app's models and database to each", async () => {
      const names = ['a', 'b', 'c', 'd', 'e']
      const seed = `async up() {
        const name = \`\${++started}\`
        globalThis.mostAtOnce = Math.max(globalThis.mostAtOnce, ++running)
        await new Promise((resolve) => (started < 4 ? waiting.push(resolve) : [resolve, ...waiting].map((go) => go())))
        await Person.create({ name: name.repeat(1 + (await everyone.count())) })
        await db.query(sql\`insert into people (name) values (\${name})\`)
        await (await connect(process.env.DATABASE_URL)).kysely.insertInto('people').values({ name }).execute()
        await Visit.create({ name: 'shared' })
        const undone = () => Visit.create({ name: 'undone' }).then(() => Promise.reject(new Error('undo')))
        await Visit.transaction(undone).catch(() => {})
        running--
      }`
      const imports = `import { connect, sql } from 'joinery'
        import { db } from '../../src/db.ts'
        import { everyone, Person, Visit } from '../../src/models/person.ts'
        let [started, running, waiting] = [0, 0, []]`
      const { succeed, ask, url } = await setUp(names, { ...APP, 'db/migrate/002_seed.ts': migration(seed, imports) })
      await succeed('migrate --to 1')
      globalThis.mostAtOnce = 0
      await succeed('migrate --tenants')
      const rows = await Promise.all(names.map(async (name) => (await ask(name, 'select name from people')).join('')))
      expect([rows.sort(), globalThis.mostAtOnce]).toEqual([['111', '222', '333', '444', '555'], 4])
      expect(await query(url, 'select name from people')).toEqual(Array(5).fill('shared'))
    })

    it('asks once for all, before any tenant loses values', async () => {
      const { joinery, succeed, ask, states } = await setUp(['a', 'b'], AGE)
      await succeed('migrate --tenants')
      await ask('b', 'insert into people (age) values (1), (2)')
      const refused = await joinery('rollback --tenants', { isTTY: true, input: 'n\n' })
      expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining(':\n  b: people.age (2 values)\nDrop') })
      expect(await states()).toEqual(['up,up', 'up,up'])
      const { stderr } = await succeed('migrate --tenants --to 1', { isTTY: true, input: 'y\n' })
      expect([stderr.match(/y\/N/g), await states()]).toEqual([['y/N'], ['up,down', 'up,down']])
    })
  })
})

const FILES = [
  { name: 'a', url: 'sqlite:db/a.sqlite3' },
  { name: 'b', url: 'sqlite:db/b.sqlite3' },
]

it('asks once about what a down function drops', async () => {
  const body = `async up(schema) { await schema.createTable('people'); await schema.execute('insert into people values (1)') },
    down: (schema) => schema.dropTable('people')`
  const { joinery, succeed } = project({ 'db/migrate/1_people.ts': migration(body), ...listing(FILES) })
  await succeed('migrate --tenants')
  const refused = await joinery('rollback --tenants', { isTTY: true, input: 'n\n', env: { NO_COLOR: '1' } })
  expect([refused.stderr.match(/y\/N/g), refused.stdout]).toEqual([['y/N'], expect.stringContaining('failed: a, b')])
  expect((await succeed('rollback --tenants', { isTTY: true, input: 'y\n' })).stdout).toContain('Rolled back 2 of 2')
})

it('reads the list from the database, and creates no file for status or rollback', async () => {
  const { succeed, root } = project({ ...PEOPLE, ...settings("(db) => db.query('select * from accounts')") })
  await succeed('db create')
  await query(
    `sqlite:${root}/db/development.sqlite3`,
    "create table accounts as select 7 as id, 'a' as name, null as schema, 'sqlite:db/a.sqlite3' as url",
  )
  expect((await succeed('status --tenants')).stderr).toBe('The database of a does not exist yet.\n')
  await succeed('rollback --tenants')
  expect(existsSync(join(root, 'db/a.sqlite3'))).toBe(false)
  await succeed('migrate --tenants', { cwd: 'db' })
  expect(existsSync(join(root, 'db/a.sqlite3'))).toBe(true)
})

it.each([
  [{}, '', 1, /There is no tenants setting/],
  [settings('[]'), '', 1, /tenants must be a function/],
  [settings('() => { throw new Error("boom") }'), '', 1, /tenants in joinery.config.ts failed: boom/],
  [settings('() => {}'), '', 1, /must return an array/],
  [listing([...FILES, 'postgres://u:secret@localhost/c']), '', 1, /no name, as text, in entry 3/],
  [listing([...FILES, { name: 'c' }]), '', 1, /"c" either a schema or a url/],
  [listing([...FILES, { name: 'c', schema: 'c', url: 'sqlite:c' }]), '', 1, /"c" either a schema or a url/],
  [listing([...FILES, { name: 'a', url: 'sqlite:c' }]), '', 1, /two tenants named "a"/],
  [listing([...FILES, { name: 'c', url: 'sqlite:./db/../db/a.sqlite3' }]), 'a', 1, /"a" and "c" the same database/],
  [listing(['c', 'd'].map((name) => ({ name, schema: 's' }))), '', 1, /"c" and "d" the same schema/],
  [listing(FILES), 'a bb', 2, /no tenant named "bb". Did you mean "b"/],
  [listing(FILES), 'postgres://u:secret@localhost/c', 2, /no tenant named/],
  [listing(FILES), '--dry-run', 2, /cannot be used with/],
])('refuses a wrong list or name before it touches a tenant (%#)', async (files, more, exitCode, message) => {
  const { joinery, has } = project({ ...PEOPLE, ...files })
  const { code, stderr } = await joinery(`migrate --tenants ${more}`)
  expect([code, stderr, has('db/a.sqlite3')]).toEqual([exitCode, expect.stringMatching(message), false])
  expect(stderr).not.toContain('secret')
})

it('fails only the tenant whose name, schema or URL is wrong, and prints no password or control character', async () => {
  const url = await postgres.createUrl()
  const tenants = [
    { name: 'gone', url: `${url}_gone` },
    { name: 'wrong', url: 'postgres://u:secret/x@localhost/c' },
    { name: 'long', schema: 'x'.repeat(64) },
    { name: 'red\x1b[31m\n\x9b', schema: 'fine' },
    ...FILES,
  ]
  const { joinery } = project({ ...PEOPLE, ...listing(tenants) }, url)
  const { code, stdout, stderr } = await joinery('migrate --tenants')
  expect([code, stdout]).toEqual([1, expect.stringContaining('3 of 6 tenants.\n3 tenants failed: gone, wrong, long\n')])
  expect(stderr).toMatch(/gone: The database .*_gone .* does not exist.*db create/)
  const status = await joinery('status --tenants')
  expect(status.code).toBe(1)
  expect(stdout + stderr + status.stdout + status.stderr).not.toMatch(/secret|[^\P{Cc}\n]/u)
})

it("takes no tenant's schema for the project's in check, a dump or a diagram", async () => {
  const { succeed, read } = project(
    { ...PEOPLE, ...listing([{ name: 'a', schema: 'acme' }]) },
    await postgres.createUrl(),
  )
  for (const command of ['migrate', 'migrate --tenants', 'check', 'schema dump']) await succeed(command)
  expect(read('db/schema.ts') + (await succeed('diagram')).stdout).not.toContain('acme')
})

it("holds the lock of a tenant whose URL is the project's", async () => {
  const url = await postgres.createUrl()
  const up = `up: (schema) => schema.execute(\`create table locks as select pid from pg_locks join pg_database d on d.oid = database
    where locktype = 'advisory' and datname = current_database()\`)`
  const { succeed } = project({ 'db/migrate/1_locks.ts': migration(up), ...listing([{ name: 'first', url }]) }, url)
  await succeed('migrate --tenants')
  expect(await query(url, 'select pid from locks')).toHaveLength(1)
})
