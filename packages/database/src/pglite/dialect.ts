import type { Dialect } from '../driver/driver.ts'
import { postgres } from '../postgres/dialect.ts'
import { PglitePool } from './pool.ts'

/** PostgreSQL inside the process. Only the way to it differs. */
export const pglite: Dialect = { ...postgres, createPool: (url, host) => new PglitePool(url, host) }
