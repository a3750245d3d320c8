// Prints the bytes that a loaded record holds beyond its values: what is freed when the records go and the values stay.
import assert from 'node:assert/strict'
import { setImmediate } from 'node:timers/promises'
import type { AdapterModule, Entry } from '../adapters/adapter.ts'
import { PEOPLE, type PersonRow, person, range } from '../data/rows.ts'
import { sameInAnyOrder } from '../workloads/checks.ts'
import { settings } from './serve.ts'

const { module, address } = settings<Entry>()
const { connect }: AdapterModule = await import(module)
const adapter = await connect(address)

async function heldBytes(): Promise<number> {
  assert.ok(globalThis.gc, 'This needs --expose-gc.')
  // Buffers and weakly held objects take more than one collection to go.
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate()
    globalThis.gc()
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/** The heap's size wavers by some 100 kB, which is about one byte a record when this many loads are held. */
const LOADS = 10
const held = { records: [] as PersonRow[][], values: [] as unknown[][] }

/** This is a separate function, so that no variable still refers to the records afterwards. */
async function load(): Promise<WeakRef<PersonRow>> {
  const records = await adapter.hydrate()
  if (held.records.length === 0) sameInAnyOrder(records, range(PEOPLE), person)
  held.records.push(records)
  held.values.push(records.flatMap((row) => [row.id, row.name, row.email, row.age, row.created_at, row.updated_at]))
  return new WeakRef(records[PEOPLE / 2])
}

const witnesses: WeakRef<PersonRow>[] = []
while (witnesses.length < LOADS) witnesses.push(await load())
// A driver may hold its last result until the next one.
await adapter.find(1)
const withRecords = await heldBytes()
held.records = []
const withValues = await heldBytes()
assert.ok(
  witnesses.every((witness) => !witness.deref()),
  'Something still holds the records, so their size cannot be measured.',
)
assert.equal(held.values.length, LOADS)
console.log((withRecords - withValues) / (LOADS * PEOPLE))
await adapter.close()
