import assert from 'node:assert/strict'
import type { Adapter, Awaitable, NewPerson } from '../adapters/adapter.ts'
import { BUILDINGS, building, others, owned, PEOPLE, person, range, visited, visitors } from '../data/rows.ts'
import { OWNED, VISITED } from '../data/seeds.ts'
import { ascending, same, sameInAnyOrder, sameInOrder } from './checks.ts'
import { filterFor, matchesFor, SHAPES } from './filters.ts'
import { definer, type Workload } from './workload.ts'

const workload = definer<Adapter>()

const somePerson = (operation: number): number => 1 + ((operation * 7919) % PEOPLE)
const someBuilding = (operation: number): number => 1 + ((operation * 7919) % BUILDINGS)
const FIRST_WRITTEN = 5001
const PRELOADED = 1000

interface LinkWrite {
  table: string
  maxOperations: number
  seeded(id: number): number[]
  given(id: number): number[]
  after(id: number): number[]
  write(adapter: Adapter, owner: unknown, targets: unknown[]): Awaitable<unknown>
}

function linkWrite({ table, maxOperations, seeded, given, after, write }: LinkWrite): Workload<Adapter> {
  return {
    maxOperations,
    async prepare(adapter, operation) {
      const id = FIRST_WRITTEN + operation
      const [owner] = await adapter.people([id])
      const targets = await adapter.buildings(given(id))
      return () => write(adapter, owner, targets)
    },
    async settle(db, count) {
      const ids = range(count, FIRST_WRITTEN)
      const where = `where person_id between ${ids[0]} and ${ids.at(-1)}`
      const rows = await db.sql(`select person_id, building_id from ${table} ${where} order by 1, 2`)
      const pairs = (of: (id: number) => number[]): string =>
        ids.flatMap((id) => ascending(of(id)).map((to) => `(${id},${to})`)).join()
      const stored = rows.map((row) => `(${row.person_id},${row.building_id})`).join()
      assert.ok(stored === pairs(after), `wrong rows in ${table}`)
      await db.sql(`delete from ${table} ${where}`)
      await db.sql(`insert into ${table} values ${pairs(seeded)}`)
      await db.tidy(table)
    },
  }
}

function push(count: number, maxOperations: number, write: LinkWrite['write']): Workload<Adapter> {
  const given = (id: number): number[] => others(owned(id), count, id)
  return linkWrite({
    table: OWNED,
    maxOperations,
    seeded: owned,
    given,
    after: (id) => [...owned(id), ...given(id)],
    write,
  })
}

const replacement = (id: number): number[] => [...visited(id).slice(5), ...others(visited(id), 5, id)]
const fresh = (operation: number): NewPerson => ({
  name: `New ${operation}`,
  email: `new${operation}@example.com`,
  age: 30,
})

export const SINGLE = {
  find: workload({
    prepare(adapter, operation) {
      const id = somePerson(operation)
      return () => adapter.find(id)
    },
    check: (record, operation) => same(record, person(somePerson(operation))),
  }),
  push1: push(1, 300, (adapter, owner, targets) => adapter.push1(owner, targets[0])),
  push1000: push(1000, 5, (adapter, owner, targets) => adapter.push1000(owner, targets)),
  pluck: workload({
    async prepare(adapter, operation) {
      const [place] = await adapter.buildings([someBuilding(operation)])
      return () => adapter.pluck(place)
    },
    check(names, operation) {
      const expected = visitors(someBuilding(operation)).map((id) => person(id).name)
      assert.deepEqual([...names].sort(), expected.sort())
    },
  }),
  collection: workload({
    async prepare(adapter, operation) {
      const [owner] = await adapter.people([somePerson(operation)])
      return () => adapter.collection(owner)
    },
    check: (records, operation) => sameInAnyOrder(records, visited(somePerson(operation)), building),
  }),
  preload: workload({
    prepare: (adapter) => () => adapter.preload(PRELOADED),
    check(people, _operation, adapter) {
      sameInAnyOrder(people, range(PRELOADED), person)
      for (const owner of people) {
        sameInAnyOrder(adapter.preloaded(owner, 'properties'), owned(owner.id), building)
        sameInAnyOrder(adapter.preloaded(owner, 'locations'), visited(owner.id), building)
      }
    },
  }),
  hydrate: workload({
    prepare: (adapter) => () => adapter.hydrate(),
    check: (records) => sameInAnyOrder(records, range(PEOPLE), person),
  }),
  create: workload({
    maxOperations: 300,
    prepare(adapter, operation) {
      const values = fresh(operation)
      return () => adapter.create(values)
    },
    check(record, operation) {
      same(record, fresh(operation))
      assert.ok(record.id > PEOPLE, 'id')
      for (const time of [record.created_at, record.updated_at]) {
        assert.ok(time instanceof Date && Math.abs(+time - Date.now()) < 60_000, 'timestamp')
      }
    },
    async settle(db, count) {
      const stored = await db.sql(`select name, email, age from people where id > ${PEOPLE} order by id`)
      assert.deepEqual(stored, range(count, 0).map(fresh))
      await db.sql(`delete from people where id > ${PEOPLE}`)
      await db.tidy('people')
    },
  }),
  replace: linkWrite({
    table: VISITED,
    maxOperations: 100,
    seeded: visited,
    given: replacement,
    after: replacement,
    write: (adapter, owner, targets) => adapter.replace(owner, targets),
  }),
  filters: workload({
    rotation: SHAPES,
    prepare(adapter, operation) {
      const filter = filterFor(operation)
      return () => adapter.filter(filter)
    },
    check: (records, operation) => sameInOrder(records, matchesFor(operation)),
  }),
}
