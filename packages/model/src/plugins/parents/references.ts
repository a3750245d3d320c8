import { type Association, resolves } from '../../declarations/association.ts'
import type { Definition } from '../../declarations/definition.ts'
import { modelsDeclaring } from '../../declarations/loaded-models.ts'
import type { ScopeKind } from '../../declarations/plugin.ts'
import { whileSameModels } from '../../declarations/registry.ts'
import type { Attribute } from '../../mapping/attribute.ts'
import { keyIn } from '../../mapping/key-values.ts'
import type { Mapping } from '../../mapping/mapping.ts'
import type { Path } from '../../mapping/path.ts'
import { pathOf } from '../../mapping/schema-view.ts'
import type { Column } from '../../mapping/table.ts'
import type { Condition } from '../../query/query.ts'

/** Some values of a row, by the name of their column. */
export type RowImage = Readonly<Record<string, unknown>>

/** A foreign key whose parents are counted or touched. It belongs to a table, whichever model writes that. */
export interface Reference {
  /** A `belongsTo`, or a `hasAndBelongsToMany`, whose owners are the parents of its join rows. */
  readonly association: Association
  readonly table: string
  /** The parent's property that holds the count. A reference without one is a touch. */
  readonly counter: string | undefined
  /** The classes whose records count. Several may declare one counter, and a row then counts once. */
  readonly models: Definition[]
}

/** Rows that are named by a unique column. */
export interface KeyedRows {
  readonly mapping: Mapping
  readonly key: Attribute
  readonly keys: readonly unknown[]
}

export const isJoinTable = ({ association }: Reference): boolean => association.kind === 'hasAndBelongsToMany'

const isTracked = ({ options }: Pick<Association, 'options'>): boolean =>
  options.counterCache !== undefined || options.touch === true
const trackingModels = modelsDeclaring(isTracked)

const known = new WeakMap<Definition, () => readonly Reference[]>()

/** The references of every loaded model in this one's database, since the end that is written may not declare them. */
export function allReferences(model: Definition): readonly Reference[] {
  const current = known.get(model) ?? whileSameModels(() => findReferences(model))
  known.set(model, current)
  return current()
}

function findReferences(model: Definition): Reference[] {
  const others = trackingModels(model)
  const byName = new Map<string, Reference>()
  for (const association of new Set([model, ...others].flatMap((each) => each.allAssociations.filter(isTracked)))) {
    const { kind, owner, keyColumn, typeColumn, options } = association
    if (kind !== 'belongsTo' && !resolves(association)) continue
    const [table, counted] = kind === 'belongsTo' ? [owner.table, owner] : [association.joinTable, association.target]
    const parent = parentOf(association)?.table
    for (const counter of [
      ...(options.counterCache ? [options.counterCache] : []),
      ...(options.touch ? [undefined] : []),
    ]) {
      const name = JSON.stringify([table, keyColumn, typeColumn, parent, counter])
      if (!byName.get(name)?.models.push(counted)) byName.set(name, { association, table, counter, models: [counted] })
    }
  }
  return [...byName.values()]
}

export const referencesFrom = (model: Definition, table = model.table): Reference[] =>
  allReferences(model).filter((reference) => reference.table === table)

/** The parent's model, unless that is polymorphic or not loaded. */
export function parentOf(association: Association): Definition | undefined {
  if (association.kind !== 'belongsTo') return association.owner
  return !association.typeColumn && resolves(association) ? association.target : undefined
}

/** The columns of the reference's table that name a parent. */
export const foreignKeyColumns = ({ association: { keyColumn, typeColumn } }: Reference): string[] =>
  typeColumn ? [keyColumn, typeColumn] : [keyColumn]

/**
 * What makes a row one of the model's, for this reference. A tenant's scope has no say, and a soft-deleted row still
 * touches its parent. Each condition gives one column a value or a list.
 */
