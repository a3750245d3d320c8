import { type Awaitable, checkOptions, InvalidArgument, RecordInvalid, RecordNotUnique } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import { hasInexactEquality } from '../mapping/hops.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { type Condition, columnIs, narrowed, type Query, queryWith } from '../query/query.ts'
import { readAny, readRecords, recordsBy } from '../reading/records.ts'
import { buildIn } from '../records/attributes.ts'
import { assignedParent, assignParent } from '../records/belongs-to.ts'
import { invalidatingOwner } from '../records/errors.ts'
import { isNew } from '../records/state.ts'
import { foldedText } from '../sql/folded-text.ts'
import type { Lock } from '../sql/write-dialect.ts'
import type { Model } from '../types/forward.ts'
import { buildAllIn } from './create-all.ts'
import { acquireLocks, beforeWrites } from './locks.ts'
import { saveInUnit, saveRecord } from './save.ts'
import { canBatchInsert, saveAllInUnit } from './save-batch.ts'
import { inUnit, type UnitOfWork } from './unit-of-work.ts'
import { overrides, rowOf } from './user-calls.ts'

/** Whether a save may have failed because its row is there after all: another call came first, or a hook changed a value. */
const mayBeTaken = (error: unknown): boolean => error instanceof RecordNotUnique || error instanceof RecordInvalid

/** How the missing record is made and stored. */
interface Creator {
  build(): Model
  save(record: Model): Awaitable<Model>
}

