import type { Compilable } from 'kysely'
import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Path } from '../mapping/path.ts'
import { type SchemaView, withSchema } from '../mapping/schema-view.ts'
import { columnOf } from '../query/combining.ts'
import { type Condition, flattened } from '../query/query.ts'
import { assignedParent, markParentSaved } from '../records/belongs-to.ts'
import { now } from '../records/clock.ts'
import { invalidatingOwner } from '../records/errors.ts'
import { readNow, setLoaded } from '../records/loaded-members.ts'
import {
  hasPendingMembers,
  isRecord,
  NONE_PENDING,
  type PendingMembers,
  pendingOf,
  type RecordOrId,
  setPending,
  withoutDestroyed,
} from '../records/pending-members.ts'
import { shortcuts } from '../shortcuts.ts'
import { builderFor } from '../sql/builder-for.ts'
import { dialectOf } from '../sql/dialect.ts'
import { buildAll, keyOfAll } from '../sql/operand.ts'
import type { InsertWithMembers } from '../sql/write-dialect.ts'
import type { Model } from '../types/forward.ts'
import { compileInsert, type InsertSpelling } from '../writing/compile-insert.ts'
import { executeTogether } from '../writing/execute.ts'
import { needsSave, needsTransaction } from '../writing/save.ts'
import { canBatchInsert, finishBatch, validateBatch } from '../writing/save-batch.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import type { CompiledWrite, Insert, JoinRowsWrite, Write, Written } from '../writing/write.ts'
import { callbacksOf } from './callbacks.ts'
import { GivenLinks, newJoinRows } from './given-links.ts'
import { NO_KEYS, updateLoadedTargets } from './loaded-targets.ts'

// A new record and its members in one round trip, where the dialect can spell that and no code of the program's could
// tell. Join rows are part of the owner's statement, and members that hold the owner's key follow it. Anything else is
// saved one association at a time, after the owner.

/** What waits in one association of the new owner. */
interface Given {
  readonly path: Path
  readonly pending: PendingMembers
  readonly entries: readonly RecordOrId[]
}

/** New members that will hold the owner's key. */
interface Batch {
  readonly path: Path
  readonly insert: Insert
}

/** Why the owner and these members cannot be inserted in one round trip, or nothing if they can. */
function whyNotOneRoundTrip(
  { mapping, records: [owner] }: Insert,
  all: readonly Given[],
  unit: UnitOfWork | undefined,
): string | undefined {
  if (!shortcuts.insertWithAssociations) return 'the shortcut is switched off'
  if (mapping.table.hasTriggerOrIsView('insert')) return 'a trigger may change or skip the owner'
  if (new Set(all.map(({ path }) => path.hops[0].table.name)).size < all.length)
    return 'two associations write to one table'
  for (const { path, pending, entries } of all) {
    const { association, hops, target, ownerKey } = path
    const [{ table, from, to, types }] = hops
    if (path.owner.view !== mapping.view) return 'the schema has changed'
    if (ownerKey.index !== all[0].path.ownerKey.index) return 'the associations start from different keys'
    if (!pending.whileNew) return 'the members were given to replace stored ones'
    if (association.throughAssociations) return 'it goes through another model'
    if (path.hasInexactKeys) return 'only the database can compare its keys'
    if (path.plugins.some((plugin) => plugin.lockedEnd ?? plugin.beforeEdit) || callbacksOf(path))
      return 'a plugin or a callback must know of each link'
    if (table.hasTriggerOrIsView('insert')) return 'a trigger may change or skip a link'
    if (target.key.length > 1) return 'its members have a composite key'
    if (from.info.nullable) return "the owner's key may be NULL"
    if (from.info.kind !== to.info.kind || !['integer', 'uuid'].includes(from.info.kind))
      return "the owner's key is not an integer or a UUID at both ends"

    if (association.kind === 'hasAndBelongsToMany') {
      const { targetKey } = path
      const isTooWide = (id: unknown): boolean =>
        [targetKey, hops[1].from].some((column) => dialectOf(mapping.view).isTooWide(column, targetKey.codec.cast(id)))
      if (hops[1].to !== targetKey || !target.table.isUniqueBy([targetKey.column]))
        return 'its links do not point at a unique primary key'
      if (pending.hasIds && target.table.name === mapping.table.name && read(owner, ownerKey) !== undefined)
        return 'an id may name the owner, whose row its own statement cannot see'
      for (const entry of entries) {
        if (!isRecord(entry) && isTooWide(entry)) return 'an id is too large for its column'
        if (isRecord(entry) && target.model.restrictsAccess) return "a record must be checked against its model's scope"
        if (isRecord(entry) && needsSave(target, entry)) return 'a member must be saved first'
      }
      continue
    }

    const { inverse } = association
    if (!association.isCollection || types.length > 0) return 'it is a hasOne, or polymorphic'
    if (!unit && target.model.hooks.afterCommit.length > 0) return 'its members have after-commit hooks'
    if (readsForeignKey(target.model, to as Attribute, inverse)) return "its members' rules read the owner's key"
    for (const member of entries) {
      if (!isRecord(member) || !canBatchInsert(target, member, unit, inverse)) return 'a member needs a save of its own'
      if (!unit && needsTransaction(target, member)) return 'a member needs a transaction'
      if (inverse && assignedParent(member, inverse) !== owner) return 'a member has been given another owner'
    }
  }
  return undefined
}

