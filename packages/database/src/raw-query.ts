import { control, NO_PARAMETERS, type Result, type Statement } from './driver.ts'
import type { Engine } from './engine.ts'
import { InvalidArgument, TransactionError } from './errors.ts'
import type { Session } from './session.ts'

const GAP = String.raw`(?:\s|--[^\n]*(?:\n|$)|/\*(?:[^*]|\*(?!/))*\*/)*`
const FIRST_WORD = new RegExp(`^${GAP}[(\\s]*([a-z]+)`, 'i')
const CHANGES_SCHEMA = new RegExp(`(?:^|;)${GAP}(?:create|alter|drop|do)\\b`, 'i')
const BARE_CONTROL = new RegExp(`^${GAP}(?:begin|start|commit|end|abort|rollback(?![^;]*\\bto\\b))\\b[^;]*;?\\s*$`, 'i')
// These err toward "it writes", which only costs a read its trip to a replica.
const WRITES = /\b(?:insert|update|delete|merge|into|share|nextval|setval|pg_\w*(?:lock|notify)\w*)\b/i

function describe(sql: string): Statement {
  const word = FIRST_WORD.exec(sql)?.[1].toLowerCase() ?? ''
  if (['select', 'with', 'values'].includes(word)) {
    return { sql, kind: WRITES.test(sql) || /;\s*\S/.test(sql) ? 'write' : 'read', raw: true }
  }
  return { sql, kind: ['insert', 'update', 'delete'].includes(word) ? 'write' : 'other', raw: true }
}

/** Runs SQL that a user wrote or built, and keeps the catalog and the connection in step with what it did. */
export async function runRaw(engine: Engine, sql: string, parameters: readonly unknown[]): Promise<Result> {
  const missing = parameters.indexOf(undefined)
  if (missing >= 0) {
    throw new InvalidArgument(`Parameter ${missing + 1} of the query is undefined. Pass a value, or null for NULL.`)
  }
  const statement = describe(sql)
  if (statement.kind === 'other' && BARE_CONTROL.test(sql)) {
    throw new InvalidArgument(
      'A raw query cannot begin or end a transaction, because the next query may get another connection. ' +
        'Use db.transaction(async () => { … }).',
    )
  }
  const session = engine.session
  try {
    const mayOpenTransaction = !session && statement.kind !== 'read' && /\b(?:begin|start|savepoint)\b/i.test(sql)
    if (!mayOpenTransaction) return await engine.execute(statement, parameters)
    return await engine.withConnection(() => runScript(engine.session as Session, statement, parameters))
  } finally {
    if (CHANGES_SCHEMA.test(sql)) engine.schemaChangedBy(session)
  }
}

async function runScript(session: Session, statement: Statement, parameters: readonly unknown[]): Promise<Result> {
  const result = await session.execute(statement, parameters)
  if (!session.connectionInTransaction) return result
  await session.execute(control('rollback'), NO_PARAMETERS)
  throw new TransactionError(
    'The SQL began a transaction and did not commit it, so it was rolled back. End it with COMMIT, or use db.transaction.',
  )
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