/** `given` is the attributes as conditions. */
export async function findOrCreateBy(
  among: Query,
  given: readonly Condition[],
  attributes: unknown,
  creator: Creator = {
    build: () => buildIn([among], attributes, 'findOrCreateBy'),
    save: (record) => saveRecord(record, { isPrivate: true }),
  },
): Promise<Model> {
  const { model } = among
  const { engine } = model
  await mappingOf(model)
  const record = creator.build()
  // The record has the values as they would be stored: a column may keep less of a time, and a hook may change any.
  const find = (): Awaitable<Model | null> => {
    const conditions = given.map((each) =>
      each.is === 'column' && Object.hasOwn(attributes as object, each.field.name)
        ? columnIs(each.field, read(record, each.field) ?? null)
        : each,
    )
    return readAny(queryWith(narrowed(among, ...conditions), { usePrimary: true }))
  }
  const found = await find()
  if (found) return found
  const save = (): Awaitable<Model> => creator.save(record)
  try {
    // The savepoint lets the caller's transaction go on after a statement has failed.
    return await (engine.inTransaction ? engine.transaction(save) : save())
  } catch (error) {
    const stored = mayBeTaken(error) && isNew(record) && (await find())
    if (stored) return stored
    throw error
  }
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
  // No stored row points at a record that is not saved, though its key is null for now.
  await findAll(
    among,
    wanted.filter((each) => newParentsOf(each).length === 0),
  )
  const missing = wanted.filter(({ found }) => !found)
  if (missing.length > 0) {
    const records = missing.map(({ record }) => record)
    await inUnit(model.engine, undefined, records, async (unit) => {
      for (const each of missing) await saveParents(each, unit)
      await beforeWrites(mapping, records)
      // Calls that create the same rows in different orders would deadlock.
      await acquireLocks(
        mapping,
        missing.map(({ record, by }) => lockOn(mapping, record, by)),
      )
      await createMissing(among, mapping, await findAll(among, missing))
    })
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

const newParentsOf = ({ record, by }: Wanted): Association[] =>
  modelOf(record).belongsToAssociations.filter(
    (each) => by.some(({ index }) => index === each.foreignKey?.index) && assignedParent(record, each)?.isNew,
  )

/** Saves the new records that a row is looked for by, and gives it their keys. */
async function saveParents({ record, by }: Wanted, unit: UnitOfWork): Promise<void> {
  for (const association of modelOf(record).belongsToAssociations) {
    const parent = assignedParent(record, association)
    if (!parent || !by.some(({ index }) => index === association.foreignKey?.index)) continue
    if (isNew(parent)) await invalidatingOwner(record, association, saveInUnit(parent, unit))
    assignParent(record, association, parent)
  }
}

/** A lock on the values that a row is looked for by, or on those of them that a unique index has. */
function lockOn({ table }: Mapping, record: Model, by: readonly Attribute[]): Lock {
  const unique = by.filter(({ column }) => table.info.uniqueColumns.includes(column))
  const values = (unique.length > 0 ? unique : by).map((each) => each.codec.encode(each.codec.fit(read(record, each))))
  return { is: 'values', name: table.info.id, values: [values.map((value) => `${value}`.trimEnd()).join(' ')] }
}

/** Whether JavaScript can tell which values of these attributes are equal. */
const isExact = (by: readonly Attribute[]): boolean =>
  by.every((each) => each.snapshotFormat === 'value' && (!hasInexactEquality(each) || each.info.kind === 'boolean'))

const textOf = (record: Model, by: readonly Attribute[]): string =>
  JSON.stringify(by.map((each) => [each.index, read(record, each) === null ? null : `${read(record, each)}`]))

/** The attribute whose texts the database can match as one list, where the others have one value each. */
const listedText = (by: readonly Attribute[]): Attribute | undefined =>
  by.every((each) => each.snapshotFormat === 'value')
    ? by.findLast((each) => ['string', 'uuid'].includes(each.info.kind) && hasInexactEquality(each))
    : undefined

/** NULL and booleans have conditions of their own, so a list of values cannot hold them. */
const isListed = (record: Model, attribute: Attribute): boolean =>
  read(record, attribute) !== null && attribute.info.kind !== 'boolean'

/** Looks for each row, with one statement for all that have the same shape, and gives those that are not there. */
async function findAll(among: Query, wanted: readonly Wanted[]): Promise<Wanted[]> {
  const groups = new Map<string, Wanted[]>()
  for (const each of wanted) {
    const { record, by } = each
    const text = listedText(by)
    const varies = (one: Attribute): boolean =>
      text ? one === text && isListed(record, one) : by.length === 1 || isListed(record, one)
    const shape = by.map((one) => (varies(one) ? one.index : textOf(record, [one]))).join()
    if (!groups.get(shape)?.push(each)) groups.set(shape, [each])
  }
  const query = queryWith(among, { usePrimary: true })
  for (const group of groups.values()) {
    const [{ by, record: first }] = group
    const valuesOf = (attribute: Attribute): unknown[] => [
      ...new Set(group.map(({ record }) => read(record, attribute))),
    ]
    const text = listedText(by)
    if (isExact(by)) {
      const fields = by.filter((each) => valuesOf(each).length > 1)
      const conditions = by.filter((each) => !fields.includes(each)).map((each) => columnIs(each, read(first, each)))
      // A list for each of several columns would match every combination of their values.
      if (fields.length > 1)
        conditions.push({
          is: 'tuples',
          fields,
          rows: group.map(({ record }) => fields.map((each) => read(record, each))),
        })
      else conditions.push(...fields.map((each) => columnIs(each, valuesOf(each))))
      const found = await readRecords(queryWith(narrowed(query, ...conditions), { reversed: true }))
      const byText = new Map(found.map((record) => [textOf(record, by), record]))
      for (const each of group) each.found = byText.get(textOf(each.record, by))
    } else if (text && isListed(first, text)) {
      const others = by.filter((each) => each !== text).map((each) => columnIs(each, read(first, each)))
      const byValue = await recordsBy(narrowed(query, ...others), text, valuesOf(text))
      for (const each of group) each.found = byValue.get(read(each.record, text))
    } else {
      for (const each of group)
        each.found =
          (await readAny(narrowed(query, ...by.map((one) => columnIs(one, read(each.record, one)))))) ?? undefined
    }
  }
  return wanted.filter(({ found }) => !found)
}

/** Creates the rows, each once, unless another call comes first. */
async function createMissing(among: Query, mapping: Mapping, missing: readonly Wanted[]): Promise<void> {
  const create = async (group: readonly Wanted[]): Promise<void> => {
    if (group.length === 0) return
    const records = group.map(({ record }) => record)
    try {
      await inUnit(mapping.view.engine, undefined, records, (unit) => saveAllInUnit(mapping, records, unit))
      for (const each of group) each.found = each.record
    } catch (error) {
      if (!mayBeTaken(error)) throw error
      const rest = await findAll(among, group)
      // A hook may change a record's values, and then only its own failure shows that its row is there.
      const mayChange = group.length > 1 && (mapping.model.hasSaveHooks || overrides(records[0], 'save'))
      if (mayChange) for (const each of rest) await create([each])
      else if (rest.length < group.length) await create(rest)
      else throw error
    }
  }
  const firsts = new Map<string, Wanted>()
  const repeats = new Map<Wanted, Wanted>()
  for (const each of missing.filter(({ by }) => isExact(by))) {
    const text = textOf(each.record, each.by)
    if (firsts.has(text)) repeats.set(each, firsts.get(text) as Wanted)
    else firsts.set(text, each)
  }
  await create([...firsts.values()])
  // Only the database can tell whether one of the other rows is one that was just made.
  for (const run of runsOfUnlikeTexts(
    mapping,
    missing.filter(({ by }) => !isExact(by)),
  )) {
    const rest = await findAll(among, run)
    if (rest.length < 2) await create(rest)
    else if (!(await createIfDistinct(among, mapping, rest)))
      for (const each of rest) await create(await findAll(among, [each]))
  }
  for (const [repeat, first] of repeats) repeat.found = first.found
}

/** Splits rows into runs that are unlikely to hold two equal ones, and that no code of the program's sees inserted. */
function runsOfUnlikeTexts(mapping: Mapping, rows: readonly Wanted[]): Wanted[][] {
  const runs: Wanted[][] = []
  const seen = new Set<string>()
  for (const each of rows) {
    const { record, by } = each
    const text = listedText(by) && canBatchInsert(mapping, record, undefined) && foldedText(textOf(record, by))
    if (!text || seen.has(text)) seen.clear()
    if (seen.size === 0) runs.push([])
    runs[runs.length - 1].push(each)
    if (text) seen.add(text)
  }
  return runs
}

/** Creates the rows together, and gives true, unless the database calls one of them equal to another row. */
async function createIfDistinct(among: Query, mapping: Mapping, rows: readonly Wanted[]): Promise<boolean> {
  const records = rows.map(({ record }) => record)
  try {
    await inUnit(mapping.view.engine, undefined, records, async (unit) => {
      await saveAllInUnit(mapping, records, unit)
      await findAll(among, rows)
      if (rows.some(({ found, record }) => found && rowOf(found) !== rowOf(record))) throw new RecordNotUnique('')
    })
  } catch (error) {
    if (mayBeTaken(error)) return false
    throw error
  }
  for (const each of rows) each.found = each.record
  return true
}
