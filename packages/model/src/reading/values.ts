import { type Awaitable, InvalidArgument } from '@joinery/database'
import { sql } from 'kysely'
import type { Field } from '../declarations/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { atMost, type Query } from '../query/query.ts'
import { rowsWith } from '../sql/row-set.ts'
import { type Shape, selectOf } from '../sql/select.ts'
import { readShaped } from './lookups.ts'
import { kindOf, readRows } from './statement.ts'

/** The values of some columns: one value a row, or a tuple. Without `fields`, those of the key. */
export function readValues(query: Query, fields?: readonly Field[]): Awaitable<unknown[]> {
  const columnsOf = (mapping: Mapping): readonly Attribute[] =>
    fields?.map(({ index }) => mapping.attributes[index]) ?? mapping.key
  const shapeOf = (mapping: Mapping): Shape => {
    const columns = columnsOf(mapping)
    if (query.distinct) checkDistinctOrder(mapping, query, columns)
    return { columns, distinctValues: true }
  }
  return readShaped(query, fields?.length === 1 ? fields[0] : undefined, shapeOf, (mapping, rows) => {
    const columns = columnsOf(mapping)
    if (columns.length > 1) return rows.map((row) => columns.map(({ codec }, at) => codec.decode(row[at])))
    const { decode } = columns[0].codec
    const values: unknown[] = rows
    for (let at = 0; at < rows.length; at++) values[at] = decode(rows[at])
    return values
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

export function readExists(query: Query): Awaitable<boolean> {
  return readRows(atMost(query, 1), (builder, rows) => {
    // Which row comes first does not matter, only whether there is one.
    const select = selectOf(builder, rowsWith(rows, { order: [], tieBreakers: [] }), {
      columns: [],
      anyOrder: true,
      lock: query.lock,
    })
    const kind = kindOf(query)
    return {
      step: builder.build(rows.mapping.statements, `exists ${kind}${select.key}`, { kind }, () =>
        select.build().select(sql`1`.as('one')),
      ),
      finish: (found) => found.length > 0,
    }
  })
}
