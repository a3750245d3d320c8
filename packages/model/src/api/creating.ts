import { type Awaitable, andThen, isPlainObject, RecordNotSaved } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import { create } from '../links/collection-edits.ts'
import { withMemberScopes } from '../query/membership.ts'
import { detached } from '../query/operators.ts'
import { type Condition, columnIs, flattened, type Query, queryWith } from '../query/query.ts'
import { buildIn } from '../records/attributes.ts'
import { addPendingMembers, checkEditable } from '../records/given-members.ts'
import { noteBuilt, noteMembers } from '../records/record-database.ts'
import { checkPointedAt } from '../sql/conditions.ts'
import type { Model } from '../types/forward.ts'
import { findOrCreateBy } from '../writing/find-or-create.ts'
import { saveRecord } from '../writing/save.ts'
import { readConditions } from './arguments.ts'

// New records from a relation. Its equalities are their defaults, and a collection's relation links them to its owner.

/** A record's value may be edited in place, which must change neither the relation nor its other records. */
const copyOf = (value: unknown): unknown => (isPlainObject(value) ? structuredClone(value) : detached(value))

/** The default that a condition gives, as a condition on a column. `overridden` names the columns that need none. */
function defaultOf(condition: Condition, overridden: readonly string[], call: string): Condition[] {
  if (condition.is === 'column')
    return overridden.includes(condition.field.column) ? [] : [{ ...condition, test: copyOf(condition.test) }]
  if (condition.is !== 'points' || !Array.isArray(condition.keys) || condition.keys.length !== 1) return []
  const { association, keys } = condition
  if (overridden.includes(association.keyColumn)) return []
  checkPointedAt(condition)
  if (keys[0] !== null) return [columnIs(association.foreignKey as Field, keys[0])]
  throw new RecordNotSaved(
    `${call} cannot take ${association.label} from a condition on a record that was not saved. Pass the record to ${call}.`,
  )
}

function newRecord(query: Query, attributes: unknown, call: string): Model {
  if (query.source) checkEditable(query.source.membership.association)
  const overridden = query.model.belongsToAssociations
    .filter(({ name }) => isPlainObject(attributes) && attributes[name] !== undefined)
    .flatMap(({ ownColumns }) => ownColumns)
  const given = withMemberScopes(query).flatMap((scope) => flattened('and', scope.conditions))
  const conditions = given.flatMap((condition) => defaultOf(condition, overridden, call))
  const record = buildIn([queryWith(query, { conditions })], attributes, call)
  // The record holds the key of a parent in `where({ author })`, as that parent's own new member would.
  for (const each of given) {
    if (each.is !== 'points' || each.target.isTableShared || overridden.includes(each.association.keyColumn)) continue
    if (each.records?.length === 1) noteMembers(each.records[0], [record])
  }
  return record
}

export function buildFrom(query: Query, attributes: unknown): Model {
  const record = newRecord(query, attributes, 'build')
  const { source } = query
  if (source?.owner) addPendingMembers(source.owner, source.membership.association, [record])
  return noteBuilt(record)
}

function saveNew({ source }: Query, record: Model): Awaitable<Model> {
  if (!source?.owner) return saveRecord(record, { isPrivate: true })
  return andThen(create(source.owner, source.membership.association, record), () => record)
}

export const createFrom = (query: Query, attributes: unknown): Awaitable<Model> =>
  saveNew(query, newRecord(query, attributes, 'create'))

export const findOrCreateFrom = (query: Query, attributes: unknown): Promise<Model> =>
  findOrCreateBy(query, readConditions(query.model, attributes, 'findOrCreateBy'), attributes, {
    build: () => newRecord(query, attributes, 'findOrCreateBy'),
    save: (record) => saveNew(query, record),
  })
