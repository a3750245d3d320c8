import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { build } from 'esbuild'
import * as source from 'joinery'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { freePort, postgres, repositoryRoot, run, sqlite, tempDir, withoutNotices } from '../../testkit/src/index.ts'
import { linkPackages } from './link-packages.ts'

const manifest = JSON.parse(readFileSync(join(repositoryRoot, 'package.json'), 'utf8'))
const declared = { ...manifest.dependencies, ...manifest.optionalDependencies }
const tool = (name: string) => join(repositoryRoot, 'node_modules/.bin', name)
let packed: string
let tarball: string

beforeAll(() => {
  packed = mkdtempSync(join(tmpdir(), 'joinery-pack-'))
  execFileSync('npm', ['pack', '--pack-destination', packed], { cwd: repositoryRoot, stdio: 'pipe' })
  tarball = join(packed, readdirSync(packed)[0])
})
afterAll(() => rmSync(packed, { recursive: true, force: true }))

/** A project outside the checkout, with the tarball unpacked in it beside the dependencies that it declares. */
function project(files: Record<string, string> = {}, without: string[] = []) {
  const folder = tempDir()
  const installed = join(folder, 'node_modules/joinery')
  mkdirSync(installed, { recursive: true })
  execFileSync('tar', ['-xzf', tarball, '-C', installed, '--strip-components=1'])
  linkPackages(folder, ['.'], (name) => (name in declared || name === '@types/node') && !without.includes(name))
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
  async function output(program: string, args: string[], env = {}) {
    const options = { cwd: folder, env: { NODE_PATH: undefined, FORCE_COLOR: undefined, ...env } }
    const outcome = await run(program, args, options)
    expect([outcome.code, withoutNotices(outcome.stderr)], outcome.stdout).toEqual([0, ''])
    return outcome.stdout
  }
  return { folder, installed, output, node: (args: string[], env = {}) => output(process.execPath, args, env) }
}

