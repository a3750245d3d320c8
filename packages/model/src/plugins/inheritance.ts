import {
  type Awaitable,
  andThen,
  InvalidArgument,
  RecordNotFound,
  RecordNotSaved,
  RecordNotUnique,
  StaleObjectError,
  show,
} from '@joinery/database'
import type { Definition } from '../declarations/definition.ts'
import type { Inheritance } from '../declarations/inheritance.ts'
import type { Next, PluginFactory, RowPlugin } from '../declarations/plugin.ts'
import { definitionOf, isRecordOfAnyModel, modelOf, registrationOf } from '../declarations/registry.ts'
import { type Attribute, read, write } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { CustomCodec } from '../mapping/table.ts'
import { like, not } from '../query/operators.ts'
import { allOf, type Condition, columnIs, narrowed, queryWith, unscopeAll } from '../query/query.ts'
import { readRows, selectStatement } from '../reading/statement.ts'
import { readValues } from '../reading/values.ts'
import { assign, castChanges } from '../records/attributes.ts'
import { storedIn } from '../records/loaded-members.ts'
import { hasPending } from '../records/pending-members.ts'
import { inDatabaseOf } from '../records/record-database.ts'
import { describe, isNew } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import type { Attributes, ModelClass } from '../types/models.ts'
import { beforeWrites } from '../writing/locks.ts'
import { ownRow } from '../writing/own-row.ts'
import { ownTransaction } from '../writing/own-transaction.ts'
import { checkSavable, saveRecord } from '../writing/save.ts'
import {
  type Delete,
  type Insert,
  isComputedByDatabase,
  type RowWrite,
  type Update,
  type Upsert,
  type Written,
} from '../writing/write.ts'

// `@model({ inheritance })` keeps a class and its subclasses in one table, with each row's class in a column. Every
// statement of a subclass has a condition on that column, which `unscoped()` does not remove:
//
//     select … from vehicles where type in ('Car', 'Taxi')
//
// The classes are in `declarations/inheritance.ts`, and `mapping/subclass-rows.ts` gives each row its own.

export const inheritance: PluginFactory = (model) => {
  const { inheritance } = model
  if (!inheritance) return undefined
  const forRows = (mapping: Mapping): RowPlugin => typedRows(mapping, inheritance)
  if (inheritance.base === model) return { forRows }
  const conditions = (): Condition[] => [isInBranch(inheritance)]
  return {
    forRows,
    defaultScope: { kind: 'type', conditions, hint: () => `Its row may belong to another class than ${model.name}.` },
  }
}

function isInBranch({ field, branch, typeName }: Inheritance): Condition {
  return columnIs(field, branch.size === 1 ? typeName : [...branch.keys()])
}

function typedRows(mapping: Mapping, inheritance: Inheritance): RowPlugin {
  const type = mapping.attributes[inheritance.field.index]
  return {
    fill(record) {
      if (!isNew(record)) return
      inheritance.checkOwn(read(record, type), { isNew: true })
      write(record, type, inheritance.typeName)
    },
    write(change, next) {
      if (change.kind === 'insert') return insertTyped(change, inheritance, next)
      if (change.kind === 'update' && change.values.has(type)) {
        const given = change.values.get(type)
        if (!change.isBulk) inheritance.checkOwn(given, { isNew: false })
        else if (!isComputedByDatabase(given)) change.values.set(type, storedType(inheritance.base, given, 'updateAll'))
      }
      // One update may stand for the saves of several records that run no code of their classes.
      const isOneRow = !change.isBulk && (change.kind === 'delete' || change.records.length === 1)
      return isOneRow ? writeIfSameType(change, type, next) : next(change)
    },
  }
}

/** What a row stores for a type that a call has given. It must name `model` or a class below it. */
const storedType = ({ inheritance }: Definition, given: unknown, call: string): unknown =>
  inheritance?.classNamed(given, call).inheritance?.typeName

function insertTyped(insert: Insert, inheritance: Inheritance, next: Next<RowWrite>): Awaitable<Written> {
  const { mapping, rows, records, upsert } = insert
  const { model } = mapping
  const { index } = inheritance.field
  const hasType = rows.map((row) => row[index] !== undefined)
  for (const row of rows) {
    // A hook may have set the type since `fill` checked it.
    if (records.length > 0) inheritance.checkOwn(row[index], { isNew: true })
    // The base's NULL is written too, since the column's default may name another class.
    row[index] = storedType(model, row[index], `${model.name}.${upsert ? 'upsertAll' : 'insertAll'}`)
  }
  if (!upsert) return next(insert)
  return ownTransaction(model.engine, async () => {
    let count = 0
    for (let from = 0, to = 0; from < rows.length; from = to) {
      while (hasType[to] === hasType[from]) to++
      const some = { ...insert, rows: rows.slice(from, to), defaults: new Map(insert.defaults) }
      count += (await next({ ...some, upsert: typedUpsert(mapping, upsert, { keepsType: !hasType[from] }) })).count
    }
    if (count === rows.length || inheritance.base === model) return { write: insert, count, records }
    throw new RecordNotUnique(
      `${model.name}.upsertAll matched a row outside that class and its subclasses, so nothing was written. Upsert through ${inheritance.base.name} to reach rows of every class.`,
    )
  })
}

/** An upsert reaches only rows of its own branch. With `keepsType`, a row that exists stays in its class. */
function typedUpsert({ model, attributes }: Mapping, upsert: Upsert, { keepsType }: { keepsType: boolean }): Upsert {
  const inheritance = model.inheritance as Inheritance
  return {
    uniqueBy: upsert.uniqueBy,
    values: new Map(upsert.values),
    keep: upsert.keep.concat(keepsType ? attributes[inheritance.field.index] : []),
    where: upsert.where.concat(inheritance.base === model ? [] : isInBranch(inheritance)),
  }
}

