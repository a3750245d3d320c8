/**
 * The body of each migration of an app that grows to 100 tables and then goes on changing them. A history of any
 * length has the same mix: one migration in ten creates a table, and one in fifty is SQL.
 */
export function migrationBodies(count: number): string[] {
  return Array.from({ length: count }, (_, at) => {
    const round = Math.floor(at / 10)
    const tables = Math.min(round + 1, 100)
    // Changes fall on old tables as well as new.
    const [table, other] = [(round * 7) % tables, (round * 3) % tables].map((number) => `'table_${number}'`)
    const [column, renamed] = [`'note_${round}'`, `'remark_${round}'`]
    const view = `m.execute('CREATE VIEW view_${round} AS SELECT id FROM table_${round}', { down: 'DROP VIEW view_${round}' })`
    return [
      `m.createTable('table_${round}', (t) => t.string('name', { index: true }).text('body').integer('rank').boolean('live').timestamps())`,
      `m.addColumn(${table}, ${column}, 'string', { limit: 40 })`,
      `m.addIndex(${table}, ${column})`,
      `m.addReference(${table}, 'owner_${round}', { foreignKey: { toTable: ${other} } })`,
      `m.addColumn(${other}, 'count_${round}', 'integer', { default: 0, null: false })`,
      `m.renameColumn(${table}, ${column}, ${renamed})`,
      `m.changeColumnDefault(${table}, ${renamed}, { from: null, to: 'none' })`,
      `m.addCheckConstraint(${other}, 'count_${round} >= 0')`,
      `m.addColumn(${table}, 'seen_${round}', 'datetime')`,
      round % 5 === 0 ? view : `m.removeColumn(${table}, 'seen_${round}', 'datetime')`,
    ][at % 10]
  })
}
