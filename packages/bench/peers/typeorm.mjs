// EntitySchema with classes. Writes use insert() and the relation builder, because save() reloads and compares.
import { Between, DataSource, EntitySchema, In, LessThan, LessThanOrEqual, MoreThanOrEqual, Not } from 'typeorm'
import { byIds, conditionsOf, sortsOf } from './common.mjs'

class Person {}
class Building {}

const OPERATORS = {
  '=': (values) => values[0],
  '<>': (values) => Not(values[0]),
  '<': (values) => LessThan(values[0]),
  '>=': (values) => MoreThanOrEqual(values[0]),
  between: (values) => Between(values[0], values[1]),
  in: (values) => In(values),
}

function entities(time) {
  const common = {
    id: { type: 'integer', primary: true, generated: true },
    name: { type: 'text' },
    created_at: { type: time },
    updated_at: { type: time },
  }
  const owning = (name, inverseSide) => ({
    type: 'many-to-many',
    target: 'Building',
    inverseSide,
    joinTable: { name, joinColumn: { name: 'person_id' }, inverseJoinColumn: { name: 'building_id' } },
  })
  const inverse = (inverseSide) => ({ type: 'many-to-many', target: 'Person', inverseSide })
  return [
    new EntitySchema({
      name: 'Person',
      target: Person,
      tableName: 'people',
      columns: { ...common, email: { type: 'text' }, age: { type: 'integer' } },
      relations: {
        properties: owning('person_building_owned', 'owners'),
        locations: owning('person_building_visited', 'visitors'),
      },
    }),
    new EntitySchema({
      name: 'Building',
      target: Building,
      tableName: 'buildings',
      columns: { ...common, floors: { type: 'integer' } },
      relations: { owners: inverse('properties'), visitors: inverse('locations') },
    }),
  ]
}

export async function connect({ dialect, file, url }) {
  const db = await new DataSource(
    dialect === 'postgres'
      ? { type: 'postgres', url, entities: entities('timestamptz') }
      : { type: 'better-sqlite3', database: file, entities: entities('datetime') },
  ).initialize()
  const people = db.getRepository(Person)
  const relation = (name, id, manager = db) => manager.createQueryBuilder().relation(Person, name).of(id)

  return {
    ...byIds,
    close: () => db.destroy(),

    find: (id) => people.findOneBy({ id }),
    push1: (id, buildingId) => relation('properties', id).add(buildingId),
    push1000: (id, ids) => relation('properties', id).add(ids),
    async pluck(id) {
      const rows = await people
        .createQueryBuilder('p')
        .select('p.name', 'name')
        .innerJoin('p.locations', 'b')
        .where('b.id = :id', { id })
        .getRawMany()
      return rows.map((row) => row.name)
    },
    collection: (id) => relation('locations', id).loadMany(),
    // One join for each association: both in one find() is 5 × 20 rows a person, and relationLoadStrategy 'query' is
    // slower still.
    async preload(count) {
      const where = { id: LessThanOrEqual(count) }
      const order = { id: 'ASC' }
      const found = await people.find({ where, order, relations: { properties: true } })
      const visits = await people.find({ where, order, select: { id: true }, relations: { locations: true } })
      found.forEach((person, at) => {
        person.locations = visits[at].locations
      })
      return found
    },
    hydrate: () => people.find(),
    async create(values) {
      const now = new Date()
      const person = people.create({ ...values, created_at: now, updated_at: now })
      await people.insert(person)
      return person
    },
    replace: (id, ids) =>
      db.transaction(async (tx) => {
        const locations = relation('locations', id, tx)
        const current = (await locations.loadMany()).map((building) => building.id)
        await locations.addAndRemove(
          ids.filter((each) => !current.includes(each)),
          current.filter((each) => !ids.includes(each)),
        )
      }),
    filter: ({ tests, order, limit }) =>
      people.find({ where: conditionsOf(tests, OPERATORS), order: sortsOf(order), take: limit }),
  }
}
