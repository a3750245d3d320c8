// Times one of Joinery's operations at one size, in milliseconds, whenever the harness asks.
import assert from 'node:assert/strict'
import { GCProfiler } from 'node:v8'
import { between } from 'joinery'
import { Building, connectModels, Person } from '../adapters/models.ts'
import type { Address } from '../data/dialects.ts'
import { type Edit, editOf, type Operation, scaledVisits } from '../data/scaled.ts'
import { ascending } from '../workloads/checks.ts'
import { serve, settings } from './serve.ts'

const { address, size } = settings<{ address: Address; size: number }>()
const db = await connectModels(address)

export interface Timing {
  readonly ms: number
  /** The part of `ms` that the garbage collector took. */
  readonly collectorMs: number
}

/** Collects first, so that a call pays for its own garbage, and not for the set-up's or the last check's. */
function startClock(): () => Timing {
  assert.ok(globalThis.gc, 'This needs --expose-gc.')
  globalThis.gc()
  const collector = new GCProfiler()
  collector.start()
  const start = performance.now()
  return () => {
    const ms = performance.now() - start
    return { ms, collectorMs: collector.stop().statistics.reduce((sum, { cost }) => sum + cost, 0) / 1000 }
  }
}

async function edit(name: Edit): Promise<Timing> {
  const { given } = editOf(name, size)
  const { properties } = await Person.find(1)
  const buildings = await Building.where({ id: between(given[0], given[size - 1]) }).order('id')
  const stopClock = startClock()
  await properties[name](buildings)
  return stopClock()
}

async function preload(): Promise<Timing> {
  const stopClock = startClock()
  const people = await Person.all().preload('locations')
  const timing = stopClock()
  assert.equal(people.length, size)
  for (const { id, locations } of people) {
    assert.deepEqual(ascending(locations.records.map((building) => building.id)), ascending(scaledVisits(size, id)))
  }
  return timing
}

serve(
  (operation: Operation) => (operation === 'preload' ? preload() : edit(operation)),
  () => db.close(),
)
