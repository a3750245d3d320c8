import { afterAll, beforeAll } from 'vitest'
import { selfChecks } from '../../src/shortcuts.ts'

/** While the calling file's tests run, each hit of a statement cache is compared with SQL that is built anew. */
export function checkStatementCaches() {
  const before = selfChecks.statementCache
  beforeAll(() => {
    selfChecks.statementCache = true
  })
  afterAll(() => {
    selfChecks.statementCache = before
  })
}
