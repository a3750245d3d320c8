import { join } from 'node:path'
import { eachDatabase, tempDir } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { withVersionListed } from '../src/generate/schema-file.ts'
import { migration, PEOPLE, project, query } from './support.ts'

const GENERATE = 'generate migration change --from schema'
const NAME = "t.string('name')"

/** A migrated project with a dump, and `edit` to replace a piece of the dump's text. */
async function dumped(url = `sqlite:${join(tempDir(), 'app.db')}`, files = PEOPLE) {
  const app = project(files, url)
  await app.succeed('migrate')
  await app.succeed('schema dump')
  const edit = (from, to) => {
    const text = app.read('db/schema.ts')
    expect(text).toContain(from)
    app.write({ 'db/schema.ts': text.replace(from, to) })
  }
  const append = (code) => edit('\n  },\n})', `\n${code}\n  },\n})`)
  const newest = () => app.read(`db/migrate/${app.list('db/migrate').at(-1)}`)
  /** Runs a command that must fail and change no file, and returns its error. */
  const refusal = async (command, options = {}) => {
    const files = () => [app.list('db/migrate'), app.has('db/schema.ts') && app.read('db/schema.ts')]
    const before = files()
    const { code, stderr } = await app.joinery(command, options)
    expect([code === 0, files()]).toEqual([false, before])
    return stderr
  }
  return { ...app, url, edit, append, newest, refusal }
}

