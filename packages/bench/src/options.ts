import { parseArgs } from 'node:util'
import { CONTENDERS, type Contender } from './contenders.ts'
import { DIALECTS, type Dialect } from './data/dialects.ts'
import { SUITES, WORKLOAD_NAMES, type WorkloadName } from './workloads/suites.ts'

export const PART_NAMES = [
  'application',
  'select',
  'workloads',
  'mysql',
  'cold',
  'memory',
  'stream',
  'scaling',
  'counters',
  'forms',
  'trees',
  'schemas',
  'rebuild',
  'verify',
  'adoption',
  'types',
] as const
export type PartName = (typeof PART_NAMES)[number]

const DEFAULTS = { rounds: 11, slice: 25, warmup: 1000, passes: 10, rows: 1_000_000, size: 5000 }

export const USAGE = `Usage: npm run bench -- [options]

  --parts LIST        ${PART_NAMES.join(',')}
  --contenders LIST   ${CONTENDERS.map(({ name }) => name).join(',')}; the baseline and its control always run
  --dialects LIST     ${DIALECTS.join(',')}; MySQL is in the part of its name only
  --workloads LIST    ${WORKLOAD_NAMES.join(',')}
                      without --parts, this runs nothing else
  --rounds N          rounds of the workloads (${DEFAULTS.rounds}); application and select take five times as many on loopback
  --slice MS          a contender's turn at one workload (${DEFAULTS.slice})
  --warmup MS         for each contender and workload (${DEFAULTS.warmup})
  --passes N          warm-ups of application and select, but one behind the relay (${DEFAULTS.passes})
  --runs N            repeats of cold (15), scaling (5), verify and adoption (1), and counters, forms, trees, schemas, rebuild and types (3)
  --rows N            rows of stream, rebuild and scaling's insertAll (${DEFAULTS.rows})
  --size N            the smaller size of scaling (${DEFAULTS.size})
  --cpu-prof          profile Joinery's processes in every part but memory, verify, adoption and types
  --json FILE         save every sample
  --write             put the figures of the parts that ran into docs/performance.md

Exits with 1 if a goal is missed or a result is wrong, and with 2 on wrong usage.`

export interface Options extends Readonly<typeof DEFAULTS> {
  readonly parts: readonly PartName[]
  readonly contenders: readonly Contender[]
  readonly dialects: readonly Dialect[]
  readonly workloads: readonly WorkloadName[]
  readonly runs: number | undefined
  readonly cpuProf: boolean
  readonly json: string | undefined
  readonly write: boolean
  readonly help: boolean
}

function choose<T>(
  option: string,
  given: string | undefined,
  all: readonly T[],
  nameOf: (item: T) => string = String,
): T[] {
  const known = all.map((item) => nameOf(item))
  const names = given?.split(',') ?? known
  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined) throw new Error(`--${option} has no "${unknown}". Choose from ${known.join(', ')}.`)
  return all.filter((item) => names.includes(nameOf(item)))
}

function whole(option: string, given: string | undefined, least: number): number | undefined {
  if (given === undefined) return undefined
  if (/^\d+$/.test(given) && Number(given) >= least) return Number(given)
  throw new Error(`--${option} takes a whole number of at least ${least}, not "${given}".`)
}

export function readOptions(args: string[]): Options {
  const text = { type: 'string' } as const
  const flag = { type: 'boolean', default: false } as const
  const { values } = parseArgs({
    args,
    options: {
      parts: text,
      contenders: text,
      dialects: text,
      workloads: text,
      rounds: text,
      slice: text,
      warmup: text,
      passes: text,
      runs: text,
      rows: text,
      size: text,
      json: text,
      'cpu-prof': flag,
      write: flag,
      help: flag,
    },
  })
  if (values.write && values['cpu-prof'])
    throw new Error('The profiler slows Joinery down. Drop --write or --cpu-prof.')
  const number = (option: keyof typeof DEFAULTS, least: number): number =>
    whole(option, values[option], least) ?? DEFAULTS[option]
  return {
    parts: choose('parts', values.parts ?? (values.workloads && [...Object.keys(SUITES), 'mysql'].join()), PART_NAMES),
    contenders: choose('contenders', values.contenders, CONTENDERS, ({ name }) => name),
    dialects: choose('dialects', values.dialects, DIALECTS),
    workloads: choose('workloads', values.workloads, WORKLOAD_NAMES),
    rounds: number('rounds', 1),
    slice: number('slice', 1),
    warmup: number('warmup', 0),
    passes: number('passes', 1),
    rows: number('rows', 10),
    size: number('size', 10),
    runs: whole('runs', values.runs, 1),
    cpuProf: values['cpu-prof'],
    json: values.json,
    write: values.write,
    help: values.help,
  }
}
