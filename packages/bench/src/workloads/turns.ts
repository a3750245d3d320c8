import type { Slice, SliceRequest } from '../children/workloads.ts'
import { BASELINE, CONTROL, type Contender, JOINERY, runningOn } from '../contenders.ts'
import type { Address, Dialect } from '../data/dialects.ts'
import { shuffled } from '../data/random.ts'
import type { Access, Store } from '../data/store.ts'
import type { Options } from '../options.ts'
import { profiling, Worker } from '../processes.ts'
import { Relay } from '../relay.ts'
import { namesIn, type SuiteName, WORKLOADS, type WorkloadName } from './suites.ts'

/** What the contenders do, and where. */
export interface Contest {
  readonly suite: SuiteName
  readonly dialect: Dialect
  /** Puts a relay in front of PostgreSQL, which adds this to a round trip. */
  readonly delayMs?: number
}

/** One contender's figures for one operation of each workload, in each round. */
export interface Timings {
  readonly contender: Contender
  readonly rounds: ReadonlyMap<WorkloadName, number[]>
  /** The round trips of one operation. Empty without a relay. */
  readonly roundTrips: ReadonlyMap<WorkloadName, number[]>
}

interface Runner extends Timings {
  readonly db: Access
  readonly relay: Relay | undefined
  readonly worker: Worker<SliceRequest, Slice>
}

const nameOf = ({ suite, dialect, delayMs }: Contest): string => `${suite}-${dialect}${delayMs ? '-far' : ''}`

async function slice({ contender, db, worker }: Runner, request: SliceRequest): Promise<Slice> {
  try {
    const result = await worker.ask(request)
    await WORKLOADS[request.name].settle?.(db, result.operations)
    return result
  } catch (cause) {
    throw new Error(`${contender.title} failed ${request.name} on ${db.address.dialect}.`, { cause })
  }
}

async function enter(contender: Contender, contest: Contest, db: Access, options: Options): Promise<Runner> {
  const { suite, delayMs } = contest
  const relay = delayMs && db.address.dialect === 'postgres' ? await Relay.start(db.address.url, delayMs) : undefined
  const address: Address = relay ? { dialect: 'postgres', url: relay.url } : db.address
  const module = suite === 'workloads' ? contender.module : contender.application
  const flags = contender === JOINERY ? profiling(options, nameOf(contest)) : []
  const worker = await Worker.start<SliceRequest, Slice>('workloads', { module, address }, flags).catch(
    async (error) => {
      await relay?.stop()
      throw error
    },
  )
  const lists = (): Map<WorkloadName, number[]> => new Map(namesIn(suite, options.workloads).map((name) => [name, []]))
  return { contender, db, relay, worker, rounds: lists(), roundTrips: relay ? lists() : new Map() }
}

async function timeTurn(runner: Runner, request: SliceRequest): Promise<void> {
  const { relay, rounds, roundTrips } = runner
  const before = relay?.roundTrips ?? 0
  const { ms, operations } = await slice(runner, request)
  rounds.get(request.name)?.push(ms)
  // A slice begins with one `find` of its own.
  if (relay) roundTrips.get(request.name)?.push((relay.roundTrips - before - 1) / operations)
}

const PASS_OPERATIONS = 1500

/** Runs a workload for `ms`, or until it has done `enough` operations. */
async function warmUp(runner: Runner, name: WorkloadName, ms: number, enough: number): Promise<void> {
  const end = performance.now() + ms
  let done = 0
  do done += (await slice(runner, { name, ms: Number.isFinite(enough) ? ms / 4 : ms, check: true })).operations
  while (done < enough && performance.now() < end)
}

/** Every contender in a process of its own, taking turns. The baseline comes first in the result. */
export async function takeTurns(contest: Contest, store: Store, options: Options): Promise<Timings[]> {
  const { suite, dialect } = contest
  const chosen = runningOn(dialect, options.contenders).filter((each) => suite === 'workloads' || each.application)
  const runners: Runner[] = []
  async function round(turn: (runner: Runner, name: WorkloadName) => Promise<void>): Promise<void> {
    for (const name of namesIn(suite, options.workloads))
      for (const runner of shuffled(runners)) await turn(runner, name)
  }
  try {
    for (const contender of [BASELINE, CONTROL, ...chosen])
      runners.push(await enter(contender, contest, store.open(), options))
    console.error(`  ${nameOf(contest)}: warming up`)
    // V8 compiles a function after some thousands of calls, and one second is not a thousand of the articles' writes.
    const isFine = suite !== 'workloads' && !contest.delayMs
    const passes = isFine ? options.passes : 1
    // On loopback one turn differs from the next by a fifth, which is as much as these goals allow.
    const rounds = isFine ? 5 * options.rounds : options.rounds
    for (let pass = 0; pass < passes; pass++)
      await round((runner, name) => warmUp(runner, name, options.warmup, pass === 0 ? Infinity : PASS_OPERATIONS))
    for (let at = 1; at <= rounds; at++) {
      if (at % 10 === 1) console.error(`  ${nameOf(contest)}: round ${at} of ${rounds}`)
      await round((runner, name) => timeTurn(runner, { name, ms: options.slice, check: at === rounds }))
    }
    return runners
  } finally {
    await Promise.all(runners.map(({ worker, relay }) => worker.stop().then(() => relay?.stop())))
  }
}