eachDatabase((env) => {
  it('writes a migration for each edit of the dump, which stays fit to load', async () => {
    const { succeed, edit, newest, list, url } = await dumped(await env.createUrl())
    await query(url, "insert into people (name) values ('Ana')")
    expect((await succeed(GENERATE)).stdout).toContain('so nothing was written')

    edit(NAME, "t.string('full_name', { index: true })")
    await succeed(`${GENERATE} --rename people.name=full_name`)
    edit(
      "t.string('full_name'",
      "t.datetime('seen_at', { default: sql`CURRENT_TIMESTAMP` })\nt.text('bio')\nt.string('full_name'",
    )
    edit('{ defineMigration }', '{ defineMigration, sql }')
    await succeed('generate migration add_more --from schema')
    expect(newest()).toContain("m.addColumn('people', 'bio', 'text')")
    expect(list('db/migrate')).toHaveLength(3)

    await succeed('migrate')
    expect(await query(url, 'select full_name from people')).toEqual(['Ana'])
    const fresh = { env: { DATABASE_URL: await env.createUrl() } }
    await succeed('schema load', fresh)
    expect((await succeed('status', fresh)).stdout).not.toMatch(/\bdown\b/)
  })

  it('leaves an ignored table, and a foreign key to it, as they are', async () => {
    const jobs = migration("change(m) { m.createTable('jobs'); m.addReference('people', 'job', { foreignKey: true }) }")
    const config = "export default { ignore: ['jobs'], migrationsTable: 'history' }"
    const files = { ...PEOPLE, 'db/migrate/002_jobs.ts': jobs, 'joinery.config.ts': config }
    const { succeed, edit, newest } = await dumped(await env.createUrl(), files)
    edit(NAME, `${NAME}.integer('age')`)
    await succeed(GENERATE)
    expect(newest()).not.toMatch(/job|history/)
  })

  it('lists what has no command, and writes the rest', async () => {
    const { succeed, edit, append, newest, refusal } = await dumped(await env.createUrl())
    const trigger = {
      sqlite: 'CREATE TRIGGER quiet AFTER INSERT ON people BEGIN SELECT 1; END',
      postgres:
        'CREATE TRIGGER quiet BEFORE UPDATE ON people FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()',
      mysql: 'CREATE TRIGGER quiet BEFORE INSERT ON people FOR EACH ROW SET @seen = 1',
    }
    append(`m.execute('${trigger[env.dialect]}')`)
    expect(await refusal(GENERATE)).toMatch(/only in what has no command.*\n {2}trigger quiet on people is missing/)
    edit('ON people', 'ON pets')
    edit("m.createTable('people'", "m.createTable('pets')\nm.createTable('people'")
    expect((await succeed(GENERATE)).stderr).toContain('trigger quiet on pets is missing')
    expect(newest()).toMatch(/\/\/ {3}trigger quiet on pets is missing\n.*m\.createTable\('pets'/s)
  })
})

it('names the flags to pass where one thing goes and another comes', async () => {
  const { succeed, edit, append, newest, refusal } = await dumped()
  edit(NAME, "t.integer('age').string('full name')")
  expect(await refusal(GENERATE)).toContain(
    "The column people.name goes, and age, full name come: --rename 'people.name=full name'",
  )
  edit("'people'", "'persons'")
  append("m.createTable('pets')")
  expect(await refusal(GENERATE)).toContain('The table people goes, and persons, pets come: --rename people=persons')
  expect(await refusal(`${GENERATE} --rename people.name=age`)).toContain('--rename people=persons')
  const { stderr } = await succeed(`${GENERATE} --rename people=persons --drop`)
  expect(stderr).toContain('This drops the column people.name and its values.')
  expect(newest()).toContain("m.removeColumn('people', 'name', 'string')")
})

it('drops without a flag what nothing can have replaced, and warns', async () => {
  const { succeed, edit } = await dumped()
  edit(NAME, '')
  expect((await succeed(GENERATE)).stderr).toContain('This drops the column people.name and its values.')
})

it('needs --drop to make something else of a table', async () => {
  const { succeed, edit, refusal } = await dumped()
  edit(
    "m.createTable('people', (t) => {\n      t.string('name')\n    })",
    "m.createVirtualTable('people', 'fts5', ['name'])",
  )
  expect(await refusal(GENERATE)).toContain('The table people becomes a virtual table, which drops its rows.')
  await succeed(`${GENERATE} --drop`)
})

it('asks on a terminal', async () => {
  const { succeed, edit, newest, refusal } = await dumped()
  edit(NAME, "t.string('title')")
  const asked = await refusal(GENERATE, { isTTY: true, input: 'n\n' })
  expect(asked).toMatch(/Was the column people.name renamed to title\?.*Drop the column people.name, with its data\?/s)
  await succeed(GENERATE, { isTTY: true, input: 'y\n' })
  expect(newest()).toContain("m.renameColumn('people', 'name', 'title')")
})

it('refuses a --rename that does not fit', async () => {
  const two = migration("change(m) { m.createTable('people', (t) => t.string('name', 'nick', 'city')) }")
  const { edit, refusal } = await dumped(undefined, { 'db/migrate/001_create_people.ts': two })
  edit(NAME, "t.string('title')")
  for (const [flags, message] of [
    ['people.name', 'needs an old and a new name'],
    ['people.nam=title', 'build no people.nam that could be renamed. Did you mean "people.name"?'],
    ['people.title=name', 'build no people.title'],
    ['people.name=titel', 'has no column people.titel. Did you mean "title"?'],
    ['people=persons', 'has no table persons'],
    ['people.nick=nick', 'gives the same name twice'],
    ['people.name=nick', 'would drop the column people.nick that is there now'],
    ['people.city=nick --drop', 'Both schemas have both names'],
    ['people.name=title --rename people.nick=title', 'contradicts --rename people.name=title'],
  ])
    expect(await refusal(`${GENERATE} --rename ${flags}`)).toContain(message)
})

it('refuses a file that is missing, broken, or not of these migrations', async () => {
  const { edit, write, refusal } = await dumped()
  edit(NAME, "t.string('name').index('age')")
  expect(await refusal(GENERATE)).toMatch(/db\/schema\.ts:\d+.*"age"/)
  edit("'1',", "'1', '7',")
  expect(await refusal(GENERATE)).toContain('lists 007 in its versions, but there is no such migration')
  write({ 'db/migrate/002_create_pets.ts': migration("change(m) { m.createTable('pets') }") })
  expect(await refusal(GENERATE)).toContain('does not list 002_create_pets in its versions')
  edit('export default', 'export default (')
  expect(await refusal(GENERATE)).toContain('Cannot load "db/schema.ts')
  expect((await project(PEOPLE, 'sqlite::memory:').joinery(GENERATE)).stderr).toContain('There is no db/schema.ts')
})

it('does not drop what the file names as left out', async () => {
  const files = { ...PEOPLE, 'db/migrate/002_create_pets.ts': migration("change(m) { m.createTable('pets') }") }
  const { succeed, edit, newest } = await dumped(undefined, files)
  edit("m.createTable('pets')", '')
  edit('import {', '// Left out: table pets, which this role may not read\nimport {')
  edit(NAME, `${NAME}.integer('age')`)
  await succeed(GENERATE)
  expect(newest()).not.toContain('pets')
})

it('does not list a trigger that follows a rename', async () => {
  const trigger = "m.execute('CREATE TRIGGER loud AFTER INSERT ON people BEGIN SELECT new.name; END')"
  const { succeed, edit, newest } = await dumped(undefined, {
    ...PEOPLE,
    'db/migrate/002_loud.ts': migration(`change(m) { ${trigger} }`),
  })
  edit(NAME, "t.string('title')")
  edit('new.name', 'new.title')
  await succeed(`${GENERATE} --rename people.name=title`)
  expect(newest()).not.toContain('loud')
})

it.each([
  ['export const versions: string[] = []', "export const versions: string[] = ['9']"],
  ['\ufeffexport const versions = ["1"];\r\n', '\ufeffexport const versions = ["1", "9"];\r\n'],
  [
    "export const versions = [\r\n\t'1', // it's ]\r\n]",
    "export const versions = [\r\n\t'1', // it's ]\r\n\t'9',\r\n]",
  ],
  ["export const versions = [\n  '1'\n  // '2'\n]", "export const versions = [\n  '1',\n  '9'\n  // '2'\n]"],
  [
    '/*\nexport const versions = []\n*/\nexport const versions = []',
    "/*\nexport const versions = []\n*/\nexport const versions = ['9']",
  ],
  ["export { versions } from './versions.ts'", undefined],
])('adds a version to %j, and changes nothing else', (before, after) => {
  const { root } = project({ 'schema.ts': before })
  expect(withVersionListed(join(root, 'schema.ts'), '9')?.text).toBe(after)
})
