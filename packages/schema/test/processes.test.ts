import { once } from 'node:events'
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { eachDatabase, repositoryRoot, run, tempDir } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { Schema } from '../src/index.ts'
import { cuttingProxy, everyKindOfStep, resetPeople, stateOf } from './interruptions.ts'
import { column, migratorOf } from './support.ts'

/** A project that runs plain `node` on the built package. */
function project(files, { type = 'module', folder = 'app' } = {}) {
  const root = join(tempDir(), folder)
  for (const [name, text] of Object.entries({ 'package.json': JSON.stringify({ type }), ...files })) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(repositoryRoot, join(root, 'node_modules/joinery'))
  return (script, args, env) =>
    run(process.execPath, [script, ...args], { cwd: root, env: { NODE_OPTIONS: '', ...env } })
}

const MIGRATE = `
  import { connect, Migrator } from 'joinery'
  const db = await connect(process.argv[2])
  try {
    const results = await new Migrator(db, { directory: 'migrate' }).migrate()
    console.log(JSON.stringify(results.map((result) => result.name)))
  } catch (error) {
    console.error(error.message)
    process.exitCode = 1
  }
  await db.close()`

eachDatabase((env) => {
  it('runs each migration once when five processes start together', async () => {
    const url = await env.createUrl()
    const node = project({
      'migrate.js': MIGRATE,
      'migrate/1_log.js': "export default { change: (m) => m.createTable('log') }",
      'migrate/2_bare.js': `export default { transaction: false, async up(schema) {
        await schema.execute('insert into log (id) select count(*) + 1 from log')
        await new Promise((resolve) => setTimeout(resolve, 200))
      } }`,
      'migrate/3_rebuild.js':
        "export default { change: (m) => m.addColumn('log', 'at', 'text', { null: false, default: '' }) }",
    })
    const outcomes = await Promise.all([1, 2, 3, 4, 5].map(() => node('migrate.js', [url])))
    expect(outcomes.map(({ code, stderr }) => [code, stderr])).toEqual(Array(5).fill([0, '']))
    expect(outcomes.flatMap(({ stdout }) => JSON.parse(stdout))).toEqual(['log', 'bare', 'rebuild'])
    expect(await column(await env.open({ url }), 'select count(*) from log')).toEqual([1])
  })

  it('leaves no table, history row or lock when its process is killed', async () => {
    env.skipOnMysql('a table outlasts the process that created it, and the next test resumes the migration')
    const url = await env.createUrl()
    const node = project({
      'migrate.js': MIGRATE,
      'migrate/1_a.js': `export default { async up(schema) {
        await schema.createTable('a')
        if (process.env.HANG) await new Promise(() => console.log(setInterval(() => {}, 1000)))
      } }`,
    })
    const doomed = node('migrate.js', [url], { HANG: '1' })
    await once(doomed.child.stdout, 'data')
    doomed.child.kill('SIGKILL')
    await doomed
    const db = await env.open({ url })
    expect([await new Schema(db).tables(), await db.query('select * from schema_migrations')]).toEqual([
      ['schema_migrations'],
      [],
    ])
    expect(await node('migrate.js', [url])).toMatchObject({ code: 0, stdout: '["a"]\n' })
  })

  if (env.dialect === 'mysql') {
    it('says partial after its process is killed at any step, and goes on from there', async () => {
      const url = await env.createUrl()
      const db = await env.open({ url })
      const node = project({
        'migrate.js': MIGRATE.replace('const db =', 'const db = globalThis.db ='),
        'migrate/1_a.js': `export default { change: (m) => (${everyKindOfStep})(m, globalThis.db) }`,
      })
      const migrator = migratorOf(db, (m) => everyKindOfStep(m, db))
      await resetPeople(db).then(() => migrator.migrate())
      const expected = await stateOf(db)
      let [left, doomed] = [0, undefined]
      const isStep = (text) => /^(create|alter|rename|update)\b(?!.*joinery_journal)/i.test(text)
      const proxied = await cuttingProxy(url, (text) => isStep(text) && --left === 0 && doomed.child.kill('SIGKILL'))
      let kills = 0
      for (; ; kills++) {
        await resetPeople(db)
        left = kills + 1
        doomed = node('migrate.js', [proxied])
        if ((await doomed).code === 0) break
        expect([left, await migrator.status()]).toMatchObject([0, [{ state: 'partial' }]])
        expect(await migrator.migrate()).toHaveLength(1)
        expect(await stateOf(db), `kill ${kills + 1}`).toEqual(expected)
      }
      expect(kills).toBeGreaterThan(8)
    }, 600_000)
  }
})

