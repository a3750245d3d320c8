import type { Issue } from '@joinery/database'
import { applies } from '../declarations/conditional.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { castChanges } from '../records/attributes.ts'
import { addError, IS_INVALID, issuesOf, messagesOf } from '../records/errors.ts'
import { hasPendingRows } from '../records/nested-rows.ts'
import { hasPending, pendingRecords } from '../records/pending-members.ts'
import { isNew } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { addIssuesOfRow, blame } from './blame.ts'
import { Form, hasLaterHooks, rowMembersOf } from './form.ts'
import { runHooks } from './hooks.ts'
import { checkConstraints, checkGivenIds, reportRefused } from './submitted-values.ts'
import { checkUniqueIndexes, checkUniqueness } from './uniqueness.ts'
import { overrides } from './user-calls.ts'
import { beginValidation, validate } from './validation.ts'

/** The whole validation of a record: its hooks, the members of its nested rows, and then its own rules. */
export async function validateWithHooks(mapping: Mapping, record: Model, form: Form | undefined): Promise<void> {
  const input = form?.inputs.get(record)
  const ofRows: [Model, Issue[]][] = []
  beginValidation(mapping, record)
  try {
    if (form) await form.takeRows(record)
    if (form && input?.refused) await checkGivenIds(mapping, record, input, form)
    if (mapping.model.hasSaveHooks) await runHooks(mapping.model, record, 'beforeValidation')
    if (form && hasPendingRows(record)) {
      // A hook may have given it rows.
      await form.takeRows(record)
      for (const { record: member } of rowMembersOf(record)) ofRows.push([member, await validateRow(member, form)])
    }
    const changed = castChanges(mapping, record)
    await validate(mapping, record, changed, form)
    if (form && input && !mayChangeLater(mapping, record)) {
      await checkUniqueIndexes(mapping, record, changed, form)
      if (input.refused) checkConstraints(mapping, record, changed, form)
    }
  } catch (error) {
    // Code that expects a value may fail where a person has given a wrong one, and that is the mistake to report.
    const isExplained = input?.refused?.length || messagesOf(record).length || ofRows.some(([, all]) => all.length)
    if (!input?.refused || !isExplained) throw error
  }
  if (input?.refused) reportRefused(record, input)
  for (const [member, issues] of ofRows) addIssuesOfRow(record, form as Form, member, issues)
}

/** A hook or a trigger may still change the values, so the table's constraints cannot be checked ahead. */
const mayChangeLater = ({ table }: Mapping, record: Model): boolean =>
  hasLaterHooks(record) || table.hasTriggerOrIsView(isNew(record) ? 'insert' : 'update')

async function validateRow(member: Model, form: Form): Promise<Issue[]> {
  const refused = form.inputs.get(member)?.refused ?? []
  // The class's own `save` may change the record before it calls `super.save()`, so the rules must wait for that.
  if (overrides(member, 'save')) return refused
  try {
    const mapping = await mappingOf(modelOf(member))
    const isTouched = isNew(member) || hasPending(member) || castChanges(mapping, member).length > 0
    if (form.validated.has(member) || !(isTouched || refused.length > 0)) return []
    form.validated.add(member)
    for (const plugin of mapping.plugins) plugin.fill?.(member)
    await validateWithHooks(mapping, member, form)
    return issuesOf(member)
  } catch (error) {
    throw blame(error, { is: 'save', record: member, form })
  }
}

/**
 * Just before a nested row's member is written. Its siblings and its owner are in the table by now, so only here can the
 * database say whether two values are the same to it.
 */
export async function validateAgain(mapping: Mapping, record: Model, form: Form): Promise<void> {
  const changed = castChanges(mapping, record)
  for (const validation of mapping.model.validations) {
    const { options, property } = validation
    if (options.uniqueness && applies(options, property, record))
      await checkUniqueness(mapping, record, validation, changed, form)
  }
}

/** Validates a record, and the new records that would be saved with it. */
export async function isValid(record: Model, seen = new Set<Model>()): Promise<boolean> {
  const form = hasPendingRows(record) ? new Form({ isSaving: false }) : undefined
  seen.add(record)
  const model = modelOf(record)
  const mapping = await mappingOf(model)
  for (const plugin of mapping.plugins) plugin.fill?.(record)
  await validateWithHooks(mapping, record, form)
  for (const association of model.allAssociations) {
    let valid = true
    for (const other of pendingRecords(record, association))
      if (isNew(other) && !seen.has(other) && !form?.places.has(other) && !(await isValid(other, seen))) valid = false
    if (!valid) addError(record, association.name, IS_INVALID)
  }
  return messagesOf(record).length === 0
}
