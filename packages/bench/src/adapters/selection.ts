import type { Address } from '../data/dialects.ts'
import type { Adapter } from './adapter.ts'
import { connect as connectRecords } from './joinery.ts'
import { Person } from './models.ts'

/** Joinery, with plain rows in place of records where the memory part loads them. */
export async function connect(address: Address): Promise<Adapter> {
  return { ...(await connectRecords(address)), hydrate: async () => await Person.select('*') }
}
