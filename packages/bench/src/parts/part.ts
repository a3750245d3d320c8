import type { Databases } from '../data/databases.ts'
import type { Verdict } from '../goals.ts'
import type { Options } from '../options.ts'

export interface Outcome {
  readonly markdown: string
  readonly verdicts: readonly Verdict[]
  /** What `--json` saves. */
  readonly samples: unknown
  /** An SVG document. */
  readonly chart?: string | undefined
}

/** One part of the benchmark. It returns nothing when the options leave it nothing to measure. */
export type Part = (options: Options, databases: Databases) => Promise<Outcome | undefined>
