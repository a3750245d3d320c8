// Reads every person with `for await`. The harness limits this process's heap.
import assert from 'node:assert/strict'
import { connectModels } from '../adapters/connect-models.ts'
import { Person } from '../adapters/models.ts'
import type { Address } from '../data/dialects.ts'
import { settings } from './serve.ts'

export interface Streamed {
  readonly rows: number
  readonly ms: number
  readonly peakHeap: number
  readonly peakResident: number
}

const db = await connectModels(settings<Address>())
const start = performance.now()
let rows = 0
let peakHeap = 0
let peakResident = 0
for await (const { id, name, created_at } of Person.all()) {
  assert.ok(id === ++rows && name === `Person ${id}` && created_at instanceof Date, 'wrong record')
  if (rows % 1000 === 1) {
    const { heapUsed, rss } = process.memoryUsage()
    peakHeap = Math.max(peakHeap, heapUsed)
    peakResident = Math.max(peakResident, rss)
  }
}
const streamed: Streamed = { rows, ms: performance.now() - start, peakHeap, peakResident }
console.log(JSON.stringify(streamed))
await db.close()
