import { InvalidArgument, RecordNotSaved, RecordNotUnique, type Row } from '@joinery/database'
import type { Next } from '../../declarations/plugin.ts'
import { Attribute } from '../../mapping/attribute.ts'
import type { Mapping } from '../../mapping/mapping.ts'
import { withSchema } from '../../mapping/schema-view.ts'
import type { Column } from '../../mapping/table.ts'
import { gt } from '../../query/operators.ts'
import { allOf, type Condition, columnIs, group, narrowed, type Query, queryWith, unscope } from '../../query/query.ts'
import { isKnownEmpty } from '../../reading/statement.ts'
import { readValues } from '../../reading/values.ts'
import { constantDefault } from '../../records/defaults.ts'
import { storedIn } from '../../records/loaded-members.ts'
import { builderFor } from '../../sql/builder-for.ts'
import { rowsOf } from '../../sql/members.ts'
import { keyOfAll } from '../../sql/operand.ts'
import { selectOf } from '../../sql/select.ts'
import { whereOf } from '../../writing/compile-change.ts'
import { needsLocks } from '../../writing/locks.ts'
import { hasReturning, readBack } from '../../writing/read-back.ts'
import {
  type Delete,
  type Insert,
  isComputedByDatabase,
  type RowWrite,
  type Update,
  type Upsert,
  type Written,
} from '../../writing/write.ts'
import type { ParentLocks } from './locks.ts'
import { foreignKeyColumns, type Reference, type RowImage } from './references.ts'
import { imageOf } from './statements.ts'

// What some columns held in the rows of a write, and what they hold after it. A record's snapshot may be stale, so the
// rows themselves are read, and locked until the write is done.

export interface ObservedWrite {
  /** The stored rows that the write is going to change. */
  before(options: { lock: boolean }): Promise<RowImage[]>
  /** The rows as the write is going to leave them. What the database computes is `undefined`. */
  expected(before: readonly RowImage[]): RowImage[]
  /** The parents of `before` and `expected` must be locked by now. */
  run(before: readonly RowImage[]): Promise<{ written: Written; after: readonly RowImage[]; isAsExpected?: boolean }>
}

interface Observation {
  readonly columns: readonly Column[]
  /** Those that the write's rows hold. */
  readonly references: readonly Reference[]
  readonly locks: ParentLocks
  readonly next: Next<RowWrite>
}

export function observe(write: RowWrite, observation: Observation): ObservedWrite {
  if (write.kind !== 'insert') return observeChange(write, observation)
  return write.upsert ? observeUpsert(write, write.upsert, observation) : observeInsert(write, observation)
}

/** The primary key and these columns of the rows that a write with this query would reach. */
export async function readImages(
  mapping: Mapping,
  query: Query,
  wanted: readonly Column[],
  { lock }: { lock: boolean },
): Promise<RowImage[]> {
  const { table, key, model } = mapping
  const columns = [...new Set([...key, ...wanted])]
  const select = await withSchema(model, (view) => {
    const builder = builderFor(view)
    const { statements } = view.mapping(model)
    // On MySQL, the conditions of a write lock the rows that a limit picks, so a read that must not lock has its own.
    if (!lock && columns.every((column) => column instanceof Attribute)) {
      const rows = selectOf(builder, rowsOf(builder, query), { columns, unordered: true })
      const traits = { kind: 'write', exact: columns.some(({ codec }) => codec.exact) } as const
      return isKnownEmpty(view, query) ? undefined : builder.build(statements, `images ${rows.key}`, traits, rows.build)
    }
    const where = whereOf(builder, query)
    const cacheKey = `${JSON.stringify(columns.map(({ info }) => info.name))}${keyOfAll(where)}`
    if (isKnownEmpty(view, query)) return undefined
    return readBack(builder, statements, cacheKey, {
      table,
      columns,
      where,
      lock: lock && table.info.canLockRows,
    })
  })
  if (!select) return []
  const { rows } = await model.engine.execute(select.statement, select.parameters)
  if (key.every(({ snapshotFormat }) => snapshotFormat === 'value')) return rows.map((row) => imageOf(columns, row))
  // A time in a key must keep its microseconds.
  const exactKey = (row: Row): [string, unknown][] =>
    key.map((part, at) => [part.column, part.restore(part.keep(part.codec.decode(row[at]), row[at]))])
  return rows.map((row) => ({ ...imageOf(columns, row), ...Object.fromEntries(exactKey(row)) }))
}

/** The rows of the whole table that meet the conditions. */
const rowsWhere = ({ model }: Mapping, ...conditions: Condition[]): Query =>
  narrowed(
    queryWith(unscope(allOf(model), ...model.defaultScopes.map(({ kind }) => kind)), { usePrimary: true }),
    ...conditions,
  )

const valuesIn = (row: RowImage, fields: readonly Attribute[]): unknown[] => fields.map(({ column }) => row[column])
const isComplete = (values: readonly unknown[]): boolean => values.every((value) => (value ?? null) !== null)
const isListable = ({ info }: Attribute): boolean => !info.array && (info.kind === 'integer' || info.kind === 'string')

