import {
  type Awaitable,
  BoundedCache,
  type BoundStatement,
  InvalidArgument,
  type Result,
  type Row,
} from '@joinery/database'
import type { Compilable } from 'kysely'
import { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import { constantDefault } from '../records/defaults.ts'
import { builderFor } from '../sql/builder-for.ts'
import { joined } from '../sql/comparisons.ts'
import { dialectOf } from '../sql/dialect.ts'
import { isSql } from '../sql/kysely.ts'
import { keyOfAll } from '../sql/operand.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import type { InsertParts, OnConflict } from '../sql/write-dialect.ts'
import { assignmentsOf, buildAssignments } from './compile-change.ts'
import { explainConflict } from './conflicts.ts'
import { insertedRows, isNumbered, keyToSend, lostRow } from './new-keys.ts'
import { skippedWrite } from './own-row.ts'
import { hasReturning } from './read-back.ts'
import { RecordChange, rereadRow } from './record-change.ts'
import type { CompiledWrite, Insert, Upsert, Written } from './write.ts'

// The statements of an `Insert`. Rows that name the same columns share one, as far as it has room.

// This is below every database's limit on parameters, and small enough that a full statement is worth keeping prepared.
const PARAMETERS_A_STATEMENT = 2000

/** What follows from the columns that a row names. */
interface Layout {
  /** The start of the statement's key. */
  readonly key: string
  readonly columns: readonly Column[]
  readonly rowsAStatement: number
  /** The attributes whose values a record cannot know from what was sent. */
  readonly unknown: readonly Attribute[]
  /** The stored value of each of those, or `INSERT_ID`, if all can be told without reading any. */
  readonly foreseen: readonly unknown[] | undefined
  /** Otherwise the INSERT returns them, or a SELECT reads them back. */
  readonly returning: readonly Attribute[]
  readonly readsBack: boolean
}

const INSERT_ID = Symbol('the id that the driver reports')

interface Group {
  readonly layout: Layout
  /** The encoded values of each row, in the order of the layout's columns. */
  readonly rows: Row[]
  readonly changes: RecordChange[]
  characters: number
}

/** Another way to spell the statements, for an insert that is tied to other statements. */
export type InsertSpelling = (builder: StatementBuilder) => {
  readonly key: string
  build(parts: InsertParts): Compilable
}

export function compileInsert(view: SchemaView, write: Insert, spelling?: InsertSpelling): CompiledWrite {
  const { mapping, records, upsert } = write
  const groups = intoGroups(write)
  const statements: BoundStatement[] = []
  for (const group of groups) {
    const { layout, rows } = group
    statements.push(statementOf(view, write, group, spelling))
    if (layout.readsBack) statements.push(insertedRows(view, mapping, layout, rows))
  }
  const explain = upsert && explainConflict(view, () => refusedUpsert(mapping, upsert))
  const finish = (results: readonly Result[]): Awaitable<Written> => {
    let count = 0
    let at = 0
    for (const group of groups) {
      const result = results[at++]
      // An upsert that passes over no row has written them all, however the database counts them.
      count += explain ? group.rows.length : result.changes
      takeResult(mapping, group, result, group.layout.readsBack ? results[at++].rows : result.rows)
    }
    const done = (): Written => {
      for (const { changes } of groups) for (const change of changes) change.apply()
      return write.returning
        ? { write, count, records, rows: results.flatMap(({ rows }) => rows) }
        : { write, count, records }
    }
    if (records.length === 0 || !mapping.table.hasTriggerOrIsView('insert')) return done()
    // Into such a table, records are inserted one at a time.
    return rereadRow(mapping, groups[0].changes[0], (stored) => stored !== undefined).then((isFound) => {
      if (!isFound && !hasReturning(view, 'insert')) throw lostRow(mapping)
      return done()
    })
  }
  return { statements, finish, explain }
}

function refusedUpsert({ model }: Mapping, { uniqueBy, where }: Upsert): string {
  const otherIndex = `by another unique index than that of ${uniqueBy.map(({ name }) => name).join(', ')}`
  return where.length > 0
    ? `${model.name}.upsertAll matched a row outside the model's scope, or ${otherIndex}, so nothing was written. Put the scope's columns in the unique index and in uniqueBy, and use values that are not taken.`
    : `${model.name}.upsertAll matched a row ${otherIndex}, so nothing was written. Use a value that is not taken.`
}

function intoGroups(write: Insert): Group[] {
  const { mapping, rows, records, defaults, upsert } = write
  const columns: readonly Column[] = withUnmappedColumns(write)
  const fallbacks: unknown[] = []
  const groups: Group[] = []
  const conflicts = upsert && new Set<string>()
  // A character may take three bytes, and the other half of the room is for the rest of the statement.
  const mostCharacters = (mapping.view.engine.server?.maxStatementBytes ?? Infinity) / 6
  const sendsKeys = records.length > 0 && !hasReturning(mapping.view, 'insert')
  for (let place = 0; place < rows.length; place++) {
    const row = rows[place]
    const change = records.length > 0 ? new RecordChange(mapping, records[place]) : undefined
    const values: Row = []
    let shape = ''
    for (let at = 0; at < columns.length; at++) {
      const column = columns[at]
      let value = row[at]
      let stored: unknown
      if (sendsKeys && (value ?? defaults.get(column)) === undefined && isKey(mapping, column))
        value = keyToSend(mapping, column as Attribute, row)
      if (value === undefined || (value === null && (defaults.has(column) || isKey(mapping, column)))) {
        value = defaults.get(column)
        if (!(at in fallbacks)) fallbacks[at] = fallbackOf(write, column, value)
        stored = fallbacks[at]
      } else stored = column.codec.encode(value)
      const isComputed = isSql(stored)
      shape += stored === undefined ? '-' : isComputed ? '=' : '?'
      if (stored !== undefined) values.push(stored)
      if (isComputed) change?.computed(column)
      else if (stored !== undefined) change?.sent(column, value, stored)
    }
    const layout = layoutOf(write, columns, shape)
    // A statement cannot change one row twice, so a repeat starts another statement, and the last row wins.
    const conflict = upsert && conflictKey(upsert, layout, values)
    const characters = mostCharacters < Infinity ? lengthOf(values) : 0
    let group = groups.at(-1)
    if (
      group?.layout !== layout ||
      group.rows.length >= layout.rowsAStatement ||
      group.characters + characters > mostCharacters ||
      (conflict && conflicts?.has(conflict))
    ) {
      group = { layout, rows: [], changes: [], characters: 0 }
      groups.push(group)
      conflicts?.clear()
    }
    group.rows.push(values)
    group.characters += characters
    if (change) group.changes.push(change)
    if (conflict) conflicts?.add(conflict)
  }
  return groups
}

function lengthOf(values: Row): number {
  let length = 0
  for (const value of values) if (typeof value === 'string' || value instanceof Uint8Array) length += value.length
  return length
}

const isKey = ({ key }: Mapping, column: Column): boolean => key.includes(column as Attribute)

/** The attributes, and after them the columns that only a plugin writes. */
function withUnmappedColumns({ mapping, defaults }: Insert): readonly Column[] {
  let columns: readonly Column[] = mapping.attributes
  for (const column of defaults.keys()) if (!(column instanceof Attribute)) columns = [...columns, column]
  return columns
}

/** What is sent for a column that a row has no value for, if anything. `value` is the write's default. */
function fallbackOf({ mapping, records, upsert }: Insert, column: Column, value: unknown): unknown {
  const { info, codec } = column
  if (value !== undefined) return isSql(value) ? value : codec.encode(value)
  if (isKey(mapping, column)) {
    if (!info.nullable || dialectOf(mapping.view).writes.omittedValue(column) !== 'null') return undefined
    // Nothing could find the row again.
    throw new InvalidArgument(
      `${mapping.model.name}.${(column as Attribute).name} is the primary key, and has neither a value nor a default. Give it a value.`,
      { property: (column as Attribute).name },
    )
  }
  // To send NULL where that is the default keeps the rows of `insertAll` in one statement, whichever columns they name.
  // An upsert would erase the stored value by it, and the catalog does not show the defaults behind a view.
  const isNullByDefault = info.defaultSql === null && !info.autoIncrement && !info.generated
  return isNullByDefault && records.length === 0 && !upsert && mapping.table.info.primaryKey.length > 0
    ? null
    : undefined
}

function conflictKey({ uniqueBy }: Upsert, { columns }: Layout, values: Row): string | undefined {
  const key = uniqueBy.map((attribute) => values[columns.indexOf(attribute)] ?? null)
  return key.includes(null) ? undefined : JSON.stringify(key.map(String))
}

const layouts = new WeakMap<Mapping, BoundedCache<Layout>>()

/** `shape` says of each of `all` whether it is left out (`-`), bound (`?`) or computed (`=`). */
function layoutOf({ mapping, records }: Insert, all: readonly Column[], shape: string): Layout {
  if (!layouts.has(mapping)) layouts.set(mapping, new BoundedCache(200))
  const known = layouts.get(mapping) as BoundedCache<Layout>
  const hasRecords = records.length > 0
  const name = hasRecords ? shape : `${shape} bulk`
  const found = known.get(name)
  if (found) return found

  const { writes } = dialectOf(mapping.view)
  const columns = all.filter((_, at) => shape[at] !== '-')
  const hasTrigger = mapping.table.hasTriggerOrIsView('insert')
  const returns = hasReturning(mapping.view, 'insert')
  // After a trigger the whole row is read again, and that takes only its key.
  const needsOnlyId = hasTrigger && !returns
  const unknown = mapping.attributes.filter((each) => {
    const { index, info } = each
    if (!hasRecords) return false
    if (needsOnlyId) return info.autoIncrement || (shape[index] === '-' && isNumbered(mapping, each))
    return hasTrigger || shape[index] !== '?' || info.mayAlterValue
  })
  const guesses = unknown.map((each) =>
    needsOnlyId ? INSERT_ID : !hasTrigger && shape[each.index] === '-' ? foresee(mapping, each) : undefined,
  )
  const foreseen = guesses.includes(undefined) ? undefined : guesses
  const most = hasRecords
    ? writes.recordsAnInsert(columns.length, mapping.table)
    : Math.floor(PARAMETERS_A_STATEMENT / columns.length)
  const rowsAStatement = columns.length === 0 ? 1 : Math.max(most, 1)
  return known.set(name, {
    key: `insert ${mapping.id} ${name}`,
    columns,
    rowsAStatement,
    unknown,
    foreseen,
    returning: foreseen || !returns ? [] : unknown,
    readsBack: !foreseen && !returns,
  })
}

/** What the database stores in a column that an INSERT leaves out, if that can be told without reading it. */
function foresee(mapping: Mapping, attribute: Attribute): unknown {
  const omitted = dialectOf(mapping.view).writes.omittedValue(attribute)
  if (omitted !== 'default') return omitted && (omitted === 'null' ? null : INSERT_ID)
  const value = constantDefault(mapping, attribute)
  return value === undefined ? undefined : attribute.codec.encode(value)
}

function statementOf(
  view: SchemaView,
  write: Insert,
  { layout, rows }: Group,
  spelling: InsertSpelling | undefined,
): BoundStatement {
  const { mapping, records, skipDuplicates, upsert } = write
  const { columns } = layout
  const returning = write.returning ?? layout.returning
  const builder = builderFor(view)
  for (const row of rows) for (const value of row) builder.bind(isSql(value) ? null : value)
  // The odd remainder of a bulk insert would push statements that do come again out of the caches.
  builder.cacheable = records.length > 0 || rows.length <= 10 || rows.length === layout.rowsAStatement
  const onConflict = upsert ? upsertClause(builder, mapping, upsert, columns) : skipDuplicates ? SKIP : undefined
  const spelled = spelling?.(builder)
  const isPlain = rows.length === 1 && !onConflict && !spelled && !write.returning
  return builder.build(
    view.mapping(mapping.model).statements,
    isPlain
      ? layout.key
      : `${layout.key} ${rows.length} ${onConflict?.key} ${spelled?.key} ${JSON.stringify(write.returning?.map(({ info }) => info.name))}`,
    { kind: builder.cacheable ? 'write' : 'other', exact: returning.some(({ codec }) => codec.exact) },
    () => {
      const parts = {
        table: mapping.table,
        columns,
        rows: rows.map((row, place) =>
          row.map((value, at) => (isSql(value) ? value : builder.slot(place * row.length + at))),
        ),
        onConflict: onConflict?.build(),
        returning,
      }
      return spelled ? spelled.build(parts) : builder.dialect.writes.insert(view.db.kysely, parts)
    },
  )
}

const SKIP: SqlFragment<OnConflict> = { key: 'skip', build: () => ({ uniqueBy: [] }) }

function upsertClause(
  builder: StatementBuilder,
  mapping: Mapping,
  upsert: Upsert,
  columns: readonly Column[],
): SqlFragment<OnConflict> {
  const { uniqueBy, keep, values, where } = upsert
  const kept: Column[] = [...uniqueBy, ...mapping.key, ...keep, ...values.keys()]
  const assignments = assignmentsOf(builder, values, { table: mapping.table })
  const filter =
    where.length > 0 ? joined('and', builder.filters(builder.view.mapping(mapping.model), where)) : undefined
  return {
    key: `upsert ${uniqueBy.map(({ index }) => index)} ${keep.map((each) => columns.indexOf(each))} ${keyOfAll(assignments)} ${filter?.key}`,
    build: () => ({
      uniqueBy,
      overwrite: columns.filter((column) => !kept.includes(column)),
      values: buildAssignments(assignments),
      where: filter?.build(),
    }),
  }
}

function takeResult(mapping: Mapping, { layout, changes }: Group, result: Result, rows: readonly Row[]): void {
  // A trigger that sends the row to another table reports none, and then its key is unknown too.
  if (Math.max(result.changes, result.rows.length) < changes.length) throw skippedWrite(mapping)
  const { unknown, foreseen, readsBack } = layout
  if (readsBack && rows.length !== changes.length) throw lostRow(mapping)
  for (let place = 0; place < changes.length; place++) {
    for (let at = 0; at < unknown.length; at++) {
      const stored = (foreseen ?? rows[place])[at]
      changes[place].returned(unknown[at], stored === INSERT_ID ? idAt(result, place) : stored)
    }
  }
}

function idAt({ insertId = 0, insertIdStep = 1 }: Result, place: number): number | bigint {
  if (place === 0) return insertId
  const id = Number(insertId) + place * insertIdStep
  return Number.isSafeInteger(id) ? id : BigInt(insertId) + BigInt(place * insertIdStep)
}