it('holds the build and the manual, and nothing of the workspace', () => {
  const { installed } = project()
  expect(
    readdirSync(installed)
      .filter((name) => name !== 'README.md')
      .sort(),
  ).toEqual(['LICENSE', 'dist', 'docs', 'examples', 'llms.txt', 'package.json'])
  expect(readFileSync(join(installed, 'package.json'), 'utf8')).not.toContain('workspace:')
  expect(readFileSync(join(installed, manifest.bin.joinery), 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/)
})

it('has every file and heading that its pages link to', () => {
  const { installed } = project()
  const prose = (path: string) => readFileSync(path, 'utf8').replace(/^ *```[\s\S]*?^ *```/gm, '')
  const anchors = (path: string) =>
    [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const pages = readdirSync(installed, { recursive: true }).filter((path) => /\.(md|txt)$/.test(path))
  const links = pages.flatMap((page) =>
    [...prose(join(installed, page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(
      ([link, path, anchor]) => {
        const target = path ? join(installed, dirname(page), path) : join(installed, page)
        return { page, link, isFound: existsSync(target) && (!anchor || anchors(target).includes(anchor)) }
      },
    ),
  )
  expect(links.length).toBeGreaterThan(100)
  expect(links.filter(({ isFound }) => !isFound)).toEqual([])
})

it('passes publint and attw', async () => {
  const { output } = project()
  await output(tool('publint'), ['run', tarball, '--strict'])
  await output(tool('attw'), [tarball, '--no-definitely-typed'])
})

it('lets an app write declaration files for its mixins, forms and saved changes', async () => {
  const { folder, output } = project({
    'app.mts': `import * as j from 'joinery'
      export function Tokened<Base extends j.ModelBase>(Parent: Base): j.Mixin<Base, { token: string }> {
        abstract class WithToken extends Parent { @j.column() token!: string }
        return WithToken as never
      }
      @j.model() export class Page extends Tokened(j.Model) {
        @j.column() id!: number
        @j.hasMany() pages!: j.Collection<Page>
        @j.belongsTo() page!: j.Reference<Page>
        journal() { return j.savedChanges(this) }
      }
      export const schema = j.inputSchema(Page, 'token', { pages: ['token'], page: ['token'] })
      export const input = Page.permit({}, { pages: ['token'] })
      export const save = (page: Page) => j.submit(page, { pages: j.nested([{ token: 'a' }]) })
      export const plain = async () => j.toPlain(await Page.preload('pages', (q) => q.preload('page')))
      export const changes = (page: Page) => page.changes`,
  })
  const flags = ['--declaration', '--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node']
  await output(tool('tsc'), [...flags, 'app.mts'], { NODE_OPTIONS: '--max-old-space-size=600' })
  const declarations = readFileSync(join(folder, 'app.d.mts'), 'utf8')
  expect(declarations).toContain('token?: [before: string | null, after: string]')
  expect(declarations).not.toContain('#private')
})

it('is one copy of the code, whether it is imported or required', async () => {
  const { node } = project({
    'main.mjs': `import * as imported from 'joinery'
      import { createRequire } from 'node:module'
      const required = createRequire(import.meta.url)('joinery')
      console.log(JSON.stringify(Object.keys(imported).filter((name) => imported[name] && imported[name] === required[name])))`,
  })
  expect(JSON.parse(await node(['main.mjs']))).toEqual(Object.keys(source).sort())
})

it.each([
  ['module', 'ts'],
  ['commonjs', 'ts'],
  ['commonjs', 'js'],
])('shares that copy and its transaction with a migration, in a %s project, as .%s', async (type, extension) => {
  const body = `defineMigration({ async up() {
    globalThis.seen = Model
    await globalThis.db.query('create table marks (n integer)')
    throw new RecordNotFound('on purpose')
  }, down() {} })`
  const names = '{ defineMigration, Model, RecordNotFound }'
  const { node } = project({
    'package.json': JSON.stringify({ type }),
    [`migrate/1_mark.${extension}`]:
      extension === 'ts'
        ? `import ${names} from 'joinery'\nexport default ${body}`
        : `const ${names} = require('joinery')\nmodule.exports = ${body}`,
    'main.mjs': `import { connect, Migrator, Model, RecordNotFound, Schema } from 'joinery'
      const db = (globalThis.db = await connect('sqlite::memory:'))
      const error = await new Migrator(db, { directory: 'migrate' }).migrate().catch((error) => error)
      console.log(globalThis.seen === Model, error.cause instanceof RecordNotFound, await new Schema(db).tableExists('marks'))`,
  })
  expect(await node(['main.mjs'])).toBe('true true false\n')
})

it('loads neither a driver nor the tools of the command line until they are used', async () => {
  const { node } = project(
    {
      'main.mjs':
        "import { connect } from 'joinery'\nawait connect('sqlite::memory:').catch((error) => console.log(error.message))",
    },
    ['pg', 'better-sqlite3', 'tsx', 'commander', 'picocolors'],
  )
  expect(await node(['main.mjs'])).toContain('npm install better-sqlite3@12')
})

it('says what to install for a MySQL URL, and gives its name a type only once that is there', async () => {
  const { folder, node, output } = project({
    'main.mjs': `import { createRequire } from 'node:module'
      import { connect } from 'joinery'
      await connect(process.argv[2]).catch((error) => console.log(error.message))
      console.log(Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('/mysql2/')))`,
    'types.mts': `import type { Database } from 'joinery'
      export const dialect: Database['dialect'] = 'mysql'`,
  })
  const url = `mysql://root@127.0.0.1:${await freePort()}/app`
  expect(await node(['main.mjs', url])).toMatch(/MySQL needs the package "mysql2".*npm install mysql2/s)
  linkPackages(folder, ['.'], (name) => name === 'mysql2')
  expect(await node(['main.mjs', 'sqlite::memory:'])).toBe('false\n')
  expect(await node(['main.mjs', url])).toMatch(/^Cannot connect to MySQL.*true/s)
  await output(tool('tsc'), ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'types.mts'])
})

function bundle(folder: string, entry: string, outfile: string, options = {}) {
  const settings = { bundle: true, platform: 'node', format: 'esm', metafile: true, external: Object.keys(declared) }
  return build({ ...settings, absWorkingDir: folder, entryPoints: [entry], outfile, ...options })
}

it('loads no migration tooling and no TypeScript loader into an app that only uses models', async () => {
  const { folder, node } = project({
    'app.mjs': `import { column, connect, Model, model } from 'joinery'
      class Person extends Model {}
      for (const name of ['id', 'name']) column()(Person.prototype, name)
      model({ name: 'Person' })(Person)
      const db = await connect('sqlite::memory:')
      await db.query("create table people (id integer primary key, name text); insert into people values (1, 'Nate')")
      Model.use(db)
      console.log(await Person.pluck('name'))`,
    'main.mjs': `import './app.mjs'
      import { readFileSync } from 'node:fs'
      import { createRequire } from 'node:module'
      import { Migrator } from 'joinery'
      const loaded = () => Object.keys(createRequire(import.meta.url).cache).filter((file) =>
        /node_modules.(tsx|esbuild|commander|dotenv|js-tokens)/.test(file) ||
        readFileSync(file, 'utf8').includes('CommandMethods'))
      console.log(loaded())
      Migrator.prototype
      console.log(loaded().length > 0)`,
  })
  expect(await node(['main.mjs'])).toBe("[ 'Nate' ]\n[]\ntrue\n")
  await bundle(folder, 'app.mjs', 'bundle.mjs')
  expect(readFileSync(join(folder, 'bundle.mjs'), 'utf8')).not.toMatch(/CommandMethods|tsx\//)
  expect(await node(['bundle.mjs'])).toBe("[ 'Nate' ]\n")
})

it('gives classes for migrations that can be extended and tested for, though they load late', async () => {
  const { node } = project({
    'main.mjs': `import { connect, defineMigration, Migrator, Schema, TableDefinition } from 'joinery'
      class Own extends Schema { hello() { return this.tableExists('people') } }
      const db = await connect('sqlite::memory:')
      const seen = []
      const migration = defineMigration({ async up(schema) {
        seen.push(schema instanceof Schema, schema instanceof Own)
        await schema.createTable('people', (t) => { seen.push(t instanceof TableDefinition) })
      } })
      await new Migrator(db, { migrations: { '1_people': migration } }).migrate()
      const own = new Own(db)
      console.log(...seen, own instanceof Own, own instanceof Schema, await own.hello(), Own.name, Schema.name, Object.keys(Schema))`,
  })
  expect(await node(['main.mjs'])).toBe('true false true true true true Own Schema []\n')
})

it.each([
  ['an installed copy and a bundled one', './copy/node_modules/joinery/dist/index.mjs', './one.mjs'],
  ['a bundled copy and an installed one', './one.mjs', 'joinery'],
  ['two bundled copies', './one.mjs', './two.mjs'],
])('shares classes, errors and transactions between %s', async (_, first, second) => {
  const { folder, installed, node } = project({
    'all.mjs': "export * from 'joinery'",
    'main.mjs': `const [a, b] = [await import('${first}'), await import('${second}')]
      const db = await a.connect('sqlite::memory:')
      await new b.Schema(db).createTable('people', (t) => t.string('name'))
      class Person extends b.Model {}
      for (const name of ['id', 'name']) a.column()(Person.prototype, name)
      b.model({ name: 'Person' })(Person)
      a.Model.use(db)
      const error = await db.transaction(async () => {
        await Person.create({ name: 'Nate' })
        await Person.where({ id: b.gt(0) }).find(2)
      }).catch((error) => error)
      console.log(error instanceof a.RecordNotFound, error instanceof b.RecordNotFound, await Person.count())
      console.log(new a.Schema(db) instanceof b.Schema)`,
  })
  cpSync(installed, join(folder, 'copy/node_modules/joinery'), { recursive: true })
  for (const name of ['one.mjs', 'two.mjs']) await bundle(folder, 'all.mjs', name, { minify: true })
  expect(await node(['main.mjs'])).toBe('true true 0\ntrue\n')
})

it('loads Kysely as one file, unless another version is installed or the app requires it', async () => {
  const { folder, node } = project(
    {
      'main.mjs': `import { createRequire } from 'node:module'
        import { connect } from 'joinery'
        const [db, require] = [await connect('sqlite::memory:'), createRequire(import.meta.url)]
        console.log(Object.keys(require.cache).some((file) => file.includes('node_modules/kysely/dist')))`,
      'main.cjs': `require('joinery').connect('sqlite::memory:').then((db) => console.log(db.kysely instanceof require('kysely').Kysely))`,
    },
    ['kysely'],
  )
  const kysely = join(folder, 'node_modules/kysely/package.json')
  cpSync(join(repositoryRoot, 'node_modules/kysely'), dirname(kysely), { recursive: true, dereference: true })
  expect([await node(['main.mjs']), await node(['main.cjs'])]).toEqual(['false\n', 'true\n'])
  writeFileSync(kysely, readFileSync(kysely, 'utf8').replace(/"version": ".*"/, '"version": "0.28.999"'))
  expect(await node(['main.mjs'])).toBe('true\n')
})

it('runs on Kysely 0.29 too, even where require cannot load it', async () => {
  const main = `async function main({ connect, sql }, loaded) {
      const db = await connect('sqlite::memory:')
      await db.query('create table marks (n integer)')
      const undone = db.kysely.$extendTables().transaction().execute(async () => {
        await db.kysely.insertInto('marks').values({ n: 1 }).execute()
        await db.query(sql\`insert into marks values (\${2})\`)
        throw new Error('undone')
      })
      const copies = Object.keys(loaded).filter((file) => file.endsWith('kysely-29.cjs')).length
      console.log(await undone.catch((error) => error.message), await db.query('select n from marks'), copies)
    }`
  const { folder, node } = project(
    {
      'main.cjs': `${main}\nmain(require('joinery'), require.cache)`,
      'main.mjs': `import * as joinery from 'joinery'\nimport { createRequire } from 'node:module'
        ${main}\nmain(joinery, createRequire(import.meta.url).cache)`,
    },
    ['kysely'],
  )
  cpSync(join(repositoryRoot, 'node_modules/kysely-0.29'), join(folder, 'node_modules/kysely'), {
    recursive: true,
    dereference: true,
  })
  expect(await node(['main.cjs'])).toBe('undone [] 0\n')
  expect(await node(['--no-experimental-require-module', 'main.cjs'])).toBe('undone [] 1\n')
  expect(await node(['main.mjs'])).toBe('undone [] 1\n')
})

it('gives a bundler one true ES module, for import and require alike', async () => {
  const { folder, node } = project({
    'main.mjs': `import { connect, Model } from 'joinery'
      import required from './other.cjs'
      const db = await connect('sqlite::memory:')
      console.log(required.Model === Model, await db.query('select 1 as one'))`,
    'other.cjs': "module.exports = require('joinery')",
  })
  const { metafile } = await bundle(folder, 'main.mjs', 'bundle.mjs')
  expect(Object.keys(metafile.inputs).filter((path) => path.includes('joinery/dist/index'))).toEqual([])
  expect(await node(['bundle.mjs'])).toBe('true [ { one: 1 } ]\n')
})

it('can be bundled without mysql2, from either build', async () => {
  const { folder, node } = project({
    'main.cjs': "require('joinery').connect('sqlite::memory:').then((db) => console.log(db.dialect))",
  })
  for (const conditions of [['module'], []]) {
    expect((await bundle(folder, 'main.cjs', 'bundle.cjs', { format: 'cjs', conditions })).warnings).toEqual([])
    expect(await node(['bundle.cjs'])).toBe('sqlite\n')
  }
})

const TYPES = `import { type Database, type MigrationStatus, sql } from 'joinery'
  import type { Kysely, RawBuilder } from 'kysely'
  import { Person } from './models/person.js'
  export const own = (db: Database): [Kysely<any>, RawBuilder<unknown>] => [db.kysely, sql\`1\`]
  export const names = async (): Promise<string[]> => await Person.pluck('name')
  export const byState = ({ state }: MigrationStatus): number => ({ up: 1, down: 2, missing: 3 })[state]
  export const byDialect = (db: Database): number => ({ postgres: 1, sqlite: 2 })[db.dialect]
  // @ts-expect-error
  export const other: Database['dialect'] = 'oracle'
  // @ts-expect-error
  export const typo = () => Person.pluck('nmae')`

it.each([
  { type: 'module', decorators: 'legacy', env: sqlite },
  { type: 'module', decorators: 'standard', env: postgres },
  { type: 'commonjs', decorators: 'legacy', env: postgres },
  { type: 'commonjs', decorators: 'standard', env: sqlite },
])(
  'type-checks and runs the example as $type, with $decorators decorators, on $env.dialect',
  async ({ type, decorators, env }) => {
    const example = join(repositoryRoot, 'examples/people-and-buildings')
    const config = JSON.parse(readFileSync(join(example, 'tsconfig.json'), 'utf8'))
    // The declarations are checked once for each kind of module, since that takes longest.
    const legacy = decorators === 'legacy'
    Object.assign(config.compilerOptions, {
      experimentalDecorators: legacy,
      skipLibCheck: !legacy,
      noEmit: false,
      rootDir: '.',
      outDir: 'out',
    })
    const { folder, output, node } = project({
      'package.json': JSON.stringify({ type }),
      'tsconfig.json': JSON.stringify(config),
      'src/types.ts': TYPES,
    })
    for (const part of ['src', 'db/migrate']) cpSync(join(example, part), join(folder, part), { recursive: true })
    await output(tool('tsc'), ['-p', '.'])
    const variables = { DATABASE_URL: await env.createUrl() }
    for (const args of [['out/src/main.js'], ['--import', 'tsx', 'src/main.ts']]) {
      expect(await node(args, variables)).toMatch(/^Home$.*^Nate$.*^\[ 'Nate', 'Li' \]$.*^\[ 3, '2026-12-21' \]$/ms)
    }
  },
)
