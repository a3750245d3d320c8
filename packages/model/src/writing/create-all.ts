import { checkOptions, checkSize, InvalidArgument, RecordInvalid, RecordNotUnique, show } from '@joinery/database'
import type { Definition } from '../declarations/definition.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import { hasInexactEquality } from '../mapping/hops.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { allOf, columnIs, narrowed, type Query, queryWith } from '../query/query.ts'
import { readAny, readRecords, recordsBy } from '../reading/records.ts'
import { buildIn } from '../records/attributes.ts'
import type { Model } from '../types/forward.ts'
import { acquireLocks } from './locks.ts'
import { saveAllInUnit } from './save-batch.ts'
import { inUnit } from './unit-of-work.ts'

function buildAllIn(among: Query, rows: unknown, call: string): Model[] {
  const subject = `${among.model.name}.${call}`
  if (!Array.isArray(rows)) throw new InvalidArgument(`${subject} got ${show(rows)}. Pass an array of rows.`)
  checkSize(subject, rows.length)
  return Array.from(rows, (row) => buildIn([among], row ?? null, call))
}

export async function createAll(model: Definition, rows: unknown): Promise<Model[]> {
  const mapping = await mappingOf(model)
  const records = buildAllIn(allOf(model), rows, 'createAll')
  if (records.length > 0)
    await inUnit(model.engine, undefined, records, (unit) => saveAllInUnit(mapping, records, unit))
  return records
}

/** A row to find or create: its new record, and the attributes that it is looked for by. */
interface Wanted {
  readonly record: Model
  readonly by: readonly Attribute[]
  found?: Model | undefined
}

export async function findOrCreateAll(
  among: Query,
  rows: unknown,
  options: { by?: unknown } | undefined,
): Promise<Model[]> {
  const { model } = among
  checkOptions(`${model.name}.findOrCreateAll`, options, ['by'])
  const mapping = await mappingOf(model)
  const wanted = buildAllIn(among, rows, 'findOrCreateAll').map((record, at): Wanted => {
    const given = (rows as Record<string, unknown>[])[at]
    const names =
      options?.by === undefined ? Object.keys(given).filter((name) => given[name] !== undefined) : [options.by].flat()
    return { record, by: attributesNamed(mapping, record, names, at) }
  })
  let missing = await withoutFound(among, wanted)
  if (missing.length > 0) {
    await inUnit(
      model.engine,
      undefined,
      missing.map(({ record }) => record),
      async () => {
        // Calls that create the same rows in different orders would deadlock.
        await acquireLocks(mapping, [{ is: 'values', name: mapping.table.info.id, values: [0] }])
        missing = await withoutFound(among, missing)
        while (missing.length > 0) missing = await createMissing(among, mapping, missing)
      },
    )
  }
  return wanted.map(({ found }) => found as Model)
}

function attributesNamed(
  { model, attributes }: Mapping,
  record: Model,
  names: readonly unknown[],
  at: number,
): Attribute[] {
  const fields = names.flatMap((name) => {
    const association = model.associations.get(name as string)
    if (!association?.foreignKey) return model.field(name, 'findOrCreateAll')
    return [association.foreignKey, association.foreignType ?? []].flat()
  })
  const blank = fields.find((field) => read(record, field) === undefined)
  if (fields.length > 0 && !blank) return fields.map(({ index }) => attributes[index]).sort((a, b) => a.index - b.index)
  throw new InvalidArgument(
    `Row ${at + 1} of ${model.name}.findOrCreateAll has no ${blank?.name ?? 'value'} to be found by. Give it one.`,
  )
}

/** JavaScript can tell which of these values are equal. */
const isExact = (by: readonly Attribute[]): boolean =>
  by.every((each) => each.keeping === 'value' && (!hasInexactEquality(each) || each.info.kind === 'boolean'))

const textOf = (record: Model, by: readonly Attribute[]): string =>
  JSON.stringify(by.map((each) => [each.index, read(record, each) === null ? null : `${read(record, each)}`]))

/** Looks for each row, with one statement for all that name the same columns, and gives those that are not there. */
async function withoutFound(among: Query, wanted: readonly Wanted[]): Promise<Wanted[]> {
  const groups = new Map<string, Wanted[]>()
  for (const each of wanted) {
    const shape = `${each.by.map(({ index }) => index)}`
    if (!groups.get(shape)?.push(each)) groups.set(shape, [each])
  }
  const query = queryWith(among, { usePrimary: true })
  for (const group of groups.values()) {
    const [{ by }] = group
    const valuesOf = (attribute: Attribute): unknown[] => [
      ...new Set(group.map(({ record }) => read(record, attribute))),
    ]
    if (isExact(by)) {
      const found = await readRecords(
        queryWith(narrowed(query, ...by.map((each) => columnIs(each, valuesOf(each)))), { reversed: true }),
      )
      const byText = new Map(found.map((record) => [textOf(record, by), record]))
      for (const each of group) each.found = byText.get(textOf(each.record, by))
    } else if (
      by.length === 1 &&
      ['string', 'uuid'].includes(by[0].info.kind) &&
      by[0].keeping === 'value' &&
      !valuesOf(by[0]).includes(null)
    ) {
      const byValue = await recordsBy(query, by[0], valuesOf(by[0]))
      for (const each of group) each.found = byValue.get(read(each.record, by[0]))
    } else {
      for (const each of group)
        each.found =
          (await readAny(narrowed(query, ...by.map((one) => columnIs(one, read(each.record, one)))))) ?? undefined
    }
  }
  return wanted.filter(({ found }) => !found)
}

/** Creates the rows, each once. Gives those that are still missing, after another call has come first with some. */
async function createMissing(among: Query, mapping: Mapping, missing: readonly Wanted[]): Promise<Wanted[]> {
  const create = (records: readonly Model[]): Promise<void> =>
    inUnit(mapping.view.engine, undefined, records, (unit) => saveAllInUnit(mapping, records, unit))
  const firsts = new Map<string, Model>()
  for (const { record, by } of missing.toReversed()) if (isExact(by)) firsts.set(textOf(record, by), record)
  const firstOf = ({ record, by }: Wanted): Model | undefined =>
    isExact(by) ? firsts.get(textOf(record, by)) : undefined
  try {
    await create(missing.flatMap((each) => firstOf(each) ?? []))
    for (const each of missing) {
      each.found = firstOf(each)
      // Only the database can tell whether such a row is one that was just made.
      if (each.found || (await withoutFound(among, [each])).length === 0) continue
      await create([each.record])
      each.found = each.record
    }
    return []
  } catch (error) {
    const rest =
      error instanceof RecordNotUnique || error instanceof RecordInvalid ? await withoutFound(among, missing) : missing
    if (rest.length === missing.length) throw error
    return [...rest]
  }
}
