import { InvalidArgument } from '@joinery/database'
import type { LinkPlugin, Next, PluginFactory, RowPlugin } from '../declarations/plugin.ts'
import type { Links } from '../links/links.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import { keyIn } from '../mapping/key-values.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import { mappingOf, pathOf } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import { columnIs, type Query } from '../query/query.ts'
import { readValues } from '../reading/values.ts'
import { recordsInHand } from '../records/loaded-members.ts'
import { isNew } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { namedMembers } from '../writing/compile-join-rows.ts'
import { needsLocks } from '../writing/locks.ts'
import { ownRow } from '../writing/own-row.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import type { JoinRowsWrite, RowWrite, Written } from '../writing/write.ts'
import { CountChanges, counterOf } from './counter-cache.ts'
import { RecordsInHand } from './parents/in-hand.ts'
import { currentCall, lockAhead, openCalls, ParentLocks } from './parents/locks.ts'
import {
  allReferences,
  countingTest,
  decidingColumns,
  foreignKeyColumns,
  isJoinTable,
  type KeyedRows,
  linkedMembersOf,
  ownersOf,
  type Pointed,
  parentsOf,
  pointedAt,
  type Reference,
  type RowImage,
  RowKeys,
  referencesFrom,
  whileSameModels,
} from './parents/references.ts'
import { observe, readImages, rowsWhere } from './parents/row-images.ts'
import { columnNamed, readSought, updateParents } from './parents/statements.ts'
import { updatedColumnOf } from './timestamps.ts'
import { checkTouch, touchedBy, touchUpdates } from './touch.ts'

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

/** The references that a write of a model's rows concerns. */
interface Concerned {
  /** Those that the rows hold. */
  readonly own: readonly Reference[]
  /** The counters of join tables whose members the rows are. */
  readonly asMember: readonly Reference[]
}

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

/** The columns of the reference's table that its parents depend on. */
const columnsOf = (reference: Reference): string[] => [
  ...foreignKeyColumns(reference),
  ...(isJoinTable(reference) ? [reference.association.memberColumn] : decidingColumns(reference)),
]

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

async function columnsFor(mapping: Mapping, { own, asMember }: Concerned): Promise<Column[]> {
  const names = own.flatMap(columnsOf)
  for (const reference of asMember)
    names.push((await pathOf(reference.association)).hops[1].key.info.name, ...decidingColumns(reference))
  return [...new Set(names)].map((name) => columnNamed(mapping, name))
}

interface Plan {
  /** All the rows to lock. */
  readonly parents: RowKeys
  readonly touched: RowKeys
}

/** The parents of some rows of the references' table. Both ends of a join row are locked, since both decide if it counts. */
async function planParents(
  references: readonly Reference[],
  rows: readonly RowImage[],
  { lock }: { lock: boolean },
): Promise<Plan> {
  const touched = await touchedBy(references, rows, { areLocked: lock })
  const parents = new RowKeys().addAll(touched)
  for (const reference of references) {
    for (const each of await parentsOf(reference, rows)) parents.add(each)
    if (isJoinTable(reference)) parents.add(linkedMembersOf(await pathOf(reference.association), rows))
  }
  return { parents, touched }
}

/** The owners that count some members, once for each link. `members` has the member of each. */
interface Linked {
  readonly reference: Reference
  readonly memberKey: string
  readonly owners: Pointed<RowImage>
  readonly members: ReadonlyMap<RowImage, RowImage>
}

async function planRows(
  mapping: Mapping,
  { own, asMember }: Concerned,
  before: readonly RowImage[],
  after: readonly RowImage[],
  options: { lock: boolean },
): Promise<Plan & { before: readonly RowImage[]; linked: Linked[] }> {
  const { parents, touched } = await planParents(own, [...before, ...after], options)
  const linked: Linked[] = []
  for (const reference of asMember) {
    const path = await pathOf(reference.association)
    const [{ table, to }, { from, key }] = path.hops
    const { keys, rows } = pointedAt(path.target, key, key, before)
    const sought = { table, column: from, key, values: keys }
    const links = await readSought(path.owner, sought, [to], { areLocked: options.lock })
    const members = new Map(links.map(([place, link]) => [link, rows[place]]))
    const owners = ownersOf(path, [...members.keys()])
    linked.push({ reference, memberKey: key.info.name, owners, members })
    parents.add(owners)
    parents.add({ mapping: path.target, key: key as Attribute, keys })
  }
  // Where rows are each other's parents, a write's own rows must take their places in the order.
  const ownRows = rowsByKey(mapping, before)
  if (ownRows && parents.groups.some((rows) => rows.mapping.model.table === mapping.model.table)) parents.add(ownRows)
  return { parents, touched, before, linked }
}

function rowsByKey(mapping: Mapping, rows: readonly RowImage[]): KeyedRows | undefined {
  const [key, second] = mapping.key
  if (second || key.snapshotFormat !== 'value') return undefined
  return { mapping, key, keys: rows.flatMap((row) => row[key.column] ?? []) }
}

async function writeRows(write: RowWrite, concerned: Concerned, next: Next<RowWrite>): Promise<Written> {
  const { mapping } = write
  const locks = new ParentLocks(mapping)
  const columns = await columnsFor(mapping, concerned)
  const observed = observe(write, { columns, references: concerned.own, locks, next })
  return locks.run(async () => {
    const plan = await locks.takeFor(async (options) => {
      const rows = await observed.before(options)
      return planRows(mapping, concerned, rows, observed.expected(rows), options)
    })
    const { before, linked } = plan
    const { written, after, isAsExpected } = await observed.run(before)
    const final = isAsExpected ? plan : await planParents(concerned.own, [...before, ...after], { lock: true })
    // A record's insert may share its round trip with other writes, and so cannot be run again by itself.
    if (write.kind !== 'insert') await locks.require(final.parents)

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
      inHand(mapping, [...write.records, ...(owner ? [owner] : [])]),
    )
    return written
  })
}

