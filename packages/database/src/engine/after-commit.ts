import { JoineryError } from '../basics/errors.ts'
import { RUN_AGAIN } from '../driver/statement-errors.ts'

const COMMITTED = 'The transaction has committed, so do not run it again. Its afterCommit work failed: '

/** Marks a Joinery error as having come after the commit. The application's own errors are left unchanged. */
export function asAfterCommit(error: unknown): unknown {
  if (!(error instanceof JoineryError) || error.message.startsWith(COMMITTED)) return error
  const message = COMMITTED + error.message.replace(RUN_AGAIN, 'Repeat that work alone.')
  return Object.assign(error, { stack: error.stack?.replace(error.message, () => message), message })
}

/** The running after-commit callbacks of one transaction. `Engine.close` waits for them, and lets them query. */
export class AfterCommit {
  readonly ended: Promise<void>
  end: () => void = () => {}

  constructor(running: Set<AfterCommit>) {
    running.add(this)
    this.ended = new Promise((resolve) => {
      this.end = () => {
        running.delete(this)
        resolve()
      }
    })
  }

  /** The data is committed, so one callback that fails must not keep the others from running. */
  async run(callbacks: readonly (() => unknown)[]): Promise<void> {
    const failures: unknown[] = []
    for (const callback of callbacks) {
      try {
        await callback()
      } catch (error) {
        failures.push(error)
      }
    }
    this.end()
    if (failures.length > 0) throw asAfterCommit(failures[0])
  }
}
