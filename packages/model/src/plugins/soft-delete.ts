import { type Awaitable, andThen, ConfigurationError, InvalidArgument, InvalidForeignKey } from '@joinery/database'
import { type Association, linkAssociation, resolves } from '../declarations/association.ts'
import type { Field } from '../declarations/definition.ts'
import type { Next, PluginFactory, RowPlugin } from '../declarations/plugin.ts'
import { checkNoMembers, dependentsOf } from '../links/dependents.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { skippedScopesOf } from '../query/membership.ts'
import { not } from '../query/operators.ts'
import { allOf, columnIs, hasLimitOrOffset, narrowed, type Query, queryWith, unscope } from '../query/query.ts'
import { readRecords } from '../reading/records.ts'
import { readExists, readValues } from '../reading/values.ts'
import { storedIn } from '../records/loaded-members.ts'
import {
  describe,
  isDeleted,
  isDestroyed,
  mappingOfRecord,
  setRemoval,
  setStoredValue,
  setValue,
} from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { deleteAll } from '../writing/bulk-change.ts'
import { destroyAll } from '../writing/destroy.ts'
import { beforeWrites } from '../writing/locks.ts'
import { saveInUnit } from '../writing/save.ts'
import { inUnit, type UnitOfWork } from '../writing/unit-of-work.ts'
import { type Assignments, type Delete, type RowWrite, updateOf, type Written } from '../writing/write.ts'
import { deletedAtOf, softDeleteOption } from './soft-delete-column.ts'
import {
  hasSoftDependents,
  mayHaveSoftDependents,
  restoreWithDependents,
  unusedTime,
  unusedTimeInBulk,
} from './soft-delete-dependents.ts'

// `@model({ softDelete })` turns every DELETE of the model's rows into an UPDATE, and hides the rows that it has marked:
//
//     update posts set deleted_at = $1 where id = $2 and deleted_at is null
//
// Dependents that are soft-deleted too go with their owner, and come back with it. Links and other dependents stay until `purge`.

/** The units of work that delete rows for good. */
const purges = new WeakSet<UnitOfWork>()

/** For a unit of work that is destroying an owner: that owner, and the time that it and its dependents get. */
const cascades = new WeakMap<UnitOfWork, { readonly owner: Model; readonly time: Date }>()

export const softDelete: PluginFactory = (model) => {
  if (!softDeleteOption(model)) return { forRows: withoutSoftDelete }
  return {
    defaultScope: {
      kind: 'visibility',
      conditions: () => [columnIs(deletedAtOf(model) as Field, null)],
      hint: (label) => `It may be soft-deleted: to read it all the same, give ${label} the scope q => q.withDeleted().`,
      hiddenRow: 'a deleted record',
    },
    forRows: withSoftDelete,
  }
}

/** Refuses an owner whose soft-deleted dependents would be left pointing at a row that is gone. */
function withoutSoftDelete({ model }: Mapping): RowPlugin | undefined {
  const check = (association: Association): void => {
    if (!hasSoftDependents(association)) return
    throw new ConfigurationError(
      `${association.label} has dependents with softDelete, and ${model.name} has none, so their rows would outlive their owner's. Give ${model.name} softDelete too, or change dependent.`,
    )
  }
  const associations = model.allAssociations.filter(({ options }) => options.dependent)
  associations.filter(resolves).forEach(check)
  if (associations.length === 0) return undefined
  // The class of some dependents may be loaded only later.
  return {
    aroundDependents(_owner, association, _unit, next) {
      check(association)
      return next()
    },
  }
}

function withSoftDelete(mapping: Mapping): RowPlugin {
  const { model } = mapping
  const deletedAt = mapping.attributes[(deletedAtOf(model) as Field).index]
  if (deletedAt.info.kind !== 'datetime' || !deletedAt.info.nullable) {
    throw new ConfigurationError(
      `${model.name}'s softDelete needs a datetime column that allows NULL, and "${deletedAt.column}" is not one. Change the column.`,
    )
  }
  const isMarked = (record: Model): boolean => (storedIn(record, deletedAt) ?? null) !== null
  const follow = (record: Model): void => {
    if (!isDeleted(record) && isMarked(record) !== isDestroyed(record))
      setRemoval(record, isMarked(record) ? 'hidden' : undefined)
  }
  const following = (written: Written): Written => {
    written.records.forEach(follow)
    return written
  }

  return {
    write(write, next) {
      if (write.kind === 'delete') {
        if (write.unit && purges.has(write.unit)) return next(write)
        return andThen(timeFor(write), (time) => andThen(markRows(write, deletedAt, time, next), following))
      }
      // A record is restored, or deleted by hand, by writing the column like any other.
      const setsColumn =
        write.kind === 'update' ? write.values.has(deletedAt) : write.rows.some((row) => row[deletedAt.index])
      return setsColumn ? andThen(next(write), following) : next(write)
    },
    afterReload: follow,
    isDestroyed: (record, unit) => !purges.has(unit) && isMarked(record),
    aroundDependents,
    async restore(rows, by, unit) {
      const links = await readRecords(queryWith(unscope(rows, 'visibility'), { reordered: true }))
      const newest = new Map(links.map((link) => [by && read(link, by), link]))
      for (const link of newest.values()) {
        setValue(link, deletedAt, null, model.engine.session)
        await saveInUnit(link, unit)
      }
      return newest.size > 0
    },
  }
}

