import { defineMigration } from 'joinery'

export default defineMigration({
  change(m) {
    m.createTable('people', (t) => {
      t.string('name', { null: false })
      t.timestamps()
    })
    m.createTable('buildings', (t) => {
      t.string('name', { null: false })
      t.timestamps()
    })
  },
})
