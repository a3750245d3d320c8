import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { connect } from '@joinery/database'
import { eachDatabase, postgres, sqlite } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { migration, PEOPLE, project, query } from './support.ts'

const AGE = { 'db/migrate/002_add_age.ts': migration("change(m) { m.addColumn('people', 'age', 'integer') }") }
const person = (preamble = '', after = '') => `import { column, connect, Model, model } from 'joinery'
  ${preamble}
  export class Person extends Model {}
  for (const name of ['id', 'name']) column()(Person.prototype, name)
  model()(Person)
  ${after}`
const seed = (more = '') =>
  migration(
    `change(m) { m.reversible({ up: async () => { await Person.create({ name: 'Seed' }); ${more} }, down: () => Person.all().deleteAll() }) }`,
    "import { Person } from '../../src/models/person.ts'",
  )

eachDatabase((env) => {
  it('migrates, lists, rolls back and redoes, with the time of each step', async () => {
    const url = await env.createUrl()
    const { joinery, root } = project({ ...PEOPLE, ...AGE }, url)
    const states = async () => JSON.parse((await joinery('status --json')).stdout).map(({ state }) => state)
    expect(await states()).toEqual(['down', 'down'])
    expect((await joinery('migrate --to 1')).stdout).toMatch(
      /^Migrating 001_create_people\n {2}createTable\("people"\) {2}[\d.]+ m?s\n {2}done in/,
    )
    expect(await states()).toEqual(['up', 'down'])
    expect((await joinery('migrate')).stdout).toContain('Applied 1 migration in')
    expect((await joinery('migrate')).stdout).toMatch(/^Nothing to migrate/)
    expect((await joinery('redo')).stdout).toMatch(
      /^Rolling back 002.*^Migrating 002.*^Rolled back 1 migration and applied 1/ms,
    )
    expect(await query(url, 'select count(age) from people')).toEqual([0])
    await joinery('rollback --steps 2')
    expect(await states()).toEqual(['down', 'down'])
    await joinery('migrate')
    rmSync(join(root, 'db/migrate/002_add_age.ts'))
    expect((await joinery('status')).stdout).toMatch(/^up {7}001 {2}create_people\nmissing {2}002/)
    expect(await joinery('check')).toMatchObject({ code: 1, stdout: expect.stringContaining('files are gone:\n  2\n') })
  })

  it("runs a model inside the migration's transaction, even when its module connects for itself", async () => {
    const url = await env.createUrl()
    const { joinery, write } = project(
      {
        ...PEOPLE,
        'src/models/person.ts': person('', 'Person.use(await connect(process.env.DATABASE_URL))'),
        'db/migrate/002_seed.ts': seed("throw new Error('boom')"),
      },
      url,
    )
    expect(await joinery('migrate')).toMatchObject({ code: 1, stderr: expect.stringContaining('boom') })
    expect(await query(url, 'select name from people')).toEqual([])
    write({ 'src/models/person2.ts': person(), 'db/migrate/002_seed.ts': seed().replace('person.ts', 'person2.ts') })
    await joinery('migrate')
    expect(await query(url, 'select name from people')).toEqual(['Seed'])
  })

  it.each([
    ['verify', (url) => person(`Model.use(await connect(${JSON.stringify(url)}))`)],
    ['check', (url) => person('', `Person.use(await connect({ url: ${JSON.stringify(url)} }))`)],
    ['migrate --dry-run --to 1', () => person('', 'Person.use(await connect(process.env.DATABASE_URL))')],
  ])("%s leaves the user's database as it is, whatever a module connects to", async (command, moduleFor) => {
    const url = await env.createUrl()
    await project(PEOPLE, url).joinery('migrate')
    await query(url, "insert into people (name) values ('Real'); insert into schema_migrations values ('2')")
    const bytes = () => env.dialect === 'sqlite' && readFileSync(url.slice('sqlite:'.length))
    const before = bytes()
    const files = {
      ...PEOPLE,
      'src/models/person.ts': moduleFor(url),
      'db/migrate/002_seed.ts': seed('globalThis.seeded = true'),
    }
    globalThis.seeded = false
    expect(await project(files, url).joinery(command)).toMatchObject({ code: 0, stderr: '' })
    expect(globalThis.seeded).toBe(true)
    expect(bytes()).toEqual(before)
    expect(await query(url, 'select name from people')).toEqual(['Real'])
  })

  it('prints the SQL of what is pending, also for a database older than its migrations', async () => {
    const url = await env.createUrl()
    await query(url, 'create table people (id integer primary key, name text)')
    const { code, stdout } = await project(AGE, url).joinery('migrate --dry-run')
    expect(code).toBe(0)
    expect(stdout).toMatch(
      env.dialect === 'mysql'
        ? /^-- 002_add_age: up\nALTER TABLE `people` ADD COLUMN `age` int;\ninsert into `schema_migrations`.*\n\n/
        : /^-- 002_add_age: up\n(pragma.*\n)?begin.*\nALTER TABLE .*"people" ADD COLUMN "age" integer;\ninsert into "schema_migrations".*\ncommit;/,
    )
    await expect(query(url, 'select age from people')).rejects.toThrow(/age/)
  })

  it('verify names the migration and the difference, and --strict fails on the rest', async () => {
    const [blocking, warning] =
      env.dialect === 'mysql'
        ? [
            "m.addIndex('people', 'name', { type: 'fulltext' })",
            /warning for MySQL.*002_index\.ts:5\).*blocks writes to people/s,
          ]
        : [
            "m.addIndex('people', 'name')",
            /002_index\.ts:5\).*m\.addIndex\('people', 'name', \{ algorithm: 'concurrently' \}\)/s,
          ]
    const { joinery, write } = project(
      { ...PEOPLE, 'db/migrate/002_index.ts': migration(`change(m) {\n${blocking} }`) },
      await env.createUrl(),
    )
    const warned = await joinery('verify')
    expect(warned.code).toBe(0)
    expect(warned.stdout).toMatch(warning)
    expect((await joinery('verify --strict')).code).toBe(1)
    write({ 'db/migrate/002_index.ts': migration("safetyAssured: true, up: (s) => s.addIndex('people', 'name')") })
    expect(await joinery('verify')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('irreversible  002_index'),
    })
    expect((await joinery('verify --strict')).code).toBe(1)
    write({
      'db/migrate/002_index.ts': migration("safetyAssured: true, up: (s) => s.addIndex('people', 'name'), down() {}"),
    })
    const failed = /^failed +002_index\n.*\n +index index_people_on_name on people should not be there$/m
    expect(await joinery('verify')).toMatchObject({ code: 1, stdout: expect.stringMatching(failed) })
  })

  it('check finds a schema changed by hand, and each column that a model lacks', async () => {
    const url = await env.createUrl()
    const { joinery, write } = project({ ...PEOPLE, 'src/models/person.ts': person() }, url)
    await joinery('migrate')
    write(AGE)
    expect(await joinery('check')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/matches 1 model.*Pending.*002_add_age/s),
    })
    await query(url, 'alter table people rename column name to title; alter table people rename column id to number')
    const { code, stdout } = await joinery('check')
    expect(code).toBe(1)
    for (const text of [
      'column people.name is missing',
      'column people.title should not be there',
      'Person.id needs',
      'Person.name needs',
    ]) {
      expect(stdout).toContain(text)
    }
  })

  it('seeds with the models connected, all or nothing', async () => {
    const url = await env.createUrl()
    const seeds = (last) => `import { Person } from '../src/models/person.ts'
      await Person.create({ name: 'Early' })
      export default async (db) => {
        await db.query("insert into people (name) values ('Late')")
        ${last}
      }`
    const seeded = (text) =>
      project({ ...PEOPLE, 'src/models/person.ts': person(), 'db/seeds.ts': text }, url).joinery('seed')
    const { joinery } = project(PEOPLE, url)
    await joinery('migrate')
    expect((await joinery('seed')).stderr).toContain('There is no db/seeds.ts')
    expect((await seeded(seeds("throw new Error('boom')"))).stderr).toMatch(
      /db\/seeds\.ts:5: boom\. Its changes were undone/,
    )
    expect((await seeded(seeds('').replace('default', 'const run ='))).stderr).toContain('exports no function')
    expect(await query(url, 'select name from people')).toEqual([])
    expect(await seeded(seeds(''))).toMatchObject({ code: 0, stderr: '' })
    expect(await query(url, 'select name from people order by id')).toEqual(['Early', 'Late'])
  })

  it('creates a database, and drops it only when told to', async () => {
    const { joinery } = project(PEOPLE, await env.createUrl())
    await joinery('migrate')
    expect((await joinery('db create')).stdout).toContain('exists already')
    for (const input of ['', 'n\n']) {
      expect(await joinery('db drop', { input })).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/\[y\/N\].*--force/s),
      })
    }
    expect((await joinery('db drop', { input: 'y\n' })).stdout).toMatch(/^Dropped/)
    expect((await joinery('db drop --force')).stdout).toContain('does not exist')
    expect(await joinery('check')).toMatchObject({ code: 1, stderr: expect.stringContaining('joinery db create') })
    expect((await joinery('migrate --dry-run')).stdout).toMatch(/CREATE TABLE .people. /)
    expect((await joinery('db create')).stdout).toMatch(/^Created/)
  })

  if (env.dialect === 'postgres') {
    it('drops, creates and verifies beside the database that ?dbname= names, and not the one in the path', async () => {
      const [named, inPath] = [await env.createUrl(), await env.createUrl()]
      const name = new URL(named).pathname.slice(1)
      const { joinery } = project(PEOPLE, `${inPath}?dbname=${name}`)
      for (const command of ['db drop --force', 'db create']) expect((await joinery(command)).stdout).toContain(name)
      expect((await joinery('verify')).code).toBe(0)
      for (const url of [named, inPath])
        expect(await (await env.open({ url })).query("select from pg_tables where schemaname = 'public'")).toEqual([])
    })
  }

  it('dumps the schema, loads it into an empty database, and into no other', async () => {
    const [url, other] = [await env.createUrl(), await env.createUrl()]
    const { joinery } = project({ ...PEOPLE, ...AGE }, url)
    expect(await joinery('schema load')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('joinery schema dump'),
    })
    await joinery('migrate')
    await joinery('schema dump')
    expect(await joinery('schema load')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('already has tables'),
    })
    expect((await joinery(`schema load --database ${other}`)).stdout).toContain('marked 2 migrations as applied')
    expect(await joinery(`check --database ${other}`)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('2 applied'),
    })
  })
})

