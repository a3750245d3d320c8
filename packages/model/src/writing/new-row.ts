import {
  type AnyTables,
  type Awaitable,
  andThen,
  type BoundStatement,
  InvalidArgument,
  type Result,
  type Row,
} from '@joinery/database'
import type { Compilable, InsertQueryBuilder } from 'kysely'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Sql } from '../query/query.ts'
import { holdsDefault } from '../records/defaults.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { StatementBuilder } from '../sql/statement-builder.ts'
import type { Model } from '../types/forward.ts'
import { finishIntercepted, hasTriggerOrIsView, isExact, returning, skipped } from './own-row.ts'
import { RowWrite } from './row-write.ts'

/** For these columns of a new row, null asks for a value to be made, just as leaving them out does. */
export const isFilledIn = ({ key, lockVersion, createdAt, updatedAt }: Mapping, attribute: Attribute): boolean =>
  key.includes(attribute) ||
  attribute === lockVersion ||
  attribute.info === createdAt?.info ||
  attribute.info === updatedAt?.info

/** Refuses to leave out a part of the key that would then be NULL, since nothing could find the row again. */
export function checkKeyIsMade({ model, view }: Mapping, { name, info }: Attribute): void {
  if (!dialectOf(view).tellsInsertId || !info.nullable || info.defaultSql !== null || info.autoIncrement) return
  throw new InvalidArgument(
    `${model.name}.${name} is the primary key, and has neither a value nor a default. Give it a value.`,
  )
}

/** What follows from which columns a new row is given. */
interface Form {
  readonly given: readonly Attribute[]
  /** The key of its statement's plan. */
  readonly key: string
  /** The attributes whose values the database chooses. */
  readonly unknown: readonly Attribute[]
  /** Those are NULL or the new id, so no RETURNING is needed. */
  readonly isForeseen: boolean
}

interface NewRow {
  readonly row: RowWrite
  readonly form: Form
}

// Rows mostly have the form of the one before, and working it out for each shows in the benchmark.
const lastForms = new WeakMap<Mapping, Form>()

/** A column that every row gets from an expression. */
type Shared = readonly [Attribute, Sql]

function newRow(mapping: Mapping, record: Model, changed: readonly Attribute[], now: number, shared?: Shared): NewRow {
  const { lockVersion, attributes } = mapping
  const snapshot: Row = new Array(attributes.length)
  const row = new RowWrite(mapping, record, snapshot)
  const given = changed.filter(
    (attribute) =>
      attribute !== shared?.[0] &&
      (read(record, attribute) !== null || !isFilledIn(mapping, attribute)) &&
      !holdsDefault(mapping, record, attribute),
  )
  for (const attribute of given) row.set(attribute, read(record, attribute))
  row.stamp(mapping.createdAt, now, given)
  row.stamp(mapping.updatedAt, now, given)
  if (lockVersion && !given.includes(lockVersion) && lockVersion.info.defaultSql === null)
    row.supply(lockVersion, lockVersion.codec.cast(0))

  const last = lastForms.get(mapping)
  if (last?.given.length === given.length && given.every((each, at) => each === last.given[at]))
    return { row, form: last }

  for (const part of mapping.key) if (snapshot[part.index] === undefined) checkKeyIsMade(mapping, part)
  const intercepted = hasTriggerOrIsView(mapping, 'insert')
  const unknown = intercepted ? attributes : attributes.filter((attribute) => !row.has(attribute))
  const isNullOrId = ({ info, index }: Attribute): boolean =>
    info.defaultSql === null && !info.generated && snapshot[index] === undefined
  const isForeseen = row.builder.dialect.tellsInsertId && !intercepted && unknown.every(isNullOrId)
  const form = { given, key: `insert ${row.shape}`, unknown, isForeseen }
  lastForms.set(mapping, form)
  return { row, form }
}

/** A statement, and what brings its records up to date. */
export interface Insertion {
  readonly step: BoundStatement
  finish(result: Result): Awaitable<void>
}