/** The fields have the values that they have in one of the rows. A row with a NULL among them matches nothing. */
function matching(fields: readonly Attribute[], images: readonly RowImage[]): Condition {
  const rows = images.map((row) => valuesIn(row, fields)).filter(isComplete)
  if (fields.length === 1 || rows.length === 0) return columnIs(fields[0], [...new Set(rows.map(([value]) => value))])
  if (fields.every(isListable)) return { is: 'tuples', fields, rows }
  return group(
    'or',
    rows.map((row) =>
      group(
        'and',
        fields.map((field, at) => columnIs(field, [row[at]])),
      ),
    ),
  )
}

/** The rows that have the primary keys of these. */
export function rowsLike(mapping: Mapping, rows: readonly RowImage[]): Query {
  const { key } = mapping
  const isPlain = key.every(isListable) || (key.length === 1 && key[0].snapshotFormat === 'value')
  const isListed = (row: RowImage): boolean => isPlain && isComplete(valuesIn(row, key))
  const others = rows
    .filter((row) => !isListed(row))
    .map((row): Condition => ({ is: 'row', values: valuesIn(row, key) }))
  return rowsWhere(mapping, group('or', [matching(key, rows.filter(isListed)), ...others]))
}

function observeChange(write: Update | Delete, { columns, next }: Observation): ObservedWrite {
  const { mapping, kind } = write
  const assigned = (among: readonly Column[]): [string, unknown][] =>
    [...(kind === 'update' ? write.values : [])]
      .filter(([{ info }]) => among.some((each) => each.info.name === info.name))
      .map(([{ info }, value]) => [info.name, isComputedByDatabase(value) ? undefined : value])
  const changes = Object.fromEntries(assigned([...mapping.key, ...columns]))
  const isComputed =
    columns.some(({ info }) => info.generated) || assigned(columns).some(([, value]) => value === undefined)
  const expected = (before: readonly RowImage[]): RowImage[] =>
    kind === 'update' ? before.map((row) => ({ ...row, ...changes })) : []
  return {
    // A read that locks sees only the rows that a policy lets the role update, and it may be allowed to delete others.
    before: ({ lock }) =>
      readImages(mapping, write.query, columns, { lock: lock && !(kind === 'delete' && mapping.table.info.hidesRows) }),
    expected,
    async run(before) {
      if (before.length === 0) return { written: { write, count: 0, records: [] }, after: [], isAsExpected: true }
      // A row that has come to match the query since the read is not among those that are accounted for.
      const written = await next(write.isBulk ? { ...write, query: rowsLike(mapping, before) } : write)
      const isAsExpected =
        written.count === before.length && !mapping.table.hasTriggerOrIsView(kind) && (kind === 'delete' || !isComputed)
      if (isAsExpected) return { written, after: expected(before), isAsExpected }
      const newKey = assigned(mapping.key)
      if (newKey.some(([, value]) => value === undefined)) {
        throw new InvalidArgument(
          `${mapping.model.name} has a counterCache or a touch, which cannot follow rows whose primary key is computed in the same update. Change the key in an update of its own.`,
        )
      }
      const rows = newKey.length > 0 && written.count > 0 ? expected(before) : before
      return {
        written,
        after: await readImages(mapping, rowsLike(mapping, rows), columns, { lock: true }),
      }
    },
  }
}

/** The new rows, with the defaults that can be told beforehand. */
function newRows({ mapping, rows, defaults }: Insert, columns: readonly Column[]): RowImage[] {
  const fallbacks = columns.map((column) => {
    const { defaultSql, generated, autoIncrement } = column.info
    const given = defaults.get(column)
    if (given !== undefined) return isComputedByDatabase(given) ? undefined : given
    const isNull = (defaultSql === null || /^null\b/i.test(defaultSql)) && !generated && !autoIncrement
    return isNull ? null : constantDefault(mapping, column as Attribute)
  })
  const valueIn = (row: Row, column: Column, at: number): unknown => {
    const value = column instanceof Attribute ? row[column.index] : undefined
    return value === undefined || (value === null && defaults.has(column)) ? fallbacks[at] : value
  }
  return rows.map((row) =>
    Object.fromEntries(columns.map((column, at) => [column.info.name, valueIn(row, column, at)])),
  )
}

const unknownColumn = (rows: readonly RowImage[], columns: readonly Column[]): Column | undefined =>
  columns.find(({ info }) => rows.some((row) => row[info.name] === undefined))

function checkKnown({ model }: Mapping, rows: readonly RowImage[], columns: readonly Column[]): void {
  const unknown = unknownColumn(rows, columns)
  if (!unknown) return
  throw new InvalidArgument(
    `A counterCache or a touch depends on "${model.table}"."${unknown.info.name}", and the database would compute it for these rows. Give each row a value, or use createAll.`,
  )
}

/** The attributes of each foreign key that the model can write. */
const foreignKeysOf = (mapping: Mapping, references: readonly Reference[]): Attribute[][] =>
  references
    .map((reference) => foreignKeyColumns(reference).map((name) => mapping.attributeOfColumn(name)))
    .filter((fields): fields is Attribute[] => !fields.includes(undefined))

