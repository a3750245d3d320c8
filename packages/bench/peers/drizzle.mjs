// Everything goes through .prepare(), except push1000 and replace: a list of any length has no placeholder form.
// Only the preload is a relational query; elsewhere the select builder is faster.
import { and, asc, between, desc, eq, getTableColumns, gte, inArray, lt, ne, notInArray, sql } from 'drizzle-orm'
import { byIds, links } from './common.mjs'
import { open } from './drizzle-schema.mjs'

const $ = sql.placeholder
const OPERATORS = { '=': eq, '<>': ne, '<': lt, '>=': gte, between, in: (column, ...slots) => inArray(column, slots) }
const DIRECTIONS = { asc, desc }

export async function connect(address) {
  const { db, dialect, close, people, buildings, owned, visited } = await open(address)
  const through = { columns: {}, with: { building: true } }
  const insert = db
    .insert(people)
    .values({ name: $('name'), email: $('email'), age: $('age'), created_at: $('now'), updated_at: $('now') })
  const queries = {
    find: db
      .select()
      .from(people)
      .where(eq(people.id, $('id'))),
    push1: db.insert(owned).values({ person_id: $('id'), building_id: $('building') }),
    pluck: db
      .select({ name: people.name })
      .from(people)
      .innerJoin(visited, eq(visited.person_id, people.id))
      .where(eq(visited.building_id, $('id'))),
    collection: db
      .select(getTableColumns(buildings))
      .from(buildings)
      .innerJoin(visited, eq(visited.building_id, buildings.id))
      .where(eq(visited.person_id, $('id'))),
    preload: db.query.people.findMany({
      orderBy: people.id,
      limit: $('limit'),
      with: { properties: through, locations: through },
    }),
    hydrate: db.select().from(people),
    create: dialect === 'mysql' ? insert : insert.returning(),
  }
  const prepared = Object.fromEntries(Object.entries(queries).map(([name, query]) => [name, query.prepare(name)]))

  // Like the baseline, and unlike the other libraries, Drizzle is told the shape and keeps a statement for each.
  const shapes = []
  function prepareShape({ shape, tests, order, limit }) {
    let slots = 0
    const conditions = tests.map(({ column, operator, values }) =>
      OPERATORS[operator](people[column], ...values.map(() => $(`${slots++}`))),
    )
    const sorts = order.map(({ column, direction }) => DIRECTIONS[direction](people[column]))
    const query = db
      .select()
      .from(people)
      .where(and(...conditions))
      .orderBy(...sorts)
    return (limit === undefined ? query : query.limit(limit)).prepare(`shape${shape}`)
  }

  return {
    ...byIds,
    // This version has no many-to-many, so the join rows stay in the result.
    preloaded: (person, association) => person[association].map((link) => link.building),
    close,

    find: async (id) => (await prepared.find.execute({ id }))[0],
    push1: (id, building) => prepared.push1.execute({ id, building }),
    push1000: (id, ids) => db.insert(owned).values(links(id, ids)),
    pluck: async (id) => (await prepared.pluck.execute({ id })).map((row) => row.name),
    collection: (id) => prepared.collection.execute({ id }),
    preload: (limit) => prepared.preload.execute({ limit }),
    hydrate: () => prepared.hydrate.execute(),
    async create(values) {
      const now = new Date()
      const [row] = await prepared.create.execute({ ...values, now })
      return dialect === 'mysql' ? { id: row.insertId, ...values, created_at: now, updated_at: now } : row
    },
    replace(id, ids) {
      const drop = (tx) =>
        tx.delete(visited).where(and(eq(visited.person_id, id), notInArray(visited.building_id, ids)))
      function add(tx) {
        const adding = tx.insert(visited).values(links(id, ids))
        return dialect === 'mysql'
          ? adding.onDuplicateKeyUpdate({ set: { person_id: id } })
          : adding.onConflictDoNothing()
      }
      if (dialect !== 'sqlite') {
        return db.transaction(async (tx) => {
          await drop(tx)
          await add(tx)
        })
      }
      return db.transaction((tx) => {
        drop(tx).run()
        add(tx).run()
      })
    },
    filter(filter) {
      shapes[filter.shape] ??= prepareShape(filter)
      const parameters = []
      for (const { values } of filter.tests) parameters.push(...values)
      return shapes[filter.shape].execute(parameters)
    },
  }
}
