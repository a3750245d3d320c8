import { ConfigurationError } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Definition, Field } from '../declarations/definition.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { memberQuery } from '../query/membership.ts'
import { queryWith, unscope } from '../query/query.ts'
import { readExists } from '../reading/values.ts'
import { assignedParent, checkForeignKeyWasRead, currentlyLoaded, foreignKeyValues } from '../records/belongs-to.ts'
import { isDestroyed, isNew } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import type { Form } from './form.ts'

// A foreign key constraint lets a key lead to any row, another tenant's too. `checked` and `submit` look for the row as a
// read of the association would.

export const hasNewKey = ({ foreignKey, foreignType }: Association, changed: readonly Field[]): boolean =>
  changed.some(({ index }) => index === foreignKey?.index || index === foreignType?.index)

/** Whether a `belongsTo` has a key that leads to no row which the caller can read. */
export async function leadsNowhere(
  record: Model,
  association: Association,
  { isNewKey, form }: { isNewKey: boolean; form: Form | undefined },
): Promise<boolean> {
  checkForeignKeyWasRead(record, association)
  const [key, type] = foreignKeyValues(record, association)
  const parent = assignedParent(record, association)
  if (key === null || (parent && isNew(parent))) return false
  const target = association.foreignType ? await modelNamed(association, type) : association.target
  if (!target) return true
  const row = queryWith(memberQuery(association, record, target), { usePrimary: true, lock: false })
  // As with members, a soft-deleted row may stay the parent, or be passed itself, but is not found by its id.
  const isKnown = !isNewKey || currentlyLoaded(record, association).records?.some(isDestroyed)
  const lookup = `${association.label} ${target.name} ${isKnown} ${key}`
  const isMissing = form?.lookups.get(lookup) ?? !(await readExists(isKnown ? unscope(row, 'visibility') : row))
  form?.lookups.set(lookup, isMissing)
  return isMissing
}

/** The type may come from a request, and name any model or none. */
async function modelNamed(association: Association, type: unknown): Promise<Definition | undefined> {
  try {
    return (await pathOf(association, association.targetNamed(`${type}`))).target.model
  } catch (error) {
    if (error instanceof ConfigurationError) return undefined
    throw error
  }
}
