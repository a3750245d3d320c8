// One contender. The harness asks for one slice of one workload at a time.
import type { AdapterModule, Entry } from '../adapters/adapter.ts'
import { median } from '../statistics.ts'
import { WORKLOADS, type WorkloadName } from '../workloads/suites.ts'
import { serve, settings } from './serve.ts'

export interface SliceRequest {
  readonly name: WorkloadName
  readonly ms: number
  readonly check: boolean
}

export interface Slice {
  readonly operations: number
  /** The median time of one operation. */
  readonly ms: number
}

/** A slow workload may run this much longer, to reach this many samples. */
const GRACE_MS = 250
const ENOUGH = 5

const { module, address } = settings<Entry>()
const { connect }: AdapterModule = await import(module)
const adapter = await connect(address)

async function slice({ name, ms, check }: SliceRequest): Promise<Slice> {
  const workload = WORKLOADS[name]
  const { maxOperations = 20_000, rotation = 1 } = workload
  // Reopens a pooled connection that timed out while the others ran.
  await adapter.find(1)
  const end = performance.now() + ms
  const samples: number[] = []
  const results: unknown[] = []
  let operations = 0
  do {
    let spent = 0
    for (let turn = 0; turn < rotation; turn++) {
      const call = await workload.prepare(adapter, operations++)
      // The last result must not stay alive through this call, to be copied by its garbage collections.
      results[turn] = undefined
      const start = performance.now()
      results[turn] = await call()
      spent += performance.now() - start
    }
    samples.push(spent / rotation)
  } while (operations < maxOperations && performance.now() < (samples.length < ENOUGH ? end + GRACE_MS : end))
  if (check)
    for (const [turn, result] of results.entries()) workload.check?.(result, operations - rotation + turn, adapter)
  return { operations, ms: median(samples) }
}

serve(slice, () => adapter.close())
