import { checkOptions, checkSize, InvalidArgument, isPlainObject, type Row, show } from '@joinery/database'
import type { Definition } from '../declarations/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { checkWritable } from '../records/attributes.ts'
import { execute } from './execute.ts'
import { ownTransaction } from './own-transaction.ts'
import { type Insert, insertOf } from './write.ts'

// Up to this many rows are copied at once, and sent together. More are read as they are sent, so that memory stays flat.
const HELD_ROWS = 10_000

/** The given values of each row, by the index of their attribute. They can be gone through once. */
type NewRows = Iterable<Row> & { readonly length: number }

function readNewRows(model: Definition, given: unknown, call: string): NewRows {
  if (!Array.isArray(given))
    throw new InvalidArgument(`${model.name}.${call} got ${show(given)}. Pass an array of rows.`)
  checkSize(`${model.name}.${call}`, given.length)
  const sparse = (row: unknown, at: number): Row => {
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
  return insertRows(await mappingOf(model), rows, () => ({ skipDuplicates }))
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
  return insertRows(mapping, rows, () => ({ upsert: { uniqueBy, keep: [], values: new Map(), where: [] } }))
}

/** Inserts all the rows or none. `options` is asked for each batch, since plugins change what it gives. */
async function insertRows(mapping: Mapping, rows: NewRows, options: () => Partial<Insert>): Promise<number> {
  const time = new Date()
  const insertBatches = async (): Promise<number> => {
    let [count, left] = [0, rows.length]
    let batch: Row[] = []
    for (const row of rows) {
      // `map` skips the gaps, which take the columns' defaults.
      batch.push(row.map((value, index) => cast(mapping, mapping.attributes[index], value)))
      if (--left > 0 && batch.length < HELD_ROWS) continue
      count += (await execute(insertOf(mapping, batch, { ...options(), time }))).count
      batch = []
    }
    return count
  }
  return rows.length <= HELD_ROWS ? insertBatches() : ownTransaction(mapping.view.engine, insertBatches)
}

function cast(mapping: Mapping, attribute: Attribute, value: unknown): unknown {
  if (value === undefined) return undefined
  checkWritable(mapping, attribute)
  return attribute.codec.fit(value)
}
