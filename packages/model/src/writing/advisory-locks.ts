import type { Awaitable, Engine, Step } from '@joinery/database'
import { sql } from 'kysely'
import type { Mapping } from '../mapping/mapping.ts'
import { allSettled } from '../reading/preloads.ts'
import { plannerFor } from '../sql/planner-for.ts'

/**
 * Locks numbers until the transaction ends, in order. Unlike a row's lock, they need no right on any table. Nothing,
 * where a transaction locks everything anyway.
 */
export function lockNumbers({ view, plans }: Mapping, numbers: readonly number[]): Step[] {
  const planner = plannerFor(view)
  const { dialect } = planner
  if (!dialect.lockNumbers || numbers.length === 0) return []
  const position = planner.bindStored([...new Set(numbers)].sort((a, b) => a - b))
  const compile = () => sql`select ${dialect.lockNumbers?.(planner.slot(position))}`.compile(view.db.kysely)
  return [planner.step(plans, 'lock', { kind: 'write' }, () => ({ compile }))]
}

export const runSteps = (engine: Engine, steps: readonly Step[]): Awaitable<void> =>
  allSettled(steps.map(({ statement, parameters }) => engine.execute(statement, parameters)))
