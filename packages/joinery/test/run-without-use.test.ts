// This is apart from the model's tests, which share a process in which `Model.use` has been called.
import { column, Model, model, Schema } from 'joinery'
import { expect, it } from 'vitest'
import { sqlite } from '../../testkit/src/index.ts'

it('needs no Model.use inside db.run, nor for a record that came from one', async () => {
  const db = await sqlite.open()
  await new Schema(db).createTable('notes', (t) => t.string('name'))
  class Note extends Model {}
  for (const property of ['id', 'name']) column()(Note.prototype, property)
  model()(Note)

  const note = await db.run(() => Note.transaction(() => Note.create({ name: 'first' })))
  await note.update({ name: 'second' })
  expect(await db.run(() => Note.pluck('name'))).toEqual(['second'])
  await expect(Note.count()).rejects.toThrow(/Note has no database.*db\.run/)
})