export function conditionsOn({ counter }: Reference, model: Definition): (Condition & { is: 'column' })[] {
  const ignored: ScopeKind[] = counter ? ['access'] : ['access', 'visibility']
  return model.defaultScopes
    .flatMap((scope) => (ignored.includes(scope.kind) ? [] : scope.conditions()))
    .filter((condition) => condition.is === 'column')
}

/** The columns that decide whether a row counts. For a join table, they are the member's. */
export const decidingColumns = (reference: Reference): string[] =>
  reference.models.flatMap((model) => conditionsOn(reference, model).map(({ field }) => field.column))

export function countingTest(reference: Reference): (row: RowImage) => boolean {
  const alternatives = reference.models.map((model) => conditionsOn(reference, model))
  return (row) =>
    alternatives.some((all) => all.every(({ field, test }) => [test].flat().includes(row[field.column] ?? null)))
}

/** Rows of one model, each with the row that points at it. */
export interface Pointed<R> extends KeyedRows {
  readonly rows: readonly R[]
}

/** The rows that a foreign key leads to. One that is NULL, or that no key can equal, leads to none. */
export function pointedAt<R extends RowImage>(
  mapping: Mapping,
  key: Column,
  foreignKey: Column,
  rows: readonly R[],
): Pointed<R> {
  const all = rows.map((row) => keyIn(key, foreignKey, key, row[foreignKey.info.name] ?? null))
  return {
    mapping,
    key: key as Attribute,
    keys: all.filter((each) => each !== null),
    rows: rows.filter((_, at) => all[at] !== null),
  }
}

export const ownersOf = <R extends RowImage>({ owner, hops: [{ key, to }] }: Path, rows: readonly R[]): Pointed<R> =>
  pointedAt(owner, key, to, rows)

export const linkedMembersOf = <R extends RowImage>({ target, hops }: Path, rows: readonly R[]): Pointed<R> =>
  pointedAt(target, hops[1].key, hops[1].from, rows)

/** The parents of some rows, in one group for each model. */
export async function parentsOf<R extends RowImage>(reference: Reference, rows: readonly R[]): Promise<Pointed<R>[]> {
  const { association } = reference
  const { keyColumn, typeColumn } = association
  if (isJoinTable(reference)) return [ownersOf(await pathOf(association), rows)]
  const byType = new Map<unknown, R[]>()
  for (const row of rows) {
    const type = typeColumn && row[typeColumn]
    if ((row[keyColumn] ?? null) === null || (typeColumn && !type)) continue
    if (!byType.get(type)?.push(row)) byType.set(type, [row])
  }
  const parents: Pointed<R>[] = []
  for (const [type, children] of byType) {
    const { target, hops } = await pathOf(association, type ? association.targetNamed(`${type}`) : undefined)
    parents.push(pointedAt(target, hops[0].key, hops[0].from, children))
  }
  return parents
}

/** A set of rows of any tables. */
export class RowKeys {
  readonly #groups = new Map<string, { mapping: Mapping; key: Attribute; keys: Map<string, unknown> }>()

  get groups(): KeyedRows[] {
    return [...this.#groups.values()].map(({ mapping, key, keys }) => ({ mapping, key, keys: [...keys.values()] }))
  }

  /** Gives those of the rows that are new to the set. */
  add(rows: KeyedRows): KeyedRows {
    const { mapping, key } = rows
    const group = this.#groups.get(groupOf(rows)) ?? { mapping, key, keys: new Map() }
    const keys = rows.keys.filter((each) => !group.keys.has(`${each}`) && group.keys.set(`${each}`, each))
    if (keys.length > 0) this.#groups.set(groupOf(rows), group)
    return { mapping, key, keys }
  }

  addAll(other: RowKeys): this {
    for (const rows of other.groups) this.add(rows)
    return this
  }

  has(rows: KeyedRows): boolean {
    const held = this.#groups.get(groupOf(rows))?.keys
    return rows.keys.every((each) => held?.has(`${each}`))
  }
}

const groupOf = ({ mapping, key }: KeyedRows): string => JSON.stringify([mapping.table.info.id, key.column])