/** Whether a member's scope, validations or other associations may need the key before the owner has one. */
function readsForeignKey(model: Definition, { index }: Attribute, inverse: Association | undefined): boolean {
  const { associations, belongsToAssociations, validations, columns, defaultScopes } = model
  const isKey = (condition: Condition): boolean => (columnOf(condition)?.index ?? -1) === index
  return (
    defaultScopes.some((scope) => flattened('and', scope.conditions()).some(isKey)) ||
    belongsToAssociations.some((each) => each !== inverse && each.foreignKey?.index === index) ||
    validations.some(({ property }) => !associations.has(property) && (columns.get(property)?.index ?? index) === index)
  )
}

/** Gives whether it has inserted the owner. */
export async function insertWithAssociations(
  insert: Insert,
  unit: UnitOfWork | undefined,
  dialect: InsertWithMembers,
): Promise<boolean> {
  const { mapping } = insert
  const { model } = mapping
  const [owner] = insert.records
  const waiting = (): Association[] => model.allAssociations.filter((each) => hasPendingMembers(owner, each))
  const found = withSchema(model, (view) =>
    waiting().map((association): Given => {
      const pending = pendingOf(owner, association)
      return { path: view.path(association), pending, entries: withoutDestroyed(pending) }
    }),
  )
  const all = found instanceof Promise ? await found : found
  if (all.length === 0 || whyNotOneRoundTrip(insert, all, unit)) return false

  const links: GivenLinks[] = []
  const batches: Batch[] = []
  for (const { path, pending, entries } of all.filter(({ entries }) => entries.length > 0)) {
    if (!path.association.foreignKeyOnTarget) {
      links.push(new GivenLinks(path, entries, pending))
      continue
    }
    const batch = await invalidatingOwner(owner, path.association, validateBatch(path.target, entries as Model[]))
    const foreignKey = path.hops[0].to as Attribute
    for (const row of batch.rows) row[foreignKey.index] = undefined
    batch.defaults.set(foreignKey, dialect.ownerKey(foreignKey))
    batches.push({ path, insert: batch })
  }
  // The program may have gone on changing the members in the meantime.
  if (waiting().length > all.length || all.some(({ path, pending }) => pendingOf(owner, path.association) !== pending))
    return false

  const { session } = model.engine
  const undo: (() => void)[] = []
  for (const { path } of all)
    setPending(owner, path.association, NONE_PENDING, session ?? { onRollback: (step) => void undo.push(step) })
  try {
    const writes = [insert, ...links.map(({ write }) => write), ...batches.map((each) => each.insert)]
    await executeTogether(writes, (view, final) =>
      compileAll(view, final, { dialect, key: mapping.attributes[all[0].path.ownerKey.index], links, batches }),
    )
  } catch (error) {
    for (const step of undo) step()
    throw error
  }

  const loaded = (path: Path, added: readonly Model[]): void => {
    setLoaded(owner, path.association, { path, records: [], complete: true, read: readNow(session) }, session)
    updateLoadedTargets(path, owner, { added, once: false, removed: NO_KEYS }, now())
  }
  for (const { path, insert: batch } of batches) {
    const { inverse } = path.association
    if (inverse) for (const member of batch.records) markParentSaved(member, inverse, owner)
    finishBatch(batch)
    loaded(path, batch.records)
  }
  for (const { path, members } of links) loaded(path, members)
  return true
}

/** `writes` are the owner's, then one for each of `links`, and then one for each of `batches`. */
function compileAll(
  view: SchemaView,
  [owner, ...writes]: readonly Write[],
  {
    dialect,
    key,
    links,
    batches,
  }: { dialect: InsertWithMembers; key: Attribute; links: readonly GivenLinks[]; batches: readonly Batch[] },
): CompiledWrite[] {
  const { kysely } = view.db
  const joinRows = writes.filter((write) => write.kind === 'joinRows')
  // A policy on a join table may look for the owner, and sees it only in a later statement.
  const isLater = ({ path }: JoinRowsWrite): boolean => path.hops[0].table.info.hidesRows
  const withIds = links.filter(({ ids }) => ids.length > 0)

  const own = compileInsert(view, owner as Insert, (builder) => {
    const rows = joinRows.filter((write) => !isLater(write)).map((write) => newJoinRows(builder, write))
    const lookups = withIds.map((each) => each.lookup(builder))
    const keepsKey = rows.length < writes.length
    return {
      key: `${key.index} ${keepsKey} ${keyOfAll(rows)}${keyOfAll(lookups)}`,
      build: (parts) =>
        dialect.insertOwner(kysely, parts, { key, keepsKey, joinRows: buildAll(rows), lookups: buildAll(lookups) }),
    }
  })
  const finishOwner: CompiledWrite['finish'] = (results) => {
    for (const [at, each] of withIds.entries()) each.takeFound(results[0].rows[0].at(at - withIds.length))
    return own.finish(results)
  }

  const compileLinks = (write: JoinRowsWrite): CompiledWrite => {
    const finish = (): Written => ({ write, count: write.add?.keys.length ?? 0, records: [] })
    if (!isLater(write)) return { statements: [], finish }
    const builder = builderFor(view)
    const rows = newJoinRows(builder, write)
    const build = (): Compilable => dialect.insertJoinRows(kysely, rows.build())
    return { statements: [builder.build(write.path.statements, rows.key, { kind: 'write' }, build)], finish }
  }
  const compileMembers = ({ path }: Batch, at: number): CompiledWrite => {
    const ifOwner: InsertSpelling = () => ({
      key: `if owner ${path.id}`,
      build: (parts) => dialect.insertMembers(kysely, parts, path.hops[0].to),
    })
    // Only a missing id can keep the owner from being inserted with no error.
    return compileInsert(view, writes[links.length + at] as Insert, withIds.length > 0 ? ifOwner : undefined)
  }
  return [
    { statements: own.statements, finish: finishOwner },
    ...joinRows.map(compileLinks),
    ...batches.map(compileMembers),
  ]
}
