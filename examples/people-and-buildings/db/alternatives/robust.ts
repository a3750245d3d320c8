import { defineMigration } from 'joinery'

// Each index and constraint as a command of its own. A rollback undoes them in reverse order.
export default defineMigration({
  change(m) {
    for (const table of ['person_building_owned', 'person_building_visited']) {
      m.createJoinTable('people', 'buildings', { tableName: table })
      m.addIndex(table, 'person_id')
      m.addIndex(table, 'building_id')
      m.addForeignKey(table, 'people')
      m.addForeignKey(table, 'buildings')
      m.changeColumnNull(table, 'person_id', false)
      m.changeColumnNull(table, 'building_id', false)
      m.addIndex(table, ['person_id', 'building_id'], { unique: true })
    }
  },
})
