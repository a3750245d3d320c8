import { defineMigration } from 'joinery'

export default defineMigration({
  change(m) {
    m.createTable('visits', (t) => {
      t.references('person', { null: false, foreignKey: true, index: false })
      t.references('building', { null: false, foreignKey: true })
      t.integer('count', { null: false, default: 1 })
      t.date('last_visited_on')
      t.index(['person_id', 'building_id'], { unique: true })
    })
  },
})
