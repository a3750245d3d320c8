import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { eachDatabase, repositoryRoot, run, runScript, sqlite, tempDir } from '@joinery/testkit'
import { build, transform } from 'esbuild'
import * as joinery from 'joinery'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { exercise } from './compilers/suite.ts'
import { openWith, peopleTable } from './support.ts'

const EXPECTED = {
  loaded: { name: 'Li', city: 'Oslo', age: null, changes: {}, saves: 0 },
  saves: 1,
  age: 3,
  tags: ['new'],
  tagColumns: ['id', 'name'],
  built: { city: 'Nowhere' },
  valid: false,
}
const FLAVOURS = [true, false].flatMap((experimentalDecorators) =>
  [true, false].map((useDefineForClassFields) => ({ experimentalDecorators, useDefineForClassFields })),
)
const fixture = (name: string) => fileURLToPath(new URL(`compilers/${name}`, import.meta.url))

async function prepare(env, options = {}) {
  const db = await openWith(env, { people: peopleTable, tags: (t) => t.string('name') }, options)
  await new joinery.Schema(db).createJoinTable('people', 'tags')
}

function load(code: string) {
  const module = { exports: {} }
  new Function('require', 'module', 'exports', code)(() => joinery, module, module.exports)
  return module.exports
}

eachDatabase((env) => {
  it('gives the same results from Vitest, tsc and esbuild, with either kind of decorator and of field', async () => {
    await prepare(env)
    expect(await exercise()).toEqual(EXPECTED)
    const source = readFileSync(fixture('suite.ts'), 'utf8')
    for (const flavour of FLAVOURS) {
      const byTsc = ts.transpile(source, { ...flavour, target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS })
      const byEsbuild = await transform(source, {
        loader: 'ts',
        format: 'cjs',
        target: 'node20',
        tsconfigRaw: { compilerOptions: flavour },
      })
      for (const code of [byTsc, byEsbuild.code])
        expect(await load(code).exercise(), JSON.stringify(flavour)).toEqual(EXPECTED)
    }
  })
})

async function project(flavour) {
  const folder = tempDir()
  for (const name of ['main.ts', 'suite.ts']) copyFileSync(fixture(name), join(folder, name))
  symlinkSync(join(repositoryRoot, 'node_modules'), join(folder, 'node_modules'))
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
  const tsconfig = join(folder, 'tsconfig.json')
  writeFileSync(
    tsconfig,
    JSON.stringify({ extends: join(repositoryRoot, 'tsconfig.base.json'), compilerOptions: flavour }),
  )
  const url = await sqlite.createUrl()
  await prepare(sqlite, { url })
  return { folder, tsconfig, url, main: join(folder, 'main.ts') }
}

const printed = { code: 0, stderr: '', stdout: `${JSON.stringify([EXPECTED])}\n` }

it.each([FLAVOURS[1], FLAVOURS[2]])('runs under tsx with %o', async (flavour) => {
  const { main, tsconfig, url } = await project(flavour)
  expect(await runScript(main, [url], { env: { TSX_TSCONFIG_PATH: tsconfig } })).toEqual(printed)
})

it.each([FLAVOURS[0], FLAVOURS[3]])('runs from a minified bundle with %o', async (flavour) => {
  const { folder, main, tsconfig, url } = await project(flavour)
  const outfile = join(folder, 'bundle.js')
  const external = ['better-sqlite3', 'pg', 'tsx']
  await build({
    entryPoints: [main],
    outfile,
    tsconfig,
    external,
    bundle: true,
    minify: true,
    keepNames: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
  })
  expect(await run(process.execPath, [outfile, url])).toEqual(printed)
})
