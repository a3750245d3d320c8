/** The after-commit callbacks of one transaction, while they run. `close` waits for them, and lets them work. */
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
    if (failures.length > 0) throw failures[0]
  }
}
