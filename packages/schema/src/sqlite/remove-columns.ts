import { type Database, isError, StatementInvalid, show } from '@joinery/database'
import { quote } from '../ddl/sql-text.ts'
import { incomingForeignKeys } from './foreign-key-enforcement.ts'
import { IndexSource } from './index-source.ts'
import { rebuildTable } from './rebuild.ts'
import {
  brokenObjects,
  createObject,
  qualified,
  readTable,
  readViewsAndTriggers,
  type StoredTable,
} from './schema-objects.ts'
import type { Clause } from './table-source.ts'
import { mentions, sameName, type Token, tokenize } from './tokens.ts'

/**
 * Removes columns with their indexes and constraints, and refuses if anything else needs them. Each column is first
 * renamed to a unique marker. SQLite then rewrites every real use of the column, and no text that only looks like one.
 */
export async function removeColumns(db: Database, tableName: string, columns: readonly string[]): Promise<void> {
  const markers = new Map(columns.map((column, at) => [`joinery_removed_${at}`, column]))
  const uses = (tokens: readonly Token[]): boolean => [...markers.keys()].some((marker) => mentions(tokens, marker))
  const refuse = (reason: string): never => {
    const plain = reason.replace(/joinery_removed_\d+/g, (marker) => markers.get(marker) ?? marker)
    throw new StatementInvalid(`Cannot remove ${columns.map(show).join(', ')} from ${show(tableName)}: ${plain}`)
  }

  const brokenBefore = await brokenObjects(db)
  for (const [marker, column] of markers) {
    await db.query(`ALTER TABLE ${quote(tableName)} RENAME COLUMN ${quote(column)} TO ${marker}`).catch((error) => {
      if (!(error instanceof StatementInvalid && isError(error.cause))) throw error
      refuse(`${error.cause.message}. Drop or change that first.`)
    })
  }
  const marked = await readTable(db, tableName)
  const isRemoved = (name: string | undefined): boolean => name !== undefined && markers.has(name)
  const goesWithThem = (clause: Clause): boolean => !isRemoved(clause.column) && uses(clause.tokens)

  if (marked.source.columns.length === markers.size) refuse('a SQLite table needs a column. Drop the table instead.')
  for (const object of await readViewsAndTriggers(db)) {
    if (uses(tokenize(object.sql))) {
      refuse(`the ${object.type} ${show(object.name)} uses it. Drop or change that first.`)
    }
  }
  const generated = marked.source.clauses.find((clause) => clause.kind === 'as' && goesWithThem(clause))
  if (generated) refuse(`the generated column ${show(generated.column)} uses it. Remove that first.`)
  const losesKey = marked.source.clauses.some(
    (clause) => clause.kind === 'primary' && (isRemoved(clause.column) || uses(clause.tokens)),
  )
  for (const { table, columns: from, toColumns } of await incomingForeignKeys(db, tableName)) {
    const goesToo = sameName(table, tableName) && from.some(isRemoved)
    if (!goesToo && toColumns.some((column) => (column === null ? losesKey : isRemoved(column)))) {
      refuse(`a foreign key of ${show(table)} points at it. Remove that key first.`)
    }
  }

  await narrowIndexes(db, marked, uses)
  const table = await readTable(db, tableName)
  const hasDependentClauses = table.source.clauses.some(
    ({ kind, column, tokens }) =>
      (isRemoved(column) && (kind === 'primary' || kind === 'unique')) ||
      [...markers.keys()].some((marker) => marker !== column && mentions(tokens, marker)),
  )
  // SQLite's own DROP COLUMN is faster than a rebuild, but also removes the comments around the column.
  if (hasDependentClauses || /--|\/\*/.test(table.sql)) {
    let next = table.source.removeClauses(goesWithThem)
    for (const marker of markers.keys()) next = next.remove(next.column(marker).tokens)
    await rebuildTable(db, table, next)
  } else {
    for (const marker of markers.keys()) await db.query(`ALTER TABLE ${qualified(table)} DROP COLUMN ${marker}`)
  }

  for (const [key, { object, error }] of await brokenObjects(db)) {
    if (!brokenBefore.has(key))
      refuse(`the ${object.type} ${show(object.name)} would break (${error.message}). Drop or change that first.`)
  }
}

/**
 * Removes the columns from their indexes. As in Rails, an index keeps its other columns. A unique index is dropped
 * whole, as on PostgreSQL, because on fewer columns it would be stricter than before.
 */
async function narrowIndexes(
  db: Database,
  table: StoredTable,
  uses: (tokens: readonly Token[]) => boolean,
): Promise<void> {
  for (const object of table.attached) {
    if (object.type !== 'index' || !uses(tokenize(object.sql))) continue
    const index = new IndexSource(object.sql)
    const kept = index.keys.filter((key) => !uses(key))
    await db.query(`DROP INDEX ${qualified(object)}`)
    if (kept.length > 0 && !index.unique && !uses(index.condition)) await createObject(db, object, index.withKeys(kept))
  }
}
