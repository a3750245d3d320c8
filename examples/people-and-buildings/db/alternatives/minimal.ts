import { defineMigration } from 'joinery'

// The least that the associations need. Nothing stops a repeated link, or a link to a missing row.
export default defineMigration({
  change(m) {
    m.createJoinTable('people', 'buildings', { tableName: 'person_building_owned' })
    m.createJoinTable('people', 'buildings', { tableName: 'person_building_visited' })
  },
})
