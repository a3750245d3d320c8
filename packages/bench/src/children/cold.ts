// Prints the milliseconds from the first import to the first record. It has no import of its own before the clock
// starts, because that would warm up Node's loader.
import type { AdapterModule, Entry } from '../adapters/adapter.ts'

const { module, address }: Entry = JSON.parse(process.argv[2])
const start = performance.now()
const { connect }: AdapterModule = await import(module)
const adapter = await connect(address)
const record = await adapter.find(1)
const ms = performance.now() - start

const { same } = await import('../workloads/checks.ts')
const { person } = await import('../data/rows.ts')
same(record, person(1))
console.log(ms)
await adapter.close()
