import {
  type Awaitable,
  andThen,
  ConfigurationError,
  camelCase,
  InvalidArgument,
  RecordNotFound,
  RecordNotSaved,
  show,
} from '@joinery/database'
import { type Association, linkAssociation, resolves } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { modelsDeclaring } from '../declarations/loaded-models.ts'
import type { LinkPlugin, PluginFactory, RowPlugin } from '../declarations/plugin.ts'
import { modelOf, whileSameModels } from '../declarations/registry.ts'
import { inStoredSpelling, linkEditor, withPath } from '../links/collection-edits.ts'
import type { Links } from '../links/links.ts'
import { NO_KEYS, reorderLoadedTarget } from '../links/loaded-targets.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { keyOfMember } from '../reading/member-ids.ts'
import { readExists } from '../reading/values.ts'
import { isGiven } from '../records/attributes.ts'
import { assignedParent } from '../records/belongs-to.ts'
import { recordsInHand, storedIn } from '../records/loaded-members.ts'
import { isRecord, pendingOf, type RecordOrId } from '../records/pending-members.ts'
import { describe, identityOf, isNew, setValue } from '../records/state.ts'
import type { Lock } from '../sql/write-dialect.ts'
import type { Model } from '../types/forward.ts'
import { execute } from '../writing/execute.ts'
import { acquireLocks } from '../writing/locks.ts'
import type { Update, Written } from '../writing/write.ts'
import {
  type List,
  newPositions,
  nextPositions,
  positionAtEnd,
  positionsFrom,
  type Reordering,
} from './ordered-list-sql.ts'
import { lockParentsOf } from './parents/ahead.ts'

// `position` on a collection makes its links an ordered list, by an integer column of the row that links the two ends.
// A link that is made or saved with no position goes to the end, from whichever end it is made:
//
//     insert into tracks (album_id, song_id, position) values (1, 7, the album's highest position + 1)
//
// `move` and `replace` number the list anew. Edits of one list take turns, so they leave no tie. Bulk writes give no
// position. The statements are in `ordered-list-sql.ts`.

export const orderedList: PluginFactory = () => ({ forRows: placingRows, forLinks: placingLinks })

const declaring = (model: Definition, linkColumn: string | undefined): Association | undefined =>
  model.associationsOfAnyRecord.find((each) => each.linkOrder && resolves(each) && each.ownerLinkColumn === linkColumn)

/** The list that a path's links are in, whichever association over them declares it. */
function listOf({ association, owner, target, hops: [first, last] }: Path): List | undefined {
  const own = declaring(owner.model, association.ownerLinkColumn)
  const far = last && declaring(target.model, association.memberLinkColumn)
  const ordered = own ?? far
  if (!ordered) return undefined
  if (own && far)
    throw new ConfigurationError(
      `${own.label} and ${far.label} both declare a position for the same links. Keep it at one end.`,
    )
  const { kind, target: linkModel, typeColumn } = linkAssociation(ordered)
  const name = ordered.linkOrder as string
  const column = kind === 'hasAndBelongsToMany' ? name : linkModel.columnNamed(name)
  return {
    table: first.table,
    position: first.table.column(column, `${ordered.label} (position)`),
    column: own ? first.to : last.from,
    key: own ? first.key : last.key,
    types: own ? first.types.filter(({ column }) => column.info.name === typeColumn) : [],
    isOwn: own !== undefined,
  }
}

const unmapped = (model: Definition, column: string): ConfigurationError =>
  new ConfigurationError(
    `${model.name} is in an ordered list, and does not map its column "${column}". Add \`@column() ${camelCase(column)}\` to the class.`,
  )

function placingLinks(path: Path): LinkPlugin | undefined {
  const list = listOf(path)
  if (!list) return undefined
  const { kind, target } = linkAssociation(path.association)
  const { name } = list.position.info
  if (kind !== 'hasAndBelongsToMany' && !target.fieldOfColumn(name)) throw unmapped(target, name)
  return {
    lockedEnd: list.isOwn ? 'owner' : 'member',
    write(write, next) {
      if (write.add) write.values.set(list.position, positionAtEnd(list, write.ownerKey))
      return next(write)
    },
    async afterReplace(links, members) {
      if (!list.isOwn || members.length < 2) return
      const keys = path.hops.length === 1 ? links.keysOf(members) : links.foreignKeysOf(members)
      await renumber(links, list, { order: keys, links: links.linkedRows() }, members, [])
      const places = new Map(members.map((member, at) => [identityOf(path.target, member), at]))
      const placeOf = (member: Model): number => places.get(identityOf(path.target, member)) ?? members.length
      reorderLoadedTarget(path, links.owner, (records) => records.toSorted((a, b) => placeOf(a) - placeOf(b)))
    },
  }
}

