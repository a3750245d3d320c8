// Inserts people with one `insertAll`, and prints the milliseconds. The harness limits this process's heap.
import assert from 'node:assert/strict'
import { connectModels } from '../adapters/connect-models.ts'
import { Person } from '../adapters/models.ts'
import type { Address } from '../data/dialects.ts'
import { settings } from './serve.ts'

const { address, rows } = settings<{ address: Address; rows: number }>()
const db = await connectModels(address)
// The rows themselves take about 80 bytes each of the heap.
const people = Array.from({ length: rows }, (_, at) => ({ name: `P${at}`, email: 'people@example.com', age: at % 60 }))
const start = performance.now()
assert.equal(await Person.insertAll(people), rows)
console.log(performance.now() - start)
await db.close()
