import { type Awaitable, andThen, type BoundStatement, type Engine, InvalidArgument, show } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column, Table } from '../mapping/table.ts'
import type { Increment } from '../query/increment.ts'
import type { Sql } from '../query/query.ts'
import { checkNumeric } from '../sql/expressions.ts'
import type { StatementBuilder } from '../sql/statement-builder.ts'

/** Runs statements all or nothing, in one round trip, and gives the number of rows that they wrote. */
export function sendTogether(engine: Engine, steps: readonly BoundStatement[]): Awaitable<number> {
  if (steps.length === 1)
    return andThen(engine.execute(steps[0].statement, steps[0].parameters), ({ changes }) => changes)
  return andThen(engine.batch(steps), (results) => results.reduce((total, { changes }) => total + changes, 0))
}

/** Makes a write to a view report its rows, where it would not. */
export function counted<T extends Compilable & { returning(values: never[]): Compilable }>(
  builder: StatementBuilder,
  table: Table,
  write: T,
): Compilable {
  return table.info.isView && builder.dialect.countsViewsByReturning ? write.returning([sql`1` as never]) : write
}

/** The amount of an increment, as a parameter. */
export function amountOf({ model }: Mapping, attribute: Attribute, { by }: Increment): unknown {
  const subject = `${model.name}.${attribute.name}`
  checkNumeric(subject, attribute, 'increment')
  const amount = attribute.codec.fit(by)
  if (amount !== null) return attribute.codec.encode(amount)
  throw new InvalidArgument(`increment() for ${subject} got ${show(by)}. Pass a number.`)
}

/** A column plus an amount. SQLite adds decimals as floats, so the sum is rounded. */
export function plus({ info }: Column, amount: Sql, start: Sql = sql`coalesce(${sql.id(info.name)}, 0)`): Sql {
  const sum = sql`${start} + ${amount}`
  return info.kind === 'decimal' && info.scale !== undefined ? sql`round(${sum}, ${sql.lit(info.scale)})` : sum
}
