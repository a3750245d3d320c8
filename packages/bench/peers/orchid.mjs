// PostgreSQL only. Links are written straight to the join tables, and the preload uses relation sub-selects.
import { createBaseTable } from 'orchid-orm'
import { orchidORM } from 'orchid-orm/node-postgres'
import { byIds, conditionsOf, links, sortsOf } from './common.mjs'

const Base = createBaseTable()
const stamps = (t) => ({ created_at: t.timestamp().asDate(), updated_at: t.timestamp().asDate() })
const link = (table, near, far) => ({
  columns: ['id'],
  references: [near],
  through: { table, columns: [far], references: ['id'] },
})

class Person extends Base {
  table = 'people'
  columns = this.setColumns((t) => ({
    id: t.serial().primaryKey(),
    name: t.text(),
    email: t.text(),
    age: t.integer(),
    ...stamps(t),
  }))
  relations = {
    properties: this.hasAndBelongsToMany(() => Building, link('person_building_owned', 'person_id', 'building_id')),
    locations: this.hasAndBelongsToMany(() => Building, link('person_building_visited', 'person_id', 'building_id')),
  }
}

class Building extends Base {
  table = 'buildings'
  columns = this.setColumns((t) => ({ id: t.serial().primaryKey(), name: t.text(), floors: t.integer(), ...stamps(t) }))
  relations = {
    visitors: this.hasAndBelongsToMany(() => Person, link('person_building_visited', 'building_id', 'person_id')),
  }
}

const joinTable = (name) =>
  class extends Base {
    table = name
    columns = this.setColumns((t) => ({ person_id: t.integer().primaryKey(), building_id: t.integer().primaryKey() }))
  }

const OPERATORS = {
  '=': (values) => values[0],
  '<>': (values) => ({ not: values[0] }),
  '<': (values) => ({ lt: values[0] }),
  '>=': (values) => ({ gte: values[0] }),
  between: (values) => ({ between: values }),
  in: (values) => ({ in: values }),
}

export async function connect({ url }) {
  const db = orchidORM(
    { databaseURL: url },
    {
      person: Person,
      building: Building,
      owned: joinTable('person_building_owned'),
      visited: joinTable('person_building_visited'),
    },
  )

  return {
    ...byIds,
    close: () => db.$close(),

    find: (id) => db.person.find(id),
    push1: (person_id, building_id) => db.owned.insert({ person_id, building_id }),
    push1000: (id, ids) => db.owned.insertMany(links(id, ids)),
    pluck: (id) => db.building.queryRelated('visitors', { id }).pluck('name'),
    collection: (id) => db.person.queryRelated('locations', { id }),
    preload: (count) =>
      db.person
        .select('*', { properties: (q) => q.properties, locations: (q) => q.locations })
        .order('id')
        .limit(count),
    hydrate: () => db.person.all(),
    create(values) {
      const now = new Date()
      return db.person.create({ ...values, created_at: now, updated_at: now })
    },
    replace: (id, ids) =>
      db.$transaction(async () => {
        await db.visited.where({ person_id: id, building_id: { notIn: ids } }).delete()
        await db.visited.insertMany(links(id, ids)).onConflictDoNothing()
      }),
    filter({ tests, order, limit }) {
      const query = db.person.where(conditionsOf(tests, OPERATORS)).order(sortsOf(order))
      return limit === undefined ? query : query.limit(limit)
    },
  }
}
