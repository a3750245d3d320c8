import { type Awaitable, ConfigurationError, isPlainObject, RecordInvalid } from '@joinery/database'
import type { Association } from '../associations/association.ts'
import { currentMembers } from '../associations/loading.ts'
import { pendingRecords } from '../associations/members.ts'
import { assignedTarget } from '../associations/pointers.ts'
import { modelOf } from '../declare/definition.ts'
import type { SchemaIssue, StandardSchema, ValidationOptions } from '../declare/options.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import { allOf, type Condition, columnIs, narrowed, negation } from '../relation/query.ts'
import { readExists } from '../relation/reading.ts'
import type { Errors } from '../types.ts'
import { castChanges } from './attributes.ts'
import { fillDefaults } from './defaults.ts'
import { runHooks } from './run.ts'
import { extraOf, isNew, peekExtra, storedKey } from './state.ts'

export function errorsOf(record: Model): Errors {
  const extra = extraOf(record)
  // Not enumerable, so that the errors print and serialize as plain messages.
  extra.errors ??= Object.defineProperty({}, 'add', {
    configurable: true,
    value: (property: string, message: string) => addError(record, property, message),
  }) as Errors
  return extra.errors
}

export function addError(record: Model, property: string, message: string): void {
  const errors = errorsOf(record)
  const earlier = Object.keys(errors).includes(property) ? (errors[property] as string[]) : []
  Object.defineProperty(errors, property, { value: [...earlier, message], enumerable: true, configurable: true })
}

const messagesOf = (record: Model): [string, readonly string[]][] =>
  Object.entries(peekExtra(record)?.errors ?? {}) as [string, string[]][]

export function invalid(record: Model, cause?: RecordInvalid): RecordInvalid {
  const entries = messagesOf(record)
  const problems = entries
    .flatMap(([property, messages]) => messages.map((message) => `${property} ${message}`))
    .join('; ')
  const next = cause?.message ?? 'Correct that, and save again.'
  const error = new RecordInvalid(`${modelOf(record).name} is invalid: ${problems}. ${next}`, {
    record,
    errors: Object.fromEntries(entries),
  })
  return cause ? Object.assign(error, { cause }) : error
}

export function checkValid(record: Model): void {
  if (peekExtra(record)?.errors && messagesOf(record).length > 0) throw invalid(record)
}

/** Whether a save runs any of the user's code. `validate` may be a field, which the class does not show. */
export const hasBehavior = ({ model }: Mapping, record: Model): boolean =>
  model.hasBehavior || Object.hasOwn(record, 'validate')

/** Comes before the `beforeValidation` hooks, since they may add errors too. Gives what `castChanges` gives. */
export function beginValidation(mapping: Mapping, record: Model): Attribute[] {
  const extra = peekExtra(record)
  if (extra) extra.errors = undefined
  if (hasBehavior(mapping, record)) fillDefaults(mapping, record)
  return castChanges(mapping, record)
}

