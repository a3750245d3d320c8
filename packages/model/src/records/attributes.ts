import { didYouMean, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { Definition, Field } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { type Attribute, read, write } from '../mapping/attribute.ts'
import { makerOf } from '../mapping/compiled-functions.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { knownMapping } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { Increment } from '../query/increment.ts'
import { isBuiltIn } from '../query/operators.ts'
import { equalitiesOf, type Query } from '../query/query.ts'
import type { Model } from '../types/forward.ts'
import { holdsDefault } from './defaults.ts'
import { checkAssignment, checkNotRedirected } from './given-members.ts'
import { isNew, lastMappingOf, stateIfAny, stateOf } from './state.ts'

export function checkWritable({ model }: Mapping, attribute: Attribute): void {
  if (attribute.info.generated) {
    throw new InvalidArgument(
      `${model.name}.${attribute.name} is a generated column, which the database computes. Leave it out.`,
    )
  }
}

function unknownKey(model: Definition, name: string, call: string): InvalidArgument {
  const hint = didYouMean(name, [...model.columns.keys(), ...model.associations.keys()])
  return new InvalidArgument(
    `${call} got ${show(name)}, which is not a column or association of ${model.name}.${hint} For request data, use ${model.name}.permit.`,
  )
}

const fitted = (attribute: Attribute, value: unknown): unknown =>
  attribute.errorFor(value) ? value : attribute.codec.fit(value)

/** Sets all the attributes, or none if one is refused. Until the catalog is read, values are cast by the save. */
export function assign(record: Model, attributes: unknown, call: string): void {
  const model = modelOf(record)
  if (!isPlainObject(attributes)) {
    throw new InvalidArgument(
      `${call} on ${model.name} got ${show(attributes)}. Pass an object such as { name: 'Li' }.`,
    )
  }
  const mapping = knownMapping(model)
  const fields: Field[] = []
  const values: unknown[] = []
  let assignments: (() => void)[] | undefined
  for (const name of Object.keys(attributes)) {
    const value = attributes[name]
    const field = model.columns.get(name)
    const association = field ? undefined : model.associations.get(name)
    if (!field && !association) throw unknownKey(model, name, call)
    if (value === undefined) continue
    if (association) {
      checkNotRedirected(association, attributes)
      assignments = [...(assignments ?? []), checkAssignment(record, association, value)]
    }
    if (!field) continue
    if (!isNew(record) && lastMappingOf(record)?.key.some(({ index }) => index === field.index)) {
      throw new InvalidArgument(
        `${call} cannot set ${model.name}.${name}, the key of a saved record. Leave it out, as ${model.name}.permit does.`,
        { property: name },
      )
    }
    if (value instanceof Increment)
      throw new InvalidArgument(
        `${call} got increment() for ${model.name}.${name}. Pass it to update, on a saved record.`,
      )
    if (field === model.inheritance?.field) model.inheritance.checkOwn(value, { isNew: isNew(record) })
    const attribute = mapping?.attributes[field.index]
    if (mapping && attribute) checkWritable(mapping, attribute)
    fields.push(field)
    values.push(attribute ? fitted(attribute, value) : value)
  }
  const snapshot = snapshotOf(record)
  for (let at = 0; at < fields.length; at++) {
    const { index } = fields[at]
    write(record, fields[at], values[at])
    if (snapshot && (!mapping || values[at] === snapshot[index]))
      stateOf(record).assigned = new Set(stateOf(record).assigned).add(index)
  }
  if (assignments) for (const apply of assignments) apply()
}

/** `type` picks the subclass where the attributes name none. */
export function build(model: Definition, attributes: unknown, call: string, type?: unknown): Model {
  const own = model.inheritance?.classFor(attributes, call, type) ?? model
  const record = makerOf(own)()
  if (attributes !== undefined) assign(record, attributes, call)
  if (own.inheritance) write(record, own.inheritance.field, own.inheritance.typeName)
  return record
}

/** A new record that meets the plain equalities of some scopes, so that they will include it. */
export function buildIn(scopes: readonly Query[], attributes: unknown, call: string): Model {
  const { model } = scopes[0]
  const equalities = equalitiesOf(scopes.flatMap((scope) => scope.conditions))
  const type = equalities.findLast(({ field }) => field === model.inheritance?.field)?.test
  const record = build(model, attributes, call, type)
  for (const { field, test } of equalities) {
    if ((attributes as Record<string, unknown> | undefined)?.[field.name] === undefined) write(record, field, test)
  }
  return record
}

/** Casts what was set directly, and gives the attributes that a save would write. */
export function castChanges(mapping: Mapping, record: Model): Attribute[] {
  const snapshot = snapshotOf(record)

  const changed: Attribute[] = []
  for (const attribute of mapping.attributes) {
    const given = read(record, attribute)
    const kept = snapshot?.[attribute.index]
    if (attribute.isUnchanged(given, kept)) continue
    const value = fitted(attribute, given)
    if (value !== given) write(record, attribute, value)
    if (snapshot && attribute.isUnchanged(value, kept)) continue
    checkWritable(mapping, attribute)
    changed.push(attribute)
  }
  return changed
}

/** Whether the program has given a value for the record's next save, even the one that the record had already. */
export function isGiven(mapping: Mapping, record: Model, attribute: Attribute): boolean {
  const [value, snapshot] = [read(record, attribute), snapshotOf(record)]
  if (!snapshot) return value !== undefined && value !== null && !holdsDefault(mapping, record, attribute)
  return (
    !attribute.isUnchanged(value, snapshot[attribute.index]) ||
    stateIfAny(record)?.assigned?.has(attribute.index) === true
  )
}

export function changesOf(record: Model): Record<string, [unknown, unknown]> {
  const model = modelOf(record)
  const snapshot = snapshotOf(record)
  const mapping = snapshot && lastMappingOf(record)
  const changes: [string, [unknown, unknown]][] = []
  for (const field of model.columns.values()) {
    const value = read(record, field)
    const attribute = snapshot && mapping?.attributes[field.index]
    if (!attribute) {
      if (value !== undefined && value !== null) changes.push([field.name, [null, value]])
    } else if (!attribute.isUnchanged(value, snapshot[field.index])) {
      changes.push([field.name, [attribute.restore(snapshot[field.index]), value]])
    }
  }
  return Object.fromEntries(changes)
}

/** The declared columns that have a value, and are not hidden. */
export function valuesOf(
  record: Model,
  convert: (value: unknown) => unknown = (value) => value,
): Record<string, unknown> {
  const values: Record<string, unknown> = {}
  for (const field of modelOf(record).columns.values()) {
    const value = read(record, field)
    if (value !== undefined && !field.hidden) values[field.name] = convert(value)
  }
  return values
}

export function toJsonValue(value: unknown): unknown {
  return typeof value === 'bigint'
    ? `${value}`
    : Array.isArray(value) && isBuiltIn(value)
      ? value.map(toJsonValue)
      : value
}
