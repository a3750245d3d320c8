import { APPLICATION } from './application.ts'
import { SELECT } from './select.ts'
import { SINGLE } from './single.ts'
import type { Workload } from './workload.ts'

/** The workloads of each part in which the contenders take turns. */
export const SUITES = { application: APPLICATION, select: SELECT, workloads: SINGLE }

type Suites = typeof SUITES
export type SuiteName = keyof Suites
export type WorkloadName = { [Name in SuiteName]: keyof Suites[Name] }[SuiteName]

export const WORKLOADS: Record<WorkloadName, Workload<unknown>> = { ...APPLICATION, ...SELECT, ...SINGLE }
export const WORKLOAD_NAMES = Object.keys(WORKLOADS) as WorkloadName[]

export const namesIn = (suite: SuiteName, names = WORKLOAD_NAMES as readonly WorkloadName[]): WorkloadName[] =>
  names.filter((name) => name in SUITES[suite])

/**
 * The workloads in their suite's geometric mean. `filters` is reported apart from the nine, and `select` has no mean.
 */
export const averagedIn = (suite: SuiteName): WorkloadName[] =>
  suite === 'select' ? [] : namesIn(suite).filter((name) => name !== 'filters')
