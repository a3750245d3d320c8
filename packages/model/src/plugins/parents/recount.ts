import { type BoundStatement, InvalidArgument } from '@joinery/database'
import { sql } from 'kysely'
import { linkAssociation } from '../../declarations/association.ts'
import type { Attribute } from '../../mapping/attribute.ts'
import type { Mapping } from '../../mapping/mapping.ts'
import type { Path } from '../../mapping/path.ts'
import { mappingOf, pathOf } from '../../mapping/schema-view.ts'
import { columnIs, type Query } from '../../query/query.ts'
import { builderFor } from '../../sql/builder-for.ts'
import { sameKey } from '../../sql/keys.ts'
import { combine, type Select, selecting, source } from '../../sql/kysely.ts'
import { buildAll } from '../../sql/operand.ts'
import { acquireLocks } from '../../writing/locks.ts'
import { ownTransaction } from '../../writing/own-transaction.ts'
import { CountChanges, counterOf, countersOn, isOver } from '../counter-cache.ts'
import { rowLock } from './locks.ts'
import { conditionsOn, isJoinTable, pointedAt, type Reference } from './references.ts'
import { readImages } from './row-images.ts'
import { byKeys, operandIn, readSought, soughtRows, updateParents } from './statements.ts'

/** Sets the counters of an association from its rows, in the parents that a query reads. Gives how many were wrong. */
export async function recount(query: Query, name: unknown): Promise<number> {
  const { model } = query
  const association = model.association(name, 'recount')
  const all = countersOn(model)
  const over = all.filter((reference) => isOver(linkAssociation(association), reference))
  if (over.length === 0) {
    throw new InvalidArgument(
      `${association.label} has no counter to recount. Declare counterCache on it if it is a hasAndBelongsToMany, or else on the belongsTo that points back, and import that model.`,
    )
  }
  const mapping = await mappingOf(model)
  // One foreign key may have several counters, as of a class and its subclass. This model need not declare them all.
  const declared = over.filter(({ counter }) => model.columns.has(counter as string))
  const counters = new Set((declared.length > 0 ? declared : over).map((each) => counterOf(each.association, mapping)))
  // Several associations may add to one column.
  const sources: { counter: Attribute; reference: Reference; path: Path; key: Attribute }[] = []
  for (const counter of counters) {
    for (const reference of all.filter((each) => each.counter === counter.name)) {
      const path = await pathOf(reference.association, reference.association.typeColumn ? model : undefined)
      const key = mapping.attributeOfColumn(path.hops[0].key.info.name) as Attribute
      sources.push({ counter, reference, path, key })
    }
  }
  const keys = sources.map(({ key }) => key)

  return ownTransaction(model.engine, async () => {
    const parents = pointedAt(mapping, keys[0], keys[0], await readImages(mapping, query, keys, { lock: false }))
    if (parents.keys.length === 0) return 0
    // Every write that changes a count holds this lock, so none is half done while the rows are counted.
    await acquireLocks(mapping, [rowLock(parents)])
    const changes = new CountChanges()
    let wrong = 0
    for (const counter of counters) {
      const counts = parents.keys.map(() => 0)
      for (const { reference, path, key } of sources.filter((each) => each.counter === counter)) {
        const values = parents.rows.map((row) => row[key.column])
        const { statement, parameters } = countStatement(reference, path, mapping, values)
        for (const [place, count] of (await model.engine.execute(statement, parameters)).rows)
          counts[Number(place)] += Number(count)
      }
      // The stored counts are read as the rows were, so the difference is right even in a transaction with one snapshot.
      const errors = parents.keys.map(() => 0)
      for (const [place, row] of await readSought(mapping, byKeys(parents), [counter], { areLocked: false }))
        errors[place] = counts[place] - Number(row[counter.column] ?? 0)
      changes.add(counter, parents, errors)
      wrong += errors.filter((error) => error !== 0).length
    }
    await updateParents(await changes.updates(), [])
    return wrong
  })
}

/** For each parent that has rows: the index of its key among `values`, and their number. */
function countStatement(reference: Reference, path: Path, parent: Mapping, values: readonly unknown[]): BoundStatement {
  const { view } = parent
  const builder = builderFor(view)
  builder.cacheable = false
  const [first, last] = path.hops
  const [counted, table, column] = isJoinTable(reference)
    ? [path.target, first.table, first.to]
    : [path.owner, path.owner.table, first.from]
  const sought = soughtRows(builder, { table, column, key: first.key, values })
  const { foreignType } = reference.association
  const ofType = builder.filters(counted, foreignType ? [columnIs(foreignType, parent.model.baseName)] : [])
  const alternatives = reference.models.map((model) =>
    builder.filters(view.mapping(model), conditionsOn(reference, model)),
  )
  return builder.build(parent.statements, 'recount', { kind: 'write' }, () => {
    const { rows, place } = sought.build()
    const isCounted = combine(
      'or',
      alternatives.map((filters) => combine('and', buildAll(filters))),
    )
    const linked = last
      ? rows.innerJoin(source(counted.table), (join) =>
          join.on(sameKey(builder, operandIn(counted.table, last.to), operandIn(table, last.from), last.key)),
        )
      : rows
    const tested = [isCounted, ...buildAll(ofType)].reduce((select, test) => select.where(test), linked as Select)
    return selecting(tested, [place, sql`count(*)`]).groupBy(place)
  })
}
