import {
  columnsOf,
  InvalidArgument,
  InvalidForeignKey,
  type Issue,
  isPlainObject,
  NotNullViolation,
  RecordInvalid,
  RecordNotFound,
  RecordNotUnique,
  StaleObjectError,
  StatementInvalid,
  show,
} from '@joinery/database'
import { isRecordOfAnyModel, modelOf } from '../declarations/registry.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { fieldsOf } from '../records/belongs-to.ts'
import { addIssue, BLANK, IS_INVALID, issuesOf, MUST_EXIST, NOT_FOUND, TAKEN } from '../records/errors.ts'
import { remember } from '../records/inputs.ts'
import { inDatabaseOf } from '../records/record-database.ts'
import { isNew, mappingOfRecord, stateOf } from '../records/state.ts'
import type { Submitted } from '../types/forms.ts'
import type { Changing, MemberTypes } from '../types/models.ts'
import { type Cause, causesOf, isAboutValues } from '../writing/blame.ts'
import { Form, propertyAmong } from '../writing/form.ts'
import { ownTransaction } from '../writing/own-transaction.ts'
import { sizeProblem } from '../writing/submitted-values.ts'
import { update } from '../writing/update.ts'
import type { Model } from './model.ts'

/**
 * Assigns and saves, all or nothing. It gives `{ value }`, or `{ issues }` for whatever a person can get wrong.
 *
 *     const result = await submit(invoice, Invoice.permit(body, 'number', { lines: ['sku', '_destroy'] }))
 *     if (result.issues) return form(result.issues)
 */
export async function submit<R extends Model, T>(
  record: R & (MemberTypes<T> | Model),
  attributes: NoInfer<Changing<T>>,
): Promise<Submitted<R>> {
  if (!isRecordOfAnyModel(record))
    throw new InvalidArgument(`submit got ${show(record)}. Pass a record, such as Person.build().`)
  return inDatabaseOf(record, () => assignAndSave(record, attributes))
}

async function assignAndSave<R extends Model>(record: R, attributes: unknown): Promise<Submitted<R>> {
  const model = modelOf(record)
  if (!isPlainObject(attributes))
    throw new InvalidArgument(
      `submit got ${show(attributes)} for its attributes. Pass what ${model.name}.permit gives.`,
    )
  // With the columns' types known, each value is cast as it is assigned.
  const given = withoutOwnKey(await mappingOf(model), record, attributes)
  const parents = model.belongsToAssociations.map((each) => ({ each, putBack: remember(record, [each.name]) }))
  const state = stateOf(record)
  let isStored = false
  try {
    await ownTransaction(model.engine, async () => {
      model.engine.afterCommit(() => (isStored = true))
      state.submitted = { attributes: given, refused: [] }
      try {
        await update(record, given, state.submitted.refused)
      } finally {
        state.submitted = undefined
      }
    })
    return { value: record }
  } catch (error) {
    // An after-commit hook has thrown, and the form is saved all the same.
    if (isStored) throw error
    const issues = issuesFor(error, record, given)
    // A parent that was refused, or not yet checked, is put back. A later save would store it, even another tenant's.
    for (const { each, putBack } of parents) {
      const names = [each, ...fieldsOf(each)].map(({ name }) => name)
      const isRefused = ({ path, code }: Issue): boolean => code === 'not_found' && names.includes(path[0] as string)
      if (issues?.some(isRefused) ?? true) putBack()
    }
    if (!issues) throw error
    return { issues }
  }
}

/** An edit form may send a saved record's own primary key back, as with a natural key. `assign` would refuse that. */
function withoutOwnKey({ key }: Mapping, record: Model, attributes: Record<string, unknown>): Record<string, unknown> {
  const isOwnKey = (name: string, value: unknown): boolean =>
    !isNew(record) &&
    typeof value !== 'object' &&
    key.some((part) => part.name === name && `${read(record, part)}` === `${value}`)
  return Object.fromEntries(Object.entries(attributes).filter(([name, value]) => !isOwnKey(name, value)))
}

