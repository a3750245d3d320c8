// Builds dist/. The library is in two parts, so that an app which only uses models never loads the second: `core` is
// the database and model packages, and `schema` is migrations. Node gets them as CommonJS, whether it imports or
// requires. Bundlers get ES modules, in dist/bundler.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { build } from 'tsdown'

const PARTS = { core: 'packages/joinery/src/core.ts', schema: 'packages/schema/src/index.ts' }

/** Builds one entry, and gives the names that it exports. */
async function bundle(name, source, { outputOptions, ...options }) {
  const [{ chunks }] = await build({
    entry: { [name]: source },
    platform: 'node',
    target: 'node20',
    config: false,
    clean: false,
    dts: false,
    logLevel: 'warn',
    checks: { legacyCjs: false, pluginTimings: false },
    // Bundling a package that the manifest does not declare is an error.
    deps: { onlyBundle: [] },
    outputOptions: {
      chunkFileNames: `${name}-[name].${options.format === 'cjs' ? 'cjs' : 'mjs'}`,
      // The source is written, and tested, as ES modules, which are always strict.
      strict: true,
      ...outputOptions,
    },
    ...options,
  })
  return chunks.find((chunk) => chunk.name === name).exports
}

/** Leaves an import of another package as an import of the part that holds it. */
const importParts = (extension) => ({
  name: 'import-parts',
  resolveId: {
    order: 'pre',
    handler: (id) =>
      id.startsWith('@joinery/')
        ? { id: `./${id === '@joinery/schema' ? 'schema' : 'core'}.${extension}`, external: true }
        : null,
  },
})

/** Takes Kysely from the file that `buildKysely` writes. */
const importKysely = {
  name: 'import-kysely',
  resolveId: { order: 'pre', handler: (id) => (id === 'kysely' ? { id: './kysely.cjs', external: true } : null) },
}

/** Turns the lazy `import()` of a driver into a lazy `require`, since Jest has no `import()` by default. */
const requireDrivers = {
  name: 'require-drivers',
  resolveId: {
    order: 'pre',
    handler: (id, _importer, { kind }) =>
      kind === 'dynamic-import' && ['pg', 'better-sqlite3', 'mysql2'].includes(id) ? `\0driver:${id}` : null,
  },
  // The `try` lets an app bundle this build too without installing every driver.
  load: (id) =>
    id.startsWith('\0driver:')
      ? `let driver\ntry { driver = require('${id.slice('\0driver:'.length)}') } catch (error) { throw error }\nexport default driver`
      : null,
}

const write = (file, ...lines) => writeFileSync(`dist/${file}`, `${lines.join('\n')}\n`)
const slot = (name, release) => `globalThis[Symbol.for('joinery.${name}.${release}')]`
const braced = (names) => `{\n  ${names.join(',\n  ')},\n}`

/**
 * A process may hold several copies of the package: Next.js bundles one for each kind of route, and a bundle may load
 * migrations that import another. Each would have its own `Model`, errors and transactions. So the first copy of a part
 * leaves its exports on `globalThis`, and later copies of the same release export those in place of their own.
 */
async function buildPart(name, release) {
  const first = slot(name, release)
  await bundle(name, PARTS[name], {
    format: 'cjs',
    plugins: [importKysely, name === 'core' ? requireDrivers : importParts('cjs')],
    outputOptions: { footer: ({ isEntry }) => (isEntry ? `module.exports = ${first} ??= exports` : '') },
  })
  const names = await bundle(`own-${name}`, PARTS[name], {
    format: 'esm',
    outDir: 'dist/bundler',
    plugins: name === 'core' ? [] : [importParts('mjs')],
  })
  write(
    `bundler/${name}.mjs`,
    `import * as own from './own-${name}.mjs'`,
    `export const ${braced(names)} = (${first} ??= { ...own })`,
  )
  return names
}

