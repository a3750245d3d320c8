// Links to a model that takes its name from its class, which a minifier renames.
import { belongsTo, column, Model, model, type Reference } from 'joinery'
import { db } from './db'

@model({ table: 'people' })
class Landlord extends Model {
  @column() id!: number
  @column() name!: string
}

@model({ table: 'notes' })
class Note extends Model {
  @column() id!: number
  @belongsTo({ polymorphic: true }) subject!: Reference<Landlord>
}

await db.query('create table notes (id integer primary key, subject_type text, subject_id integer)')
try {
  await Note.create({ subject: await Landlord.create({ name: 'Nate' }) })
} catch (error) {
  console.log(`${error}`)
}
console.log(await db.query('select subject_type from notes'))
