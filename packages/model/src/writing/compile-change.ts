import { type Awaitable, InvalidArgument, type Result, type Row } from '@joinery/database'
import { sql } from 'kysely'
import type { Attribute } from '../mapping/attribute.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import type { Column, Table } from '../mapping/table.ts'
import { Increment } from '../query/increment.ts'
import { hasRawSql, type Query, type Sql } from '../query/query.ts'
import { isKnownEmpty } from '../reading/statement.ts'
import { identityOfRecord, setRemoval } from '../records/state.ts'
import { builderFor } from '../sql/builder-for.ts'
import { joined } from '../sql/comparisons.ts'
import { selectMore } from '../sql/conditions.ts'
import { keyList } from '../sql/keys.ts'
import { isSql, type Predicate } from '../sql/kysely.ts'
import { rowsOf } from '../sql/members.ts'
import { buildAll, keyOfAll } from '../sql/operand.ts'
import { keyOperands } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import { sqlFragment } from '../sql/user-sql.ts'
import { hasReturning, readBack, readBackByKey, withRows } from './read-back.ts'
import { RecordChange, rereadRow, returnedRows } from './record-change.ts'
import {
  type Assignments,
  type CompiledWrite,
  type Delete,
  isComputedByDatabase,
  PerRow,
  type Update,
  type Write,
  type Written,
} from './write.ts'

// The statements of an `Update` and a `Delete`.

/** A column, and the SQL of its new value. */
export interface Assignment extends SqlFragment<Sql> {
  readonly column: Column
}

interface AssignmentContext {
  readonly table: Table
  /** Of the records in hand. */
  readonly changes?: readonly RecordChange[]
  /** What a `PerRow` is given. */
  readonly row?: { key(): Sql; index(): Sql } | undefined
}

export function assignmentsOf(
  builder: StatementBuilder,
  values: Assignments,
  context: AssignmentContext,
): Assignment[] {
  const assignments: Assignment[] = []
  for (const [column, value] of values) assignments.push(assignment(builder, column, value, context))
  return assignments
}

function assignment(
  builder: StatementBuilder,
  column: Column,
  value: unknown,
  { table, changes = [], row }: AssignmentContext,
): Assignment {
  const { name } = column.info
  const key = `${name.length}:${name}`
  if (!isComputedByDatabase(value)) {
    const stored = column.codec.encode(value)
    const position = builder.bind(stored)
    for (const change of changes) change.sent(column, value, stored)
    return { column, key, build: () => builder.slot(position) }
  }
  for (const change of changes) change.computed(column)
  if (value instanceof Increment) {
    const position = builder.bind(column.codec.encode(value.by))
    const build = (): Sql =>
      builder.dialect.writes.add(sql`coalesce(${sql.id(table.alias, name)}, 0)`, builder.slot(position), column)
    return { column, key: `${key}+`, build }
  }
  if (value instanceof PerRow && row) {
    const bound = value.bind(builder)
    return { column, key: key + bound.key, build: () => bound.build(row.key(), row.index()) }
  }
  const fragment = sqlFragment(builder, value as Sql)
  return { column, key: key + fragment.key, build: fragment.build }
}

export function hasPerRow(values: Assignments): boolean {
  for (const value of values.values()) if (value instanceof PerRow) return true
  return false
}

export const buildAssignments = (assignments: readonly Assignment[]): [string, Sql][] =>
  assignments.map(({ column, build }) => [column.info.name, build()])

/** The rows that a query reads, as a condition on its table alone. */
export function whereOf(builder: StatementBuilder, query: Query): readonly SqlFragment<Predicate>[] {
  const rows = rowsOf(builder, query)
  const { mapping, tables, depth, limitOffset, where } = rows
  const isOwnTable = tables.length === 1 && depth === 0
  if (isOwnTable && !limitOffset) return where.length > 16 ? [joined('and', where)] : where
  const key = keyOperands(mapping)
  // After waiting for a row's lock, a database checks the outer conditions again, but not the subquery's.
  const own = isOwnTable
    ? where
    : builder.filters(
        mapping,
        query.conditions.filter((condition) => !hasRawSql([condition])),
      )
  return [
    joined('and', [
      builder.dialect.writes.isAmongOwnRows(
        key,
        selectMore(builder, rows, () => key),
      ),
      ...own,
    ]),
  ]
}

const nothing = (write: Write): CompiledWrite => ({ statements: [], finish: () => ({ write, count: 0, records: [] }) })

