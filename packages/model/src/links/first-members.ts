import type { BoundStatement, Result } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import { withSchema } from '../mapping/schema-view.ts'
import type { Sql } from '../query/query.ts'
import { assignedParent, markParentSaved } from '../records/belongs-to.ts'
import { now } from '../records/clock.ts'
import { invalidatingOwner } from '../records/errors.ts'
import { readNow, setLoaded } from '../records/loaded-members.ts'
import {
  isRecord,
  NONE_PENDING,
  type PendingMembers,
  pendingOf,
  type RecordOrId,
  setPending,
  withoutDestroyed,
} from '../records/pending-members.ts'
import { dialectOf, type Pipeline } from '../sql/dialect.ts'
import { keyOfAll } from '../sql/operand.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import type { Model } from '../types/forward.ts'
import { type Checked, type Companion, insertion, insertions } from '../writing/new-row.ts'
import { hasTriggerOrIsView } from '../writing/own-row.ts'
import { checkedAll, goesWithOthers, inserted, needsSave } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { FirstLinks } from './first-links.ts'
import { listenersOf } from './listeners.ts'
import { NO_KEYS, updateLoadedTargets } from './loaded-targets.ts'
import { listOf } from './positions.ts'

// A new record and its first members in one round trip, where no code of the program's could tell. Links are part of
// the owner's statement, and the statements after that get its key from the database. Anything else is stored step by
// step, by `afterWrite`.

/** What waits in one association. */
interface Waiting {
  readonly path: Path
  readonly pending: PendingMembers
  readonly entries: readonly RecordOrId[]
  /** New members that hold the owner's key, once they are validated. */
  rows?: Checked
}

/** What stores that. */
interface Part {
  readonly links?: FirstLinks
  /** For the owner's statement. */
  readonly insert?: SqlFragment<Compilable>
  readonly steps: readonly BoundStatement[]
  /** Takes the results of `steps`, and the value of the links' lookup. Gives the members. */
  finish(results: readonly Result[], found: unknown): readonly Model[]
}

const NEW_ROW = 'joinery_new'
const NEW_KEY = 'joinery_key'

function suits({ path, pending, entries }: Waiting, record: Model, unit: UnitOfWork | undefined): boolean {
  const { association, hops, target, owner } = path
  const [{ table, from, to }] = hops
  const isCarried = ['integer', 'uuid'].includes(from.info.kind) && from.info.kind === to.info.kind
  const isWatched = listOf(path) || listenersOf(path) || table.info.isView || table.info.intercepted.includes('insert')
  if (
    !pending.whileNew ||
    association.throughAssociations ||
    path.hasInexactKeys ||
    isWatched ||
    !isCarried ||
    target.key.length > 1
  )
    return false
  // A link cannot be made to a key that is NULL.
  if (from.info.nullable) return false
  if (association.kind === 'hasAndBelongsToMany') {
    const { targetKey } = path
    const fits = (key: unknown): boolean =>
      ![targetKey, hops[1].from].some((each) => dialectOf(owner.view).isTooWide(each, key))
    const isReady = (entry: RecordOrId): boolean =>
      isRecord(entry) ? !target.model.hasScope && !needsSave(target, entry) : fits(targetKey.codec.cast(entry))
    // The owner's statement does not see its own row, which one of the ids may name.
    const mayNameOwner =
      pending.hasIds && target.table.name === owner.table.name && read(record, path.ownerKey) !== undefined
    const isKey =
      hops[1].to === targetKey && targetKey.keeping === 'value' && target.table.isUniqueBy([targetKey.column])
    return isKey && !mayNameOwner && entries.every(isReady)
  }
  const { inverse } = association
  const { associations, belongsToAssociations, validations, columns, features, hooks } = target.model
  if (!unit && hooks.afterCommit.length > 0) return false
  const key = (to as Attribute).index
  const seesKey =
    features.some((feature) => feature.fixedValues?.(target.model).has(target.model.fields[key])) ||
    belongsToAssociations.some((each) => each !== inverse && each.foreignKey?.index === key) ||
    validations.some(({ property }) => !associations.has(property) && (columns.get(property)?.index ?? key) === key)
  const isPlain = (entry: RecordOrId): boolean =>
    isRecord(entry) &&
    modelOf(entry) === target.model &&
    !unit?.saving.has(entry) &&
    (!inverse || assignedParent(entry, inverse) === record) &&
    goesWithOthers(target, entry, inverse)
  return association.isCollection && hops[0].types.length === 0 && !seesKey && entries.every(isPlain)
}

function linking(builder: StatementBuilder, { path, pending, entries }: Waiting): Part {
  const links = new FirstLinks(builder, path, entries, pending.replacing)
  const finish: Part['finish'] = (_, found) => links.members(found)
  // A policy on the links may look for the owner, and sees it only in a later statement.
  if (path.hops[0].table.info.hidesRows) return { links, steps: [links.insertAfter()], finish }
  const insert = links.insert(builder, () => sql.id(NEW_KEY), NEW_ROW)
  return { links, insert, steps: [], finish }
}

