import { setTimeout as sleep } from 'node:timers/promises'
import { type Audit, audit } from './audit.js'
import { type Backend, backends, type Faults } from './backends.js'
import type { Memory } from './probe.js'
import { Random } from './random.js'
import { Service } from './service.js'
import { Workload } from './workload.js'

export interface LoadOptions {
  database: keyof typeof backends
  seed: number
  clients: number
  /** In each round, every kind of fault happens once. */
  rounds: number
  /** Faults follow progress and not the clock, so that a slow machine does the same work. */
  writesPerFault: number
  /** A run that is not done by then has failed. */
  seconds: number
  /** Default: 2 on a server and 4 on SQLite, which are also the most. */
  processes?: number
  /** How long the service may take to become idle, and again to stop. Default: 30,000. */
  settleMs?: number
  /** Modules to load into the service first. Tests break the library with them, to see that the run notices. */
  imports?: readonly string[]
}

export interface LoadResult {
  problems: string[]
  seconds: number
  processes: number
  faults: Record<string, number>
  workload: Workload
  audit: Audit
  /** Of the process that is never killed, halfway to each fault. */
  memory: Memory[]
}

export async function runLoad(options: LoadOptions): Promise<LoadResult> {
  const backend = await backends[options.database]()
  const problems: string[] = []
  const report = (problem: string): void => {
    problems.push(problem)
    workload.running = false
  }
  const urls = backend.serviceUrls.slice(0, options.processes)
  const services = urls.map((url) => new Service(url, options.imports ?? [], report))
  const workload = new Workload(services, report)
  const killAll = (): Promise<unknown> => Promise.all(services.map((service) => service.kill()))
  const deadline = setTimeout(() => {
    report(`the run was not done after ${options.seconds} s. If the machine is slow, raise --seconds`)
    killAll()
  }, options.seconds * 1000)
  try {
    await Promise.all(services.map((service) => service.start()))
    const load = await loadAndBreak(options, backend, services, workload)
    clearTimeout(deadline)
    for (const leak of await leaksOf(backend, services, options.settleMs)) report(`leak: ${leak}`)
    await killAll()
    return { ...load, problems, processes: services.length, workload, audit: await audit(backend, workload, report) }
  } catch (cause) {
    // A step that waits on a killed process fails too, but the problem that came first is the one to read.
    throw problems.length > 0 ? new Error(`The run failed: ${problems[0]}`, { cause }) : cause
  } finally {
    workload.running = false
    clearTimeout(deadline)
    await killAll()
    await backend.stop()
  }
}

async function loadAndBreak(
  options: LoadOptions,
  backend: Backend,
  services: readonly Service[],
  workload: Workload,
): Promise<Pick<LoadResult, 'seconds' | 'faults' | 'memory'>> {
  const random = new Random(options.seed)
  const [survivor, ...mortal] = services
  const kinds: Faults = { ...backend.faults, 'HTTP connections cut': () => random.one(services).dropClients() }
  if (mortal.length > 0) {
    kinds['service killed'] = async () => {
      const victim = random.one(mortal)
      await victim.kill()
      if (workload.running) await victim.start()
    }
  }
  const names = Object.keys(kinds)
  const plan = Array.from({ length: options.rounds }, () => random.some(names, names.length)).flat()
  const progress = async (writes: number): Promise<boolean> => {
    const goal = workload.writes.acknowledged + writes
    while (workload.running && workload.writes.acknowledged < goal) await sleep(10)
    return workload.running
  }

  await workload.prepare(random)
  const start = performance.now()
  const clients = Array.from({ length: options.clients }, () => workload.runClient(new Random(random.below(2 ** 31))))
  const faults: Record<string, number> = {}
  const memory: Memory[] = []
  for (const name of plan) {
    if (!(await progress(options.writesPerFault / 2))) break
    memory.push(await workload.whilePaused(() => survivor.idleMemory()))
    if (!(await progress(options.writesPerFault / 2))) break
    await kinds[name]()
    faults[name] = (faults[name] ?? 0) + 1
  }
  await progress(options.writesPerFault)
  workload.running = false
  await Promise.all(clients)
  return { seconds: (performance.now() - start) / 1000, faults, memory }
}

async function leaksOf(backend: Backend, services: readonly Service[], settleMs = 30_000): Promise<string[]> {
  // A request whose client was cut off may still be running.
  const until = performance.now() + settleMs
  let leaks = await backend.leaks()
  while (leaks.length > 0 && performance.now() < until) leaks = await sleep(100).then(() => backend.leaks())
  const stopping = services
    .filter(({ isUp }) => isUp)
    .map(async (service) => ((await service.stop(settleMs)) ? [] : `db.close() did not finish:\n${service.output}`))
  return [...leaks, ...(await Promise.all(stopping)).flat()]
}