function hasOwnTime(write: RowWrite): boolean {
  if (write.kind !== 'update') return write.kind === 'insert'
  const name = updatedColumnOf(write.mapping)?.info.name
  return [...write.values.keys()].some(({ info }) => info.name === name)
}

const inHand = ({ view }: Mapping, records: readonly Model[]): RecordsInHand[] => [
  new RecordsInHand().add(records),
  ...openCalls(view.engine).map((call) => call.inHand),
]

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

function forLinks(path: Path): LinkPlugin | undefined {
  const { association, owner, target, hops } = path
  if (association.options.touch) checkTouch(association, target)
  const references = association.kind === 'belongsTo' ? [] : referencesFrom(owner.model, hops[0].table.name)
  if (references.length === 0) return undefined
  return {
    write: (write, next) => writeJoinRows(write, references, next),
    async beforeEdit(links, { linking, leaving }) {
      const loaded = path.hops.length > 1 ? recordsInHand(links.owner, association, links.passed) : []
      currentCall(owner.view.engine).inHand.add([links.owner, ...linking, ...loaded])
      await lockAhead(owner, async (options) => {
        const unlinking = leaving?.length === 0 ? undefined : links.members(leaving)
        const rows = await (hops.length > 1 ? linksOfEdit : membersOfEdit)(links, references, linking, unlinking)
        const plan = await planParents(references, rows, options)
        // An edit of several links locks its owner in any case.
        if (linking.length + (leaving?.length ?? Infinity) > 1) plan.parents.add(ownersOf(path, [linkOfOwner(links)]))
        return plan
      })
    },
  }
}

/** The columns that make a link this owner's. */
function linkOfOwner({ path, ownerKey }: Links): RowImage {
  const [{ to, key, types }] = path.hops
  const typeNames = types.map(({ column, value }) => [column.info.name, value])
  return { [to.info.name]: keyIn(to, key, key, ownerKey), ...Object.fromEntries(typeNames) }
}

/** The join rows or link records that an edit may write. */
async function linksOfEdit(
  links: Links,
  _references: readonly Reference[],
  linking: readonly Model[],
  unlinking: Query | undefined,
): Promise<RowImage[]> {
  const { from, key } = links.path.hops[1]
  const stored = unlinking ? await readValues(unlinking, [key as Attribute]) : []
  const keys = [...links.foreignKeysOf(linking), ...stored.map((each) => keyIn(from, key, key, each))]
  const own = linkOfOwner(links)
  return [own, ...keys.map((each) => ({ ...own, [from.info.name]: each }))]
}

/** The members that an edit may write, where they hold the owner's key: as they are, and as they will be. */
async function membersOfEdit(
  links: Links,
  references: readonly Reference[],
  linking: readonly Model[],
  unlinking: Query | undefined,
): Promise<RowImage[]> {
  const { path } = links
  const mapping = await mappingOf(path.target.model)
  const columns = await columnsFor(mapping, { own: references, asMember: [] })
  const own = linkOfOwner(links)
  const attributes = columns.flatMap(({ info }) => mapping.attributeOfColumn(info.name) ?? [])
  const planned = linking.map((member) => ({
    ...Object.fromEntries(attributes.map((each) => [each.column, castOrNull(each, read(member, each))])),
    ...own,
  }))
  const keys = links.keysOf(linking.filter((member) => !isNew(member)))
  const queries = [
    ...(unlinking ? [unlinking] : []),
    ...(keys.length > 0 ? [rowsWhere(mapping, columnIs(path.targetKey, keys))] : []),
  ]
  let rows: RowImage[] = [own, ...planned]
  for (const query of queries) rows = rows.concat(await readImages(mapping, query, columns, { lock: false }))
  return rows
}

/** The member's own save reports a value that cannot be cast. */
function castOrNull({ codec }: Attribute, value: unknown): unknown {
  try {
    return codec.cast(value ?? null)
  } catch (error) {
    if (error instanceof InvalidArgument) return null
    throw error
  }
}

function writeJoinRows(
  write: JoinRowsWrite,
  references: readonly Reference[],
  next: Next<JoinRowsWrite>,
): Promise<Written> {
  const { path, ownerKey } = write
  const [{ table, to, key }, { from }] = path.hops
  const linkTo = (member: unknown): RowImage => ({ [to.info.name]: ownerKey, [from.info.name]: member })
  const owner = ownersOf(path, [linkTo(null)])
  const named = namedMembers(write)
  const locks = new ParentLocks(path.owner)
  return locks.run(async () => {
    await locks.takeFor(async (options) => {
      const sought = { table, column: to, key, values: named || !needsLocks(path.owner) ? [] : owner.keys }
      const stored = await readSought(path.owner, sought, [from], { areLocked: options.lock })
      const members = named ?? [...stored.map(([, link]) => link[from.info.name]), ...(write.add?.keys ?? [])]
      return planParents(references, [linkTo(null), ...members.map(linkTo)], options)
    })
    const written = await next({ ...write, reportsLinks: true })
    const amounts = new Map([...(written.links ?? [])].map(([member, amount]) => [linkTo(member), amount]))
    const counts = new CountChanges()
    for (const reference of references) if (reference.counter) await counts.addRows(reference, amounts)
    const touches = touchUpdates(await touchedBy(references, [...amounts.keys()], { areLocked: true }), undefined)
    await updateParents([...(await counts.updates()), ...touches], inHand(path.owner, write.records))
    return written
  })
}
