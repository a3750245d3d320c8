import { type Awaitable, andThen, type BoundStatement, InvalidArgument, isPlainObject, show } from '@joinery/database'
import { sql } from 'kysely'
import type { Mapping } from '../mapping/mapping.ts'
import { withSchema } from '../mapping/schema-view.ts'
import { Increment } from '../query/increment.ts'
import {
  allOf,
  columnIs,
  hasLimitOrOffset,
  hasRawSql,
  narrowed,
  type Query,
  queryWith,
  type Sql,
} from '../query/query.ts'
import { isKnownEmpty } from '../reading/statement.ts'
import { checkWritable } from '../records/attributes.ts'
import { fixedValue } from '../records/fixed-values.ts'
import { builderFor } from '../sql/builder-for.ts'
import { joined } from '../sql/comparisons.ts'
import { isAmong, selectMore } from '../sql/conditions.ts'
import { isSql, type Predicate, source } from '../sql/kysely.ts'
import { rowsOf } from '../sql/members.ts'
import { keyOperands } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import { sqlFragment } from '../sql/user-sql.ts'
import { amountOf, counted, plus } from './steps.ts'

/** A column's name, and its new value. */
export type Assignment = readonly [string, unknown]

/** The rows that a query reads, as a condition on its table alone. */
function targets(builder: StatementBuilder, query: Query): SqlFragment<Predicate> | undefined {
  const rows = rowsOf(builder, query)
  const { mapping, tables, depth, limitOffset, where } = rows
  const isOwnTable = tables.length === 1 && depth === 0
  if (isOwnTable && !limitOffset) return where.length > 0 ? joined('and', where) : undefined
  const key = keyOperands(mapping)
  // After waiting for a row's lock, PostgreSQL checks the outer conditions again, but not the subquery's.
  const own = isOwnTable
    ? where
    : builder.filters(
        mapping,
        query.conditions.filter((condition) => !hasRawSql([condition])),
      )
  return joined('and', [
    isAmong(
      key,
      selectMore(builder, rows, () => key),
    ),
    ...own,
  ])
}

function change(
  query: Query,
  plan: (builder: StatementBuilder, mapping: Mapping) => BoundStatement,
): Awaitable<number> {
  const { model } = query
  const planned = withSchema(model, (view) => {
    const builder = builderFor(view)
    const step = plan(builder, view.mapping(model))
    return isKnownEmpty(view, query) ? undefined : step
  })
  return andThen(planned, (step) =>
    andThen(step && model.engine.execute(step.statement, step.parameters), (result) => result?.changes ?? 0),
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
  return change(query, (builder, mapping) => {
    const fixedValues = query.skippedScopes.includes('scope') ? undefined : mapping.model.fixedValues
    let shape = ''
    const values = assignments.map(([name, value]): [string, () => Sql] => {
      shape += JSON.stringify(name)
      const attribute = mapping.attributeOfColumn(name)
      if (attribute) checkWritable(mapping, attribute)
      const { codec } = attribute ?? mapping.table.column(name, mapping.model.name)
      const fixed = attribute && fixedValues?.get(mapping.model.fields[attribute.index])
      if (attribute && fixed !== undefined) fixedValue(mapping, attribute, fixed, value)
      if (attribute && value instanceof Increment) {
        const position = builder.bind(amountOf(mapping, attribute, value))
        shape += '+'
        return [name, () => plus(attribute, builder.slot(position))]
      }
      if (isSql(value)) {
        const expression = sqlFragment(builder, value)
        shape += expression.key
        return [name, expression.build]
      }
      const position = builder.bind(codec.encode(codec.fit(value)))
      return [name, () => builder.slot(position)]
    })
    const { lockVersion } = mapping
    if (lockVersion && !values.some(([column]) => column === lockVersion.column)) {
      values.push([lockVersion.column, () => sql`coalesce(${sql.id(lockVersion.column)}, 0) + 1`])
    }
    const where = targets(builder, query)
    const key = `updateAll ${shape}:${where?.key}`
    return builder.build(mapping.statements, key, { kind: 'write' }, () => {
      const update = builder.view.db.kysely
        .updateTable(source(mapping.table))
        .set(Object.fromEntries(values.map(([column, value]) => [column, value()])))
      return counted(builder, mapping.table, where ? update.where(where.build()) : update)
    })
  })
}

/** Marks the rows that are not marked yet, where the model keeps removed rows. `forGood` deletes them all the same. */
export function deleteAll(query: Query, forGood = false): Awaitable<number> {
  const mark = query.model.softDeleteColumn
  if (mark && !forGood) {
    const isPicked = hasLimitOrOffset(query) && query.skippedScopes.includes('softDelete')
    const rows = isPicked
      ? narrowed(queryWith(allOf(query.model), { skippedScopes: query.skippedScopes }), { is: 'member', query })
      : query
    return updateAll(narrowed(rows, columnIs(mark, null)), [[mark.column, new Date()]])
  }
  return change(query, (builder, mapping) => {
    const where = targets(builder, query)
    return builder.build(mapping.statements, `deleteAll ${where?.key}`, { kind: 'write' }, () => {
      const removal = builder.view.db.kysely.deleteFrom(source(mapping.table))
      return counted(builder, mapping.table, where ? removal.where(where.build()) : removal)
    })
  })
}
