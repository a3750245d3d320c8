import type { Next, PluginFactory, RowPlugin } from '../declarations/plugin.ts'
import { whileSameModels } from '../declarations/registry.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Query } from '../query/query.ts'
import type { Model } from '../types/forward.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import type { RowWrite, Written } from '../writing/write.ts'
import { CountChanges, counterOf } from './counter-cache.ts'
import { lockForDestroy, lockForSave, lockParentsOf, lockParentsOfRows, locksOthers } from './parents/ahead.ts'
import { forLinks } from './parents/link-edits.ts'
import { currentCall, ParentLocks, recordsToFollow } from './parents/locks.ts'
import { type Concerned, columnsFor, columnsOf, type Linked, planParents, planRows, rowsByKey } from './parents/plan.ts'
import {
  allReferences,
  countingTest,
  decidingColumns,
  isJoinTable,
  type RowImage,
  referencesFrom,
} from './parents/references.ts'
import { observe } from './parents/row-images.ts'
import { updateParents } from './parents/statements.ts'
import { updatedColumnOf } from './timestamps.ts'
import { touchesGoOn, touchUpdates } from './touch.ts'

// Counter caches and touches both update the parents of the rows that a write changes, and must take their locks
// together. So one plugin wraps the write for both. In a transaction, it
//
//   1. reads which parents the rows have, and locks those and the ones that they are going to have;
//   2. reads the rows again, and locks them;
//   3. runs the write, on exactly those rows;
//   4. updates the parents, with one statement for each column.
//
// It comes after the plugins that change a write, and so sees a soft deletion as the UPDATE that it is.

export const parentRows: PluginFactory = () => ({ forRows, forLinks })

function forRows(mapping: Mapping): RowPlugin {
  // With getters, a write does not even pass through here until some model declares a counter or a touch of these rows.
  const current = whileSameModels(() => pointsFor(mapping))
  return {
    get write() {
      return current().write
    },
    get beforeWrites() {
      return current().beforeWrites
    },
    get beforeNestedRows() {
      return current().beforeNestedRows
    },
    get beforeSave() {
      return current().beforeSave
    },
    get aroundDependents() {
      return current().aroundDependents
    },
  }
}

function pointsFor(mapping: Mapping): RowPlugin {
  const { model } = mapping
  const all: Concerned = {
    own: referencesFrom(model),
    asMember: allReferences(model).filter((each) => isJoinTable(each) && each.association.target.table === model.table),
  }
  const editsLockOthers = allReferences(model).length > 0 && model.allAssociations.some(locksOthers)
  if (isEmpty(all) && !editsLockOthers) return {}
  const lockedIn = new WeakMap<Model, UnitOfWork>()
  return {
    write(write, next) {
      const concerned = concernedBy(write, all)
      return isEmpty(concerned) ? next(write) : writeRows(write, concerned, next)
    },
    async beforeWrites(rows) {
      currentCall(model.engine).inHand.add('model' in rows ? ownersIn(rows) : rows)
      if (!('model' in rows)) return lockParentsOf(mapping, rows)
      // A call that is not to wait for a row must not wait for that row's parents either.
      if (typeof rows.lock === 'boolean') await lockParentsOfRows(mapping, all, rows)
    },
    beforeNestedRows: (record) => lockForSave(mapping, record),
    ...(editsLockOthers && { beforeSave: (record) => lockForSave(mapping, record) }),
    async aroundDependents(record, _association, unit, next) {
      if (lockedIn.get(record) !== unit) {
        lockedIn.set(record, unit)
        await lockForDestroy(mapping, all, record)
      }
      return next()
    },
  }
}

/** The owners of the collections that a query reads, also where it has them as a subquery. */
const ownersIn = ({ source, conditions }: Query): Model[] =>
  source?.owner ? [source.owner] : conditions.flatMap((each) => (each.is === 'member' ? ownersIn(each.query) : []))

const isEmpty = ({ own, asMember }: Concerned): boolean => own.length + asMember.length === 0

function concernedBy(write: RowWrite, all: Concerned): Concerned {
  if (write.kind === 'delete') return all
  if (write.kind === 'insert') return write.upsert ? all : { own: all.own, asMember: [] }
  if (write.values.size === 0) return { own: [], asMember: [] }
  const written = [...write.values.keys()].map(({ info }) => info.name)
  const mayChange = (name: string): boolean =>
    written.includes(name) || write.mapping.table.find(name)?.generated === true
  return {
    own: all.own.filter((each) => !each.counter || columnsOf(each).some(mayChange)),
    asMember: all.asMember.filter((each) => decidingColumns(each).some(mayChange)),
  }
}

async function writeRows(write: RowWrite, concerned: Concerned, next: Next<RowWrite>): Promise<Written> {
  const { mapping } = write
  const locks = new ParentLocks(mapping)
  const columns = await columnsFor(mapping, concerned)
  const observed = observe(write, { columns, references: concerned.own, locks, next })
  let runs = 0
  const work = async (): Promise<Written> => {
    const plan = await locks.takeFor(async (options) => {
      const rows = await observed.before(options)
      return planRows(mapping, concerned, rows, observed.expected(rows), options)
    })
    const { before, linked } = plan
    const { written, after, isAsExpected } = await observed.run(before)
    const final = isAsExpected ? plan : await planParents(concerned.own, [...before, ...after], { lock: true })
    // An insert may share its round trip with other writes, and SQL may compute other parents at each run.
    await locks.require(final.parents, { mayRestart: write.kind !== 'insert' && runs++ === 0 })

    const counts = new CountChanges()
    const amounts = new Map<RowImage, number>()
    for (const row of before) amounts.set(row, -1)
    for (const row of after) amounts.set(row, 1)
    for (const reference of concerned.own) if (reference.counter) await counts.addRows(reference, amounts)
    for (const each of linked) addMemberChanges(counts, each, after)
    const isUnwritten = written.count === 0 && !mapping.table.hasTriggerOrIsView(write.kind)
    const touches = isUnwritten
      ? []
      : touchUpdates(final.touched, hasOwnTime(write) ? rowsByKey(mapping, after) : undefined)
    const owners = write.kind === 'insert' ? [] : ownersIn(write.query)
    await updateParents(
      [...(await counts.updates()), ...touches],
      recordsToFollow(mapping, [...write.records, ...owners]),
    )
    return written
  }
  const isPlainInsert = write.kind === 'insert' && !write.upsert
  return locks.run(work, { unit: write.unit, mayMove: !isPlainInsert || touchesGoOn(concerned.own) })
}

function hasOwnTime(write: RowWrite): boolean {
  if (write.kind !== 'update') return write.kind === 'insert'
  const name = updatedColumnOf(write.mapping)?.info.name
  return [...write.values.keys()].some(({ info }) => info.name === name)
}

/** The links of a member stop counting when it is deleted, softly or not, and count again when it is restored. */
function addMemberChanges(
  counts: CountChanges,
  { reference, memberKey, owners, members }: Linked,
  after: readonly RowImage[],
): void {
  const isCounted = countingTest(reference)
  const countedNow = new Set(after.filter(isCounted).map((row) => `${row[memberKey]}`))
  const amounts = owners.rows.map((link) => {
    const member = members.get(link) as RowImage
    return Number(countedNow.has(`${member[memberKey]}`)) - Number(isCounted(member))
  })
  counts.add(counterOf(reference.association, owners.mapping), owners, amounts)
}
