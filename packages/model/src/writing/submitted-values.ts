import { InvalidArgument, RecordNotFound } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { resolvePending } from '../reading/member-ids.ts'
import { castChanges } from '../records/attributes.ts'
import { addError, addIssue, BLANK, issuesOf, MUST_EXIST, messagesOf } from '../records/errors.ts'
import { type Input, NestedRows } from '../records/nested-rows.ts'
import { NONE_PENDING, pendingOf, setPending } from '../records/pending-members.ts'
import { isNew, stateOf } from '../records/state.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { Model } from '../types/forward.ts'
import { awaitedOwner, type Form, propertyOf } from './form.ts'
import { hasNewKey, leadsNowhere } from './references.ts'

// What `submit` checks beyond a model's rules. The database would refuse most of it too, but only one value at a time.

/** The name under which the input has a `belongsTo`, if it has it. */
const givenAs = ({ name, foreignKey, foreignType }: Association, { attributes }: Input): string | undefined =>
  [name, foreignKey?.name, foreignType?.name].find((each) => each !== undefined && attributes[each] !== undefined)

/** Looks for the row of each id in the input. It comes before the hooks and rules, which may want those rows. */
export async function checkGivenIds(mapping: Mapping, record: Model, input: Input, form: Form): Promise<void> {
  const changed = castChanges(mapping, record)
  for (const association of mapping.model.allAssociations) {
    const name = givenAs(association, input)
    if (!name || input.attributes[name] instanceof NestedRows || input.refused?.some(({ path }) => path[0] === name))
      continue
    if (association.foreignKey) {
      if (await leadsNowhere(record, association, { isNewKey: hasNewKey(association, changed), form }))
        input.refused?.push({ path: [name], code: 'not_found', message: MUST_EXIST })
    } else if (pendingOf(record, association).hasIds) {
      await resolvePending(record, association).catch((error) => {
        if (!(error instanceof RecordNotFound || error instanceof InvalidArgument)) throw error
        input.refused?.push({ path: [name], code: 'not_found', message: 'has an id that was not found' })
        setPending(record, association, NONE_PENDING)
      })
    }
  }
}

/** Why the column's type cannot hold a value, where the catalog tells. */
export function sizeProblem({ view }: Mapping, attribute: Attribute, value: unknown): string | undefined {
  const { info, codec } = attribute
  if (value === undefined || value === null || info.array || attribute.errorFor(value)) return undefined
  const stored = codec.encode(value)
  if (info.kind === 'integer') return dialectOf(view).isTooWide(attribute, stored) ? 'is out of range' : undefined
  const limit = info.kind === 'string' ? info.limit : undefined
  // The databases count characters, of which JavaScript may count one twice.
  const isTooLong =
    limit !== undefined &&
    typeof stored === 'string' &&
    stored.length > limit &&
    [...stored.slice(0, 2 * limit + 2)].length > limit
  return isTooLong ? `is too long (at most ${limit} characters)` : undefined
}

/** Adds errors for what NOT NULL and the columns' sizes would refuse. */
export function checkConstraints(mapping: Mapping, record: Model, changed: readonly Attribute[], form: Form): void {
  const { model, key, plugins } = mapping
  const hasError = new Set(messagesOf(record).map(([name]) => name))
  // Members cannot point at NULL.
  const linkKeys = model.allAssociations.flatMap((each) =>
    each.options.primaryKey && !each.foreignKey && pendingOf(record, each).length > 0
      ? model.columnNamed(each.options.primaryKey)
      : [],
  )
  const isDue = (each: Attribute): boolean => isNew(record) || changed.includes(each) || linkKeys.includes(each.column)
  for (const attribute of mapping.attributes.filter(isDue)) {
    const { info, index } = attribute
    const value = read(record, attribute)
    const name = propertyOf(record, attribute, form)
    // A missing parent has an error of its own.
    const isParent = model.belongsToAssociations.some((each) =>
      [each.foreignKey?.index, each.foreignType?.index].includes(index),
    )
    const hasDefault = info.defaultSql !== null || info.autoIncrement || info.generated
    const isSupplied =
      (hasDefault && (value === undefined || key.includes(attribute))) ||
      (isNew(record) && plugins.some((plugin) => plugin.supplies?.(attribute))) ||
      awaitedOwner(record, attribute, form) !== undefined ||
      form.mayBeSetByOwner(record, name)
    if (
      hasError.has(name) ||
      !model.columns.has(attribute.name) ||
      isParent ||
      (isSupplied && (value ?? null) === null)
    )
      continue
    const problem = sizeProblem(mapping, attribute, value)
    if (problem) addError(record, name, problem)
    else if (
      (value ?? null) === null &&
      (!info.nullable || key.includes(attribute) || linkKeys.includes(attribute.column))
    )
      addError(record, name, BLANK, 'blank')
  }
}

/**
 * Puts the refused values first among the record's errors. The rules have seen the record without those values, so what they
 * say of the same fields is dropped. An error about a parent is put on the field that the form has for it.
 */
export function reportRefused(record: Model, input: Input): void {
  const { associations } = modelOf(record)
  const refused = [...new Map(input.refused?.map((issue) => [issue.path.join('.'), issue])).values()]
  const names = new Set(refused.map(({ path }) => path[0]))
  const others = issuesOf(record).flatMap((issue) => {
    const [first, ...rest] = issue.path
    const association = associations.get(first as string)
    const name = (association?.foreignKey && givenAs(association, input)) ?? first
    return names.has(name) ? [] : name === first ? issue : { ...issue, path: [name, ...rest] }
  })
  stateOf(record).errors = undefined
  for (const issue of [...refused, ...others]) addIssue(record, issue)
}
