import { type Awaitable, isPlainObject } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { applies } from '../declarations/conditional.ts'
import type { SchemaIssue, StandardSchema } from '../declarations/options.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { currentMembers } from '../reading/current-members.ts'
import { castChanges } from '../records/attributes.ts'
import { assignedParent } from '../records/belongs-to.ts'
import { fillDefaults } from '../records/defaults.ts'
import { addError, addIssue, BLANK, MUST_EXIST } from '../records/errors.ts'
import { isNew, stateIfAny } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { blame } from './blame.ts'
import { awaitedOwner, type Form } from './form.ts'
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
export function validate(mapping: Mapping, record: Model, changed: readonly Attribute[], form?: Form): Awaitable<void> {
  for (const association of mapping.model.belongsToAssociations) {
    const key = association.foreignKey && mapping.attributes[association.foreignKey.index]
    if (!key || key.info.nullable || !isMissing(record, key) || assignedParent(record, association)) continue
    // A saved record that was read without this column has it all the same.
    if (isNew(record) || changed.includes(key)) addError(record, association.name, MUST_EXIST, 'blank')
  }
  for (const attribute of changed) {
    const error = attribute.errorFor(read(record, attribute))
    if (error) addError(record, attribute.name, error)
  }
  if (!hasBehavior(mapping, record)) return undefined
  const checked = mapping.model.belongsToAssociations.filter((each) => isChecked(each) && hasNewKey(each, changed))
  if (checked.length === 0) return validateDeclared(mapping, record, changed, form)
  return checkReferences(record, checked, form).then(() => validateDeclared(mapping, record, changed, form))
}

async function checkReferences(
  record: Model,
  associations: readonly Association[],
  form: Form | undefined,
): Promise<void> {
  for (const association of associations)
    if (await leadsNowhere(record, association, { isNewKey: true, form }))
      addError(record, association.name, MUST_EXIST, 'not_found')
}

/** The database will supply the value, so there is none to check yet. */
const awaitsDefault = (record: Model, attribute: Attribute): boolean =>
  read(record, attribute) === undefined &&
  (!isNew(record) || attribute.info.defaultSql !== null || attribute.info.autoIncrement || attribute.info.generated)

/** The save will supply the value: a new parent's key, or for a nested row what a plugin gives it once it is linked. */
const awaitsValue = ({ plugins }: Mapping, record: Model, attribute: Attribute, form: Form | undefined): boolean =>
  awaitedOwner(record, attribute, form) !== undefined ||
  (form?.places.has(record) === true &&
    read(record, attribute) === undefined &&
    plugins.some((each) => each.supplies?.(attribute)))

const isMissing = (record: Model, attribute: Attribute): boolean =>
  (read(record, attribute) ?? null) === null && !awaitsDefault(record, attribute)

function isBlank(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === ''
  if (Array.isArray(value) || Buffer.isBuffer(value)) return value.length === 0
  return isPlainObject(value)
    ? Object.keys(value).length === 0
    : value === null || value === undefined || value === false
}

/** Goes through the rules in order, from the one at `first`. It waits only for one that needs it, since few do. */
function validateDeclared(
  mapping: Mapping,
  record: Model,
  changed: readonly Attribute[],
  form: Form | undefined,
  first = 0,
): Awaitable<void> {
  const { validations, columns, associations } = mapping.model
  for (let at = first; at < validations.length; at++) {
    const { property, options } = validations[at]
    if (!applies(options, property, record)) continue
    const field = columns.get(property)
    const attribute = field && mapping.attributes[field.index]
    if (attribute && (awaitsDefault(record, attribute) || awaitsValue(mapping, record, attribute, form))) continue
    if (options.schema || options.uniqueness || associations.has(property))
      return validateAsync(mapping, record, validations[at], changed, form).then(() =>
        validateDeclared(mapping, record, changed, form, at + 1),
      )
    if (options.presence && isBlank(Reflect.get(record, property))) addError(record, property, BLANK, 'blank')
  }
  const rethrow = (error: unknown): never => {
    throw blame(error, { is: 'program' })
  }
  try {
    const result = record.validate()
    return result === undefined ? undefined : Promise.resolve(result).then(() => {}, rethrow)
  } catch (error) {
    return rethrow(error)
  }
}

async function validateAsync(
  mapping: Mapping,
  record: Model,
  validation: Validation,
  changed: readonly Attribute[],
  form: Form | undefined,
): Promise<void> {
  const { property, options } = validation
  const association = mapping.model.associations.get(property)
  const value = association ? await valueOfAssociation(record, association) : Reflect.get(record, property)
  if (options.presence && isBlank(value)) addError(record, property, BLANK, 'blank')
  for (const issue of options.schema ? await schemaIssues(options.schema, value) : [])
    addSchemaIssue(record, property, issue)
  if (options.uniqueness) await checkUniqueness(mapping, record, validation, changed, form)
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
