import type { Result, Session, Step } from '@joinery/database'
import { sql } from 'kysely'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import { withSchema } from '../mapping/schema-view.ts'
import { allOf, columnIs, narrowed } from '../query/query.ts'
import { keyOfEntry, noSuchMembers } from '../reading/entries.ts'
import { hydrated, selectStep } from '../reading/statement.ts'
import { now } from '../records/clock.ts'
import { blaming } from '../records/errors.ts'
import { readNow, setLoaded } from '../records/loaded-members.ts'
import { assignedTarget, settle } from '../records/pointers.ts'
import { type Entry, isRecord, present, type Staged, setStaged, stagedOf, UNSTAGED } from '../records/staged-members.ts'
import { dialectOf, type Pipeline } from '../sql/dialect.ts'
import { eb, type Select, selecting } from '../sql/kysely.ts'
import { rowsOf } from '../sql/members.ts'
import { operandOf } from '../sql/operand.ts'
import { plannerFor } from '../sql/planner-for.ts'
import { fromWhere } from '../sql/row-set.ts'
import type { Model } from '../types/forward.ts'
import { type Checked, insertion, insertions } from '../writing/new-row.ts'
import { isIntercepted } from '../writing/own-row.ts'
import { checkedAll, goesWithOthers, inserted, needsSave } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { JoinStatements, NEW_OWNER } from './join-statements.ts'
import { listenersOf } from './listeners.ts'
import { listOf } from './positions.ts'
import { NO_KEYS, remember } from './remembered-edits.ts'

// A new record and its first members in one round trip, where no code of the program's could tell. The statements
// after the owner's get its key from the database. Anything else is stored step by step, by `afterWrite`.

/** What waits in one association. */
interface Waiting {
  readonly path: Path
  readonly staged: Staged
  readonly entries: readonly Entry[]
}

/** The statements for it, and how their results give the members. */
interface Part {
  readonly steps: readonly Step[]
  /** The ids that it looks up. */
  readonly ids?: readonly unknown[]
  finish(results: readonly Result[]): Model[]
}

function suits({ path, staged, entries }: Waiting, record: Model, unit: UnitOfWork): boolean {
  const { association, hops, target, owner } = path
  const [{ table, from, to }] = hops
  const isCarried = ['integer', 'uuid'].includes(from.info.kind) && from.info.kind === to.info.kind
  const isWatched = listOf(path) || listenersOf(path) || table.info.isView || table.info.intercepted.includes('insert')
  if (!staged.whileNew || association.legs || path.isLoose || isWatched || !isCarried || target.key.length > 1)
    return false
  // A link cannot be made to a key that is NULL.
  if (from.info.nullable) return false
  if (association.kind === 'hasAndBelongsToMany') {
    const { targetKey } = path
    const fits = (key: unknown): boolean =>
      ![targetKey, hops[1].from].some((each) => dialectOf(owner.view).isTooWide(each, key))
    const isReady = (entry: Entry): boolean =>
      isRecord(entry) ? !target.model.hasScope && !needsSave(target, entry) : fits(targetKey.codec.cast(entry))
    return hops[1].to === targetKey && targetKey.keeping === 'value' && entries.every(isReady)
  }
  const { inverse } = association
  const { associations, validations, columns, features } = target.model
  const key = (to as Attribute).index
  const seesKey =
    features.some((feature) => feature.fixedValues?.(target.model).has(target.model.fields[key])) ||
    [...associations.values()].some((each) => each !== inverse && each.foreignKey?.index === key) ||
    validations.some(({ property }) => !associations.has(property) && (columns.get(property)?.index ?? key) === key)
  const isPlain = (entry: Entry): boolean =>
    isRecord(entry) &&
    modelOf(entry) === target.model &&
    !unit.saving.has(entry) &&
    (!inverse || assignedTarget(entry, inverse) === record) &&
    goesWithOthers(target, entry, inverse)
  return association.isCollection && hops[0].types.length === 0 && !seesKey && entries.every(isPlain)
}

