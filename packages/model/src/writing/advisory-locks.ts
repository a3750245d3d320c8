import type { Awaitable, BoundStatement, Engine } from '@joinery/database'
import { sql } from 'kysely'
import type { Mapping } from '../mapping/mapping.ts'
import { allSettled } from '../reading/preloads.ts'
import { builderFor } from '../sql/builder-for.ts'

/**
 * Locks numbers until the transaction ends, in order. Unlike a row's lock, they need no right on any table. Others may
 * hold the `shared` ones too, in the same way. Nothing, where a transaction locks everything anyway.
 */
export function lockNumbers(
  { view, statements }: Mapping,
  numbers: readonly number[],
  shared: readonly number[] = [],
): BoundStatement[] {
  const builder = builderFor(view)
  const { dialect } = builder
  if (!dialect.lockNumbers || numbers.length === 0) return []
  const exclusive = new Set(numbers)
  const all = [...new Set([...numbers, ...shared])].sort((a, b) => a - b)
  const lists = [all, all.map((number) => !exclusive.has(number))].map((list) => builder.bindStored(list))
  const compile = () =>
    sql`select ${dialect.lockNumbers?.(builder.slot(lists[0]), builder.slot(lists[1]))}`.compile(view.db.kysely)
  return [builder.build(statements, 'lock', { kind: 'write' }, () => ({ compile }))]
}

export const runStatements = (engine: Engine, steps: readonly BoundStatement[]): Awaitable<void> =>
  allSettled(steps.map(({ statement, parameters }) => engine.execute(statement, parameters)))
