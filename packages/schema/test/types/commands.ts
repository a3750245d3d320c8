// Compiled by types.test.ts, and never run. Each marked line must fail to compile.
import { sql } from '@joinery/database'
import { defineMigration, type Schema } from '../../src/public.ts'

defineMigration({
  transaction: false,
  change(m) {
    m.createTable('people', { id: 'uuid' }, (t) => t.string('a', 'b', { null: false }).references('team').timestamps())
    m.createTable('shapes', (t) => t.column('outline', 'polygon').datetime('at', { default: sql`now()` }))
    m.changeTable('people', (t) => t.remove('a', 'b', { type: 'string' }).changeDefault('c', { from: null, to: 1 }))
    m.addIndex('people', ['a', 'b'], { order: { b: 'desc nulls last' }, algorithm: 'concurrently' })
    m.dropTable('a', 'b', { ifExists: true })
    m.reversible({ up: (schema) => schema.columnExists('people', 'a') })

    // @ts-expect-error
    m.addColum('people', 'age', 'integer')
    // @ts-expect-error
    m.addColumn('people', 'age')
    // @ts-expect-error
    m.addIndex('people', 'a', { uniq: true })
    // @ts-expect-error
    m.addForeignKey('people', 'teams', { onDelete: 'explode' })
    // @ts-expect-error
    m.addReference('people', 'team', { foreignKey: { table: 'teams' } })
    // @ts-expect-error
    m.createTable('people', (t) => t.string('a', 'b', { nul: false }))
    // @ts-expect-error
    m.createTable('people', (t) => t.strng('a'))
    // @ts-expect-error
    m.createJoinTable('a', 'b', { table: 'c' })
    // @ts-expect-error
    m.removeColumns('people', 'a', { typ: 'string' })
    // @ts-expect-error
    m.changeColumn('people', 'a', 'text', { from: { limit: 1 } })
    // @ts-expect-error
    m.columnExists('people', 'a')
  },
})

defineMigration({
  async up(schema) {
    const [first] = await schema.columns('people')
    await schema.removeColumn('people', first.name)
  },
  down: (schema) => schema.execute('select 1'),
})

// @ts-expect-error
defineMigration({ change() {}, down(_: Schema) {} })
// @ts-expect-error
defineMigration({ up() {}, transactional: false })
