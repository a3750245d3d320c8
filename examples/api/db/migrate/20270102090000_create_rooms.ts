import { defineMigration } from 'joinery'

export default defineMigration({
  change(m) {
    m.createTable('rooms', (t) => {
      t.references('building', { null: false, foreignKey: true, index: false })
      t.string('name', { null: false, limit: 40 })
      t.integer('seats')
      t.index(['building_id', 'name'], { unique: true })
    })
    m.addColumn('buildings', 'rooms_count', 'integer', { null: false, default: 0 })
  },
})
