import { type Association, linkAssociation, resolves } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { mappingOf, pathOf } from '../mapping/schema-view.ts'
import { membershipOf, membersOf, skippedScopesOf, unscopedMembership } from '../query/membership.ts'
import {
  type Condition,
  columnIs,
  group,
  type MemberQuery,
  narrowed,
  type Query,
  queryWith,
  unscope,
} from '../query/query.ts'
import { fetchJoined } from '../reading/members-by-owner.ts'
import { readRecords } from '../reading/records.ts'
import { setValue } from '../records/state.ts'
import { ownerKeys } from '../sql/members.ts'
import type { Model } from '../types/forward.ts'
import { updateAll } from '../writing/bulk-change.ts'
import { saveSteps } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { rowOf } from '../writing/user-calls.ts'
import { DeletionTimes, softDeleteOption } from './soft-delete-column.ts'

// The dependents that go with an owner get the very time that it gets, and that is how `restore` knows them. So an owner
// must not get a time that one of its dependents, at any depth, has from an earlier deletion.

export function hasSoftDependents(association: Association): boolean {
  const { dependent } = association.options
  if (!dependent || dependent === 'nullify' || dependent === 'restrict') return false
  return softDeleteOption(linkAssociation(association).target) !== undefined
}

const withSoftDependents = (model: Definition): Association[] =>
  model.allAssociations.filter((each) => each.options.dependent && resolves(each) && hasSoftDependents(each))

/** The classes that a row of the model may have. */
const classesOf = (model: Definition): Definition[] => [...(model.inheritance?.branch.values() ?? [model])]

export const mayHaveSoftDependents = (model: Definition): boolean =>
  classesOf(model).some((each) => withSoftDependents(each).length > 0)

/** The rows that one association would take with its owner. */
interface Dependents {
  /** Deleted ones too, and whatever the association's scope says, since that may have changed its mind. */
  readonly rows: MemberQuery
  readonly times: DeletionTimes
  /** The coarser resolution of the owner's column and theirs, at which their times are compared. */
  readonly resolution: number
  /** They are destroyed one by one, and so take their own dependents along. */
  readonly cascade: boolean
}

async function dependentsIn(model: Definition, owner?: Model): Promise<Dependents[]> {
  const all: Dependents[] = []
  for (const association of withSoftDependents(model)) {
    const membership = membershipOf(linkAssociation(association))
    const linked = membersOf(unscopedMembership(membership), owner)
    const times = new DeletionTimes(await mappingOf(linked.model))
    all.push({
      rows: unscope(queryWith(linked, { usePrimary: true }), 'visibility', ...skippedScopesOf(membersOf(membership))),
      times,
      resolution: Math.max(times.resolution, new DeletionTimes(await mappingOf(model)).resolution),
      cascade: association.options.dependent === 'destroy',
    })
  }
  return all
}

const floor = (time: number, resolution: number): number => Math.floor(time / resolution) * resolution

/**
 * The first time from `now` that no deleted dependent of these records has. With `deep`, the dependents of the live ones
 * that will be destroyed count too. It takes a statement for each association and level.
 */
export async function unusedTime(records: readonly Model[], now: Date, { deep }: { deep: boolean }): Promise<Date> {
  const used = new Map<number, Set<number>>()
  const seen = new Set(records.map(rowOf))
  for (let owners = records; owners.length > 0; ) {
    const live: Model[] = []
    for (const model of new Set(owners.map(modelOf))) {
      const ofModel = owners.filter((owner) => modelOf(owner) === model)
      for (const { rows, times, resolution, cascade } of await dependentsIn(model)) {
        const path = await pathOf(rows.source.membership.association)
        const keys = ownerKeys(path, ofModel)
        const goesOn = deep && cascade && mayHaveSoftDependents(rows.model)
        const wanted = [times.from(floor(+now, resolution)), ...(goesOn ? [columnIs(times.attribute, null)] : [])]
        for (const member of (await fetchJoined({ path, keys, query: narrowed(rows, group('or', wanted)) })).records) {
          const time = times.of(member)
          if (time !== undefined) used.set(resolution, (used.get(resolution) ?? new Set()).add(floor(time, resolution)))
          else if (!seen.has(rowOf(member))) live.push(member)
          seen.add(rowOf(member))
        }
      }
    }
    owners = live
  }
  let time = +now
  while ([...used].some(([resolution, times]) => times.has(floor(time, resolution)))) time++
  return new Date(time)
}

/** `unusedTime` for a bulk deletion of some rows, which takes no dependents along. */
export async function unusedTimeInBulk(owners: Query, now: Date): Promise<Date> {
  const records: Model[] = []
  for (const model of classesOf(owners.model)) {
    // The owners' own class finds the rows whose inherited associations matter.
    const isDue = ({ rows }: Dependents): boolean =>
      model === owners.model || rows.source.membership.association.owner === model
    const tests = (await dependentsIn(model)).filter(isDue).map(({ rows, times, resolution }): Condition => {
      return { is: 'has', query: narrowed(rows, times.from(floor(+now, resolution))), wanted: true, depth: 1 }
    })
    if (tests.length === 0) continue
    const found = await readRecords(
      queryWith(narrowed(queryWith(owners, { model }), group('or', tests)), { usePrimary: true }),
    )
    for (const record of found) records.push(record)
  }
  return unusedTime(records, now, { deep: false })
}

/** Restores deleted records, and then level by level the dependents that went with them. */
export async function restoreWithDependents(records: readonly Model[], unit: UnitOfWork): Promise<void> {
  const restored: [record: Model, deletedAt: number][] = []
  const restoreEach = async (deleted: readonly Model[]): Promise<void> => {
    for (const record of deleted) {
      const model = modelOf(record)
      const times = new DeletionTimes(await mappingOf(model))
      restored.push([record, times.of(record) as number])
      setValue(record, times.attribute, null, model.engine.session)
      // A rule about a record's dependents cannot hold until they are back too.
      await saveSteps(record, unit, { isValidated: true })
    }
  }
  await restoreEach(records)
  for (const [owner, deletedAt] of restored) {
    for (const { rows, times, resolution, cascade } of await dependentsIn(modelOf(owner), owner)) {
      const start = floor(deletedAt, resolution)
      const theirs = narrowed(rows, times.from(start), times.before(start + resolution))
      if (cascade) await restoreEach(await readRecords(queryWith(theirs, { lock: true })))
      else await updateAll(theirs, { [times.attribute.name]: null })
    }
  }
}
