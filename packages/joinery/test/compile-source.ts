// Compiles the packages once for a test run. Otherwise each test file, and each script that a test starts, would spend
// a second or more on loading the source and Kysely, file by file.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import type { Plugin } from 'vitest/config'

const root = fileURLToPath(new URL('../../..', import.meta.url))
const readJson = (name: string) => JSON.parse(readFileSync(join(root, name), 'utf8'))

/** The entry of each package, by its name. */
const ENTRIES: Record<string, string[]> = readJson('tsconfig.base.json').compilerOptions.paths
const SOURCES = Object.values(ENTRIES).map(([entry]) => resolve(root, entry, '..'))

/** The source file that an import means, if it is one of those that are compiled. */
function sourceOf(specifier: string, importer: string): string | undefined {
  if (Object.hasOwn(ENTRIES, specifier)) return resolve(root, ENTRIES[specifier][0])
  const file = resolve(dirname(importer), specifier)
  return specifier.startsWith('.') && SOURCES.some((folder) => file.startsWith(folder)) ? file : undefined
}

const outputOf = (source: string): string => `${relative(root, source).replace(/\W+/g, '-')}.mjs`

/** Each file that a test imports must be an entry, so that there is one copy of every class. */
function importedByTests(): string[] {
  return SOURCES.flatMap((folder) => {
    const tests = join(folder, '../test')
    const files = readdirSync(tests, { recursive: true }).map((name) => join(tests, `${name}`))
    return files
      .filter((file) => file.endsWith('.ts'))
      .flatMap((file) =>
        [...readFileSync(file, 'utf8').matchAll(/^(?:import|export|\}) .*from '(.+)'$/gm)].flatMap(
          ([, name]) => sourceOf(name, file) ?? [],
        ),
      )
  })
}

export default async function setup(): Promise<() => void> {
  // Inside the checkout, so that the output finds the dependencies.
  mkdirSync(join(root, '.tmp'), { recursive: true })
  const folder = mkdtempSync(join(root, '.tmp/compiled-'))
  const outdir = join(folder, 'dist')
  const { dependencies, optionalDependencies, peerDependencies } = readJson('package.json')
  const entries = Object.keys(ENTRIES).map((name) => [name, sourceOf(name, root) as string])
  const sources = new Set([...entries.map(([, source]) => source), ...importedByTests()])
  await build({
    absWorkingDir: root,
    entryPoints: [...sources].map((source) => ({ in: source, out: outputOf(source).slice(0, -'.mjs'.length) })),
    outdir,
    outExtension: { '.js': '.mjs' },
    tsconfig: 'tsconfig.base.json',
    bundle: true,
    splitting: true,
    sourcemap: true,
    sourcesContent: false,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies }).filter(
      (name) => name !== 'kysely',
    ),
  })
  // The command line reads its version there.
  cpSync(join(root, 'package.json'), join(folder, 'package.json'))
  const paths = Object.fromEntries(entries.map(([name, source]) => [name, [`./${outputOf(source)}`]]))
  const config = { extends: '../../../tsconfig.base.json', compilerOptions: { paths }, include: ['../../..'] }
  process.env.JOINERY_TEST_TSCONFIG = join(outdir, 'tsconfig.json')
  writeFileSync(process.env.JOINERY_TEST_TSCONFIG, JSON.stringify(config))
  return () => rmSync(folder, { recursive: true })
}

/** Sends the tests' imports to the compiled files, or to the source in a suite that compiles none. */
export const compiledSource: Plugin = {
  name: 'compiled-source',
  enforce: 'pre',
  resolveId(specifier, importer = root) {
    const [source, config] = [sourceOf(specifier, importer), process.env.JOINERY_TEST_TSCONFIG]
    return source && config ? join(config, '..', outputOf(source)) : source
  },
}
