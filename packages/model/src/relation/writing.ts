import { type Awaitable, andThen, InvalidArgument, isPlainObject, type Step, show } from '@joinery/database'
import { sql } from 'kysely'
import type { Mapping } from '../mapping/mapping.ts'
import { withSchema } from '../mapping/schema-view.ts'
import { checkWritable } from '../record/attributes.ts'
import { joined } from '../sql/comparisons.ts'
import { filters } from '../sql/filters.ts'
import { eb, type Predicate, ref, type Sql, source, tuple } from '../sql/kysely.ts'
import { type Piece, Planner } from '../sql/planner.ts'
import { selectOf } from '../sql/select.ts'
import { isExpression } from './arguments.ts'
import { isWindowed, type Query } from './query.ts'

/** A column's name, and its new value. */
export type Assignment = readonly [string, unknown]

/** The rows that a query reads, as a condition on its table alone. */
function targets(planner: Planner, mapping: Mapping, query: Query): Piece<Predicate> | undefined {
  if (!query.source && !isWindowed(query)) {
    return query.conditions.length > 0 ? joined('and', filters(planner, mapping, query.conditions)) : undefined
  }
  const windowed = isWindowed(query)
  const keys = selectOf(planner, mapping, windowed ? query : { ...query, orders: [] }, {
    columns: mapping.key,
    anyOrder: !windowed,
  })
  const among: Piece<Predicate> = {
    key: `in(${keys.key})`,
    build: () => eb(tuple(mapping.key.map((part) => ref(mapping.table.alias, part))), 'in', keys.build()),
  }
  // After waiting for a row's lock, PostgreSQL checks the outer conditions again, but not the subquery's.
  const own = query.source ? query.conditions.filter((condition) => condition.is === 'column') : query.conditions
  return joined('and', [among, ...filters(planner, mapping, own)])
}

function run(query: Query, plan: (planner: Planner, mapping: Mapping) => Step): Awaitable<number> {
  const { model } = query
  const planned = withSchema(model, (view) => plan(new Planner(view), view.mapping(model)))
  return andThen(planned, (step) =>
    andThen(model.engine.execute(step.statement, step.parameters), (result) => result.changes),
  )
}

export function readAssignments(query: Query, values: unknown): Assignment[] {
  const given = isPlainObject(values) ? Object.entries(values) : []
  const assignments = given
    .map(([name, value]): Assignment => [query.model.field(name, 'updateAll').column, value])
    .filter(([, value]) => value !== undefined)
  if (assignments.length > 0) return assignments
  throw new InvalidArgument(
    `${query.model.name}.updateAll got ${show(values)}, which sets nothing. Pass values such as { name: 'Li' }.`,
  )
}

export function updateAll(query: Query, assignments: readonly Assignment[]): Awaitable<number> {
  return run(query, (planner, mapping) => {
    const values = assignments.map(([name, value]): [string, () => Sql] => {
      const attribute = mapping.attributeOfColumn(name)
      if (attribute) checkWritable(mapping, attribute)
      const { codec } = attribute ?? mapping.table.column(name, mapping.model.name)
      if (isExpression(value)) {
        planner.cacheable = false
        return [name, () => value]
      }
      const position = planner.bind(codec.encode(codec.fit(value)))
      return [name, () => planner.slot(position)]
    })
    const { lockVersion } = mapping
    if (lockVersion && !values.some(([column]) => column === lockVersion.column)) {
      values.push([lockVersion.column, () => sql`coalesce(${sql.id(lockVersion.column)}, 0) + 1`])
    }
    const where = targets(planner, mapping, query)
    const key = `updateAll ${JSON.stringify(assignments.map(([name]) => name))}:${where?.key}`
    return planner.step(mapping.plans, key, { kind: 'write' }, () => {
      const update = planner.view.db.kysely
        .updateTable(source(mapping.table))
        .set(Object.fromEntries(values.map(([column, value]) => [column, value()])))
      return where ? update.where(where.build()) : update
    })
  })
}

export function deleteAll(query: Query): Awaitable<number> {
  return run(query, (planner, mapping) => {
    const where = targets(planner, mapping, query)
    return planner.step(mapping.plans, `deleteAll ${where?.key}`, { kind: 'write' }, () => {
      const removal = planner.view.db.kysely.deleteFrom(source(mapping.table))
      return where ? removal.where(where.build()) : removal
    })
  })
}
