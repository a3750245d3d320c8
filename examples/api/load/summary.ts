import type { Memory } from './probe.js'
import type { LoadResult } from './run.js'

// Compiled code and caches settle in the first quarter. After it, the compiler still moves the heap a little.
const ALLOWED_GROWTH = 1.05
const FEWEST_SAMPLES = 12

const quantile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? 0
const whole = (value: number): string => Math.round(value).toLocaleString('en-US')

/** The median of each quarter of the run, in MiB. */
function quarters(samples: readonly Memory[], measure: keyof Memory): number[] {
  const values = samples.map((sample) => sample[measure] / 2 ** 20)
  const edge = (quarter: number): number => Math.round((quarter * values.length) / 4)
  return [0, 1, 2, 3].map((quarter) => quantile(values.slice(edge(quarter), edge(quarter + 1)), 0.5))
}

export function memoryProblems(samples: readonly Memory[]): string[] {
  const [, early, , late] = quarters(samples, 'heapBytes')
  if (samples.length < FEWEST_SAMPLES || late <= early * ALLOWED_GROWTH) return []
  return [`memory: the heap grew from ${early.toFixed(1)} to ${late.toFixed(1)} MiB`]
}

export function summary({ workload, audit, faults, memory, seconds, processes }: LoadResult): string[] {
  const { writes, reads, latenciesMs } = workload
  const trend = (measure: keyof Memory): string =>
    memory.length < FEWEST_SAMPLES
      ? 'not judged in so short a run'
      : quarters(memory, measure)
          .map((value) => value.toFixed(1))
          .join(', ')
  const lines = {
    'processes, seconds': `${processes}, ${whole(seconds)}`,
    ...faults,
    'writes acknowledged': `${whole(writes.acknowledged)} (${whole(writes.acknowledged / seconds)} a second)`,
    'writes refused': whole(writes.refused),
    'writes of unknown outcome': whole(writes.unknown),
    'of those, traced in the audit': `${audit.doubts.applied} applied, ${audit.doubts.notApplied} not applied`,
    'reads checked': whole(reads),
    'people, tours audited': `${whole(audit.people)}, ${whole(workload.tours.size)}`,
    'link write ms: median, p99, max': [0.5, 0.99, 1].map((share) => whole(quantile(latenciesMs, share))).join(', '),
    'heap MiB, by quarter': trend('heapBytes'),
    'resident MiB, by quarter': trend('rssBytes'),
  }
  return Object.entries(lines).map(([name, value]) => `${name.padEnd(34)}${value}`)
}
