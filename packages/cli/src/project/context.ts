import type { Output } from '../terminal/output.ts'
import type { Project } from './project.ts'

/** What every command is given. */
export interface Context {
  readonly project: Project
  readonly output: Output
  /** Ends the process with this code, once a signal has arrived. */
  readonly onInterrupt: ((code: number) => void) | undefined
}

/** The command was typed wrongly. It exits with 2. */
export class UsageError extends Error {
  override name = 'UsageError'
}

/** Whether a command succeeded. `false` exits with 1, and the command has already printed why. */
export type Outcome = Promise<boolean>