function renumber(
  links: Links,
  list: List,
  change: Reordering,
  passed: readonly Model[],
  locks: readonly Lock[],
): Awaitable<Written> {
  const { path, owner } = links
  const { association } = path
  const ownerKey = path.foreignKeyValue(0, links.ownerKey)
  return execute({
    kind: 'renumber',
    path,
    column: list.position,
    locks,
    records:
      association.kind === 'hasAndBelongsToMany'
        ? []
        : recordsInHand(owner, linkAssociation(association), association.foreignKeyOnTarget ? passed : []),
    bind: (builder) => newPositions(builder, path, list, ownerKey, change),
  })
}

/** Gives a member another place in its owner's list, in one round trip. */
export function move(owner: Model, association: Association, given: RecordOrId, index: number): Awaitable<void> {
  return withPath(owner, association, async (path) => {
    const { label } = association
    const { target } = path
    const list = listOf(path)
    if (!list?.isOwn)
      throw new InvalidArgument(
        `${label} is not an ordered list, so it has no move. Declare it with position: 'column'.`,
      )
    const [key] = await inStoredSpelling(path, [keyOfMember(path, given)])
    if (!pendingOf(owner, association).isEmpty) {
      throw new RecordNotSaved(
        `${label} has members that wait for a save, so their places are not known. Save the ${path.owner.model.name} first.`,
      )
    }
    const notFound = (): RecordNotFound =>
      new RecordNotFound(
        `${isRecord(given) ? describe(given) : `${target.model.name} ${show(key)}`} is not in ${label}, so it cannot be moved. Add it first.`,
      )
    if (key === undefined || key === null || isNew(owner)) throw notFound()

    const links = linkEditor(path, owner)
    const moved = links.members([key])
    // A link may point at a row that is gone.
    const hidesSome =
      association.scope || path.hops.length > 1 || target.model.defaultScopes.length > 0 || target.table.info.hidesRows
    const change = { moved, shown: hidesSome ? links.members() : undefined, index }
    const { count } = await renumber(
      links,
      list,
      change,
      isRecord(given) ? [given] : [],
      links.locks({ replacing: true }),
    )
    if (count === 0 && !(await readExists(moved))) throw notFound()
    links.updateLoadedTargets({ added: [], once: false, removed: NO_KEYS, partial: true })
    reorderLoadedTarget(path, owner, (records) => {
      const at = records.findIndex((member) => identityOf(target, member) === key)
      return at < 0 ? records : records.toSpliced(at, 1).toSpliced(index, 0, records[at])
    })
  })
}

/** One way in which a model's rows are the links of lists. */
interface Listing {
  readonly ordered: Association
  readonly ownerKey: Attribute
  /** Where the owner is polymorphic. */
  readonly ownerType: Attribute | undefined
  readonly position: Attribute | undefined
  /** The records that have been given a position for the save that is under way, with the key of that list's owner. */
  readonly placed: WeakMap<Model, unknown>
}

/** Another model's association says so itself when a class is missing, and must not stop this model's saves. */
function leadsToLoadedClasses(association: Association): boolean {
  try {
    return resolves(association) && resolves(linkAssociation(association))
  } catch {
    return false
  }
}

const modelsWithLists = modelsDeclaring(({ options }) => options.position)

/** A row may know nothing of its owner's class, so every loaded model is asked whether it has a list of such rows. */
function listingsOf(mapping: Mapping): Listing[] {
  const { model } = mapping
  const owners = [
    ...model.belongsToAssociations.filter((each) => !each.typeColumn && resolves(each)).map(({ target }) => target),
    ...modelsWithLists(model),
  ]
  const listings = new Map<string, Listing>()
  for (const ordered of owners.flatMap((owner) => owner.allAssociations)) {
    if (!ordered.linkOrder || !leadsToLoadedClasses(ordered)) continue
    const { keyColumn, typeColumn, target } = linkAssociation(ordered)
    if (ordered.ownerLinkColumn !== JSON.stringify([model.table, keyColumn])) continue
    const [ownerKey, ownerType] = [keyColumn, typeColumn].map((name) => mapping.attributeOfColumn(name ?? ''))
    const position = mapping.attributeOfColumn(
      (target.table === model.table ? target : model).columnNamed(ordered.linkOrder),
    )
    const name = `${keyColumn} ${typeColumn && ordered.owner.baseName}`
    if (ownerKey && (ownerType || !typeColumn) && (position || target === model) && !listings.has(name))
      listings.set(name, { ordered, ownerKey, ownerType, position, placed: new WeakMap() })
  }
  return [...listings.values()]
}

