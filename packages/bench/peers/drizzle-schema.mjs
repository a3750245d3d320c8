import { relations } from 'drizzle-orm'

export async function open({ dialect, file, url }) {
  const pg = dialect === 'postgres'
  const core = await import(pg ? 'drizzle-orm/pg-core' : 'drizzle-orm/sqlite-core')
  const { integer, text } = core
  const table = pg ? core.pgTable : core.sqliteTable
  const time = pg
    ? () => core.timestamp({ withTimezone: true })
    : core.customType({
        dataType: () => 'datetime',
        toDriver: (date) => date.toISOString(),
        fromDriver: (stored) => new Date(stored),
      })
  const id = () => (pg ? core.serial() : integer()).primaryKey()
  const stamps = () => ({
    created_at: time().$defaultFn(() => new Date()),
    updated_at: time().$defaultFn(() => new Date()),
  })
  const people = table('people', { id: id(), name: text(), email: text(), age: integer(), ...stamps() })
  const buildings = table('buildings', { id: id(), name: text(), floors: integer(), ...stamps() })
  const [owned, visited] = ['owned', 'visited'].map((name) =>
    table(`person_building_${name}`, { person_id: integer(), building_id: integer() }),
  )
  const ends = (links) =>
    relations(links, ({ one }) => ({
      person: one(people, { fields: [links.person_id], references: [people.id] }),
      building: one(buildings, { fields: [links.building_id], references: [buildings.id] }),
    }))
  const schema = {
    people,
    buildings,
    owned,
    visited,
    ownedRelations: ends(owned),
    visitedRelations: ends(visited),
    peopleRelations: relations(people, ({ many }) => ({ properties: many(owned), locations: many(visited) })),
  }
  const { drizzle } = await import(pg ? 'drizzle-orm/node-postgres' : 'drizzle-orm/better-sqlite3')
  return { db: drizzle(pg ? url : file, { schema }), pg, ...schema }
}
