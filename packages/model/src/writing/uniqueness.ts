import { ConfigurationError } from '@joinery/database'
import type { Rule } from '../declarations/declarations.ts'
import type { Definition } from '../declarations/definition.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { unreadKey } from '../mapping/path.ts'
import { columnOf } from '../query/combining.ts'
import {
  allOf,
  type Condition,
  columnIs,
  equalitiesOf,
  flattened,
  narrowed,
  negation,
  type Query,
  queryWith,
  unscope,
  unscopeAll,
} from '../query/query.ts'
import { readExists } from '../reading/values.ts'
import { awaitedParent } from '../records/belongs-to.ts'
import { addError } from '../records/errors.ts'
import { isNew, storedKey } from '../records/state.ts'
import type { Model } from '../types/forward.ts'

export interface Validation {
  readonly property: string
  readonly options: Rule
  readonly declaredOn: Definition
}

/** The attributes of a property and of its `scope`. */
function attributesOf(mapping: Mapping, { property, options: { uniqueness } }: Validation): Attribute[] {
  const { model } = mapping
  const scope = typeof uniqueness === 'object' ? (uniqueness.scope ?? []) : []
  return [property, scope].flat().flatMap((name) => {
    const association = model.associations.get(name)
    const fields = [model.columns.get(name) ?? association?.foreignKey, association?.foreignType]
    if (fields[0]) return fields.flatMap((field) => (field ? mapping.attributes[field.index] : []))
    throw new ConfigurationError(
      `The uniqueness of ${model.name}.${property} names "${name}", which is not a column. Declare it with @column().`,
    )
  })
}

/** Whether a change of this attribute can bring a row among those that a rule counts, or under the rule at all. */
function mayBringIn({ model }: Mapping, among: Query, { options }: Validation, { index }: Attribute): boolean {
  if (options.if || index === model.inheritance?.field.index) return true
  return flattened('and', among.conditions).some((condition) => (columnOf(condition)?.index ?? index) === index)
}

/** Whether the record plainly is not among the rows that a rule counts. Only equalities can tell without the database. */
const isOutside = ({ attributes }: Mapping, record: Model, among: Query): boolean =>
  equalitiesOf(among.conditions).some(({ field, test }) => {
    const attribute = attributes[field.index]
    const { codec } = attribute
    const value = read(record, attribute)
    if (value === undefined || attribute.errorFor(value)) return false
    const wanted = codec.cast(test)
    return !attribute.isUnchanged(value, attribute.keep(wanted, codec.encode(wanted)))
  })

/** Adds an error if another row has the value. As in an index, hidden rows count, and NULL never repeats. */
export async function checkUniqueness(
  mapping: Mapping,
  record: Model,
  validation: Validation,
  changed: readonly Attribute[],
): Promise<void> {
  const { model } = mapping
  const { property, options, declaredOn } = validation
  const label = `The uniqueness of ${model.name}.${property}`
  const attributes = attributesOf(mapping, validation)
  const among = options.among?.(allOf(declaredOn), label) ?? allOf(declaredOn)
  const isDue = changed.some((each) => attributes.includes(each) || mayBringIn(mapping, among, validation, each))
  if (!isDue || (read(record, attributes[0]) ?? null) === null || isOutside(mapping, record, among)) return
  if (attributes.some((each) => awaitedParent(record, each) || each.errorFor(read(record, each)))) return
  const unread = isNew(record) ? undefined : attributes.find((attribute) => read(record, attribute) === undefined)
  if (unread) throw unreadKey({ label, owner: model }, unread)
  const conditions: Condition[] = attributes.map((attribute) => columnIs(attribute, read(record, attribute) ?? null))
  if (!isNew(record)) conditions.push(negation({ is: 'row', values: storedKey(mapping, record) }))
  const others = queryWith(narrowed(among, ...conditions), { usePrimary: true })
  if (!(await readExists(unscopeAll(others)))) return
  const hiddenRow = model.defaultScopes.find((scope) => scope.hiddenRow)?.hiddenRow
  const isHidden = hiddenRow && !(await readExists(unscope(others, 'access')))
  addError(record, property, isHidden ? `has already been taken by ${hiddenRow}` : 'has already been taken', 'taken')
}
