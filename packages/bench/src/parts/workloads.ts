import type { Slice, SliceRequest } from '../children/workloads.ts'
import { CONTROL, FLOOR, JOINERY, runningOn } from '../contenders.ts'
import type { Dialect } from '../data/dialects.ts'
import { shuffled } from '../data/random.ts'
import { standardSeed } from '../data/seeds.ts'
import type { Access, Store } from '../data/store.ts'
import type { Options } from '../options.ts'
import { profiling, Worker } from '../processes.ts'
import { drawChart } from '../report/chart.ts'
import { describeStandings, judgeStandings } from '../report/standings.ts'
import { type Standings, standingsOf, type Timings } from '../workloads/standings.ts'
import { WORKLOADS, type WorkloadName } from '../workloads/workloads.ts'
import type { Part } from './part.ts'

interface Runner extends Timings {
  readonly db: Access
  readonly worker: Worker<SliceRequest, Slice>
}

async function slice({ contender, db, worker }: Runner, request: SliceRequest): Promise<number> {
  try {
    const { operations, ms } = await worker.ask(request)
    await WORKLOADS[request.name].settle?.(db, operations)
    return ms
  } catch (cause) {
    throw new Error(`${contender.title} failed ${request.name} on ${db.address.dialect}.`, { cause })
  }
}

async function measure(dialect: Dialect, store: Store, options: Options): Promise<Timings[]> {
  const runners: Runner[] = []
  async function takeTurns(turn: (runner: Runner, name: WorkloadName) => Promise<void>): Promise<void> {
    for (const name of options.workloads) for (const runner of shuffled(runners)) await turn(runner, name)
  }
  try {
    for (const contender of [FLOOR, CONTROL, ...runningOn(dialect, options.contenders)]) {
      const db = store.open()
      const flags = contender === JOINERY ? profiling(options, `workloads-${dialect}`) : []
      const worker = await Worker.start<SliceRequest, Slice>(
        'workloads',
        { module: contender.module, address: db.address },
        flags,
      )
      runners.push({ contender, db, worker, rounds: new Map(options.workloads.map((name) => [name, []])) })
    }
    console.error(`  ${dialect}: warming up`)
    await takeTurns(async (runner, name) => {
      const end = performance.now() + options.warmup
      do await slice(runner, { name, ms: options.warmup, check: true })
      while (performance.now() < end)
    })
    for (let round = 1; round <= options.rounds; round++) {
      if (round % 5 === 1) console.error(`  ${dialect}: round ${round} of ${options.rounds}`)
      await takeTurns(async (runner, name) => {
        const ms = await slice(runner, { name, ms: options.slice, check: round === options.rounds })
        runner.rounds.get(name)?.push(ms)
      })
    }
    return runners
  } finally {
    await Promise.all(runners.map(({ worker }) => worker.stop()))
  }
}

/** Every contender in a process of its own, taking turns, as multiples of the floor. */
export const workloads: Part = async (options, databases) => {
  const all: Standings[] = []
  const samples: Record<string, unknown> = {}
  for (const dialect of options.dialects) {
    const timings = await databases.with(dialect, standardSeed(dialect), (store) => measure(dialect, store, options))
    all.push(standingsOf(dialect, timings))
    samples[dialect] = Object.fromEntries(
      timings.map(({ contender, rounds }) => [contender.name, Object.fromEntries(rounds)]),
    )
  }
  return {
    markdown: all.map(describeStandings).join('\n\n'),
    verdicts: all.flatMap(judgeStandings),
    samples,
    chart: drawChart(all),
  }
}
