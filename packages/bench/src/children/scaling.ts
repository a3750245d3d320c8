// Times one of Joinery's operations at one size, in milliseconds, whenever the harness asks.
import assert from 'node:assert/strict'
import { between } from 'joinery'
import { Building, connectModels, Person } from '../adapters/models.ts'
import type { Address } from '../data/dialects.ts'
import { type Edit, editOf, type Operation, scaledVisits } from '../data/scaled.ts'
import { ascending } from '../workloads/checks.ts'
import { serve, settings } from './serve.ts'

const { address, size } = settings<{ address: Address; size: number }>()
const db = await connectModels(address)

/** Collects first, so that a call pays for its own garbage, and not for the set-up's or the last check's. */
function startClock(): number {
  assert.ok(globalThis.gc, 'This needs --expose-gc.')
  globalThis.gc()
  return performance.now()
}

async function edit(name: Edit): Promise<number> {
  const { given } = editOf(name, size)
  const { properties } = await Person.find(1)
  const buildings = await Building.where({ id: between(given[0], given[size - 1]) }).order('id')
  const start = startClock()
  await properties[name](buildings)
  return performance.now() - start
}

async function preload(): Promise<number> {
  const start = startClock()
  const people = await Person.all().preload('locations')
  const ms = performance.now() - start
  assert.equal(people.length, size)
  for (const { id, locations } of people) {
    assert.deepEqual(ascending(locations.records.map((building) => building.id)), ascending(scaledVisits(size, id)))
  }
  return ms
}

serve(
  (operation: Operation) => (operation === 'preload' ? preload() : edit(operation)),
  () => db.close(),
)