/** Links saved records and ids. It fails for an id that names no row, so that nothing is left to decide afterwards. */
function linking({ path, staged, entries }: Waiting, pipeline: Pipeline): Part {
  const { target, targetKey, association } = path
  const keyOf = (entry: Entry): unknown => keyOfEntry(path, entry)
  const known = new Map(
    entries
      .filter(isRecord)
      .reverse()
      .map((member) => [keyOf(member), member]),
  )
  const keys = staged.replacing ? [...new Set(entries.map(keyOf))] : entries.map(keyOf)
  const ids = keys.filter((key) => !known.has(key))
  const link = new JoinStatements(path, NEW_OWNER).insert(
    keys.map((key) => path.pointerTo(1, key)),
    false,
  )
  const finish = ([, found]: readonly Result[]): Model[] => {
    if (ids.length > 0) for (const member of hydrated(target, found.rows)) known.set(keyOf(member), member)
    const members = staged.replacing ? keys.map((key) => known.get(key)) : entries
    return members.filter((member) => member !== undefined) as Model[]
  }
  if (ids.length === 0) return { steps: [link], finish }

  const query = { ...narrowed(allOf(target.model), columnIs(targetKey, ids)), fresh: true }
  const [reader, checker] = [plannerFor(target.view), plannerFor(target.view)]
  const list = checker.bindList(targetKey, ids)
  const all = fromWhere(checker, rowsOf(checker, allOf(target.model)))
  const check = checker.step(path.plans, `check ${all.key}`, { kind: 'write' }, () => {
    const items = sql`${checker.dialect.numberedList(checker.slot(list), targetKey)}`.as('joinery_ids')
    const row = selecting(all.build(), [sql`1`]).where(
      operandOf(target, targetKey).build(),
      '=',
      sql.id('joinery_item'),
    )
    const missing = (target.view.db.kysely.selectFrom(items) as unknown as Select).where(eb.not(eb.exists(row)))
    return selecting(missing, [pipeline.refuse(association.index, sql.id('joinery_at'))])
  })
  return { steps: [check, selectStep(reader, query, rowsOf(reader, query), { anyOrder: true }), link], ids, finish }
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
      if (inverse) for (const [member] of rows) settle(member, inverse, owner)
      inserted(
        target,
        rows.map(([member, changed]) => [member, changed.includes(key) ? changed : [...changed, key]]),
      )
      return rows.map(([member]) => member)
    },
  }
}

/** Gives whether it has inserted the owner. */
export async function insertWithMembers(
  mapping: Mapping,
  owner: Model,
  changed: readonly Attribute[],
  unit: UnitOfWork,
  isLast: boolean,
): Promise<boolean> {
  const { model, view } = mapping
  const { pipeline } = dialectOf(view)
  const isWaiting = (each: Association): boolean => each.kind !== 'belongsTo' && !stagedOf(owner, each).isEmpty
  const associations = (): Association[] => [...model.associations.values()].filter(isWaiting)
  if (!pipeline || isIntercepted(mapping, 'insert') || associations().length === 0) return false
  const all = await withSchema(model, (current) =>
    associations().map((association): Waiting => {
      const staged = stagedOf(owner, association)
      return { path: current.path(association), staged, entries: present(staged) }
    }),
  )
  const [{ ownerKey }] = all.map(({ path }) => path)
  const tables = new Set(all.map(({ path }) => path.hops[0].table.name))
  const isSuited = (each: Waiting): boolean =>
    each.path.owner === mapping && each.path.ownerKey === ownerKey && suits(each, owner, unit)
  if (tables.size < all.length || !all.every(isSuited)) return false

  const parts: Part[] = []
  for (const waiting of all) {
    const { path, entries } = waiting
    if (entries.length === 0) parts.push({ steps: [], finish: () => [] })
    else if (!path.association.keepsKeyInMembers) parts.push(linking(waiting, pipeline))
    else {
      const rows = await blaming(owner, path.association, checkedAll(path.target, entries as Model[]))
      parts.push(inserting(owner, path, rows, pipeline))
    }
  }
  // The program may have gone on changing the members while they were validated.
  if (
    associations().length > all.length ||
    all.some(({ path, staged }) => stagedOf(owner, path.association) !== staged)
  )
    return false

  const session = view.engine.session as Session
  const own = insertion(mapping, owner, changed, ownerKey)
  const steps = [own.step, ...parts.flatMap((part) => part.steps)]
  for (const { path } of all) setStaged(owner, path.association, UNSTAGED, session)
  const results = await (async () => (isLast ? session.finishWith(steps) : session.batch(steps)))().catch((error) => {
    const refusal = pipeline.refused(error)
    const at = all.findIndex(({ path }) => path.association.index === refusal?.name)
    throw refusal && at >= 0
      ? noSuchMembers(
          all[at].path,
          refusal.places.map((place) => parts[at].ids?.[place]),
        )
      : error
  })
  own.finish(results.shift() as Result)
  for (const [at, { path }] of all.entries()) {
    const added = parts[at].finish(results.splice(0, parts[at].steps.length))
    if (added.length === 0) continue
    setLoaded(owner, path.association, { path, records: [], complete: true, read: readNow(session) }, session)
    remember(path, owner, { added, once: false, removed: NO_KEYS }, now())
  }
  return true
}
