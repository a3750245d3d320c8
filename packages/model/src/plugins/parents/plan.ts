import { InvalidArgument } from '@joinery/database'
import { modelOf } from '../../declarations/registry.ts'
import { type Attribute, read } from '../../mapping/attribute.ts'
import type { Mapping } from '../../mapping/mapping.ts'
import { pathOf } from '../../mapping/schema-view.ts'
import type { Column } from '../../mapping/table.ts'
import { isNew, mappingOfRecord, storedKey } from '../../records/state.ts'
import type { Model } from '../../types/forward.ts'
import { touchedBy } from '../touch.ts'
import {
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
} from './references.ts'
import { readImages, rowsLike } from './row-images.ts'
import { columnNamed, readSought } from './statements.ts'

// Which rows a write must lock, for the counters and touches that depend on it.

/** The references that a write of a model's rows concerns. */
export interface Concerned {
  /** Those that the rows hold. */
  readonly own: readonly Reference[]
  /** The counters of join tables whose members the rows are. */
  readonly asMember: readonly Reference[]
}

/** The columns of the reference's table that its parents depend on. */
export const columnsOf = (reference: Reference): string[] => [
  ...foreignKeyColumns(reference),
  ...(isJoinTable(reference) ? [reference.association.memberColumn] : decidingColumns(reference)),
]

export async function columnsFor(mapping: Mapping, { own, asMember }: Concerned): Promise<Column[]> {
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
export async function planParents(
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
export interface Linked {
  readonly reference: Reference
  readonly memberKey: string
  readonly owners: Pointed<RowImage>
  readonly members: ReadonlyMap<RowImage, RowImage>
}

export async function planRows(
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

export function rowsByKey(mapping: Mapping, rows: readonly RowImage[]): KeyedRows | undefined {
  const [key, second] = mapping.key
  if (second || key.snapshotFormat !== 'value') return undefined
  return { mapping, key, keys: rows.flatMap((row) => row[key.column] ?? []) }
}

/** The rows of some records as they are stored, and as a save with these other `values` would leave them. */
export async function imagesOfRecords(
  mapping: Mapping,
  columns: readonly Column[],
  records: readonly Model[],
  { lock, values = {} }: { lock: boolean; values?: RowImage },
): Promise<RowImage[]> {
  const planned = records.map((record) => {
    const given = columns.map((column) => {
      const field = modelOf(record).fieldOfColumn(column.info.name)
      return [column.info.name, castOrNull(column, field && read(record, field))]
    })
    return { ...Object.fromEntries(given), ...values }
  })
  const keys = records
    .filter((record) => !isNew(record))
    .map((record) => storedKey(mappingOfRecord(record), record))
    .map((key) => Object.fromEntries(mapping.key.map(({ column }, at) => [column, key[at]])))
  if (keys.length === 0) return planned
  return planned.concat(await readImages(mapping, rowsLike(mapping, keys), columns, { lock }))
}

/** The record's own save reports a value that cannot be cast. */
export function castOrNull({ codec }: Column, value: unknown): unknown {
  try {
    return codec.cast(value ?? null)
  } catch (error) {
    if (error instanceof InvalidArgument) return null
    throw error
  }
}