/**
 * Finding and reading Kysely's 250 files is most of a cold start, so the ES module entry loads them as one file. It
 * does so only where that very version is installed, so that an update takes effect. `require` takes the installed one,
 * whose classes a CommonJS app shares. Kysely 0.29 is an ES module alone, which Jest and older releases of Node cannot
 * require, so they get the one file too.
 */
async function buildKysely(release) {
  const files = {}
  for (const [folder, entry, name] of [
    ['kysely', 'dist/esm/index.js', 'kysely-28'],
    ['kysely-0.29', 'dist/index.js', 'kysely-29'],
  ]) {
    const read = (path) => readFileSync(`node_modules/${folder}/${path}`, 'utf8')
    await bundle(name, `node_modules/${folder}/${entry}`, {
      format: 'cjs',
      deps: { onlyBundle: ['kysely'] },
      outputOptions: { postBanner: `/*! Kysely\n${read('LICENSE')}*/`, comments: false },
    })
    files[JSON.parse(read('package.json')).version] = name
  }
  const kysely = slot('kysely', release)
  write(
    'kysely.cjs',
    'try {',
    `  ${kysely} ??= require('kysely')`,
    '} catch (error) {',
    "  if (error.code === 'MODULE_NOT_FOUND') throw error",
    `  ${kysely} = require('./kysely-29.cjs')`,
    '}',
    `module.exports = ${kysely}`,
  )
  write(
    'quick-start.cjs',
    'try {',
    String.raw`  const { version } = require(require.resolve('kysely').replace(/dist.(cjs.)?index\.js$/, 'package.json'))`,
    ...Object.entries(files).map(
      ([version, name]) => `  if (version === '${version}') ${kysely} ??= require('./${name}.cjs')`,
    ),
    '} catch {}',
  )
}

function writeEntries(core, schema) {
  write(
    'index.cjs',
    "'use strict'",
    "const core = require('./core.cjs')",
    "const schema = () => require('./schema.cjs')",
    ...core.map((name) => `exports.${name} = core.${name}`),
    ...schema.map((name) => `exports.${name} = core.standIn('${name}', schema)`),
  )
  write(
    'index.mjs',
    "import './quick-start.cjs'",
    "import joinery from './index.cjs'",
    `export const ${braced([...core, ...schema])} = joinery`,
  )
  // The manifest's `sideEffects` lets a bundler drop the schema part when the app uses none of it.
  write('bundler/index.mjs', `export ${braced(core)} from './core.mjs'`, `export ${braced(schema)} from './schema.mjs'`)
}

function writeDeclarations(values) {
  // tsdown exports a class as a mere type if any file on the way has an `export type` of it.
  const bundled = readFileSync('dist/bundler/index.d.mts', 'utf8').replace(/^export \{.*/m, (list) =>
    list.replace(/type (\w+)/g, (both, name) => (values.includes(name) ? name : both)),
  )
  // mysql2 is optional, and `IfMysql` counts on this import to fail without an error where it is missing.
  const text = bundled.replace(/^import .* from "mysql2";$/m, '// @ts-ignore\n$&')
  // Each kind of module gets declarations of its own kind, so that Kysely's types are those that the app sees.
  for (const file of ['bundler/index.d.mts', 'index.d.mts', 'index.d.cts']) write(file, text)
}

/** `release` tells this build from those of other sources. The version would not, for an install from a git URL. */
export async function buildPackage(release) {
  rmSync('dist', { recursive: true, force: true })
  const exported = await bundle('index', 'packages/joinery/src/index.ts', {
    format: 'esm',
    outDir: 'dist/bundler',
    dts: true,
  })
  writeDeclarations(exported)

  await buildKysely(release)
  const core = await buildPart('core', release)
  await buildPart('schema', release)
  await bundle('bin', 'packages/cli/src/bin.ts', { format: 'cjs', plugins: [importParts('cjs')] })
  writeEntries(
    exported.filter((name) => core.includes(name)),
    exported.filter((name) => !core.includes(name)),
  )
}