export function compileUpdate(view: SchemaView, write: Update): CompiledWrite {
  const { mapping, query, values, records, isBulk } = write
  const { table, attributes } = mapping
  if (values.size === 0) return nothing(write)
  const builder = builderFor(view)
  const changes = records.map((record) => new RecordChange(mapping, record))
  const identity = keyOperands(mapping)
  const [key] = identity
  const list = hasPerRow(values)
    ? keyList(builder, key, key.column, [...new Set(records.map(identityOfRecord))])
    : undefined
  const row = list && { key: key.build, index: list.place.build }
  const assignments = assignmentsOf(builder, values, { table, changes, row })
  const where = whereOf(builder, query)
  if (isKnownEmpty(view, query)) return nothing(write)

  const rereads = !isBulk && table.hasTriggerOrIsView('update')
  const isUnknown = (each: Attribute): boolean =>
    each.info.generated ||
    (values.has(each)
      ? each.info.mayAlterValue === true || isComputedByDatabase(values.get(each))
      : each.info.changesOnUpdate === true)
  const unknown = records.length === 0 ? [] : rereads ? attributes : attributes.filter(isUnknown)
  // Only the returned keys tell which of the records a bulk write has reached.
  const byKey = records.length > 0 && (isBulk || (records.length > 1 && unknown.length > 0))
  const returning = byKey ? [...mapping.key, ...unknown] : unknown
  const readsBack = returning.length > 0 && !hasReturning(view, 'update')
  const cache = view.mapping(mapping.model).statements
  const cacheKey = `update ${mapping.id} ${keyOfAll(assignments)}:${keyOfAll(where)}:${returning.length}${byKey}`
  const statement = builder.build(
    cache,
    cacheKey,
    { kind: 'write', exact: returning.some(({ codec }) => codec.exact) },
    () =>
      builder.dialect.writes.update(view.db.kysely, {
        table,
        identity: buildAll(identity),
        values: buildAssignments(assignments),
        userSql: [...values].flatMap(([{ info }, value]) => (isSql(value) ? info.name : [])),
        from: list && { rows: list.table.source(), on: [list.table.on()] },
        where: buildAll(where),
        returning: readsBack ? [] : returning,
      }),
  )
  const statements = [statement]
  const readsKeys = readsBack && isBulk
  if (readsKeys)
    statements.unshift(readBack(builder, cache, cacheKey, { table, columns: mapping.key, where, lock: true }))
  if (readsBack && unknown.length > 0) {
    checkKeyIsKnown(write)
    const keys = changes.map((change) => change.key)
    statements.push(readBackByKey(view, mapping, keys, returning))
  }

  const finish = (results: readonly Result[]): Awaitable<Written> => {
    const own = results[readsKeys ? 1 : 0]
    // With no value to read afterwards, the keys that were read beforehand are all that RETURNING would give.
    const result = readsBack ? withRows(own, results[unknown.length > 0 ? results.length - 1 : 0]) : own
    const wasMatched = readsKeys ? returnedRows(mapping, results[0]) : undefined
    const rowOf = byKey ? returnedRows(mapping, result) : () => result.rows[0] ?? []
    const reached = changes.filter((change) => {
      const row = result.changes > 0 && (!wasMatched || wasMatched(change.record)) && rowOf(change.record)
      if (row) for (const [at, attribute] of unknown.entries()) change.returned(attribute, row[at])
      return row
    })
    const done = (): Written => {
      for (const change of reached) change.apply()
      return { write, count: result.changes, records: reached.map(({ record }) => record) }
    }
    if (!rereads || readsBack || reached.length === 0) return done()
    const before = snapshotOf(records[0]) as Row
    const hasChanged = (stored: Row | undefined): boolean =>
      !stored ||
      attributes.some(
        (each) => values.has(each) && !each.isUnchanged(each.codec.decode(stored[each.index]), before[each.index]),
      )
    return rereadRow(mapping, reached[0], hasChanged).then(done)
  }
  return { statements, finish }
}

function checkKeyIsKnown({ mapping, values }: Update): void {
  const computed = mapping.key.find((part) => isComputedByDatabase(values.get(part)))
  if (!computed) return
  throw new InvalidArgument(
    `${mapping.model.name}.${computed.name} is the primary key, and this database cannot report a key that it computes. Give it a value.`,
  )
}

export function compileDelete(view: SchemaView, write: Delete): CompiledWrite {
  const { mapping, query, records, isBulk } = write
  const builder = builderFor(view)
  const where = whereOf(builder, query)
  if (isKnownEmpty(view, query)) return nothing(write)
  const returning = isBulk && records.length > 0 ? mapping.key : []
  const readsKeys = returning.length > 0 && !hasReturning(view, 'delete')
  const { table } = mapping
  const cache = view.mapping(mapping.model).statements
  const cacheKey = `delete ${keyOfAll(where)}:${returning.length}`
  const statement = builder.build(
    cache,
    cacheKey,
    { kind: 'write', exact: returning.some(({ codec }) => codec.exact) },
    () =>
      builder.dialect.writes.delete(view.db.kysely, {
        table,
        identity: buildAll(keyOperands(mapping)),
        where: buildAll(where),
        returning: readsKeys ? [] : returning,
      }),
  )
  const statements = [statement]
  if (readsKeys)
    statements.unshift(readBack(builder, cache, cacheKey, { table, columns: returning, where, lock: true }))
  const finish = (results: readonly Result[]): Written => {
    const result = readsKeys ? withRows(results[1], results[0]) : results[0]
    const deleted =
      returning.length > 0 ? records.filter(returnedRows(mapping, result)) : result.changes > 0 ? records : []
    for (const record of deleted) setRemoval(record, 'deleted')
    return { write, count: result.changes, records: deleted }
  }
  return { statements, finish }
}
