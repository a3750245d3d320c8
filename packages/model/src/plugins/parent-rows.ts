import type { Next, PluginFactory, RowPlugin } from '../declarations/plugin.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Model } from '../types/forward.ts'
import { ownRow } from '../writing/own-row.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import type { RowWrite, Written } from '../writing/write.ts'
import { CountChanges, counterOf } from './counter-cache.ts'
import { forLinks } from './parents/link-edits.ts'
import { lockAhead, ParentLocks, recordsToFollow } from './parents/locks.ts'
import { type Concerned, columnsFor, columnsOf, type Linked, planParents, planRows, rowsByKey } from './parents/plan.ts'
import {
  allReferences,
  countingTest,
  decidingColumns,
  isJoinTable,
  type RowImage,
  referencesFrom,
  whileSameModels,
} from './parents/references.ts'
import { observe, readImages } from './parents/row-images.ts'
import { updateParents } from './parents/statements.ts'
import { updatedColumnOf } from './timestamps.ts'
import { touchUpdates } from './touch.ts'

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
  if (isEmpty(all)) return {}
  const lockedIn = new WeakMap<Model, UnitOfWork>()
  return {
    write(write, next) {
      const concerned = concernedBy(write, all)
      return isEmpty(concerned) ? next(write) : writeRows(write, concerned, next)
    },
    // Removing the dependents locks the record's row, and its parents must come before that.
    async aroundDependents(record, _association, unit, next) {
      if (lockedIn.get(record) !== unit) {
        lockedIn.set(record, unit)
        const columns = await columnsFor(mapping, all)
        await lockAhead(mapping, async (options) =>
          planRows(mapping, all, await readImages(mapping, ownRow(mapping, record), columns, options), [], options),
        )
      }
      return next()
    },
  }
}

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
  return locks.run(async () => {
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
    const owner = write.kind === 'insert' ? undefined : write.query.source?.owner
    await updateParents(
      [...(await counts.updates()), ...touches],
      recordsToFollow(mapping, [...write.records, ...(owner ? [owner] : [])]),
    )
    return written
  })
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
