import {
  type Awaitable,
  andThen,
  InvalidArgument,
  RecordNotFound,
  type Result,
  type Row,
  type Statement,
  type Step,
  show,
} from '@joinery/database'
import { sql } from 'kysely'
import { preloadAll } from '../associations/preloading.ts'
import type { Field } from '../declare/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { type SchemaView, withSchema } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import { Planner } from '../sql/planner.ts'
import { type Shape, selectOf } from '../sql/select.ts'
import { atMost, isWindowed, narrowed, type Query } from './query.ts'

/** A statement, and how to read its result. */
export interface Reading<T> {
  readonly step: Step
  finish(result: Result): Awaitable<T>
}

export const kindOf = (query: Query): Statement['kind'] => (query.lock || query.fresh ? 'write' : 'read')

/** Plans a read, runs it and finishes it. */
export function read<T>(
  query: Pick<Query, 'model'>,
  plan: (planner: Planner, mapping: Mapping) => Reading<T>,
  again = true,
): Awaitable<T> {
  const { model } = query
  let view: SchemaView
  const planned = withSchema(model, (current) => {
    view = current
    return plan(new Planner(current), current.mapping(model))
  })
  return andThen(planned, ({ step, finish }) => {
    const result = view.engine.execute(step.statement, step.parameters)
    if (!(result instanceof Promise)) return finish(result)
    // The statement may have found that a column changed its type, and then the codecs at hand are the wrong ones.
    return result.then((rows) =>
      again && view.engine.catalog !== view.catalog ? read(query, plan, false) : finish(rows),
    )
  })
}

export function selectStep(planner: Planner, mapping: Mapping, query: Query, shape: Shape = {}): Step {
  const select = selectOf(planner, mapping, query, shape)
  const { columns } = shape
  const kind = kindOf(query)
  const traits = {
    kind,
    flat: columns?.length === 1,
    exact: columns ? columns.some(({ codec }) => codec.exact) : mapping.exact,
  }
  return planner.step(mapping.plans, kind === 'read' ? select.key : `${select.key}w`, traits, select.build)
}

function recordsOf(query: Query, mapping: Mapping, rows: Row[]): Awaitable<Model[]> {
  // In place, so that each row is garbage as soon as its record exists.
  const records = rows as unknown as Model[]
  for (let at = 0; at < rows.length; at++) records[at] = mapping.hydrate(rows[at])
  return query.preloads.length > 0 ? preloadAll(records, query.preloads).then(() => records) : records
}

export function readRecords(query: Query, shape?: Shape): Awaitable<Model[]> {
  return read(query, (planner, mapping) => ({
    step: selectStep(planner, mapping, query, shape),
    finish: ({ rows }) => recordsOf(query, mapping, rows),
  }))
}

const ANY_ORDER: Shape = { anyOrder: true }

function checkKeyLength({ key, model }: Mapping, id: unknown): void {
  if (Array.isArray(id) ? key.length > 1 && id.length === key.length : key.length === 1) return
  const remedy =
    key.length === 1
      ? `Pass one value, or use where({ ${key[0].name}: […] }) for several.`
      : 'Pass an array with a value for each.'
  throw new InvalidArgument(
    `${model.name}'s primary key is ${key.map(({ name }) => name).join(', ')}, and it got ${show(id)}. ${remedy}`,
  )
}

export function findRecord(query: Query, id: unknown, values: readonly unknown[]): Awaitable<Model> {
  const byKey = narrowed(query, { is: 'key', values })
  return read(query, (planner, mapping) => {
    checkKeyLength(mapping, id)
    return {
      step: selectStep(planner, mapping, byKey, ANY_ORDER),
      finish({ rows }) {
        if (rows.length > 0) return andThen(recordsOf(query, mapping, rows), (records) => records[0])
        const key = mapping.key.map(({ name }, at) => `${name} ${show(values[at])}`).join(' and ')
        const where = query.source
          ? ` in ${query.source.association.label}`
          : query.conditions.length > 0
            ? ' that meets the conditions'
            : ''
        throw new RecordNotFound(
          `There is no ${query.model.name} with ${key}${where}. Check the id, or use findBy, which gives null.`,
        )
      },
    }
  })
}

export const readAny = (query: Query): Awaitable<Model | null> =>
  andThen(readRecords(atMost(query, 1), query.source ? undefined : ANY_ORDER), (records) => records[0] ?? null)

export async function readLast(query: Query, count: number): Promise<Model[]> {
  // Neither a window nor raw SQL can be turned round.
  if (isWindowed(query) || query.orders.some((order) => order.expression)) return tail(await readRecords(query), count)
  return (await readRecords({ ...query, reversed: true, limit: count })).reverse()
}

export const tail = <T>(items: readonly T[], count: number): T[] => items.slice(Math.max(items.length - count, 0))

/** The values of some columns: one value a row, or a tuple. Without `fields`, those of the key. */
export function readValues(query: Query, fields?: readonly Field[]): Awaitable<unknown[]> {
  return read(query, (planner, mapping) => {
    const columns = fields?.map(({ index }) => mapping.attributes[index]) ?? mapping.key
    if (query.distinct) checkDistinctOrder(mapping, query, columns)
    return {
      step: selectStep(planner, mapping, query, { columns, distinctValues: true }),
      finish: ({ rows }) =>
        columns.length === 1
          ? rows.map(columns[0].codec.decode)
          : rows.map((row) => columns.map(({ codec }, at) => codec.decode(row[at]))),
    }
  })
}

export function checkDistinctOrder(mapping: Mapping, query: Query, columns: readonly Attribute[]): void {
  if (mapping.key.every((part) => columns.includes(part))) return
  const other = query.orders.find(({ field }) => field && !columns.some(({ index }) => index === field.index))
  if (other) {
    throw new InvalidArgument(
      `Distinct values of ${mapping.model.name} cannot be ordered by ${other.field?.name}, which is not among them. Order by a plucked column.`,
    )
  }
}

export function readExists(query: Query, id?: { given: unknown }): Awaitable<boolean> {
  const one = { ...atMost(query, 1), orders: [] }
  return read(query, (planner, mapping) => {
    if (id) checkKeyLength(mapping, id.given)
    const select = selectOf(planner, mapping, one, { columns: mapping.key, anyOrder: true })
    const kind = kindOf(query)
    return {
      step: planner.step(mapping.plans, `exists ${kind}${select.key}`, { kind }, () =>
        select.build().clearSelect().select(sql`1`.as('one')),
      ),
      finish: ({ rows }) => rows.length > 0,
    }
  })
}