/** The time that a deletion gives its rows. */
function timeFor({ mapping, query, unit, records, isBulk, time }: Delete): Awaitable<Date> {
  const cascade = unit && cascades.get(unit)
  if (!cascade) return isBulk && mayHaveSoftDependents(mapping.model) ? unusedTimeInBulk(rowsReadBy(query), time) : time
  // An owner's own row is written after all its dependents.
  if (!isBulk && records.includes(cascade.owner)) cascades.delete(unit)
  return cascade.time
}

/** Sets the column in those rows of a DELETE where it is NULL. */
function markRows(
  write: Delete,
  deletedAt: Attribute,
  at: Date,
  next: Next<RowWrite>,
  { isRetry = false } = {},
): Awaitable<Written> {
  const { mapping, query, records, isBulk, time } = write
  // A limit must pick among all the rows that the query reads, deleted ones too.
  const rows = hasLimitOrOffset(query) && query.skippedScopes.includes('visibility') ? rowsReadBy(query) : query
  const values: Assignments = new Map([[deletedAt, deletedAt.codec.fit(at)]])
  const update = updateOf(mapping, narrowed(rows, columnIs(deletedAt, null)), values, {
    records,
    isBulk,
    time,
    mustExist: false,
  })
  return andThen(next(update), (written) => {
    if (written.count > 0 || isBulk) return written
    // Someone else came first. The record must learn of that, or restoring it would write nothing.
    return andThen(readValues(query, [deletedAt]), ([stored]) => {
      // A third call has restored the row since, unless it is a trigger or a policy that keeps it.
      if (stored === null && !isRetry && !mapping.table.maySkip('update'))
        return markRows(write, deletedAt, at, next, { isRetry: true })
      if (!stored) return written
      for (const record of records) {
        const own = mappingOfRecord(record).attributeOfColumn(deletedAt.column) as Attribute
        setStoredValue(record, own, own.codec.decode(deletedAt.codec.encode(stored)), mapping.view.engine.session)
      }
      return { ...written, records }
    })
  })
}

const rowsReadBy = (query: Query): Query =>
  narrowed(queryWith(allOf(query.model), { skippedScopes: skippedScopesOf(query) }), { is: 'member', query })

async function aroundDependents(
  owner: Model,
  association: Association,
  unit: UnitOfWork,
  next: () => Promise<void>,
): Promise<void> {
  const { dependent } = association.options
  if (!purges.has(unit)) {
    // Members that are soft-deleted themselves restrict only the purge.
    if (dependent === 'restrict') return checkNoMembers(owner, association, ['access'])
    if (!hasSoftDependents(association)) return
    if (!cascades.has(unit)) {
      cascades.set(unit, { owner, time: await unusedTime([owner], new Date(), { deep: true }) })
      association.owner.engine.session?.onRollback(() => cascades.delete(unit))
    }
    return next()
  }
  if (!hasSoftDependents(association)) return next()
  const live = dependentsOf(owner, linkAssociation(association))
  if (await readExists(live)) {
    throw new InvalidForeignKey(
      `${describe(owner)} cannot be purged while it has ${association.name} that are not deleted. Destroy them, or move them first.`,
    )
  }
  const deleted = unscope(live, 'visibility')
  await (dependent === 'destroy' ? destroyAll(deleted, unit) : deleteAll(deleted, { unit }))
}

/** Those of a query's rows that are soft-deleted. They are locked, so that no other call restores or purges them meanwhile. */
function deletedAmong(query: Query, call: 'purge' | 'restore'): Query {
  const { model } = query
  const deletedAt = deletedAtOf(model)
  if (!deletedAt) {
    const remedy = call === 'purge' ? 'Use destroyAll' : 'Its rows are deleted for good'
    throw new InvalidArgument(`${model.name} has no softDelete, so there is nothing to ${call}. ${remedy}.`)
  }
  const rows = queryWith(rowsReadBy(unscope(query, 'visibility')), { lock: query.lock || true })
  return narrowed(rows, columnIs(deletedAt, not(null)))
}

/** Destroys for good those of a query's rows that are soft-deleted. */
export function purge(query: Query): Promise<Model[]> {
  const rows = deletedAmong(query, 'purge')
  return inUnit(query.model.engine, undefined, [], (unit) => {
    purges.add(unit)
    return destroyAll(rows, unit)
  })
}

/** Brings back those of a query's rows that are soft-deleted, with the dependents that went with them. */
export function restore(query: Query): Promise<Model[]> {
  const rows = deletedAmong(query, 'restore')
  return inUnit(query.model.engine, undefined, [], async (unit) => {
    await beforeWrites(await mappingOf(query.model), rows)
    const records = await readRecords(rows)
    await restoreWithDependents(records, unit)
    return records
  })
}
