import { defineMigration } from 'joinery'

// `constrained` adds a unique index on the pair, an index for the other direction, and both foreign keys.
// db/alternatives has this migration without any of them, and with each one written out.
export default defineMigration({
  change(m) {
    m.createJoinTable('people', 'buildings', { tableName: 'person_building_owned', constrained: true })
    m.createJoinTable('people', 'buildings', { tableName: 'person_building_visited', constrained: true })
  },
})
