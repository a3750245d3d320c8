import { callCode } from '../source/code.ts'

/** One step of a safe alternative: what to do, and the migration commands for it, if there are any. */
export interface Advice {
  readonly text: string
  readonly code: readonly string[]
}

export interface Hazard {
  /** What goes wrong. */
  readonly problem: string
  readonly advice: readonly Advice[]
}

export const advise = (text: string, ...code: string[]): Advice => ({ text, code })
export const hazard = (problem: string, ...advice: Advice[]): Hazard => ({ problem, advice })
export const m = (command: string, ...args: unknown[]): string => callCode(`m.${command}`, ...args)

export const WITHOUT_TRANSACTION = 'in a migration with transaction: false'
export const WITH_SAFETY_ASSURED = 'in a migration with safetyAssured: true'
export const NO_SAFE_FORM = advise(`It has no safe form. Run it at a quiet time, ${WITH_SAFETY_ASSURED}.`)
export const BACKFILL = `in batches, ${WITHOUT_TRANSACTION}`
