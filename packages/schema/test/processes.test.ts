import { once } from 'node:events'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { eachDatabase, repositoryRoot, run, sqlite, tempDir } from '@joinery/testkit'
import { build } from 'tsdown'
import { beforeAll, describe, expect, it } from 'vitest'
import { Schema } from '../src/index.ts'
import { column } from './support.ts'

// These run plain `node` on a bundle shaped like the published one: CommonJS, with an ESM wrapper.
let bundle

function write(root, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
}

beforeAll(async () => {
  bundle = realpathSync(mkdtempSync(join(tmpdir(), 'joinery-bundle-')))
  const sources = ['database', 'schema'].map((name) => join(repositoryRoot, 'packages', name, 'src/public.ts'))
  write(bundle, {
    'index.ts': sources.map((path) => `export * from ${JSON.stringify(path)}`).join('\n'),
    'wrapper.mjs': "import all from './dist/index.cjs'\nexport const { connect, defineMigration, Migrator } = all",
    'package.json': JSON.stringify({
      name: 'joinery',
      exports: { import: './wrapper.mjs', require: './dist/index.cjs' },
    }),
  })
  symlinkSync(join(repositoryRoot, 'node_modules'), join(bundle, 'node_modules'))
  const deps = { neverBundle: [/^(?!@joinery\/)[@a-z]/] }
  await build({ config: false, cwd: bundle, entry: 'index.ts', format: 'cjs', dts: false, logLevel: 'silent', deps })
  return () => rmSync(bundle, { recursive: true })
})

function project(files, { type = 'module', folder = 'app' } = {}) {
  const root = join(tempDir(), folder)
  write(root, { 'package.json': JSON.stringify({ type }), ...files })
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(bundle, join(root, 'node_modules/joinery'))
  return (script, args, env) =>
    run(process.execPath, [script, ...args], { cwd: root, env: { NODE_OPTIONS: '', ...env } })
}

const MIGRATE = `
  import { connect, Migrator } from 'joinery'
  const db = await connect(process.argv[2])
  try {
    const results = await new Migrator(db, { directory: process.argv[3] ?? 'migrate' }).migrate()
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
        await schema.execute('insert into log default values')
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
})

describe.each(['module', 'commonjs'])('a project of type %s', (type) => {
  const source = (body) =>
    `\ufeffimport { defineMigration } from 'joinery'\r\n\r\nexport default defineMigration({\r\n  change(m: any) {\r\n    ${body}\r\n  },\r\n})\r\n`
  const built = (table) =>
    type === 'module'
      ? `export default { change: (m) => m.createTable('${table}') }`
      : `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = { change: (m) => m.createTable('${table}') }`

  it('migrates from TypeScript and then from its build, in an odd folder, and reruns nothing', async () => {
    const url = await sqlite.createUrl()
    const node = project(
      {
        'migrate.mjs': MIGRATE,
        'src/1_a.ts': source("m.createTable('a')"),
        'dist/1_a.js': built('a'),
        'dist/1_a.d.ts': 'export default {}',
        'dist/1_a.js.map': '{}',
        'dist/2_b.js': built('b'),
        'dist/3_c.cjs': "module.exports = { change: (m) => m.createTable('c') }",
      },
      { type, folder: "my app #1 [100%] é's" },
    )
    expect(await node('migrate.mjs', [url, 'src'])).toEqual({ code: 0, stdout: '["a"]\n', stderr: '' })
    expect(await node('migrate.mjs', [url, 'dist'])).toEqual({ code: 0, stdout: '["b","c"]\n', stderr: '' })
  })

  it('names the line of a failed command, and sees the file once it is mended', async () => {
    const node = project(
      {
        'migrate/1_a.ts': source("m.addColumn('nowhere', 'a', 'text')"),
        'twice.mjs': `
          import { writeFileSync } from 'node:fs'
          import { connect, Migrator } from 'joinery'
          const migrator = new Migrator(await connect('sqlite::memory:'), { directory: 'migrate' })
          console.log(await migrator.migrate().catch((error) => error.message))
          writeFileSync('migrate/1_a.ts', ${JSON.stringify(source("m.createTable('a')"))})
          console.log((await migrator.migrate()).length)`,
      },
      { type },
    )
    const { stdout, stderr } = await node('twice.mjs', [])
    expect(stdout + stderr).toMatch(/1_a\.ts:5\) failed at addColumn\("nowhere".*\n1\n$/)
  })

  it.each([true, false])(
    "shares the app's modules with a migration (experimentalDecorators: %s)",
    async (experimentalDecorators) => {
      const node = project(
        {
          'tsconfig.json': JSON.stringify({ compilerOptions: { experimentalDecorators, target: 'es2022' } }),
          'state.js': type === 'module' ? 'export const state = {}' : 'exports.state = {}',
          'note.ts': `
          import { state } from './state.js'
          const marked = (...args: unknown[]): void => { state.flavour = typeof args[1] }
          export class Note {
            @marked text!: string
            static create() { return state.db.query('insert into notes default values') }
          }`,
          'migrate/1_notes.ts': `
          import { defineMigration, Migrator } from 'joinery'
          import { Note } from '../note'
          import { state } from '../state.js'
          state.Migrator = Migrator
          export default defineMigration({ change(m) { m.createTable('notes'); m.upOnly(() => Note.create()) } })`,
          'app.mjs': `
          import { connect, Migrator } from 'joinery'
          import { state } from './state.js'
          state.db = await connect('sqlite::memory:')
          await new Migrator(state.db, { directory: 'migrate' }).migrate()
          console.log(JSON.stringify([await state.db.query('select * from notes'), state.Migrator === Migrator, state.flavour]))`,
        },
        { type },
      )
      const stdout = `${JSON.stringify([[{ id: 1 }], true, experimentalDecorators ? 'string' : 'object'])}\n`
      expect(await node('app.mjs', [])).toEqual({ code: 0, stdout, stderr: '' })
    },
  )
})
