// The baseline: hand-written SQL, statements prepared once, array rows turned into object literals.
import type { Address } from '../../data/dialects.ts'
import type { BuildingRow, PersonRow } from '../../data/rows.ts'
import type { Filter, Test } from '../../workloads/filters.ts'
import type { Adapter, Association } from '../adapter.ts'
import type { Driver, Prepared } from './driver.ts'
import { type BuildingTuple, type LinksTuple, type PersonTuple, toBuilding, toPerson } from './rows.ts'

type Owner = PersonRow & Record<Association, BuildingRow[]>

const JOIN_TABLES = { properties: 'person_building_owned', locations: 'person_building_visited' }

function testSql({ column, operator, values }: Test): string {
  if (operator === 'in') return `${column} in (${values.map(() => '?')})`
  return operator === 'between' ? `${column} between ? and ?` : `${column} ${operator} ?`
}

/** The limit belongs to the shape and is written out, because SQLite compiles again whenever one is bound. */
function filterSql({ tests, order, limit }: Filter): string {
  const sorts = order.map(({ column, direction }) => `${column} ${direction}`)
  const end = limit === undefined ? '' : ` limit ${limit}`
  return `select * from people where ${tests.map(testSql).join(' and ')} order by ${sorts}${end}`
}

/** Reads the building ids of each person as one JSON list, and then each distinct building once. */
export function preloader(driver: Driver, names: readonly Association[]): (count: number) => Promise<Owner[]> {
  const { prepare, list, among, aggregate } = driver
  const first = prepare<PersonTuple>('select * from people order by id limit ?')
  const readers = names.map((name) =>
    prepare<LinksTuple>(
      `select person_id, ${aggregate}(building_id) from ${JOIN_TABLES[name]} where person_id ${among} group by 1`,
    ),
  )
  const buildings = prepare<BuildingTuple>(`select * from buildings where id ${among}`)
  return async (count) => {
    const people = (await first(count)).map(toPerson) as Owner[]
    const owners = new Map(people.map((person) => [person.id, person]))
    const ids = list([...owners.keys()])
    const targets = new Map<number, BuildingRow | null>()
    function note(row: LinksTuple): [number, number[]] {
      const members: number[] = JSON.parse(row[1])
      for (const id of members) targets.set(id, null)
      return [row[0], members]
    }
    const links: [number, number[]][][] = []
    for (const read of readers) links.push((await read(ids)).map(note))
    for (const row of await buildings(list([...targets.keys()]))) targets.set(row[0], toBuilding(row))
    for (const [at, name] of names.entries()) {
      for (const person of people) person[name] = []
      for (const row of links[at])
        (owners.get(row[0]) as Owner)[name] = row[1].map((id) => targets.get(id) as BuildingRow)
    }
    return people
  }
}

export async function openDriver(address: Address): Promise<Driver> {
  if (address.dialect === 'sqlite') return (await import('./sqlite.ts')).open(address.file)
  return (await (address.dialect === 'mysql' ? import('./mysql.ts') : import('./postgres.ts'))).open(address.url)
}

export async function connect(address: Address): Promise<Adapter<number, number, Owner>> {
  const driver = await openDriver(address)
  const { prepare, list } = driver
  const find = driver.one('select * from people where id = ?')
  const all = prepare<PersonTuple>('select * from people')
  const pushMany = prepare(`insert into person_building_owned select ?, ${driver.listValues}`)
  const collection = prepare<BuildingTuple>(
    'select b.* from buildings b join person_building_visited j on j.building_id = b.id where j.person_id = ?',
  )
  const create = driver.insert('insert into people (name, email, age, created_at, updated_at) values (?, ?, ?, ?, ?)')
  const replace = driver.prepareReplace()
  const shapes: Prepared<PersonTuple[]>[] = []
  return {
    people: (ids) => ids,
    buildings: (ids) => ids,
    preloaded: (person, association) => person[association],
    close: driver.close,

    // SQLite answers at once, and an `await` would add to the shortest workload of all.
    find(id) {
      const row = find(id)
      return Array.isArray(row) ? toPerson(row) : row.then(toPerson)
    },
    push1: prepare('insert into person_building_owned values (?, ?)'),
    push1000: (id, ids) => pushMany(id, list(ids)),
    pluck: driver.column(
      'select p.name from people p join person_building_visited j on j.person_id = p.id where j.building_id = ?',
    ),
    collection: async (id) => (await collection(id)).map(toBuilding),
    preload: preloader(driver, ['properties', 'locations']),
    hydrate: async () => (await all()).map(toPerson),
    async create({ name, email, age }) {
      const now = new Date()
      const text = driver.time?.(now) ?? now.toISOString()
      return { id: await create(name, email, age, text, text), name, email, age, created_at: now, updated_at: now }
    },
    replace: (id, ids) => replace(id, list(ids)),
    async filter(filter) {
      shapes[filter.shape] ??= prepare(filterSql(filter))
      const parameters: unknown[] = []
      for (const { values } of filter.tests) parameters.push(...values)
      return (await shapes[filter.shape](...parameters)).map(toPerson)
    },
  }
}