function observeInsert(write: Insert, observation: Observation): ObservedWrite {
  const { mapping, records, skipDuplicates } = write
  const { columns, next } = observation
  const all = [...new Set([...mapping.key, ...columns])]
  const rows = newRows(write, all)
  const stored = (row: RowImage, at: number): RowImage => ({
    ...row,
    ...Object.fromEntries(
      all.flatMap((each) => (each instanceof Attribute ? [[each.column, storedIn(records[at], each)]] : [])),
    ),
  })
  return {
    before: async () => [],
    expected: () => rows,
    async run() {
      const isKnown = !mapping.table.maySkip('insert') && !unknownColumn(rows, columns)
      if (records.length > 0) return { written: await next(write), after: rows.map(stored), isAsExpected: isKnown }
      if (isKnown && !skipDuplicates) return { written: await next(write), after: rows, isAsExpected: true }
      // MariaDB's INSERT has RETURNING too, but it returns the duplicates with the new rows.
      if (hasReturning(mapping.view, 'update')) {
        const written = await next({ ...write, returning: columns })
        return { written, after: (written.rows ?? []).map((row) => imageOf(columns, row)) }
      }
      checkKnown(mapping, rows, columns)
      return skipDuplicates ? insertAndCompare(write, rows, observation) : { written: await next(write), after: rows }
    },
  }
}

/** Tells the new rows from the skipped ones by two reads. No other call can give a row to a parent that is locked. */
async function insertAndCompare(
  write: Insert,
  rows: readonly RowImage[],
  { columns, references, next }: Observation,
): ReturnType<ObservedWrite['run']> {
  const { mapping } = write
  const { key } = mapping
  const hasParent = group(
    'or',
    foreignKeysOf(mapping, references).map((fields) => matching(fields, rows)),
  )
  const mayBeNew: Condition[] = []
  if (rows.every((row) => isComplete(valuesIn(row, key)))) mayBeNew.push(matching(key, rows))
  else if (key.length === 1 && key[0].info.autoIncrement) {
    const [highest] = await readValues(
      queryWith(rowsWhere(mapping), { orders: [{ field: key[0], descending: true }], limit: 1 }),
    )
    if (highest !== undefined) mayBeNew.push(group('or', [matching(key, rows), columnIs(key[0], gt(highest))]))
  }
  const read = (): Promise<RowImage[]> =>
    readImages(mapping, rowsWhere(mapping, hasParent, ...mayBeNew), columns, { lock: true })
  const textOf = (row: RowImage): string =>
    JSON.stringify(valuesIn(row, key).map((value) => (typeof value === 'bigint' ? `${value}` : value)))
  const earlier = new Set((await read()).map(textOf))
  const written = await next(write)
  return { written, after: (await read()).filter((row) => !earlier.has(textOf(row))) }
}

function observeUpsert(
  write: Insert,
  upsert: Upsert,
  { columns, references, locks, next }: Observation,
): ObservedWrite {
  const { mapping } = write
  const { uniqueBy } = upsert
  const rows = newRows(write, [...new Set([...uniqueBy, ...columns])])
  const neverMatching = rows.filter((row) => !isComplete(valuesIn(row, uniqueBy)))
  checkKnown(mapping, neverMatching, columns)
  const read = (options: { lock: boolean }): Promise<RowImage[]> =>
    readImages(mapping, rowsWhere(mapping, matching(uniqueBy, rows)), columns, options)
  let foundAtLastFailure = -1
  return {
    before: read,
    expected: () => rows,
    async run(before) {
      // Another call may insert one of the rows after the read, though only under a parent that is not locked here. The
      // upsert must not take that row for a new one, so it leaves the row alone, and starts again.
      const known = [...before, ...rows]
      const mayMiss = needsLocks(mapping) && before.length + neverMatching.length < rows.length
      const guards = foreignKeysOf(mapping, mayMiss ? references : []).map((fields) =>
        group('or', [...fields.map((field) => columnIs(field, null)), matching(fields, known)]),
      )
      const restartIfNew = (): void => {
        if (guards.length === 0 || before.length === foundAtLastFailure) return
        foundAtLastFailure = before.length
        locks.restart()
      }
      try {
        const written = await next({ ...write, upsert: { ...upsert, where: [...upsert.where, ...guards] } })
        if (written.count < rows.length) {
          restartIfNew()
          // If nothing else passes over rows, then it was a guard again, and the row must not be lost unseen.
          if (
            guards.length > 0 &&
            upsert.where.length === 0 &&
            !mapping.table.maySkip('insert') &&
            !mapping.table.maySkip('update')
          ) {
            locks.restart()
            throw new RecordNotSaved(
              `${mapping.model.name}.upsertAll kept meeting rows that others had just inserted, so nothing was written. Try it again.`,
            )
          }
        }
        return { written, after: [...(await read({ lock: true })), ...neverMatching] }
      } catch (error) {
        if (error instanceof RecordNotUnique) restartIfNew()
        throw error
      }
    },
  }
}
