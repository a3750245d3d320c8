import { defineConfig, type TestProjectConfiguration, type TestUserConfig } from 'vitest/config'
import { compiledSource } from './packages/joinery/test/compile-source.ts'
import { SkipReporter } from './packages/testkit/src/skip-reporter.ts'

const SETUP = ['packages/testkit/src/global-setup.ts', 'packages/joinery/test/compile-source.ts']

const COMPILING = { oxc: { decorator: { legacy: true } }, plugins: [compiledSource] }
// One worker more than a small machine's cores, since tests often wait for a lock, a timer or the disk.
const LIMITS = { maxWorkers: 3, testTimeout: 120_000, hookTimeout: 120_000 }

// These pack, compile or bundle the package, start many processes, or sweep the options of every migration command.
const SLOW = [
  'packages/cli/test/installed.test.ts',
  'packages/joinery/test/{docs,setup,tarball}.test.ts',
  'packages/model/test/{compilers,types}.test.ts',
  'packages/schema/test/{processes,round-trip}.test.ts',
  'examples/api/test/load.test.ts',
]

// Starting and warming a process for each file would be a quarter of the run's time, so most files share a few. These
// cannot. They need a process with no default database, no model, or no warning given.
const APART = [
  'packages/database/test/urls.test.ts',
  'packages/model/test/declarations.test.ts',
  'packages/model/test/associations/{declaring,members}.test.ts',
]

const project = (name: string, test: TestUserConfig): TestProjectConfiguration => ({
  ...COMPILING,
  test: { name, ...LIMITS, ...test },
})

/** A suite's tests in two projects: those that share processes, and those that cannot. */
const projects = (name: string, exclude: string[], files = '*.test.ts', test: TestUserConfig = {}) => [
  project(`${name}sharing`, {
    ...test,
    include: [`packages/{database,model,schema}/test/**/${files}`],
    exclude: [...APART, ...exclude, '**/node_modules/**'],
    isolate: false,
    setupFiles: ['packages/testkit/src/fresh-modules.ts'],
  }),
  project(`${name}apart`, {
    ...test,
    include: [`{packages/{cli,joinery,testkit},examples/*}/test/**/${files}`, ...APART],
    exclude: [...exclude, '**/node_modules/**'],
  }),
]

/** `vitest --mode NAME` picks a suite. Each has a script in package.json. */
const SUITES: Record<string, TestUserConfig> = {
  test: { projects: projects('', SLOW) },
  mysql: {
    projects: (process.env.MYSQL_URL ? ['MYSQL_URL'] : ['mysql', 'mariadb']).flatMap((server) =>
      // MySQL takes several times as long as the others to change a table.
      projects(`${server} `, [], '*.{test,mysql}.ts', { env: { JOINERY_TEST_PROJECT: server }, testTimeout: 360_000 }),
    ),
    reporters: ['default', new SkipReporter()],
    testNamePattern: /\[mysql\]/,
    globalSetup: ['packages/testkit/src/mysql-setup.ts', 'packages/joinery/test/compile-source.ts'],
  },
  slow: { include: SLOW },
  hosts: {
    include: ['packages/joinery/hosts/test/*.test.ts'],
    globalSetup: ['packages/joinery/hosts/test/install.ts', 'packages/testkit/src/global-setup.ts'],
    maxWorkers: 2,
    testTimeout: 900_000,
  },
  pglite: {
    projects: [
      project('pglite', {
        include: ['packages/model/test/**/*.test.ts', 'packages/*/test/*.pglite.ts'],
        exclude: [...SLOW, ...APART, '**/node_modules/**'],
        isolate: false,
        setupFiles: ['packages/testkit/src/fresh-modules.ts'],
      }),
      project('pglite apart', {
        include: APART.filter((files) => files.startsWith('packages/model/')),
      }),
    ],
    reporters: ['default', new SkipReporter()],
    globalSetup: ['packages/testkit/src/pglite-setup.ts', 'packages/joinery/test/compile-source.ts'],
  },
  pgbouncer: {
    include: ['packages/model/test/**/*.test.ts', 'packages/*/test/*.pgbouncer.ts'],
    // These run the compiler, and no database.
    exclude: ['**/node_modules/**', '**/types.test.ts'],
    globalSetup: [...SETUP, 'packages/testkit/src/pgbouncer-setup.ts'],
  },
}

export default defineConfig(({ mode }) => ({ ...COMPILING, test: { globalSetup: SETUP, ...LIMITS, ...SUITES[mode] } }))
