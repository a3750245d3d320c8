import { type Awaitable, andThen, RecordNotFound, RecordNotSaved, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { read } from '../mapping/attribute.ts'
import type { Path } from '../mapping/path.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { checkSameTable } from '../mapping/snapshot.ts'
import { allOf, lifting } from '../query/query.ts'
import { stage } from '../records/given-members.ts'
import { type Entry, isRecord, stagedOf } from '../records/staged-members.ts'
import { identityOf } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { recordsBy } from './records.ts'

/** The key that an entry names. A record that is not saved has none. */
export function keyOfEntry(path: Path, entry: Entry): unknown {
  if (!isRecord(entry)) return path.targetKey.codec.cast(entry)
  checkSameTable(path.target.table.info, entry, RecordNotSaved)
  return identityOf(path.target, entry)
}

/** Turns ids into records, and keeps each saved member once. An unknown id is an error. With `verify`, so is a record that has no row. */
export function resolveEntries(path: Path, entries: readonly Entry[], verify = false): Awaitable<Model[]> {
  const { target } = path
  const members = new Map<unknown, Model | undefined>()
  for (const entry of entries) {
    const member = isRecord(entry) ? entry : undefined
    const key = member ? (keyOfEntry(path, member) ?? member) : keyOfEntry(path, entry)
    if (!members.get(key)) members.set(key, member)
  }
  const keys: unknown[] = []
  members.forEach((member, key) => {
    if (!member || (verify && member !== key)) keys.push(key)
  })
  if (keys.length === 0) return [...members.values()] as Model[]
  return andThen(recordsBy(lifting(allOf(target.model), 'softDelete'), path.targetKey, keys), (found) => {
    const { removalMark } = target.model
    // A soft-deleted record in hand may be linked, but its id names nothing.
    const isHidden = (key: unknown): boolean =>
      !!removalMark && !members.get(key) && read(found.get(key) as Model, removalMark) !== null
    const missing = keys.filter((key) => !found.has(key) || isHidden(key))
    // Two ids may have turned out to be one row.
    if (missing.length === 0)
      return resolveEntries(
        path,
        [...members].map(([key, member]) => member ?? (found.get(key) as Model)),
      )
    throw noSuchMembers(path, missing)
  })
}

export function noSuchMembers({ target, targetKey, association }: Path, keys: readonly unknown[]): RecordNotFound {
  const ids = `${keys.slice(0, 10).map(show).join(', ')}${keys.length > 10 ? ', …' : ''}`
  return new RecordNotFound(
    `There is no ${target.model.name} with ${targetKey.name} ${ids}, so ${association.label} is unchanged. Check the ids.`,
  )
}

/** Looks up the ids that `assign` staged. */
export async function resolveStaged(owner: Model, association: Association): Promise<void> {
  const path = await pathOf(association)
  for (let staged = stagedOf(owner, association); staged.hasIds; staged = stagedOf(owner, association)) {
    const members = await resolveEntries(path, staged.entries)
    if (stagedOf(owner, association) === staged) stage(owner, association, members, staged.replacing)
  }
}
