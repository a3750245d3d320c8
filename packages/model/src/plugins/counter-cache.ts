import { ConfigurationError, didYouMean } from '@joinery/database'
import { sql } from 'kysely'
import { type Association, resolves } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import type { PluginFactory, RowPlugin } from '../declarations/plugin.ts'
import { whileSameModels } from '../declarations/registry.ts'
import type { Attribute } from '../mapping/attribute.ts'
import { hasInexactEquality } from '../mapping/hops.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { CustomCodec } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import { storedIn } from '../records/loaded-members.ts'
import { mappingOfRecord, setValue } from '../records/state.ts'
import type { RowWrite } from '../writing/write.ts'
import {
  allReferences,
  countingTest,
  decidingColumns,
  isJoinTable,
  type KeyedRows,
  linkedMembersOf,
  parentOf,
  parentsOf,
  type Reference,
  type RowImage,
} from './parents/references.ts'
import { byKeys, columnNamed, type ParentUpdate, readSought } from './parents/statements.ts'

// `counterCache` keeps a column of the parent at the number of its rows or links. Each write adds what it has really
// changed, so no write counts a parent's rows:
//
//     update posts set comments_count = coalesce(comments_count, 0) + $1 where id = $2
//
// `parent-rows.ts` finds the rows of the write, and takes the locks. The plugin here is the parent's: it keeps the values
// that a program gives out of the column.

export const counterCache: PluginFactory = (model) => ({
  forRows(mapping) {
    const counters = whileSameModels(() => counterColumnsOf(mapping))
    const write: RowPlugin['write'] = (change, next) => next(withoutCounts(change, counters()))
    return {
      supplies: ({ column }) => counters().some((counter) => counter.column === column),
      get write() {
        return counters().length > 0 ? write : undefined
      },
    }
  },
  forLinks({ association, owner, target }) {
    if (association.options.counterCache) counterOf(association, association.kind === 'belongsTo' ? target : owner)
    // A polymorphic counter's parents are known only by their own associations.
    for (const reference of countersOn(model))
      if (isOver(association, reference)) counterOf(reference.association, owner)
    return undefined
  },
})

/** Whether the links of a parent's association are the rows of the reference. */
export const isOver = (association: Association, { table, association: declared }: Reference): boolean =>
  (association.foreignKeyOnTarget || association.kind === 'hasAndBelongsToMany') &&
  association.keyColumn === declared.keyColumn &&
  association.typeColumn === declared.typeColumn &&
  resolves(association) &&
  (association.foreignKeyOnTarget ? association.target.table : association.joinTable) === table

/** The counters whose parents are rows of the model. */
export const countersOn = (model: Definition): Reference[] =>
  allReferences(model).filter((reference) => {
    const { counter, association } = reference
    if (!counter) return false
    return association.typeColumn
      ? model.allAssociations.some((each) => isOver(each, reference))
      : parentOf(association)?.table === model.table
  })

function canCount({ key }: Mapping, attribute: Attribute): boolean {
  const { info, codec } = attribute
  return (
    info.kind === 'integer' &&
    !info.array &&
    !info.generated &&
    !key.includes(attribute) &&
    !(codec instanceof CustomCodec)
  )
}

export function counterOf({ label, options }: Association, mapping: Mapping): Attribute {
  const { model, attributes, table } = mapping
  const name = options.counterCache as string
  const field = model.columns.get(name)
  if (!field) {
    throw new ConfigurationError(
      `The counterCache of ${label} is "${name}", which is not a column of ${model.name}. Add \`@column() ${name}\` to the class, and an integer column to "${table.name}".${didYouMean(name, model.columns.keys())}`,
    )
  }
  const counter = attributes[field.index]
  if (canCount(mapping, counter)) return counter
  if (counter.codec instanceof CustomCodec) {
    throw new ConfigurationError(
      `The counterCache of ${label} is ${model.name}.${name}, which is ${counter.codec.description}, so SQL cannot add to it. Declare it with a plain @column().`,
    )
  }
  throw new ConfigurationError(
    `The counterCache of ${label} needs an integer column that it can write, and "${table.name}"."${counter.column}", of type ${counter.info.sqlType}, is not one. Change the column, or name another.`,
  )
}

function counterColumnsOf(mapping: Mapping): Attribute[] {
  return countersOn(mapping.model).flatMap(({ association, counter }) => {
    const field = (parentOf(association) ?? mapping.model).columns.get(counter as string)
    const attribute = field && mapping.attributeOfColumn(field.column)
    // A column that cannot be a counter is refused where it would be counted, and must not stop the parent's own writes.
    return attribute && canCount(mapping, attribute) ? attribute : []
  })
}

