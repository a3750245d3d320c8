import type { Awaitable, Engine, Step } from '@joinery/database'
import { sql } from 'kysely'
import type { Mapping } from '../mapping/mapping.ts'
import { allSettled } from '../reading/preloads.ts'
import { plannerFor } from '../sql/planner-for.ts'

/**
 * Locks numbers until the transaction ends, in order. Unlike a row's lock, they need no right on any table. Others may
 * hold the `shared` ones too, in the same way. Nothing, where a transaction locks everything anyway.
 */
export function lockNumbers(
  { view, plans }: Mapping,
  numbers: readonly number[],
  shared: readonly number[] = [],
): Step[] {
  const planner = plannerFor(view)
  const { dialect } = planner
  if (!dialect.lockNumbers || numbers.length === 0) return []
  const exclusive = new Set(numbers)
  const all = [...new Set([...numbers, ...shared])].sort((a, b) => a - b)
  const lists = [all, all.map((number) => !exclusive.has(number))].map((list) => planner.bindStored(list))
  const compile = () =>
    sql`select ${dialect.lockNumbers?.(planner.slot(lists[0]), planner.slot(lists[1]))}`.compile(view.db.kysely)
  return [planner.step(plans, 'lock', { kind: 'write' }, () => ({ compile }))]
}

export const runSteps = (engine: Engine, steps: readonly Step[]): Awaitable<void> =>
  allSettled(steps.map(({ statement, parameters }) => engine.execute(statement, parameters)))