it('names the values and the database before a rollback on a terminal, and asks nothing of a script', async () => {
  const url = await sqlite.createUrl()
  const { joinery } = project({ ...PEOPLE, ...AGE }, url)
  const fill = () => query(url, "insert into people (name, age) values ('Li', 30)")
  await joinery('migrate')
  expect(await joinery('redo', { isTTY: true })).toMatchObject({ code: 0, stderr: '' })
  await fill()
  expect(await joinery('migrate --to 0', { isTTY: true, input: 'n\n' })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/in .*test\.sqlite3:\n {2}people \(1 row\)\nDrop them\? \[y\/N\].*--force/s),
  })
  expect(await query(url, 'select age from people')).toEqual([30])
  const agreed = await joinery('redo --only 2', { isTTY: true, input: 'y\n' })
  expect(agreed).toMatchObject({ code: 0, stderr: expect.stringContaining('people.age (1 value)') })
  for (const [command, isTTY] of [
    ['redo --force', true],
    ['redo', false],
  ]) {
    await fill()
    expect(await joinery(command, { isTTY })).toMatchObject({ code: 0, stderr: '' })
    expect(await query(url, 'select count(age) from people')).toEqual([0])
  }
})

it('names a foreign key to a table that does not exist, in verify and check', async () => {
  const pets =
    "change(m) { m.execute('create table pets (owner_id integer references owners)', { down: 'drop table pets' }) }"
  const { joinery, succeed } = project({ 'db/migrate/1_pets.ts': migration(pets) })
  await succeed('migrate')
  const stdout = expect.stringMatching(/foreign keys cannot work:\n.*pets \(owner_id\).*owners/)
  for (const command of ['verify', 'check']) expect(await joinery(command)).toMatchObject({ code: 1, stdout })
})