/** Inserts new members that hold the owner's key. */
function inserting(owner: Model, { association, target, hops }: Path, rows: Checked, pipeline: Pipeline): Part {
  const key = hops[0].to as Attribute
  const all = insertions(target, rows, [key, pipeline.kept(key)])
  return {
    steps: all.map(({ step }) => step),
    finish(results) {
      for (const [at, { finish }] of all.entries()) finish(results[at])
      const { inverse } = association
      if (inverse) for (const [member] of rows) markParentSaved(member, inverse, owner)
      inserted(
        target,
        rows.map(([member, changed]) => [member, changed.includes(key) ? changed : [...changed, key]]),
      )
      return rows.map(([member]) => member)
    },
  }
}

/** The parts' share of the owner's statement. Its row ends with the value of each lookup. */
function companionOf({ view }: Mapping, ownerKey: Attribute, parts: readonly Part[], pipeline: Pipeline): Companion {
  const inserts: SqlFragment<Compilable>[] = []
  const lookups: SqlFragment<Sql>[] = []
  for (const { insert, links } of parts) {
    if (insert) inserts.push(insert)
    if (links?.lookup) lookups.push(links.lookup)
  }
  const keeps = parts.some(({ steps }) => steps.length > 0)
  return {
    key: `${ownerKey.index} ${keeps} ${keyOfAll(inserts)}${keyOfAll(lookups)}`,
    around(own) {
      const key = sql.id(ownerKey.column)
      const values = [key.as(NEW_KEY), ...(keeps ? [pipeline.keep(key)] : [])] as never[]
      const all = inserts.reduce(
        (earlier, { build }, at) => earlier.with(`joinery_links_${at}`, () => build() as never) as never,
        view.db.kysely.with(NEW_ROW, () => own.returning(values)),
      )
      const row = all.selectFrom(NEW_ROW).selectAll()
      return row.select(lookups.map(({ build }) => build()) as never[])
    },
  }
}

export const waitsIn = (owner: Model, association: Association): boolean =>
  association.kind !== 'belongsTo' && !pendingOf(owner, association).isEmpty

const waitingAssociations = ({ model }: Mapping, owner: Model): Association[] =>
  model.allAssociations.filter((association) => waitsIn(owner, association))

/** Gives whether it has inserted the owner. */
export async function insertWithMembers(
  mapping: Mapping,
  owner: Model,
  changed: readonly Attribute[],
  unit: UnitOfWork | undefined,
): Promise<boolean> {
  const { model, view } = mapping
  const { pipeline } = dialectOf(view)
  const associations = waitingAssociations(mapping, owner)
  if (!pipeline || hasTriggerOrIsView(mapping, 'insert') || associations.length === 0) return false
  const found = withSchema(model, (current) =>
    associations.map((association): Waiting => {
      const pending = pendingOf(owner, association)
      return { path: current.path(association), pending, entries: withoutDestroyed(pending) }
    }),
  )
  const all = found instanceof Promise ? await found : found
  const { ownerKey } = all[0].path
  const isSuited = (each: Waiting, at: number): boolean =>
    each.path.owner === mapping &&
    each.path.ownerKey === ownerKey &&
    all.findIndex(({ path }) => path.hops[0].table.name === each.path.hops[0].table.name) === at &&
    suits(each, owner, unit)
  if (!all.every(isSuited)) return false

  const filled = all.filter(({ entries }) => entries.length > 0)
  for (const each of filled) {
    const { association, target } = each.path
    if (association.foreignKeyOnTarget)
      each.rows = await invalidatingOwner(owner, association, checkedAll(target, each.entries as Model[]))
  }
  let parts: Part[] = []
  const planned = withSchema(model, () =>
    insertion(mapping, owner, changed, (builder) => {
      parts = filled.map((each) =>
        each.rows ? inserting(owner, each.path, each.rows, pipeline) : linking(builder, each),
      )
      return companionOf(mapping, ownerKey, parts, pipeline)
    }),
  )
  const own = planned instanceof Promise ? await planned : planned
  // The program may have gone on changing the members in the meantime.
  const isCurrent = ({ path, pending }: Waiting): boolean => pendingOf(owner, path.association) === pending
  if (waitingAssociations(mapping, owner).length > all.length || !all.every(isCurrent)) return false

  const { engine } = view
  const { session } = engine
  const undo: (() => void)[] = []
  for (const { path } of all)
    setPending(owner, path.association, NONE_PENDING, session ?? { onRollback: (step) => void undo.push(step) })
  let results: Result[]
  try {
    results = await engine.batch([own.step].concat(...parts.map(({ steps }) => steps)))
  } catch (error) {
    for (const step of undo) step()
    throw parts.map(({ links }) => links?.refusal(error)).find(Boolean) ?? error
  }
  const ownResult = results.shift() as Result
  own.finish(ownResult)
  const lookups = ownResult.rows[0].slice(ownResult.rows[0].length - parts.filter(({ links }) => links?.lookup).length)
  parts.forEach(({ links, steps, finish }, at) => {
    const { path } = filled[at]
    const added = finish(results.splice(0, steps.length), links?.lookup && lookups.shift())
    setLoaded(owner, path.association, { path, records: [], complete: true, read: readNow(session) }, session)
    updateLoadedTargets(path, owner, { added, once: false, removed: NO_KEYS }, now())
  })
  return true
}
