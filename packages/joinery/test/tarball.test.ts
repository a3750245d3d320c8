import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import * as source from 'joinery'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { postgres, repositoryRoot, run, sqlite, tempDir } from '../../testkit/src/index.ts'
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
    expect(outcome, outcome.stdout).toMatchObject({ code: 0, stderr: '' })
    return outcome.stdout
  }
  return { folder, installed, output, node: (args: string[], env = {}) => output(process.execPath, args, env) }
}

it('holds the build and nothing of the workspace', () => {
  const { installed } = project()
  expect(
    readdirSync(installed)
      .filter((name) => name !== 'README.md')
      .sort(),
  ).toEqual(['LICENSE', 'dist', 'package.json'])
  expect(readFileSync(join(installed, 'package.json'), 'utf8')).not.toContain('workspace:')
  expect(readFileSync(join(installed, manifest.bin.joinery), 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/)
})

it('passes publint and attw', async () => {
  const { output } = project()
  await output(tool('publint'), ['run', tarball, '--strict'])
  await output(tool('attw'), [tarball, '--no-definitely-typed'])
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

it('gives a bundler one true ES module, for import and require alike', async () => {
  const { folder, node } = project({
    'main.mjs': `import { connect, Model } from 'joinery'
      import required from './other.cjs'
      const db = await connect('sqlite::memory:')
      console.log(required.Model === Model, await db.query('select 1 as one'))`,
    'other.cjs': "module.exports = require('joinery')",
  })
  const { build } = createRequire(createRequire(import.meta.url).resolve('tsx'))('esbuild')
  const options = { bundle: true, platform: 'node', format: 'esm', metafile: true, external: Object.keys(declared) }
  const { metafile } = await build({
    ...options,
    absWorkingDir: folder,
    entryPoints: ['main.mjs'],
    outfile: 'bundle.mjs',
  })
  expect(Object.keys(metafile.inputs).filter((path) => path.includes('joinery/dist/index'))).toEqual([])
  expect(await node(['bundle.mjs'])).toBe('true [ { one: 1 } ]\n')
})

const TYPES = `import { type Database, sql } from 'joinery'
  import type { Kysely, RawBuilder } from 'kysely'
  import { Person } from './models/person.js'
  export const own = (db: Database): [Kysely<any>, RawBuilder<unknown>] => [db.kysely, sql\`1\`]
  export const names = async (): Promise<string[]> => await Person.pluck('name')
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
