import type { Address } from '../data/dialects.ts'
import type { BuildingRow, PersonRow } from '../data/rows.ts'
import type { Filter } from '../workloads/filters.ts'

export type Awaitable<T> = T | PromiseLike<T>
export type NewPerson = Pick<PersonRow, 'name' | 'email' | 'age'>
export type Association = 'properties' | 'locations'

/**
 * One library's way to do each workload. `P` and `B` are how it refers to a person and a building: records, or ids.
 * Statements and SQL may be kept between calls; results may not. Only `filter` has to keep an order.
 */
export interface Adapter<P = unknown, B = unknown, Preloaded extends PersonRow = PersonRow> {
  /** Looks up records before each operation, untimed. The result is in the order of the ids. */
  people(ids: number[]): Awaitable<P[]>
  buildings(ids: number[]): Awaitable<B[]>
  /** Returns the members that `preload` loaded. This call is not timed. */
  preloaded(person: Preloaded, association: Association): readonly BuildingRow[]
  close(): Awaitable<unknown>

  find(id: number): Awaitable<PersonRow>
  push1(person: P, building: B): Awaitable<unknown>
  push1000(person: P, buildings: B[]): Awaitable<unknown>
  pluck(building: B): Awaitable<string[]>
  collection(person: P): Awaitable<BuildingRow[]>
  preload(count: number): Awaitable<Preloaded[]>
  hydrate(): Awaitable<PersonRow[]>
  create(values: NewPerson): Awaitable<PersonRow>
  replace(person: P, buildings: B[]): Awaitable<unknown>
  filter(filter: Filter): Awaitable<PersonRow[]>
}

/** An adapter's file. It imports a driver only inside `connect`, so that a cold start loads one driver. */
export interface AdapterModule {
  connect(address: Address): Promise<Adapter>
}

/** What a process needs to load a contender. */
export interface Entry {
  readonly module: string
  readonly address: Address
}
