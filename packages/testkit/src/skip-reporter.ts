import type { Reporter, TestCase } from 'vitest/node'

/** Lists the tests that said why they cannot apply. vitest counts them together with those that a filter left out. */
export class SkipReporter implements Reporter {
  readonly #reasons = new Map<string, number>()

  onTestCaseResult(test: TestCase): void {
    const result = test.result()
    if (result.state !== 'skipped' || !result.note) return
    const reason = `${test.project.name.split(' ')[0]}: ${result.note}`
    this.#reasons.set(reason, (this.#reasons.get(reason) ?? 0) + 1)
  }

  onTestRunEnd(): void {
    const total = [...this.#reasons.values()].reduce((sum, count) => sum + count, 0)
    console.log(`${total} of the skipped tests cannot apply. The others are for other databases.`)
    for (const [reason, count] of [...this.#reasons].sort()) console.log(`${`${count}`.padStart(4)}  ${reason}`)
  }
}
