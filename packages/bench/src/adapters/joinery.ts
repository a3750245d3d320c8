import { between, gte, lt, not, type Preloaded } from 'joinery'
import type { Address } from '../data/dialects.ts'
import type { Filter, Test } from '../workloads/filters.ts'
import type { Adapter, Association } from './adapter.ts'
import { connectModels } from './connect-models.ts'
import { Building, Person } from './models.ts'

function inOrder<T extends { id: number }>(ids: number[], records: T[]): T[] {
  const byId = new Map(records.map((record) => [record.id, record]))
  return ids.flatMap((id) => byId.get(id) ?? [])
}

const CONDITIONS: Record<Test['operator'], (values: Test['values']) => unknown> = {
  '=': (values) => values[0],
  '<>': (values) => not(values[0]),
  '<': (values) => lt(values[0]),
  '>=': (values) => gte(values[0]),
  between: (values) => between(values[0], values[1]),
  in: (values) => values,
}

function filter({ tests, order, limit }: Filter): Promise<Person[]> {
  const conditions: Record<string, unknown> = {}
  for (const { column, operator, values } of tests) conditions[column] = CONDITIONS[operator](values)
  const sorts: Record<string, 'asc' | 'desc'> = {}
  for (const { column, direction } of order) sorts[column] = direction
  const people = Person.where(conditions).order(sorts)
  return (limit === undefined ? people : people.limit(limit)).toArray()
}

export async function connect(
  address: Address,
): Promise<Adapter<Person, Building, Person & Preloaded<Person, Association>>> {
  const db = await connectModels(address)
  return {
    people: async (ids) => inOrder(ids, await Person.where({ id: ids })),
    buildings: async (ids) => inOrder(ids, await Building.where({ id: ids })),
    preloaded: (person, association) => person[association].records,
    close: () => db.close(),

    find: (id) => Person.find(id),
    push1: (person, building) => person.properties.push(building),
    push1000: (person, buildings) => person.properties.push(buildings),
    pluck: (building) => building.visitors.pluck('name'),
    collection: (person) => person.locations.toArray(),
    preload: (count) => Person.order('id').limit(count).preload('properties', 'locations').toArray(),
    hydrate: () => Person.all().toArray(),
    create: (values) => Person.create(values),
    replace: (person, buildings) => person.locations.replace(buildings),
    filter,
  }
}
