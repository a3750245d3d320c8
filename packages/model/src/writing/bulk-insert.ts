import {
  type BoundStatement,
  checkOptions,
  checkSize,
  InvalidArgument,
  isPlainObject,
  RecordNotUnique,
  show,
} from '@joinery/database'
import { sql } from 'kysely'
import type { Definition } from '../declarations/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import { checkWritable } from '../records/attributes.ts'
import { fixedValue } from '../records/fixed-values.ts'
import { builderFor } from '../sql/builder-for.ts'
import { joined } from '../sql/comparisons.ts'
import { checkKeyIsMade, isFilledIn } from './new-row.ts'
import { counted, sendTogether } from './steps.ts'

// Below both databases' limits on parameters, and small enough that a full statement is worth keeping prepared.
const PARAMETERS_A_STATEMENT = 2000

/** A row's values, by the index of their attribute. A gap takes the column's default. */
export type SparseRow = readonly unknown[]

/** Rows that name the same columns, and so fit one statement. */
interface RowGroup {
  readonly shape: string
  readonly columns: readonly Column[]
  readonly rows: unknown[][]
  readonly conflicts: Set<string>
}

// Up to this many rows are copied at once, and sent together. More are read as they are sent, so that memory stays flat.
const HELD_ROWS = 10_000

/** Rows to insert. They are gone through once. */
export type NewRows = Iterable<SparseRow> & { readonly length: number }

function readNewRows(model: Definition, given: unknown, call: string): NewRows {
  if (!Array.isArray(given))
    throw new InvalidArgument(`${model.name}.${call} got ${show(given)}. Pass an array of rows.`)
  checkSize(`${model.name}.${call}`, given.length)
  const sparse = (row: unknown, at: number): SparseRow => {
    if (!isPlainObject(row))
      throw new InvalidArgument(
        `Row ${at + 1} of ${model.name}.${call} is ${show(row)}. Pass an object of column values.`,
      )
    const values: unknown[] = []
    for (const name of Object.keys(row)) values[model.field(name, call).index] = row[name]
    return values
  }
  if (given.length <= HELD_ROWS) return Array.from(given, sparse)
  const rows = [...given]
  return {
    length: rows.length,
    *[Symbol.iterator]() {
      for (const [at, row] of rows.entries()) yield sparse(row, at)
    },
  }
}

export async function insertAll(
  model: Definition,
  given: unknown,
  options: { skipDuplicates?: unknown } | undefined,
): Promise<number> {
  checkOptions(`${model.name}.insertAll`, options, ['skipDuplicates'])
  const { skipDuplicates = false } = options ?? {}
  if (typeof skipDuplicates !== 'boolean')
    throw new InvalidArgument(`insertAll's skipDuplicates is ${show(skipDuplicates)}. Pass true or false.`)
  const rows = readNewRows(model, given, 'insertAll')
  return insertRows(await mappingOf(model), rows, skipDuplicates ? 'skip' : undefined)
}

export async function upsertAll(
  model: Definition,
  given: unknown,
  options: { uniqueBy?: unknown } | undefined,
): Promise<number> {
  checkOptions(`${model.name}.upsertAll`, options, ['uniqueBy'])
  const rows = readNewRows(model, given, 'upsertAll')
  const fields =
    options?.uniqueBy === undefined
      ? undefined
      : [options.uniqueBy].flat().map((name) => model.field(name, "upsertAll's uniqueBy"))
  const mapping = await mappingOf(model)
  const uniqueBy = fields?.map(({ index }) => mapping.attributes[index]) ?? mapping.key
  const columns = uniqueBy.map(({ column }) => column)
  if (!mapping.table.isUniqueBy(columns)) {
    throw new InvalidArgument(
      `${model.name}.upsertAll needs a unique index on "${model.table}" (${columns.join(', ')}), and there is none. Add it in a migration, or change uniqueBy.`,
    )
  }
  return insertRows(mapping, rows, uniqueBy)
}

/** What becomes of a row that exists: it is skipped, or updated where it matches in these. Otherwise it is an error. */
type OnConflict = 'skip' | readonly Attribute[] | undefined

/** Inserts all the rows or none. */
export async function insertRows(mapping: Mapping, rows: NewRows, onConflict?: OnConflict): Promise<number> {
  if (rows.length === 0) return 0
  const { engine } = mapping.view
  const groups = intoGroups(mapping, rows, onConflict === 'skip' ? undefined : onConflict)
  const isGuarded = Array.isArray(onConflict) && mapping.model.hasScope
  if (rows.length <= HELD_ROWS && !isGuarded)
    return sendTogether(
      engine,
      Array.from(groups, (group) => statement(mapping, group, onConflict)),
    )
  return engine.transaction(async () => {
    let count = 0
    for (const group of groups) count += await sendTogether(engine, [statement(mapping, group, onConflict)])
    if (!isGuarded || count === rows.length) return count
    throw new RecordNotUnique(
      `${mapping.model.name}.upsertAll matched a row outside the model's scope, so nothing was written. Put the scope's columns in the unique index and in uniqueBy.`,
    )
  })
}

const capacity = (columns: number): number =>
  columns === 0 ? 1 : Math.max(Math.floor(PARAMETERS_A_STATEMENT / columns), 1)

