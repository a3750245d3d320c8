import { defineMigration } from 'joinery'

export default defineMigration({
  change(m) {
    m.createJoinTable('people', 'buildings', { tableName: 'person_building_toured', constrained: true, position: true })
  },
})