/** A record's rules, hooks and dependents are those of its class, so its write must not reach a row that has left it. */
function writeIfSameType(change: Update | Delete, type: Attribute, next: Next<RowWrite>): Awaitable<Written> {
  const { query, records } = change
  const expected = storedIn(records[0], type)
  change.query = narrowed(query, columnIs(type, expected))
  return andThen(next(change), (written) => {
    if (written.count > 0 || (change.kind === 'update' && change.values.size === 0)) return written
    return andThen(readValues(query, [type]), (stored) => {
      if (stored.length > 0 && stored[0] !== expected) throw changedType(records[0], stored[0])
      return written
    })
  })
}

function changedType(record: Model, type: unknown): StaleObjectError {
  const { base, field } = modelOf(record).inheritance as Inheritance
  return new StaleObjectError(
    `${describe(record)} is out of date, because its row's ${field.name} is now ${show(type)}. Find it again through ${base.name}.`,
  )
}

/**
 * Moves a saved record's row to another class of its hierarchy, by a save with that class's rules and hooks. Gives the
 * record of that class, which takes the old one's place.
 *
 * ```ts
 * const bus = await becomes(car, Bus, { route: '42' })
 * ```
 */
export async function becomes<T extends Model>(
  record: Model,
  Class: ModelClass<T>,
  attributes?: NoInfer<Attributes<T>>,
): Promise<T> {
  const model = checkedTarget(record, Class)
  return (await inDatabaseOf(record, () => changeType(record, model, attributes))) as T
}

async function changeType(record: Model, model: Definition, attributes: unknown): Promise<Model> {
  const { field, typeName } = model.inheritance as Inheritance
  const [from, to] = [await mappingOf(modelOf(record)), await mappingOf(model)]
  checkSavable(from, record)
  const carried = changesToCarry(record, from, to)
  const query = ownRow(to, record)
  const row = await readRows(query, (builder, rows) => ({
    step: selectStatement(builder, query, rows),
    finish: ([found]) => found && { mapping: rows.mapping, found },
  }))
  if (!row) throw new RecordNotFound(`${describe(record)} cannot become a ${model.name}, because its row is gone.`)
  const successor = row.mapping.hydrateOwn(row.found)
  if (read(successor, field) !== storedIn(record, from.attributes[field.index]))
    throw changedType(record, read(successor, field))
  for (const [attribute, value] of carried) write(successor, attribute, value)
  write(successor, field, typeName)
  if (attributes !== undefined) assign(successor, attributes, 'becomes')
  const saveInPlace = async (): Promise<Model> => {
    // The parents that the old record has loaded are to follow their counters too.
    await beforeWrites(to, [record, successor])
    return saveRecord(successor)
  }
  await (to.plugins.some((plugin) => plugin.beforeWrites)
    ? ownTransaction(model.engine, saveInPlace)
    : saveRecord(successor))
  return successor
}

function checkedTarget(record: unknown, Class: unknown): Definition {
  if (!isRecordOfAnyModel(record) || typeof Class !== 'function' || !registrationOf(Class)) {
    throw new InvalidArgument(
      `becomes got ${show(record)} and ${show(Class)}. Pass a record and a model, as in becomes(car, Bus).`,
    )
  }
  const [own, model] = [modelOf(record), definitionOf(Class)]
  if (!own.inheritance || own.inheritance.base !== model.inheritance?.base) {
    throw new InvalidArgument(
      `${describe(record)} cannot become a ${model.name}, because the two classes share no base with @model({ inheritance }). Create a new record.`,
    )
  }
  if (!isNew(record) && !hasPending(record)) return model
  const what = isNew(record) ? 'no row yet' : 'associations that wait for a save'
  throw new RecordNotSaved(`This ${own.name} has ${what}, so it cannot become a ${model.name}. Save it first.`)
}

/** The values that the record's successor must save for it. Its `lock_version` is among them, so a stale record fails. */
function changesToCarry(record: Model, from: Mapping, to: Mapping): [Attribute, unknown][] {
  const version = to.attributeOfColumn('lock_version') && from.attributeOfColumn('lock_version')
  return castChanges(from, record)
    .concat(version ?? [])
    .map((attribute) => {
      const own = to.attributeOfColumn(attribute.column)
      // Only a declaration that both classes inherit is sure to give the value the same meaning.
      if (own && (own.options === attribute.options || attribute === version)) return [own, read(record, attribute)]
      throw new RecordNotSaved(
        `${describe(record)} has an unsaved ${attribute.name}, which ${to.model.name} does not inherit. Save it first.`,
      )
    })
}

/** The types that a base class's table holds, and that no loaded class has. For any other model there are none. */
export async function typesWithoutClass(model: Definition): Promise<unknown[]> {
  const { inheritance } = model
  if (inheritance?.base !== model) return []
  const { field, branch } = inheritance
  const { info, codec } = (await mappingOf(model)).attributes[field.index]
  // A collation may let 'Car' stand for 'car' in DISTINCT, so the known types go first, by a test that minds case.
  const known = info.inexactCollation === undefined || codec instanceof CustomCodec ? [] : [...branch.keys()]
  const rows = queryWith(unscopeAll(allOf(model)), {
    conditions: known.map((type) => columnIs(field, not(like(type.replace(/[\\%_]/g, '\\$&'))))),
    distinct: true,
    orders: [{ field, descending: false }],
  })
  return (await readValues(rows, [field])).filter((type) => !inheritance.classOf(type))
}
