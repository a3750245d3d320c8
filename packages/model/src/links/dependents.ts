import { InvalidForeignKey } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { ScopeKind } from '../declarations/plugin.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { membershipOf, membersOf, withoutAnyLimit } from '../query/membership.ts'
import { type Query, queryWith, unscope } from '../query/query.ts'
import { readExists } from '../reading/values.ts'
import { checkEditable } from '../records/given-members.ts'
import { describe } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { linkEditor } from './collection-edits.ts'

/** The members that depend on an owner. A limit picks what is shown, so it spares none of them. */
export const dependentsOf = (owner: Model, association: Association): Query =>
  queryWith(membersOf(withoutAnyLimit(membershipOf(association)), owner), { usePrimary: true })

/** What `dependent: 'restrict'` does. The members that these kinds of default scope hide count too. */
export async function checkNoMembers(
  owner: Model,
  association: Association,
  skipped: readonly ScopeKind[],
): Promise<void> {
  if (!(await readExists(unscope(dependentsOf(owner, association), ...skipped)))) return
  throw new InvalidForeignKey(
    `${describe(owner)} cannot be destroyed while it has ${association.name}. Remove them first.`,
  )
}

/** Does what `dependent` says with the members of an owner that is being destroyed, or deletes its join rows. */
export async function removeDependents(
  { plugins }: Mapping,
  owner: Model,
  association: Association,
  unit: UnitOfWork,
): Promise<void> {
  const path = await pathOf(association)
  const restricts = association.options.dependent === 'restrict'
  if (!restricts) checkEditable(association)
  const remove = async (): Promise<void> =>
    restricts
      ? checkNoMembers(owner, association, ['access', 'visibility'])
      : linkEditor(path, owner, { unit, isRelease: true }).release()
  await plugins.reduceRight(
    (next, { aroundDependents }) => (aroundDependents ? () => aroundDependents(owner, association, unit, next) : next),
    remove,
  )()
}
