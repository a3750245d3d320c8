import { ConfigurationError } from '@joinery/database'
import type { Rule } from '../declarations/declarations.ts'
import type { Definition } from '../declarations/definition.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import { normalized } from '../mapping/codecs.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { unreadKey } from '../mapping/path.ts'
import { columnOf } from '../query/combining.ts'
import {
  allOf,
  atMost,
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
import { readExists, readValues } from '../reading/values.ts'
import { castChanges } from '../records/attributes.ts'
import { addError, messagesOf, TAKEN } from '../records/errors.ts'
import { isNew, mappingOfRecord, storedKey } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { awaitedOwner, type Form, propertyAmong, propertyOf } from './form.ts'
import { rowOf, rowWithKey } from './user-calls.ts'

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

/** Whether a change of this attribute can bring a row among those that a rule counts, or take it out. */
function decidesAmong({ model }: Mapping, among: Query, { index }: Attribute): boolean {
  if (index === model.inheritance?.field.index) return true
  return flattened('and', among.conditions).some((condition) => (columnOf(condition)?.index ?? index) === index)
}

const isOneOf = (attributes: readonly Attribute[], { column }: Attribute): boolean =>
  attributes.some((each) => each.column === column)

/** Whether the record plainly is not among the rows that a rule counts. Only equalities can tell without the database. */
const isOutside = ({ attributes }: Mapping, record: Model, among: Query): boolean =>
  equalitiesOf(among.conditions).some(({ field, test }) => {
    const attribute = attributes[field.index]
    const { codec } = attribute
    const value = read(record, attribute)
    if (value === undefined || attribute.errorFor(value)) return false
    const wanted = codec.cast(normalized(codec, test))
    return !attribute.isUnchanged(value, attribute.keep(wanted, codec.encode(wanted)))
  })

/** Values that no two rows of `among` may share. */
interface Unique {
  readonly attributes: readonly Attribute[]
  readonly among: Query
}

/** Adds an error if another row has the value. As in an index, hidden rows count, and NULL never repeats. */
export async function checkUniqueness(
  mapping: Mapping,
  record: Model,
  validation: Validation,
  changed: readonly Attribute[],
  form: Form | undefined,
): Promise<void> {
  const { model } = mapping
  const { property, options, declaredOn } = validation
  const label = `The uniqueness of ${model.name}.${property}`
  const attributes = attributesOf(mapping, validation)
  const among = options.among?.(allOf(declaredOn), label) ?? allOf(declaredOn)
  // Any change may have made the rule's `if` true.
  const isDue = changed.some((each) => options.if || isOneOf(attributes, each) || decidesAmong(mapping, among, each))
  const isBlank = (read(record, attributes[0]) ?? null) === null && !awaitedOwner(record, attributes[0], form)
  if (!isDue || isBlank || isOutside(mapping, record, among)) return
  if (attributes.some((each) => each.errorFor(read(record, each)))) return
  const unread = isNew(record) ? undefined : attributes.find((attribute) => read(record, attribute) === undefined)
  if (unread) throw unreadKey({ label, owner: model }, unread)
  const unique = { attributes, among }
  // Whether a sibling is among some rows may be for the database to say, once the sibling is written.
  const isPlain = among.conditions.length === equalitiesOf(among.conditions).length
  const isRepeat =
    form?.validated.has(record) &&
    isPlain &&
    isClaimed(record, unique, form, `${model.validations.indexOf(validation)}`)
  const message = isRepeat ? TAKEN : await clashOf(mapping, record, unique, form)
  if (message) addError(record, property, message, 'taken')
}

/**
 * Checks a form's record against its siblings by the table's unique indexes. Under `submit` it checks against the stored
 * rows too, since the database would name only the first value that is taken.
 */
export async function checkUniqueIndexes(
  mapping: Mapping,
  record: Model,
  changed: readonly Attribute[],
  form: Form,
): Promise<void> {
  const { model, table } = mapping
  for (const columns of table.info.uniqueKeys) {
    const attributes = columns.flatMap((column) => mapping.attributeOfColumn(column) ?? [])
    const hasValue = (each: Attribute): boolean =>
      awaitedOwner(record, each, form) !== undefined ||
      ((read(record, each) ?? null) !== null && !each.errorFor(read(record, each)))
    const isDue = changed.some((each) => isOneOf(attributes, each))
    if (attributes.length < columns.length || !attributes.every(hasValue) || !isDue) continue
    const property = propertyAmong(record, attributes, form)
    if (form.mayBeSetByOwner(record, property)) continue
    const unique = { attributes, among: allOf(model.inheritance?.base ?? model) }
    const isRepeat = isClaimed(record, unique, form, 'index')
    const names = attributes.map((each) => propertyOf(record, each, form))
    if (messagesOf(record).some(([name]) => names.includes(name))) continue
    const asks = form.inputs.get(record)?.refused !== undefined
    const message = isRepeat ? TAKEN : asks && (await clashOf(mapping, record, unique, form))
    if (message) addError(record, property, message, 'taken')
  }
}

/** Whether an earlier record of the form has these values. Otherwise they are now this record's. */
function isClaimed(record: Model, { attributes, among }: Unique, form: Form, rule: string): boolean {
  const values = attributes.map((each) => {
    const owner = awaitedOwner(record, each, form)
    const stored = each.codec.encode(read(record, each) ?? null)
    const text = Buffer.isBuffer(stored) ? stored.toString('hex') : stored === null ? null : `${stored}`
    return [each.column, owner ? form.numberOf(owner) : text]
  })
  const claim = JSON.stringify([among.model.name, rule, values])
  if (!form.claims.has(claim)) form.claims.set(claim, record)
  return rowOf(form.claims.get(claim) as Model) !== rowOf(record)
}

/** The message to give if a stored row has the record's values, and the form will leave it so. */
async function clashOf(
  mapping: Mapping,
  record: Model,
  { attributes, among }: Unique,
  form: Form | undefined,
): Promise<string | undefined> {
  // Ahead of the writes, a row that may yet give way does not count. Just before this record's write, it has had its turn.
  const isAhead = form?.validated.has(record) === true
  if (isAhead && form.losingDependents.has(mapping.model.table)) return undefined
  if (attributes.some((each) => awaitedOwner(record, each, form))) return undefined
  const conditions: Condition[] = attributes.map((attribute) => columnIs(attribute, read(record, attribute) ?? null))
  if (!isNew(record)) conditions.push(negation({ is: 'row', values: storedKey(mapping, record) }))
  const others = queryWith(narrowed(among, ...conditions), { usePrimary: true })
  const keepsValues = (key: unknown): boolean => {
    const edited = form?.edits.get(rowWithKey(mapping, key))
    if (!edited) return edited === undefined || !isAhead
    const givesWay = (each: Attribute): boolean =>
      isOneOf(attributes, each) || (isAhead && decidesAmong(mapping, among, each))
    return !castChanges(mappingOfRecord(edited), edited).some(givesWay)
  }
  const isTaken =
    form?.edits.size && mapping.key.length === 1
      ? (await readValues(atMost(unscopeAll(others), form.edits.size + 1))).some(keepsValues)
      : await readExists(unscopeAll(others))
  if (!isTaken) return undefined
  const hiddenRow = mapping.model.defaultScopes.find((scope) => scope.hiddenRow)?.hiddenRow
  return hiddenRow && !(await readExists(unscope(others, 'access'))) ? `${TAKEN} by ${hiddenRow}` : TAKEN
}
