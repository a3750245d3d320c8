// Times one operation on links at one size, in milliseconds, whenever the harness asks.
import assert from 'node:assert/strict'
import { between } from 'joinery'
import type { Awaitable } from '../adapters/adapter.ts'
import { connectModels } from '../adapters/connect-models.ts'
import { Building, Person } from '../adapters/models.ts'
import { openDriver, preloader } from '../adapters/raw/index.ts'
import type { Address } from '../data/dialects.ts'
import { type Edit, editOf, type Operation, scaledVisits, type Way } from '../data/scaled.ts'
import { OWNED } from '../data/seeds.ts'
import { ascending } from '../workloads/checks.ts'
import { timed } from './clock.ts'
import { serve, settings } from './serve.ts'

const { address, size, by } = settings<{ address: Address; size: number; by: Way }>()

interface Linker<Owner extends { id: number }> {
  /** Gets the arguments, untimed, and gives the call to time. */
  edit(name: Edit, ids: number[]): Awaitable<() => Awaitable<unknown>>
  preload(): Promise<Owner[]>
  locations(owner: Owner): readonly { id: number }[]
  close(): Awaitable<unknown>
}

function serveAs<Owner extends { id: number }>({ edit, preload, locations, close }: Linker<Owner>): void {
  serve(async (operation: Operation) => {
    if (operation !== 'preload') return (await timed(await edit(operation, editOf(operation, size).given))).ms
    const { ms, result: people } = await timed(preload)
    assert.equal(people.length, size)
    for (const person of people)
      assert.deepEqual(ascending(locations(person).map(({ id }) => id)), ascending(scaledVisits(size, person.id)))
    return ms
  }, close)
}

async function byJoinery(): Promise<void> {
  const db = await connectModels(address)
  serveAs({
    async edit(name, ids) {
      const { properties } = await Person.find(1)
      const buildings = await Building.where({ id: between(ids[0], ids[size - 1]) }).order('id')
      return () => properties[name](buildings)
    },
    preload: () => Person.all().preload('locations').toArray(),
    locations: (person) => person.locations.records,
    close: () => db.close(),
  })
}

/** The statements rely on no index, not even to keep a link from being stored twice. */
async function byHand(): Promise<void> {
  const driver = await openDriver(address)
  const { prepare, list, listValues } = driver
  const mine = `from ${OWNED} where person_id = 1`
  const add = prepare(`insert into ${OWNED} select 1, ${listValues} except select person_id, building_id ${mine}`)
  const remove = prepare(`delete ${mine} and building_id in (select ${listValues})`)
  const keep = prepare(`delete ${mine} and building_id not in (select ${listValues})`)
  const [begin, commit] = [prepare('begin'), prepare('commit')]
  // With one statement at a time the pool has one connection, so a transaction needs no client of its own.
  async function replace(ids: string): Promise<void> {
    await begin()
    await keep(ids)
    await add(ids)
    await commit()
  }
  const edits = { push: add, delete: remove, replace }
  const preload = preloader(driver, ['locations'])
  serveAs({
    edit: (name, ids) => () => edits[name](list(ids)),
    preload: () => preload(size),
    locations: (person) => person.locations,
    close: driver.close,
  })
}

await (by === 'hand' ? byHand() : byJoinery())