function issuesFor(error: unknown, record: Model, attributes: Record<string, unknown>): readonly Issue[] | undefined {
  if (error instanceof RecordInvalid && error.record === record) return error.issues
  // A hook may have saved the record again, so the outermost save is the one that has the whole form.
  const save = causesOf(error).findLast((each) => each.is === 'save' && each.record === record)
  const form = (save?.is === 'save' && save.form) || new Form({ isSaving: false })
  form.inputs.set(record, { attributes, refused: [] })
  const issue = issueOf(error, record, form)
  if (!issue) return undefined
  addIssue(record, issue)
  return issuesOf(record)
}

const CANNOT_UNLINK = { code: 'invalid', message: 'has a member that cannot be left without an owner' }

/** What a failed write says about the form, unless it is no fault of the input's. */
function issueOf(error: unknown, root: Model, form: Form): Issue | undefined {
  const problem = problemOf(error)
  // A deferred constraint fails in no record's write.
  const isDeferred = error instanceof StatementInvalid && error.sql === 'commit'
  const cause: Cause | undefined = isDeferred
    ? { is: 'save', record: root, form }
    : causesOf(error).find((each) => each.is === 'program' || form.inputs.has(each.record))
  if (!problem || !cause || cause.is === 'program') return undefined
  const path: (string | number)[] = []
  for (let at: Model | undefined = cause.record; at && at !== root; at = form.places.get(at)?.owner)
    path.unshift(...form.stepsTo(at))
  const isInUse = error instanceof InvalidForeignKey && causesOf(error).some(({ is }) => is === 'destroy')
  if (isInUse) return { path, code: 'invalid', message: 'cannot be removed while other records depend on it' }
  if (cause.is === 'links') {
    const { name, foreignKeyOnTarget } = cause.association
    // Where no member's own save has failed, the NULL was the key of one that was being unlinked.
    const isOrphan = foreignKeyOnTarget && error instanceof NotNullViolation && causesOf(error)[0] === cause
    return { ...(isOrphan ? CANNOT_UNLINK : problem), path: [...path, name] }
  }
  const attributes = cause.is === 'save' ? attributesOf(error, cause.record, form) : []
  if (attributes.length > 0) path.push(propertyAmong(cause.record, attributes, form))
  return { ...problem, path }
}

function problemOf(error: unknown): Omit<Issue, 'path'> | undefined {
  if (error instanceof StaleObjectError) return { code: 'stale', message: 'was changed by someone else' }
  if (error instanceof RecordNotFound) return { code: 'not_found', message: NOT_FOUND }
  if (error instanceof InvalidForeignKey) return { code: 'not_found', message: MUST_EXIST }
  if (error instanceof RecordNotUnique) return { code: 'taken', message: TAKEN }
  if (error instanceof NotNullViolation) return { code: 'blank', message: BLANK }
  return isAboutValues(error) ? { code: 'invalid', message: IS_INVALID } : undefined
}

/** The record's attributes that an error is about. Where the database names none, those of the input that could cause it. */
function attributesOf(error: unknown, record: Model, form: Form): Attribute[] {
  const mapping = mappingOfRecord(record)
  const { attributes, table } = mapping
  if (error instanceof InvalidArgument) return attributes.filter(({ name }) => name === error.property)
  if (!(error instanceof StatementInvalid)) return []
  const columns = columnsOf(error, table.info)
  if (columns) return columns.flatMap((column) => mapping.attributeOfColumn(column) ?? [])
  const given = attributes.filter(({ name }) => (form.inputs.get(record)?.attributes[name] ?? null) !== null)
  const suspects =
    error instanceof InvalidForeignKey
      ? given.filter(({ column }) => table.info.foreignKeys.some(({ columns }) => columns.includes(column)))
      : given.filter((each) => sizeProblem(mapping, each, read(record, each))).slice(0, 1)
  if (suspects.length > 0) return suspects.length === 1 ? suspects : []
  // Joinery does not check the text of a type such as `inet`, so the database may have failed to parse it.
  const unchecked = given.filter(({ info }) => info.kind === 'other')
  return unchecked.length === 1 && !error.constraint ? unchecked : []
}