it.each([
  ['module', true],
  ['module', false],
  ['commonjs', true],
  ['commonjs', false],
])('loads migrations in an odd folder, in a project of type %s (experimentalDecorators: %s)', async (type, legacy) => {
  const source = (body) =>
    `\ufeffimport { defineMigration } from 'joinery'\r\n\r\nexport default defineMigration({\r\n  change(m: any) {\r\n    ${body}\r\n  },\r\n})\r\n`
  const built = (table) =>
    type === 'module'
      ? `export default { change: (m) => m.createTable('${table}') }`
      : `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = { change: (m) => m.createTable('${table}') }`
  const files = {
    'tsconfig.json': JSON.stringify({ compilerOptions: { experimentalDecorators: legacy, target: 'es2022' } }),
    'plain/9_z.js': built('z'),
    'src/1_a.ts': source("m.addColumn('nowhere', 'a', 'text')"),
    'dist/1_a.js': built('a'),
    'dist/1_a.d.ts': 'export default {}',
    'dist/1_a.js.map': '{}',
    'dist/2_b.js': built('b'),
    'dist/3_c.cjs': "module.exports = { change: (m) => m.createTable('c') }",
    'state.js': type === 'module' ? 'export const state = {}' : 'exports.state = {}',
    'note.ts': `
      import { state } from './state.js'
      const marked = (...args: unknown[]): void => { state.flavour = typeof args[1] }
      export class Note {
        @marked text!: string
        static create() { return state.db.query('insert into notes default values') }
      }`,
    'shared/4_notes.ts': `
      import { defineMigration, Migrator } from 'joinery'
      import { Note } from '../note'
      import { state } from '../state.js'
      state.Migrator = Migrator
      export default defineMigration({ change(m) { m.createTable('notes'); m.upOnly(() => Note.create()) } })`,
    'app.mjs': `
      import { writeFileSync } from 'node:fs'
      import { createRequire } from 'node:module'
      import { connect, Migrator } from 'joinery'
      import { state } from './state.js'
      state.db = await connect('sqlite::memory:')
      const migrate = async (directory) => (await new Migrator(state.db, { directory }).migrate()).map(({ name }) => name)
      const hasLoader = () => '.ts' in createRequire(import.meta.url).extensions
      const seen = { plain: await migrate('plain'), loader: [hasLoader()] }
      seen.failure = await migrate('src').catch((error) => error.message)
      seen.loader.push(hasLoader())
      writeFileSync('src/1_a.ts', ${JSON.stringify(source("m.createTable('a')"))})
      seen.mended = await migrate('src')
      seen.built = await migrate('dist')
      await migrate('shared')
      seen.shared = [await state.db.query('select * from notes'), state.Migrator === Migrator, state.flavour]
      console.log(JSON.stringify(seen))`,
  }
  const { stdout, stderr } = await project(files, { type, folder: "my app #1 [100%] é's" })('app.mjs', [])
  expect(stderr).toBe('')
  expect(JSON.parse(stdout)).toEqual({
    plain: ['z'],
    // Only once a file needs it.
    loader: [false, true],
    failure: expect.stringMatching(/1_a\.ts:5\) failed at addColumn\("nowhere"/),
    mended: ['a'],
    // What ran from its source does not run again from its build.
    built: ['b', 'c'],
    // A migration has the app's own modules.
    shared: [[{ id: 1 }], true, legacy ? 'string' : 'object'],
  })
})