/** A new row starts at 0, and a save or an upsert leaves the count as it is. Only `updateAll` writes what it is told to. */
function withoutCounts(write: RowWrite, counters: readonly Attribute[]): RowWrite {
  for (const counter of counters) {
    if (write.kind === 'insert') {
      for (const row of write.rows) row[counter.index] = undefined
      write.defaults.set(counter, counter.codec.cast(0))
      write.upsert?.keep.push(counter)
    } else if (write.kind === 'update' && !write.isBulk && write.values.delete(counter)) {
      for (const record of write.records) {
        const own = mappingOfRecord(record).attributeOfColumn(counter.column) as Attribute
        setValue(record, own, storedIn(record, own), write.mapping.view.engine.session)
      }
    }
  }
  return write
}

/** What one write adds to the counters of its parents. */
export class CountChanges {
  readonly #counters = new Map<
    string,
    { rows: KeyedRows; column: Attribute; amounts: Map<string, [unknown, number]> }
  >()

  /** Adds `amounts` to the counts of the parents, one for each key. */
  add(column: Attribute, parents: KeyedRows, amounts: readonly number[]): void {
    const name = JSON.stringify([parents.mapping.table.info.id, parents.key.column, column.column])
    const counter = this.#counters.get(name) ?? { rows: parents, column, amounts: new Map() }
    this.#counters.set(name, counter)
    for (const [at, key] of parents.keys.entries())
      counter.amounts.set(`${key}`, [key, (counter.amounts.get(`${key}`)?.[1] ?? 0) + amounts[at]])
  }

  /** Takes rows of the reference's table, with how many times each has come, or below zero gone. */
  async addRows(reference: Reference, amounts: ReadonlyMap<RowImage, number>): Promise<void> {
    const all = [...amounts.keys()]
    const rows = isJoinTable(reference) ? await withCountedMembers(reference, all) : all.filter(countingTest(reference))
    for (const parents of await parentsOf(reference, rows)) {
      const column = counterOf(reference.association, parents.mapping)
      this.add(
        column,
        parents,
        parents.rows.map((row) => amounts.get(row) as number),
      )
    }
  }

  async updates(): Promise<ParentUpdate[]> {
    const updates: ParentUpdate[] = []
    for (const { rows, column, amounts } of this.#counters.values()) {
      const { mapping, key } = rows
      const changed = await oneForEachRow(
        rows,
        [...amounts.values()].filter(([, amount]) => amount !== 0),
      )
      if (changed.length === 0) continue
      changed.sort(([, a], [, b]) => a - b)
      const value = adding(
        mapping,
        column,
        changed.map(([, amount]) => amount),
      )
      updates.push({ mapping, key, keys: changed.map(([each]) => each), column, value })
    }
    return updates
  }
}

/** The join rows whose member is there, and is not soft-deleted. */
async function withCountedMembers(reference: Reference, links: readonly RowImage[]): Promise<RowImage[]> {
  const members = linkedMembersOf(await pathOf(reference.association), links)
  const columns = decidingColumns(reference).map((name) => columnNamed(members.mapping, name))
  const counts = countingTest(reference)
  const found = await readSought(members.mapping, byKeys(members), columns, { areLocked: true })
  return found.filter(([, member]) => counts(member)).map(([place]) => members.rows[place])
}

/** An UPDATE changes a row once, so the amounts of keys that only the database knows to be equal are added up first. */
async function oneForEachRow({ mapping, key }: KeyedRows, amounts: [unknown, number][]): Promise<[unknown, number][]> {
  if (amounts.length < 2 || !hasInexactEquality(key)) return amounts
  const sought = byKeys({ mapping, key, keys: amounts.map(([each]) => each) })
  const totals = new Map<unknown, number>()
  for (const [place, { [key.column]: stored }] of await readSought(mapping, sought, [key], { areLocked: true }))
    totals.set(stored, (totals.get(stored) ?? 0) + amounts[place][1])
  return [...totals]
}

/** `amounts` are sorted, so the statement needs one branch for each distinct amount, however many parents have it. */
const adding =
  ({ table }: Mapping, column: Attribute, amounts: readonly number[]): ParentUpdate['value'] =>
  (builder) => {
    const sum = (amount: Sql): Sql =>
      builder.dialect.writes.add(sql`coalesce(${sql.id(table.alias, column.column)}, 0)`, amount, column)
    if (amounts[0] === amounts.at(-1)) {
      const position = builder.bind(amounts[0])
      return { key: 'add', build: () => sum(builder.slot(position)) }
    }
    const ends = [...amounts.keys()].filter((at) => amounts[at] !== amounts[at + 1])
    // Only a move of one row comes often enough to be worth keeping.
    builder.cacheable = amounts.length === 2 && amounts.every((amount) => Math.abs(amount) === 1)
    return {
      key: 'move',
      build(place) {
        const branches = ends.map((end) => sql`when ${place()} <= ${sql.lit(end)} then ${sql.lit(amounts[end])}`)
        return sum(sql`(case ${sql.join(branches, sql` `)} end)`)
      },
    }
  }
