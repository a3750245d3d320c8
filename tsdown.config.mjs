import { copyFileSync, writeFileSync } from 'node:fs'
import { defineConfig } from 'tsdown'

const index = 'packages/joinery/src/index.ts'
const shared = {
  platform: 'node',
  target: 'node20',
  hash: false,
  logLevel: 'warn',
  checks: { legacyCjs: false, pluginTimings: false },
  // Bundling a package that the manifest does not declare is an error.
  deps: { onlyBundle: [] },
}

/** Turns the lazy `import()` of a driver into a lazy `require`, since Jest has no `import()` by default. */
const requireDrivers = {
  name: 'require-drivers',
  resolveId: {
    order: 'pre',
    handler: (id, _importer, { kind }) =>
      kind === 'dynamic-import' && ['pg', 'better-sqlite3'].includes(id) ? `\0driver:${id}` : null,
  },
  load: (id) =>
    id.startsWith('\0driver:') ? `import driver from '${id.slice('\0driver:'.length)}'\nexport default driver` : null,
}

/** Under Node, `import` gets the CommonJS build too: two copies would have two `Model`s and not share transactions. */
const esmWrapper = {
  name: 'esm-wrapper',
  writeBundle(_options, bundle) {
    const names = bundle['index.cjs'].exports.join(',\n  ')
    writeFileSync('dist/index.mjs', `import joinery from './index.cjs'\n\nexport const {\n  ${names},\n} = joinery\n`)
  },
}

export default defineConfig([
  {
    ...shared,
    entry: { index, bin: 'packages/cli/src/bin.ts' },
    format: 'cjs',
    dts: false,
    plugins: [requireDrivers, esmWrapper],
  },
  {
    ...shared,
    entry: { index },
    outDir: 'dist/bundler',
    format: 'esm',
    dts: true,
    // Each kind of module gets declarations of its own kind, so that Kysely's types are those that the app sees.
    onSuccess() {
      for (const name of ['index.d.mts', 'index.d.cts']) copyFileSync('dist/bundler/index.d.mts', `dist/${name}`)
    },
  },
])
