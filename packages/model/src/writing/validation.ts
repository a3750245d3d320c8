import { type Awaitable, isPlainObject } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { applies } from '../declarations/conditional.ts'
import type { SchemaIssue, StandardSchema } from '../declarations/options.ts'
import { modelOf } from '../declarations/registry.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { currentMembers } from '../reading/current-members.ts'
import { castChanges } from '../records/attributes.ts'
import { assignedParent, awaitedParent } from '../records/belongs-to.ts'
import { fillDefaults } from '../records/defaults.ts'
import { addError, addIssue, messagesOf } from '../records/errors.ts'
import { pendingRecords } from '../records/pending-members.ts'
import { isNew, stateIfAny } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { runHooks } from './hooks.ts'
import { hasNewKey, leadsNowhere } from './references.ts'
import { checkUniqueness, type Validation } from './uniqueness.ts'

const isChecked = ({ options }: Association): boolean => options.checked === true

/** Whether a save has the user's code or rules to run. `validate` or `save` may be a field, which the class does not show. */
export const hasBehavior = ({ model }: Mapping, record: Model): boolean =>
  model.hasBehavior ||
  Object.hasOwn(record, 'validate') ||
  Object.hasOwn(record, 'save') ||
  model.belongsToAssociations.some(isChecked)

/** Comes before the `beforeValidation` hooks, since they may add errors too. Gives what `castChanges` gives. */
export function beginValidation(mapping: Mapping, record: Model): Attribute[] {
  const state = stateIfAny(record)
  if (state) state.errors = undefined
  if (hasBehavior(mapping, record)) fillDefaults(mapping, record)
  return castChanges(mapping, record)
}

/** Adds to the record's errors. `changed` is from `castChanges`. */
export function validate(mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void> {
  for (const association of mapping.model.belongsToAssociations) {
    const key = association.foreignKey && mapping.attributes[association.foreignKey.index]
    if (!key || key.info.nullable || !isMissing(record, key) || assignedParent(record, association)) continue
    // A saved record that was read without this column has it all the same.
    if (isNew(record) || changed.includes(key)) addError(record, association.name, 'must exist', 'blank')
  }
  for (const attribute of changed) {
    const error = attribute.errorFor(read(record, attribute))
    if (error) addError(record, attribute.name, error)
  }
  if (!hasBehavior(mapping, record)) return undefined
  const checked = mapping.model.belongsToAssociations.filter((each) => isChecked(each) && hasNewKey(each, changed))
  if (checked.length === 0) return validateDeclared(mapping, record, changed)
  return checkReferences(record, checked).then(() => validateDeclared(mapping, record, changed))
}

async function checkReferences(record: Model, associations: readonly Association[]): Promise<void> {
  for (const association of associations)
    if (await leadsNowhere(record, association, { isNewKey: true }))
      addError(record, association.name, 'must exist', 'not_found')
}

/** The database will supply the value, so there is none to check yet. */
const awaitsDefault = (record: Model, attribute: Attribute): boolean =>
  read(record, attribute) === undefined &&
  (!isNew(record) || attribute.info.defaultSql !== null || attribute.info.autoIncrement || attribute.info.generated)

const isMissing = (record: Model, attribute: Attribute): boolean =>
  (read(record, attribute) ?? null) === null && !awaitsDefault(record, attribute)

const BLANK = "can't be blank"

function isBlank(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === ''
  if (Array.isArray(value) || Buffer.isBuffer(value)) return value.length === 0
  return isPlainObject(value)
    ? Object.keys(value).length === 0
    : value === null || value === undefined || value === false
}

/** Goes through the rules in order, from the one at `first`. It waits only for one that needs it, since few do. */
function validateDeclared(mapping: Mapping, record: Model, changed: readonly Attribute[], first = 0): Awaitable<void> {
  const { validations, columns, associations } = mapping.model
  for (let at = first; at < validations.length; at++) {
    const { property, options } = validations[at]
    if (!applies(options, property, record)) continue
    const field = columns.get(property)
    const attribute = field && mapping.attributes[field.index]
    if (attribute && (awaitsDefault(record, attribute) || awaitedParent(record, attribute))) continue
    if (options.schema || options.uniqueness || associations.has(property))
      return validateAsync(mapping, record, validations[at], changed).then(() =>
        validateDeclared(mapping, record, changed, at + 1),
      )
    if (options.presence && isBlank(Reflect.get(record, property))) addError(record, property, BLANK, 'blank')
  }
  const result = record.validate()
  return result === undefined ? undefined : Promise.resolve(result).then(() => {})
}

async function validateAsync(
  mapping: Mapping,
  record: Model,
  validation: Validation,
  changed: readonly Attribute[],
): Promise<void> {
  const { property, options } = validation
  const association = mapping.model.associations.get(property)
  const value = association ? await valueOfAssociation(record, association) : Reflect.get(record, property)
  if (options.presence && isBlank(value)) addError(record, property, BLANK, 'blank')
  for (const issue of options.schema ? await schemaIssues(options.schema, value) : [])
    addSchemaIssue(record, property, issue)
  if (options.uniqueness) await checkUniqueness(mapping, record, validation, changed)
}

async function valueOfAssociation(record: Model, association: Association): Promise<unknown> {
  const members = await currentMembers(record, association)
  return association.isCollection ? members : (members[0] ?? null)
}

function addSchemaIssue(record: Model, property: string, { message, path = [] }: SchemaIssue): void {
  const keys = path
    .map((step) => (typeof step === 'object' ? step.key : step))
    .map((key) => (typeof key === 'number' ? key : String(key)))
  // Inside JSON or an array, a message alone does not say which part is wrong.
  const text = keys.length > 0 ? `${keys.join('.')}: ${message}` : message
  addIssue(record, { path: [property, ...keys], code: 'invalid', message }, property, text)
}

async function schemaIssues(schema: StandardSchema, value: unknown): Promise<readonly SchemaIssue[]> {
  const check = async (input: unknown): Promise<readonly SchemaIssue[]> =>
    (await schema['~standard'].validate(input)).issues ?? []
  const issues = await check(value ?? null)
  // A column has one kind of nothing, so an optional schema allows it just as a nullable one does.
  return issues.length > 0 && (value ?? null) === null && (await check(undefined)).length === 0 ? [] : issues
}

/** Validates a record, and the new records that would be saved with it. */
export async function isValid(record: Model, seen = new Set<Model>()): Promise<boolean> {
  seen.add(record)
  const model = modelOf(record)
  const mapping = await mappingOf(model)
  for (const plugin of mapping.plugins) plugin.fill?.(record)
  beginValidation(mapping, record)
  await runHooks(model, record, 'beforeValidation')
  await validate(mapping, record, castChanges(mapping, record))
  for (const association of model.allAssociations) {
    let valid = true
    for (const other of pendingRecords(record, association))
      if (isNew(other) && !seen.has(other) && !(await isValid(other, seen))) valid = false
    if (!valid) addError(record, association.name, 'is invalid')
  }
  return messagesOf(record).length === 0
}