function* intoGroups(mapping: Mapping, rows: NewRows, uniqueBy: readonly Attribute[] | undefined): Generator<RowGroup> {
  const { table, attributes, lockVersion } = mapping
  const now = new Date()
  const stamps = [mapping.createdAt, mapping.updatedAt].flatMap((column) =>
    column ? [{ column, stored: column.codec.encode(column.codec.fit(now)) }] : [],
  )
  const unnamed = stamps.filter(({ column }) => !mapping.attributeOfColumn(column.info.name))
  const fallbacks = attributes.map((attribute) => {
    const { info } = attribute
    const stamp = stamps.find(({ column }) => column.info.name === info.name)
    if (stamp) return stamp.stored
    if (info.defaultSql !== null || info.autoIncrement || info.generated) return undefined
    if (attribute === lockVersion) return 0
    // NULL is this column's default, and saying so keeps rows of different shapes in one statement. An upsert must
    // leave it out, or it would erase the stored value. So must a view, whose defaults the catalog does not show.
    return uniqueBy || mapping.key.includes(attribute) || table.info.primaryKey.length === 0 ? undefined : null
  })
  const fixedValues = mapping.model.fixedValues
  const filledIn = attributes.map((attribute) => isFilledIn(mapping, attribute))
  let group: RowGroup | undefined
  for (const row of rows) {
    let shape = ''
    const columns: Column[] = []
    const values: unknown[] = []
    for (const attribute of attributes) {
      const fixed = fixedValues?.get(mapping.model.fields[attribute.index])
      const given =
        fixed === undefined ? row[attribute.index] : fixedValue(mapping, attribute, fixed, row[attribute.index])
      if (given !== undefined) checkWritable(mapping, attribute)
      const cast = given === undefined ? undefined : attribute.codec.fit(given)
      const blank = cast === undefined || (cast === null && filledIn[attribute.index])
      if (blank && mapping.key.includes(attribute) && fallbacks[attribute.index] === undefined)
        checkKeyIsMade(mapping, attribute)
      const value = blank ? fallbacks[attribute.index] : attribute.codec.encode(cast)
      if (value === undefined) continue
      shape += `${attribute.index},`
      columns.push(attribute)
      values.push(value)
    }
    for (const { column, stored } of unnamed) {
      columns.push(column)
      values.push(stored)
    }
    // PostgreSQL refuses to change one row twice in a statement, so a repeat starts another, and the last one wins.
    const conflict = uniqueBy && JSON.stringify(uniqueBy.map((attribute) => `${values[columns.indexOf(attribute)]}`))
    const known =
      conflict !== undefined && uniqueBy?.every((attribute) => (values[columns.indexOf(attribute)] ?? null) !== null)
    if (
      !group ||
      group.shape !== shape ||
      group.rows.length >= capacity(columns.length) ||
      (known && group.conflicts.has(conflict))
    ) {
      if (group) yield group
      group = { shape, columns, rows: [], conflicts: new Set() }
    }
    group.rows.push(values)
    if (known) group.conflicts.add(conflict)
  }
  if (group) yield group
}

function statement(mapping: Mapping, { shape, columns, rows }: RowGroup, onConflict: OnConflict): BoundStatement {
  const uniqueBy = onConflict === 'skip' ? undefined : onConflict
  const builder = builderFor(mapping.view)
  const positions = rows.map((row) => row.map((value) => builder.bind(value)))
  // An odd remainder would push statements that do come again out of the caches.
  builder.cacheable = rows.length <= 10 || rows.length === capacity(columns.length)
  const defaultScope = uniqueBy && mapping.model.defaultScopes.find(({ name }) => name === 'scope')
  const scope = defaultScope && joined('and', builder.filters(mapping, defaultScope.conditions(mapping.model)))
  const key = `insertAll ${shape}x${rows.length}:${uniqueBy?.map(({ index }) => index) ?? onConflict}:${scope?.key}`
  return builder.build(mapping.statements, key, { kind: builder.cacheable ? 'write' : 'other' }, () => {
    const names = columns.map(({ info }) => info.name)
    const into = mapping.view.db.kysely.insertInto(mapping.table.name)
    if (names.length === 0) return into.defaultValues()
    const insert = into.values(
      positions.map((row) => Object.fromEntries(row.map((position, at) => [names[at], builder.slot(position)]))),
    )
    if (onConflict === 'skip') return insert.onConflict((conflict) => conflict.doNothing())
    if (!uniqueBy) return counted(builder, mapping.table, insert)
    const { table, lockVersion } = mapping
    const fixed = [...uniqueBy, ...mapping.key, mapping.createdAt, lockVersion].map((column) => column?.info.name)
    const updates = names
      .filter((name) => !fixed.includes(name))
      .map((name): [string, Sql] => [name, sql.id('excluded', name)])
    if (lockVersion)
      updates.push([lockVersion.column, sql`coalesce(${sql.id(table.alias, lockVersion.column)}, 0) + 1`])
    return insert.onConflict((conflict) => {
      const target = conflict.columns(uniqueBy.map(({ column }) => column))
      if (scope) {
        // A row that counts shows that it was in the scope, so even one with nothing to update is written.
        const [{ column }] = uniqueBy
        return target
          .doUpdateSet(Object.fromEntries(updates.length > 0 ? updates : [[column, sql.id(table.alias, column)]]))
          .where(scope.build())
      }
      return updates.length > 0 ? target.doUpdateSet(Object.fromEntries(updates)) : target.doNothing()
    })
  })
}
