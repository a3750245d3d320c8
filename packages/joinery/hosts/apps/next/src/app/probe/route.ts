import { belongsTo, column, Model, model, RecordNotFound, type Reference } from 'joinery'
import { Building, db, Person } from '../../db'
import { Visit } from '../../models/visit'

@model({ name: 'Note' })
class Note extends Model {
  @column() id!: number
  @column() subjectType!: string
  @belongsTo({ polymorphic: true }) subject!: Reference<Person>
}

/** Mixes this route's Joinery with that of instrumentation.ts, in a transaction that is rolled back. */
export async function POST(): Promise<Response> {
  const other: typeof import('joinery') & typeof import('../../db') = Reflect.get(globalThis, 'otherCopy')
  const seen: Record<string, unknown> = { twoCopies: other.Person !== Person, oneDatabase: other.db === db }
  const failure = await other.db
    .transaction(async () => {
      const person = await Person.create({ name: 'Ghost' })
      const building = await other.Building.create({ name: 'Ruin' })
      await person.properties.push(building)
      await Visit.create({ person, building })
      seen.owners = await building.owners.where({ id: other.gt(0) }).pluck('name')
      const [mine, theirs] = [await Person.find(person.id), await other.Person.find(person.id)]
      seen.ownClasses = [
        (await mine.properties)[0] instanceof Building,
        (await theirs.properties)[0] instanceof other.Building,
      ]
      seen.type = (await Note.create({ subject: person })).subjectType
      await other.Person.find(0)
    })
    .catch((error) => error)
  if (!(failure instanceof RecordNotFound)) throw failure
  const kept = (await Person.where({ name: 'Ghost' }).count()) + (await Building.where({ name: 'Ruin' }).count())
  return Response.json({ ...seen, kept })
}
