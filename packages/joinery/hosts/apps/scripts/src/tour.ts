// Prints what is left after one transaction that commits and one that is rolled back, or else the error.
import { RecordNotUnique } from 'joinery'
import { Building, db, Person } from './db'

async function tour(): Promise<unknown> {
  const home = await Building.create({ name: 'Home' })
  const nate = await db.transaction(() => Person.create({ name: 'Nate', properties: [home] }))
  const failure = await db
    .transaction(async () => {
      await home.owners.create({ name: 'Ghost' })
      await Person.create({ id: nate.id, name: 'Twin' })
    })
    .catch((error) => error)
  if (!(failure instanceof RecordNotUnique)) throw failure
  const people = await Person.all().preload('properties')
  return people.map(({ name, properties }) => `${name} owns ${properties.records[0].name}`).join()
}

tour()
  .then(console.log, (error) => console.log(`${error.name}: ${error.message}`))
  .finally(() => db.close())
