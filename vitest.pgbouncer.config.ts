import { defineConfig } from 'vitest/config'
import base from './vitest.config.ts'

// `npm run test:pgbouncer`: the model suite and the pooler's own tests, through a real PgBouncer.
export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['packages/model/test/**/*.test.ts', 'packages/joinery/test/*.pgbouncer.ts'],
    // These run the compiler, and no database.
    exclude: ['**/node_modules/**', '**/types.test.ts'],
    globalSetup: ['packages/testkit/src/global-setup.ts', 'packages/testkit/src/pgbouncer-setup.ts'],
  },
})
