import { connect } from '@joinery/database'
import { expect, it, onTestFinished } from 'vitest'
import { column, migratorOf } from './support.ts'

it('replaces a plain and a materialized view, and rolls that back', async () => {
  const db = await connect('pglite::memory:')
  onTestFinished(() => db.close())
  const [from, to] = ['select 1 as n', 'select 0 as first, 2 as n']
  const migrator = migratorOf(
    db,
    (m) => {
      m.createView('plain', from)
      m.createView('stored', from, { materialized: true })
      m.createView('reader', 'select n from plain union all select n from stored')
    },
    (m) => {
      m.replaceView('plain', to, { from })
      m.replaceView('stored', to, { materialized: true, from })
    },
  )
  await migrator.migrate()
  expect(await column(db, 'select n from reader')).toEqual([2, 2])
  await migrator.rollback()
  expect(await column(db, 'select n from reader')).toEqual([1, 1])
})
