import { relations } from 'drizzle-orm'
import { loadDialect } from './drizzle-dialect.mjs'

export async function open(address) {
  const { table, id, integer, text, time, connect } = await loadDialect(address, {
    toDriver: (date) => date.toISOString(),
    fromDriver: (stored) => new Date(stored),
  })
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
  return connect(schema)
}