const isOfType = ({ ordered, ownerType }: Listing, type: (attribute: Attribute) => unknown): boolean =>
  !ownerType || type(ownerType) === ordered.owner.baseName

/** Whether a save takes the record into a list, and it has no position for that list yet. */
function needsPosition(mapping: Mapping, listing: Listing, record: Model): boolean {
  const { ownerKey, ownerType, position, placed } = listing
  const isChanged = (each: Attribute | undefined): boolean =>
    !!each && (read(record, each) ?? null) !== (storedIn(record, each) ?? null)
  const hasNewOwner = (each: Association): boolean =>
    each.foreignKey?.index === ownerKey.index && assignedParent(record, each)?.isNew === true
  const isEntering =
    isChanged(ownerKey) || isChanged(ownerType) || mapping.model.belongsToAssociations.some(hasNewOwner)
  if (!isEntering || !isOfType(listing, (each) => read(record, each))) return false
  return placed.has(record)
    ? placed.get(record) !== read(record, ownerKey)
    : !(position && isGiven(mapping, record, position))
}

function placingRows(mapping: Mapping): RowPlugin {
  const current = whileSameModels(() => listingsOf(mapping))
  const needsPositions = (record: Model): boolean =>
    current().some((listing) => needsPosition(mapping, listing, record))
  return {
    needsTransaction: needsPositions,
    supplies: (attribute) => current().some(({ position }) => position === attribute),
    // Validations and hooks are to see the position, so a record gets it before they run.
    prepare: (records) =>
      current().length > 0 && records.some(needsPositions) ? placeRecords(mapping, current(), records) : undefined,
    write(write, next) {
      const listings = current()
      if (listings.length === 0 || write.kind === 'delete' || write.records.length === 0) return next(write)
      const placed = write.kind === 'update' && !write.isBulk ? placeInUpdate(write, listings) : undefined
      return andThen(placed, () => {
        for (const listing of listings) for (const record of write.records) listing.placed.delete(record)
        return next(write)
      })
    },
  }
}

async function placeRecords(mapping: Mapping, listings: readonly Listing[], records: readonly Model[]): Promise<void> {
  const { session } = mapping.view.engine
  for (const listing of listings) {
    const { ordered, ownerKey, position, placed } = listing
    const keyOf = (record: Model): unknown => ownerKey.codec.cast(read(record, ownerKey) ?? null)
    const entering = records.filter((record) => needsPosition(mapping, listing, record) && keyOf(record) !== null)
    if (entering.length === 0) continue
    const list = listOf(await pathOf(ordered)) as List
    if (!position) throw unmapped(mapping.model, list.position.info.name)
    const owners = [...new Set(entering.map(keyOf))]
    const left = entering.flatMap((record) => storedIn(record, ownerKey) ?? [])
    const { column, key } = list
    // An edit of a collection locks a counted parent before the list, and the other order could deadlock with it.
    await lockParentsOf(mapping, records)
    await acquireLocks(mapping, [
      { is: 'rows', strength: 'reference', column, key, values: owners },
      { is: 'links', column, key, values: [...owners, ...left] },
    ])
    const next = await nextPositions(mapping, list, owners)
    const isEntering = new Set(entering)
    for (const record of records) {
      const [owner, free] = [keyOf(record), next.get(keyOf(record))]
      if (free === undefined) continue
      if (isEntering.has(record)) {
        setValue(record, position, position.codec.cast(free), session)
        placed.set(record, read(record, ownerKey))
        session?.onRollback(() => placed.delete(record))
      }
      // A record of the same batch may have come with a position of its own.
      next.set(owner, Math.max(free, Number(read(record, position) ?? -1) + 1))
    }
  }
}

/** An update that takes rows into a list always writes their position, since what a record has may be out of date. */
async function placeInUpdate({ mapping, values, records }: Update, listings: readonly Listing[]): Promise<void> {
  const [record] = records
  for (const listing of listings) {
    const { ordered, ownerKey, ownerType, position, placed } = listing
    const written = (each: Attribute): unknown => (values.has(each) ? values.get(each) : storedIn(record, each))
    const isEntering = (values.has(ownerKey) || (ownerType && values.has(ownerType))) && written(ownerKey) !== null
    if (!position || values.has(position) || !isEntering || !isOfType(listing, written)) continue
    if (placed.has(record) || (modelOf(record) === mapping.model && isGiven(mapping, record, position))) {
      values.set(position, read(record, position))
      continue
    }
    // A collection is linking saved members in one statement, and has locked the list.
    const owner = written(ownerKey)
    const next = await nextPositions(mapping, listOf(await pathOf(ordered)) as List, [owner])
    values.set(position, positionsFrom(next.get(owner) as number))
  }
}
