import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { MigrationError } from '@joinery/database'
import { sqlite, tempDir } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { Migrator } from '../src/index.ts'

const UNIMPORTABLE = "throw new Error('imported')"

async function folder(files) {
  const directory = join(tempDir(), 'migrate')
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true })
    writeFileSync(join(directory, name), text)
  }
  const db = await sqlite.open()
  return { db, directory, migrator: new Migrator(db, { directory }) }
}

describe('the migrations folder', () => {
  it('may hold stray files, subfolders and links', async () => {
    const strays = [
      'README.md',
      '.DS_Store',
      '._1_a.ts',
      '1_a.ts~',
      '1_a.ts.orig',
      '#1_a.ts#',
      '1_a.d.ts',
      '1_a.js',
      '1_a.js.map',
      '1_a.test.ts',
      '9_dump.sql',
      'node_modules/9_x.js',
      '.old/9_x.ts',
      '_shared.ts',
    ]
    const { db, directory } = await folder({
      ...Object.fromEntries(strays.map((name) => [name, 'export default {}'])),
      '1_a.ts': '',
      '2026/2_b.mjs': '',
      '2026/index.ts': 'export default {}',
      'helpers.ts': 'export const limit = 5',
      '4_folder.ts/keep': '',
    })
    symlinkSync(join(directory, 'helpers.ts'), join(directory, '3_linked.ts'))
    const status = await new Migrator(db, { directory: pathToFileURL(directory) }).status()
    expect(status.map(({ name }) => name)).toEqual(['a', 'b', 'linked'])
  })

  it('imports nothing for status, or for migrate with nothing pending', async () => {
    const { db, migrator } = await folder({ '1_a.js': UNIMPORTABLE })
    expect(await migrator.status()).toEqual([{ version: '1', name: 'a', state: 'down' }])
    await db.query(
      "create table schema_migrations (version varchar primary key); insert into schema_migrations values ('1')",
    )
    expect(await migrator.migrate()).toEqual([])
    await expect(migrator.rollback()).rejects.toThrow(/Cannot load .*1_a\.js:1": imported/)
  })

  it('takes a file that exports versions for a baseline, and imports no other to find out', async () => {
    const { db, migrator } = await folder({
      '1_baseline.cjs': "exports.versions = ['7']; exports.__esModule = true; exports.default = { up() {} }",
      '8_add_versions.js': `${UNIMPORTABLE}; export default { change: (m) => m.createTable('versions') }`,
    })
    await db.query("create table schema_migrations (version text); insert into schema_migrations values ('7')")
    expect((await migrator.status()).map(({ state }) => state)).toEqual(['up', 'down'])
  })

  const zurich = "export default { change: (m) => m.createTable('a', (t) => t.string('city', { default: 'Zürich' })) }"
  const latin1 = (text) => Buffer.from(text, 'latin1')

  it.each([
    ['a byte-order mark', `\ufeff${zurich}`],
    ['a comment in a code page', Buffer.concat([latin1("/* d'été */ // données\n"), Buffer.from(zurich)])],
  ])('reads a migration with %s', async (_, content) => {
    const { db, migrator } = await folder({ '1_a.mjs': content })
    await migrator.migrate()
    expect(await db.query('insert into a default values returning city')).toEqual([{ city: 'Zürich' }])
  })

  it.each([
    [{ '1_a.ts': latin1(`\n${zurich}`) }, /1_a\.ts": It has text on line 2 that is not UTF-8.*Windows-1252/],
    [{ '1_a.ts': latin1('const url = `http://zürich`') }, /line 1 that is not UTF-8/],
    [{ '1_a.ts': Buffer.from(`\ufeff${zurich}`, 'utf16le') }, /1_a\.ts": It is saved as UTF-16\. Save it as UTF-8/],
    [{ '1_a.js': Buffer.from(zurich, 'utf16le').swap16() }, /saved as UTF-16/],
    [
      {
        '1_a.ts': "export { default } from './lib'",
        'lib/index.ts': "export * from './b.js'",
        'lib/b.ts': latin1(zurich),
      },
      /b\.ts", which it needs, has text on line 1/,
    ],
  ])('refuses source in another encoding, and names that: %#', async (files, message) => {
    await expect((await folder(files)).migrator.migrate()).rejects.toThrow(message)
  })

  it.each([
    [{ 'create_people.ts': 'export default defineMigration({})' }, /create_people\.ts" looks like a migration/],
    [{ '001-create-people.js': '' }, /001-create-people\.js" looks like a migration/],
    [{ '1_a.ts': '', '01_b.ts': '' }, /(1_a|01_b)\.ts" and .*(1_a|01_b)\.ts" share the version/],
    [
      { '1_a.mjs': 'export default { up() {} }', '2_b.mjs': 'export const up = () => {}' },
      /2_b\.mjs" has no default export/,
    ],
    [{ '1_a.mjs': 'export default { chnage() {} }' }, /1_a\.mjs" has no option "chnage"/],
    [{}, /Cannot read the migrations in ".*migrate"/],
  ])('reports %j before anything runs', async (files, message) => {
    const { db, migrator } = await folder(files)
    await expect(migrator.migrate()).rejects.toThrow(MigrationError)
    await expect(migrator.migrate()).rejects.toThrow(message)
    expect(await db.query('select * from sqlite_master')).toEqual([])
  })
})
