import { isDate } from 'node:util/types'
import { InvalidArgument, TransactionError } from '../basics/errors.ts'
import { controlsTransaction } from '../basics/sql-text.ts'
import { controlStatement, NO_PARAMETERS, type Result, type Statement } from '../driver/driver.ts'
import type { Engine } from './engine.ts'
import type { Session } from './session.ts'

// The pattern errs toward "writes", whose only cost is that a read goes to the primary instead of a replica.
const WRITES =
  /\b(?:insert|update|delete|merge|into|share|nextval|setval|pg_\w*(?:lock|notify)\w*|(?:get|release)_lock)\b/

function classifyStatements(statements: readonly string[]): Statement['kind'] {
  if (statements.length !== 1) return 'other'
  const [text] = statements
  if (/^[(\s]*(?:select|with|values)\b/.test(text)) return WRITES.test(text) ? 'write' : 'read'
  return /^(?:insert|update|delete)\b/.test(text) ? 'write' : 'other'
}

/** A new, empty schema changes no table, so a tenant who signs up costs the others nothing. */
const mayChangeTables = (text: string): boolean =>
  /^(?:create|alter|drop|rename|do)\b/.test(text) && !/^create\s+(?:schema|database)\b(?![\s\S]*\bcreate\b)/.test(text)

function checkParameter(value: unknown, position: number): void {
  let problem: string | undefined
  if (value === undefined) problem = 'undefined. Pass a value, or null for NULL'
  else if (typeof value !== 'object' || value === null) return
  else if ('then' in value && typeof value.then === 'function') problem = 'a promise. Await it first'
  else if (isDate(value) && Number.isNaN(value.getTime())) problem = 'an invalid Date. Pass a valid one'
  if (problem) throw new InvalidArgument(`Parameter ${position + 1} of the query is ${problem}.`)
}

/** Refuses an array inside `in (…)`. An array is bound as one value, so `not in` would hold for every row. */
function checkNoArrayInList(statements: readonly string[], parameters: readonly unknown[]): void {
  for (const [, list] of statements
    .join(';')
    .matchAll(/\bin\s*\((?!\s*(?:select|with|values)\b)((?:[^()]|\([^()]*\))*)\)/g)) {
    for (const [, position] of list.replace(/\([^()]*\)/g, '()').matchAll(/(?:^|,)\s*\$(\d+)\s*(?=,|$)/g)) {
      if (!Array.isArray(parameters[Number(position) - 1])) continue
      throw new InvalidArgument(
        `Parameter ${position} of the query is an array inside "in (…)", where it would count as one value. ` +
          'Wrap it in sql.join(…), which binds each item.',
      )
    }
  }
}

/** Runs SQL that a user wrote or built, and keeps the catalog and the connection in step with what it did. */
export async function runRaw(
  engine: Engine,
  sql: string,
  parameters: readonly unknown[],
  { stored }: Pick<Statement, 'stored'> = {},
): Promise<Result> {
  parameters.forEach(checkParameter)
  const statements = engine.dialect.normalizeStatements(sql)
  if (parameters.some(Array.isArray)) checkNoArrayInList(statements, parameters)
  const statement: Statement = { sql, kind: classifyStatements(statements), raw: true, stored }
  if (statement.kind !== 'other') return engine.execute(statement, parameters)
  const session = engine.session
  const controls = statements.some(controlsTransaction)
  if (controls && engine.inTransaction) {
    throw new InvalidArgument(
      'A raw query cannot begin or end a transaction inside db.transaction or db.sandbox, because it would commit ' +
        'or drop their work. Remove BEGIN, COMMIT and ROLLBACK from the SQL.',
    )
  }
  if (controls && engine.settings.readonly) {
    throw new InvalidArgument(
      'A raw query cannot begin or end a transaction on a read-only database. Use db.transaction.',
    )
  }
  if (controls && statements.length === 1) {
    throw new InvalidArgument(
      'A raw query cannot begin or end a transaction, because the next query may get another connection. ' +
        'Use db.transaction(async () => { … }).',
    )
  }
  try {
    const mayOpenTransaction =
      !engine.inTransaction && (controls || statements.some((text) => /^savepoint\b/.test(text)))
    if (!mayOpenTransaction) return await engine.execute(statement, parameters)
    return await engine.withConnection(() => runScript(engine, statement, parameters))
  } finally {
    if (statements.some(mayChangeTables)) engine.schemaChangedBy(session)
  }
}

async function runScript(engine: Engine, statement: Statement, parameters: readonly unknown[]): Promise<Result> {
  const session = engine.session as Session
  try {
    const result = await engine.execute(statement, parameters)
    if (!session.connectionInTransaction) return result
    throw new TransactionError(
      'The SQL began a transaction and did not commit it, so it was rolled back. End it with COMMIT, or use db.transaction.',
    )
  } catch (error) {
    // A failed rollback is ignored: the pool discards such a connection, and the first error matters more.
    if (session.connectionInTransaction)
      await Promise.allSettled([session.execute(controlStatement('rollback'), NO_PARAMETERS)])
    throw error
  }
}

export function toObjects({ rows, columns = [] }: Result): Record<string, unknown>[] {
  // Copying a template gives every row one shape, and keeps a column called `__proto__` an ordinary key.
  const template: Record<string, unknown> = Object.fromEntries(columns.map((name) => [name, null]))
  return rows.map((row) => {
    const object = { ...template }
    for (let at = 0; at < columns.length; at++) object[columns[at]] = row[at]
    return object
  })
}
