import { checkOptions, checkSize, InvalidArgument, isPlainObject, type Step, show } from '@joinery/database'
import { sql } from 'kysely'
import type { Definition } from '../declare/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import { checkWritable } from '../record/attributes.ts'
import { checkKeyIsMade, isFilledIn } from '../record/rows.ts'
import type { Sql } from '../sql/kysely.ts'
import { Planner } from '../sql/planner.ts'

// Below both databases' limits on parameters, and small enough that a full statement is worth keeping prepared.
const PARAMETERS_A_STATEMENT = 2000

/** A row's values, by the index of their attribute. A gap takes the column's default. */
export type SparseRow = readonly unknown[]

/** Rows that name the same columns, and so fit one statement. */
interface Run {
  readonly shape: string
  readonly columns: readonly Column[]
  readonly rows: unknown[][]
  readonly conflicts: Set<string>
}

function readRows(model: Definition, given: unknown, call: string): SparseRow[] {
  if (!Array.isArray(given))
    throw new InvalidArgument(`${model.name}.${call} got ${show(given)}. Pass an array of rows.`)
  checkSize(`${model.name}.${call}`, given.length)
  return Array.from(given, (row, at) => {
    if (!isPlainObject(row))
      throw new InvalidArgument(
        `Row ${at + 1} of ${model.name}.${call} is ${show(row)}. Pass an object of column values.`,
      )
    const values: unknown[] = []
    for (const name of Object.keys(row)) values[model.field(name, call).index] = row[name]
    return values
  })
}

export async function insertAll(model: Definition, given: unknown): Promise<number> {
  const rows = readRows(model, given, 'insertAll')
  return insertRows(await mappingOf(model), rows)
}

export async function upsertAll(
  model: Definition,
  given: unknown,
  options: { uniqueBy?: unknown } | undefined,
): Promise<number> {
  checkOptions(`${model.name}.upsertAll`, options, ['uniqueBy'])
  const rows = readRows(model, given, 'upsertAll')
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

/** Inserts all the rows or none. With `uniqueBy`, a row that exists is updated. */
export async function insertRows(
  mapping: Mapping,
  rows: readonly SparseRow[],
  uniqueBy?: readonly Attribute[],
): Promise<number> {
  if (rows.length === 0) return 0
  const steps = intoRuns(mapping, rows, uniqueBy).map((run) => statement(mapping, run, uniqueBy))
  const { engine } = mapping.view
  const results =
    steps.length === 1 ? [await engine.execute(steps[0].statement, steps[0].parameters)] : await engine.batch(steps)
  return results.reduce((total, { changes }) => total + changes, 0)
}

const capacity = (columns: number): number =>
  columns === 0 ? 1 : Math.max(Math.floor(PARAMETERS_A_STATEMENT / columns), 1)

function intoRuns(mapping: Mapping, rows: readonly SparseRow[], uniqueBy: readonly Attribute[] | undefined): Run[] {
  const { table, attributes, lockVersion } = mapping
  const now = new Date()
  const stamps = [table.createdAt, table.updatedAt].flatMap((column) =>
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
  const filledIn = attributes.map((attribute) => isFilledIn(mapping, attribute))
  const runs: Run[] = []
  for (const row of rows) {
    let shape = ''
    const columns: Column[] = []
    const values: unknown[] = []
    for (const attribute of attributes) {
      const given = row[attribute.index]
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
    let run = runs.at(-1)
    if (
      !run ||
      run.shape !== shape ||
      run.rows.length >= capacity(columns.length) ||
      (known && run.conflicts.has(conflict))
    ) {
      run?.conflicts.clear()
      run = { shape, columns, rows: [], conflicts: new Set() }
      runs.push(run)
    }
    run.rows.push(values)
    if (known) run.conflicts.add(conflict)
  }
  return runs
}

function statement(mapping: Mapping, { shape, columns, rows }: Run, uniqueBy: readonly Attribute[] | undefined): Step {
  const planner = new Planner(mapping.view)
  const positions = rows.map((row) => row.map((value) => planner.bind(value)))
  // An odd remainder would push statements that do come again out of the caches.
  planner.cacheable = rows.length <= 10 || rows.length === capacity(columns.length)
  const key = `insertAll ${shape}x${rows.length}:${uniqueBy?.map(({ index }) => index)}`
  return planner.step(mapping.plans, key, { kind: planner.cacheable ? 'write' : 'other' }, () => {
    const names = columns.map(({ info }) => info.name)
    const into = mapping.view.db.kysely.insertInto(mapping.table.name)
    if (names.length === 0) return into.defaultValues()
    const insert = into.values(
      positions.map((row) => Object.fromEntries(row.map((position, at) => [names[at], planner.slot(position)]))),
    )
    if (!uniqueBy) return insert
    const { table, lockVersion } = mapping
    const fixed = [...uniqueBy, ...mapping.key, table.createdAt, lockVersion].map((column) => column?.info.name)
    const updates = names
      .filter((name) => !fixed.includes(name))
      .map((name): [string, Sql] => [name, sql.id('excluded', name)])
    if (lockVersion)
      updates.push([lockVersion.column, sql`coalesce(${sql.id(table.alias, lockVersion.column)}, 0) + 1`])
    return insert.onConflict((conflict) => {
      const target = conflict.columns(uniqueBy.map(({ column }) => column))
      return updates.length > 0 ? target.doUpdateSet(Object.fromEntries(updates)) : target.doNothing()
    })
  })
}
