import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  oxc: { decorator: { legacy: true } },
  resolve: { alias: { joinery: fileURLToPath(new URL('packages/joinery/src/index.ts', import.meta.url)) } },
  test: {
    include: ['{packages,examples}/*/test/**/*.test.ts'],
    globalSetup: 'packages/testkit/src/global-setup.ts',
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
})