it('drops every file of a SQLite database, and no file of another kind', async () => {
  const { joinery, list, read } = project({ ...PEOPLE, 'notes.txt': 'mine' })
  await joinery('migrate')
  await joinery('db drop --force')
  expect(list('db')).toEqual(['migrate'])
  expect((await joinery('db drop --force --database sqlite:notes.txt')).code).toBe(1)
  expect(read('notes.txt')).toBe('mine')
})

it('reads a SQLite file without changing its journal, and overwrites no schema.ts of another tool', async () => {
  const { joinery, root, read } = project({ ...PEOPLE, 'db/schema.ts': 'export const users = 1' })
  await joinery('migrate')
  const file = join(root, 'db/development.sqlite3')
  await query(`sqlite:${file}`, 'pragma journal_mode = delete')
  const before = readFileSync(file)
  for (const command of ['check', 'status', 'migrate --dry-run']) expect((await joinery(command)).code).toBe(0)
  expect(readFileSync(file)).toEqual(before)
  expect(await joinery('schema dump')).toMatchObject({ code: 1, stderr: expect.stringContaining('not a schema dump') })
  expect(read('db/schema.ts')).toBe('export const users = 1')
})

it('uses scratchDatabase only if it is empty and another, and leaves it empty', async () => {
  const [url, scratch] = [await postgres.createUrl(), await postgres.createUrl()]
  await query(scratch, 'create extension citext')
  const objects =
    "create schema s; create type mood as enum (\\'ok\\'); create table s.t (m mood, n serial); create extension hstore"
  const verifyOn = (named) =>
    project(
      {
        ...PEOPLE,
        'db/migrate/002_more.ts': migration(`up: (s) => s.execute('${objects}')`),
        'joinery.config.ts': `export default { scratchDatabase: '${named}' }`,
      },
      url,
    ).joinery('verify')
  expect((await verifyOn(url.replace('127.0.0.1', 'localhost'))).stderr).toContain('is the database itself')
  for (const _ of [1, 2]) expect(await verifyOn(scratch)).toMatchObject({ code: 0, stderr: '' })
  expect(await query(scratch, 'select extname from pg_extension order by 1')).toEqual(['citext', 'plpgsql'])
  await query(scratch, 'create table precious (n integer); insert into precious values (1)')
  expect((await verifyOn(scratch)).stderr).toContain('is not empty: it has the table public.precious')
  expect(await query(scratch, 'select n from precious')).toEqual([1])
})

it('points to scratchDatabase when the user may not create a database', async () => {
  const url = new URL(await postgres.createUrl())
  const server = await connect(process.env.POSTGRES_URL)
  const role = url.pathname.slice(1)
  await server.query(`create role ${role} login password 'secret'`)
  Object.assign(url, { username: role, password: 'secret' })
  const outcome = await project(PEOPLE, url.href).joinery('verify')
  await server.query(`drop role ${role}`).finally(() => server.close())
  expect(outcome).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/permission denied.*CREATEDB.*scratchDatabase/),
  })
})
