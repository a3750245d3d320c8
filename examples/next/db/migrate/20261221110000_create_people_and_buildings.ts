import { defineMigration } from 'joinery'

export default defineMigration({
  change(m) {
    m.createTable('people', (t) => t.string('name', { null: false }))
    m.createTable('buildings', (t) => t.string('name', { null: false }))
    m.createJoinTable('people', 'buildings', { tableName: 'person_building_owned', constrained: true })
  },
})