/** Adds to the record's errors. `changed` is from `castChanges`. */
export function validate(mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void> {
  for (const association of mapping.model.associations.values()) {
    const key = association.foreignKey && mapping.attributes[association.foreignKey.index]
    if (!key || key.info.nullable || !isMissing(record, key) || assignedTarget(record, association)) continue
    // A saved record that was read without this column has it all the same.
    if (isNew(record) || changed.includes(key)) addError(record, association.name, 'must exist')
  }
  return hasBehavior(mapping, record) ? validateDeclared(mapping, record, changed) : undefined
}

/** The database will supply the value, so there is none to check yet. */
const awaitsDefault = (record: Model, attribute: Attribute): boolean =>
  read(record, attribute) === undefined &&
  (!isNew(record) || attribute.info.defaultSql !== null || attribute.info.autoIncrement || attribute.info.generated)

const isMissing = (record: Model, attribute: Attribute): boolean =>
  (read(record, attribute) ?? null) === null && !awaitsDefault(record, attribute)

function isBlank(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === ''
  if (Array.isArray(value) || Buffer.isBuffer(value)) return value.length === 0
  return isPlainObject(value)
    ? Object.keys(value).length === 0
    : value === null || value === undefined || value === false
}

async function validateDeclared(mapping: Mapping, record: Model, changed: readonly Attribute[]): Promise<void> {
  const { model } = mapping
  for (const { property, options } of model.validations) {
    const field = model.columns.get(property)
    const attribute = field && mapping.attributes[field.index]
    const association = model.associations.get(property)
    if (attribute && (awaitsDefault(record, attribute) || awaitsParent(mapping, record, attribute))) continue
    const value = association ? await valueOfAssociation(record, association) : Reflect.get(record, property)
    if (options.presence && isBlank(value)) addError(record, property, "can't be blank")
    if (options.schema)
      for (const message of await schemaMessages(options.schema, value)) addError(record, property, message)
    if (options.uniqueness && (await isTaken(mapping, record, property, options, changed)))
      addError(record, property, 'has already been taken')
  }
  await record.validate()
}

const awaitsParent = ({ model }: Mapping, record: Model, { index }: Attribute): boolean =>
  [...model.associations.values()].some(
    (association) => association.foreignKey?.index === index && assignedTarget(record, association)?.isNew,
  )

async function valueOfAssociation(record: Model, association: Association): Promise<unknown> {
  const members = await currentMembers(record, association)
  return association.isCollection ? members : (members[0] ?? null)
}

/** Inside JSON or an array, a message alone does not say which part is wrong. */
function issueText({ message, path = [] }: SchemaIssue): string {
  const keys = path.map((step) => String(typeof step === 'object' ? step.key : step))
  return keys.length > 0 ? `${keys.join('.')}: ${message}` : message
}

async function schemaMessages(schema: StandardSchema, value: unknown): Promise<string[]> {
  const check = async (input: unknown): Promise<string[]> =>
    (await schema['~standard'].validate(input)).issues?.map(issueText) ?? []
  const messages = await check(value ?? null)
  // A column has one kind of nothing, so an optional schema allows it just as a nullable one does.
  return messages.length > 0 && (value ?? null) === null && (await check(undefined)).length === 0 ? [] : messages
}

async function isTaken(
  mapping: Mapping,
  record: Model,
  property: string,
  { uniqueness }: ValidationOptions,
  changed: readonly Attribute[],
): Promise<boolean> {
  const { model } = mapping
  const names = [property, ...(typeof uniqueness === 'object' ? [uniqueness.scope].flat() : [])]
  const attributes = names.map((name) => {
    const field = model.columns.get(name) ?? model.associations.get(name)?.foreignKey
    if (field) return mapping.attributes[field.index]
    throw new ConfigurationError(
      `The uniqueness of ${model.name}.${property} names "${name}", which is not a column. Declare it with @column().`,
    )
  })
  // As in a unique index, NULL never repeats.
  if ((read(record, attributes[0]) ?? null) === null || !attributes.some((attribute) => changed.includes(attribute)))
    return false
  if (attributes.some((attribute) => awaitsParent(mapping, record, attribute))) return false
  const conditions: Condition[] = attributes.map((attribute) => columnIs(attribute, read(record, attribute) ?? null))
  if (!isNew(record)) conditions.push(negation({ is: 'key', values: storedKey(mapping, record) }))
  return readExists({ ...narrowed(allOf(model), ...conditions), fresh: true })
}

/** Validates a record, and the new records that would be saved with it. */
export async function isValid(record: Model, seen = new Set<Model>()): Promise<boolean> {
  seen.add(record)
  const model = modelOf(record)
  const mapping = await mappingOf(model)
  beginValidation(mapping, record)
  await runHooks(model, record, 'beforeValidation')
  await validate(mapping, record, castChanges(mapping, record))
  for (const association of model.associations.values()) {
    let valid = true
    for (const other of pendingRecords(record, association))
      if (isNew(other) && !seen.has(other) && !(await isValid(other, seen))) valid = false
    if (!valid) addError(record, association.name, 'is invalid')
  }
  return messagesOf(record).length === 0
}
