import { ConfigurationError, camelCase, InvalidArgument } from '@joinery/database'
import type { Definition, Field } from '../declarations/definition.ts'
import type { Feature } from '../declarations/feature.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { not } from '../query/operators.ts'
import { allOf, columnIs, narrowed, type Query, queryWith, unscope } from '../query/query.ts'
import { isDestroyed, markDestroyed, stateIfAny } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { destroyAll } from '../writing/destroy.ts'
import { inUnit } from '../writing/unit-of-work.ts'

/** `@model({ softDelete })`. */
export function softDelete(property: string): Feature {
  const softDeleteColumn = (model: Definition): Field => {
    const field = model.columns.get(property) ?? model.fieldOfColumn(property)
    if (field) return field
    throw new ConfigurationError(
      `${model.name}'s softDelete names "${property}", which is not a column of it. Add \`@column() ${camelCase(property)}\` to the class.`,
    )
  }
  // A record is restored, or deleted by hand, by writing the column like any other.
  const follow = ({ model }: Mapping, record: Model): void => {
    const isMarked = Boolean(snapshotOf(record)?.[softDeleteColumn(model).index])
    if (stateIfAny(record)?.destroyed !== true && isMarked !== isDestroyed(record))
      markDestroyed(record, isMarked && 'softly')
  }
  return {
    defaultScope: { name: 'softDelete', conditions: (model) => [columnIs(softDeleteColumn(model), null)] },
    softDeleteColumn,
    rowRead: follow,
    rowChanged(mapping, record, changed) {
      if (
        changed !== mapping.attributes &&
        changed.some(({ index }) => index === softDeleteColumn(mapping.model).index)
      )
        follow(mapping, record)
    },
  }
}

/** Destroys for good those of a query's rows that are soft-deleted. */
export function purge(query: Query): Promise<Model[]> {
  const { model } = query
  const mark = model.softDeleteColumn
  if (!mark) throw new InvalidArgument(`${model.name} has no softDelete, so there is nothing to purge. Use destroyAll.`)
  const rows = unscope(query, 'softDelete')
  // Locked, so that one that is restored meanwhile stays.
  const deleted = narrowed(
    queryWith(allOf(model), { skippedScopes: rows.skippedScopes, lock: true }),
    { is: 'member', query: rows },
    columnIs(mark, not(null)),
  )
  return inUnit(model.engine, undefined, [], (unit) => {
    unit.purging = true
    return destroyAll(deleted, unit)
  })
}
