import { defineConfig, type TestUserConfig } from 'vitest/config'
import { compiledSource } from './packages/joinery/test/compile-source.ts'

const SETUP = ['packages/testkit/src/global-setup.ts', 'packages/joinery/test/compile-source.ts']

// These start many processes: of the package as it is packed, compiled or bundled, or of the example API under load.
const SLOW = [
  'packages/cli/test/installed.test.ts',
  'packages/joinery/test/{setup,tarball}.test.ts',
  'packages/model/test/compilers.test.ts',
  'packages/schema/test/processes.test.ts',
  'examples/api/test/load.test.ts',
]

/** `vitest --mode NAME` picks a suite. Each has a script in package.json. */
const SUITES: Record<string, TestUserConfig> = {
  test: { include: ['{packages,examples}/*/test/**/*.test.ts'], exclude: ['**/node_modules/**', ...SLOW] },
  slow: { include: SLOW },
  hosts: {
    include: ['packages/joinery/hosts/test/*.test.ts'],
    globalSetup: ['packages/joinery/hosts/test/install.ts', 'packages/testkit/src/global-setup.ts'],
    maxWorkers: 2,
    testTimeout: 900_000,
  },
  pgbouncer: {
    include: ['packages/model/test/**/*.test.ts', 'packages/*/test/*.pgbouncer.ts'],
    // These run the compiler, and no database.
    exclude: ['**/node_modules/**', '**/types.test.ts'],
    globalSetup: [...SETUP, 'packages/testkit/src/pgbouncer-setup.ts'],
  },
}

export default defineConfig(({ mode }) => ({
  oxc: { decorator: { legacy: true } },
  plugins: [compiledSource],
  test: {
    globalSetup: SETUP,
    // One more than a small machine's cores, since tests often wait for a lock, a timer or the disk.
    maxWorkers: 3,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    ...SUITES[mode],
  },
}))