/** What else the statement of a new row does. Its `key` is that of a `SqlFragment`. */
export interface Companion {
  readonly key: string
  /** Takes an INSERT that returns the row's own values, which must stay the first of the result. */
  around(insert: InsertQueryBuilder<AnyTables, string, unknown>): Compilable
}

/** One statement for rows of one shape. */
function insertionOf(mapping: Mapping, rows: readonly NewRow[], shared?: Shared, companion?: Companion): Insertion {
  const { table, view } = mapping
  const { row: first, form } = rows[0]
  const { unknown, isForeseen } = form
  const { builder } = first
  // A row binds its given values, and then Joinery's own, such as timestamps. Those are alike, so one row's serve all.
  const [width, given] = [builder.values.length, form.given.length]
  for (let place = 1; place < rows.length; place++)
    for (let at = 0; at < given; at++) builder.bind(rows[place].row.builder.values[at])
  const asked = isForeseen ? [] : unknown
  let { key } = form
  if (rows.length > 1 || shared || companion) key += `x${rows.length} ${shared?.[0].index} ${companion?.key}`
  const step = builder.build(mapping.statements, key, { kind: 'write', exact: asked.some(isExact) }, () => {
    const into = view.db.kysely.insertInto(table.name)
    const more = shared && { [shared[0].column]: shared[1] }
    const own = first.values()
    const later = rows
      .slice(1)
      .map((_, place) => first.values((at) => builder.slot(at < given ? width + place * given + at : at)))
    const values = [own, ...later].map((each) => ({ ...each, ...more }))
    const all = first.shape || shared ? into.values(values) : into.defaultValues()
    const insert = asked.length > 0 ? all.returning(returning(asked)) : all
    return companion?.around(insert) ?? insert
  })
  const finish = ({ rows: stored, changes, insertId }: Result): Awaitable<void> => {
    // A trigger that sends the row to another table reports none, and then its key is unknown too.
    if (Math.max(changes, stored.length) < rows.length) throw skipped(mapping)
    for (let place = 0; place < rows.length; place++) {
      for (let at = 0; at < unknown.length; at++)
        rows[place].row.receive(
          unknown[at],
          isForeseen ? (unknown[at].info.autoIncrement ? insertId : null) : stored[place][at],
        )
    }
    if (hasTriggerOrIsView(mapping, 'insert')) return finishIntercepted(mapping, first, (found) => found !== undefined)
    for (const { row } of rows) row.finish()
    return undefined
  }
  return { step, finish }
}

/** `accompany` binds its values after the row's. */
export function insertion(
  mapping: Mapping,
  record: Model,
  changed: readonly Attribute[],
  accompany?: (builder: StatementBuilder) => Companion,
): Insertion {
  const next = newRow(mapping, record, changed, Date.now())
  return insertionOf(mapping, [next], undefined, accompany?.(next.row.builder))
}

export const send = ({ view }: Mapping, { step, finish }: Insertion): Awaitable<void> =>
  andThen(view.engine.execute(step.statement, step.parameters), finish)

/** Records, each with the attributes that its save is to write. */
export type Checked = readonly (readonly [Model, readonly Attribute[]])[]

// Few enough that the statement for each number of rows is worth keeping prepared.
const ROWS_A_STATEMENT = 100

/**
 * Inserts records of a table with no trigger, in order, inside a transaction. PostgreSQL gives the rows of a statement
 * back in the order of its values. SQLite does not promise that, and has no round trip to save.
 */
export function insertions(mapping: Mapping, records: Checked, shared?: Shared): Insertion[] {
  const most = dialectOf(mapping.view).pipeline
    ? Math.min(ROWS_A_STATEMENT, Math.floor(30_000 / (mapping.attributes.length + 2)))
    : 1
  const groups: NewRow[][] = []
  const now = Date.now()
  for (const [record, changed] of records) {
    const next = newRow(mapping, record, changed, now, shared)
    const group = groups.at(-1)
    if (group && group.length < most && next.row.shape !== '' && group[0].form === next.form) group.push(next)
    else groups.push([next])
  }
  return groups.map((group) => insertionOf(mapping, group, shared))
}
