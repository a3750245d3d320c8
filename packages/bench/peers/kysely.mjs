// Stock dialects; every query is built for each call.
import { Kysely, PostgresDialect, SqliteDialect } from 'kysely'
import { byIds, links } from './common.mjs'

export async function connect({ dialect, file, url }) {
  const pg = dialect === 'postgres'
  const db = new Kysely({
    dialect: pg
      ? new PostgresDialect({ pool: new (await import('pg')).default.Pool({ connectionString: url }) })
      : new SqliteDialect({ database: new (await import('better-sqlite3')).default(file) }),
  })
  // Kysely does not convert dates on SQLite.
  function revive(row) {
    if (!pg) {
      row.created_at = new Date(row.created_at)
      row.updated_at = new Date(row.updated_at)
    }
    return row
  }
  const people = () => db.selectFrom('people').selectAll()
  const through = (table) =>
    db.selectFrom('buildings as b').innerJoin(`${table} as j`, 'j.building_id', 'b.id').selectAll('b')

  return {
    ...byIds,
    close: () => db.destroy(),

    find: async (id) => revive(await people().where('id', '=', id).executeTakeFirst()),
    push1: (person_id, building_id) =>
      db.insertInto('person_building_owned').values({ person_id, building_id }).execute(),
    push1000: (id, ids) => db.insertInto('person_building_owned').values(links(id, ids)).execute(),
    async pluck(id) {
      const rows = await db
        .selectFrom('people as p')
        .innerJoin('person_building_visited as j', 'j.person_id', 'p.id')
        .select('p.name')
        .where('j.building_id', '=', id)
        .execute()
      return rows.map((row) => row.name)
    },
    collection: async (id) =>
      (await through('person_building_visited').where('j.person_id', '=', id).execute()).map(revive),
    async preload(count) {
      const found = (await people().orderBy('id').limit(count).execute()).map(revive)
      const owners = new Map(found.map((person) => [person.id, person]))
      for (const [name, table] of [
        ['properties', 'person_building_owned'],
        ['locations', 'person_building_visited'],
      ]) {
        for (const person of found) person[name] = []
        const rows = await through(table)
          .select('j.person_id')
          .where('j.person_id', 'in', [...owners.keys()])
          .execute()
        for (const row of rows) owners.get(row.person_id)[name].push(revive(row))
      }
      return found
    },
    hydrate: async () => (await people().execute()).map(revive),
    async create(values) {
      const now = new Date().toISOString()
      const insert = db.insertInto('people').values({ ...values, created_at: now, updated_at: now })
      return revive(await insert.returningAll().executeTakeFirst())
    },
    replace: (id, ids) =>
      db.transaction().execute(async (tx) => {
        await tx
          .deleteFrom('person_building_visited')
          .where('person_id', '=', id)
          .where('building_id', 'not in', ids)
          .execute()
        await tx
          .insertInto('person_building_visited')
          .values(links(id, ids))
          .onConflict((conflict) => conflict.doNothing())
          .execute()
      }),
    async filter({ tests, order, limit }) {
      let query = people()
      for (const { column, operator, values } of tests) {
        if (operator === 'between') query = query.where((eb) => eb.between(column, values[0], values[1]))
        else query = query.where(column, operator, operator === 'in' ? values : values[0])
      }
      for (const { column, direction } of order) query = query.orderBy(column, direction)
      if (limit !== undefined) query = query.limit(limit)
      return (await query.execute()).map(revive)
    },
  }
}
