import { defineMigration } from 'joinery'

export default defineMigration({
  change(m) {
    m.createTable('people', (t) => {
      t.string('name', { null: false })
      t.string('email', { index: { unique: true } })
      t.integer('age')
      t.timestamps()
    })
    m.createTable('buildings', (t) => {
      t.string('name', { null: false })
      t.integer('floors')
      t.timestamps()
    })
    m.createJoinTable('people', 'buildings', { tableName: 'person_building_owned', constrained: true })
  },
})
