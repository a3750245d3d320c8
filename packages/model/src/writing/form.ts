import { type Association, linkAssociation, resolves } from '../declarations/association.ts'
import type { Definition, Field } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { takeRows } from '../reading/nested-members.ts'
import { awaitedParent } from '../records/belongs-to.ts'
import { hasPendingRows, type Input, type NestedRows, pendingRowsOf, type RowMember } from '../records/nested-rows.ts'
import { isNew, mappingOfRecord, stateIfAny } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { acquireLocks } from './locks.ts'
import { rowOf } from './user-calls.ts'

/** Where a nested row's member is in its form. */
export interface Place {
  readonly owner: Model
  readonly association: Association
  readonly index: number | undefined
}

/**
 * What one save knows of the records that it was given as nested rows. All of them are validated before any is written, so
 * a rule must be told what the table does not show yet.
 */
export class Form {
  readonly inputs = new Map<Model, Input>()
  readonly places = new Map<Model, Place>()
  /** The members that are validated ahead of their own saves, until those begin. */
  readonly validated = new Set<Model>()
  /** By `rowOf`: the record that will be saved to each stored row, or null where the row will go. */
  readonly edits = new Map<unknown, Model | null>()
  /** The tables in which `dependent` may remove rows, when the form removes a member. */
  readonly losingDependents = new Set<string>()
  /** The records that have claimed a unique value, by a text for the columns and their values. */
  readonly claims = new Map<string, Model>()
  /** Whether each key that has been looked for leads nowhere. Many rows name the same few parents. */
  readonly lookups = new Map<string, boolean>()
  readonly #taken = new WeakMap<Model, Map<Association, NestedRows>>()
  readonly #numbers = new Map<Model, number>()
  readonly #isSaving: boolean

  constructor({ isSaving }: { isSaving: boolean }) {
    this.#isSaving = isSaving
  }

  /** Turns the nested rows of a record into records, at every depth. */
  async takeRows(owner: Model): Promise<void> {
    const taken = this.#taken.get(owner) ?? new Map()
    this.#taken.set(owner, taken)
    for (const [association, { given }] of [...(stateIfAny(owner)?.nested ?? [])]) {
      if (taken.get(association) === given) continue
      taken.set(association, given)
      if (this.#isSaving) await lockOwner(owner, association)
      await takeRows(owner, association, { isSaving: this.#isSaving })
      const { kept = [], destroyed = [], dropped = [] } = pendingRowsOf(owner, association)?.taken ?? {}
      for (const row of [...kept, ...destroyed]) {
        this.inputs.set(row.record, row)
        this.places.set(row.record, { owner, association, index: row.index })
      }
      for (const record of [...destroyed.map((row) => row.record), ...dropped]) {
        this.edits.set(rowOf(record), null)
        this.#noteDependents(modelOf(record))
      }
      for (const { record } of kept) {
        if (!isNew(record)) this.edits.set(rowOf(record), record)
        await this.takeRows(record)
      }
    }
  }

  #noteDependents({ allAssociations }: Definition): void {
    for (const association of allAssociations.filter((each) => each.options.dependent && resolves(each))) {
      const { target } = linkAssociation(association)
      if (this.losingDependents.has(target.table)) continue
      this.losingDependents.add(target.table)
      this.#noteDependents(target)
    }
  }

  /** Whether a hook of one of a member's owners may still set a property that the member's row has left out. */
  mayBeSetByOwner(member: Model, property: string): boolean {
    if (this.inputs.get(member)?.attributes[property] !== undefined) return false
    for (let owner = this.places.get(member)?.owner; owner; owner = this.places.get(owner)?.owner)
      if (hasLaterHooks(owner)) return true
    return false
  }

  /** Stands for a new record's key in `claims`. */
  numberOf(record: Model): number {
    if (!this.#numbers.has(record)) this.#numbers.set(record, this.#numbers.size)
    return this.#numbers.get(record) as number
  }

  /** The steps from the owner of a nested row to the row. */
  stepsTo(member: Model): (string | number)[] {
    const { association, index } = this.places.get(member) as Place
    return index === undefined ? [association.name] : [association.name, index]
  }
}

/** Whether hooks run between the record's validation and its write. */
export function hasLaterHooks(record: Model): boolean {
  const { hooks } = modelOf(record)
  return hooks.beforeSave.length + (isNew(record) ? hooks.beforeCreate : hooks.beforeUpdate).length > 0
}

/** Whether the record has nested rows, or is being submitted. */
export const isInForm = (record: Model): boolean =>
  hasPendingRows(record) || stateIfAny(record)?.submitted !== undefined

/** The members that a record's nested rows are to save. */
export const rowMembersOf = (owner: Model): RowMember[] =>
  modelOf(owner).allAssociations.flatMap((association) => pendingRowsOf(owner, association)?.taken?.kept ?? [])

/**
 * Two forms of one owner take turns, so that each one's rules see the other's members. The owner is locked before its
 * members are, as in every edit of links.
 */
async function lockOwner(owner: Model, association: Association): Promise<void> {
  if (isNew(owner) || association.foreignKey) return
  const path = await pathOf(association)
  const [{ to: column, key }] = path.hops
  const values = [path.keyOf(owner) ?? []].flat()
  for (const { beforeNestedRows } of mappingOfRecord(owner).plugins) if (beforeNestedRows) await beforeNestedRows(owner)
  await acquireLocks(path.owner, [{ is: 'rows', strength: 'update', column, key, values }])
}

/** The new record whose key a column is to get. A nested row's member need not declare a `belongsTo` for its owner. */
export function awaitedOwner(record: Model, field: Field, form: Form | undefined): Model | undefined {
  const place = form?.places.get(record)
  const isLink = place?.association.foreignKeyOnTarget && place.association.keyColumn === field.column
  return isLink && isNew(place.owner) ? place.owner : awaitedParent(record, field)
}

/** What the form calls a column: by its `belongsTo` if it was given a record, or the model has no property for it. */
export function propertyOf(record: Model, field: Field, form: Form): string {
  const { columns, belongsToAssociations } = modelOf(record)
  const association = belongsToAssociations.find(({ foreignKey }) => foreignKey?.index === field.index)
  const byRecord =
    association && (!columns.has(field.name) || form.inputs.get(record)?.attributes[association.name] !== undefined)
  return byRecord ? association.name : field.name
}

/** The field that a person would have to change, among those of one constraint: the last that the form has. */
export function propertyAmong(record: Model, fields: readonly Field[], form: Form): string {
  const names = fields.map((field) => propertyOf(record, field, form))
  return names.findLast((name) => form.inputs.get(record)?.attributes[name] !== undefined) ?? names[names.length - 1]
}
