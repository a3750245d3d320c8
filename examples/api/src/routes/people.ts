import { type Context, Hono } from 'hono'
import { type Attributes, contains, type Database, gte, lte } from 'joinery'
import { pageOf } from '../listing.js'
import { Person } from '../models/person.js'
import { bodyOf, ID, numberOf } from '../request.js'

/** A person as the API shows one, read in one statement. */
const withProperties = Person.select('*', (person) => ({ properties: person.properties.select('*') }))

const attributesOf = async (c: Context): Promise<Attributes<Person>> =>
  Person.permit(await bodyOf(c), 'name', 'email', 'age', 'properties')

export function peopleRoutes(db: Database): Hono {
  // The answer is read before the commit, so that no failure to read it can follow a write that stays.
  const saved = (save: () => Promise<Person>): Promise<object> =>
    db.transaction(async () => withProperties.find((await save()).id))

  return new Hono()
    .get('/', async (c) => {
      const name = c.req.query('name')
      const [minAge, maxAge, owns] = ['minAge', 'maxAge', 'owns'].map((key) => numberOf(c, key))
      let people = withProperties
      if (name) people = people.where({ name: contains(name, { ignoreCase: true }) })
      if (minAge !== undefined) people = people.where({ age: gte(minAge) })
      if (maxAge !== undefined) people = people.where({ age: lte(maxAge) })
      if (owns !== undefined) people = people.whereHas('properties', (buildings) => buildings.where({ id: owns }))
      return c.json(await pageOf(c, people, ['id', 'name', 'age']))
    })
    .post('/', async (c) => {
      const attributes = await attributesOf(c)
      return c.json(await saved(() => Person.create(attributes)), 201)
    })
    .get(`/:id${ID}`, async (c) => c.json(await withProperties.find(c.req.param('id'))))
    .patch(`/:id${ID}`, async (c) => {
      const attributes = await attributesOf(c)
      const person = await Person.find(c.req.param('id'))
      return c.json(await saved(() => person.update(attributes)))
    })
    .delete(`/:id${ID}`, async (c) => {
      const person = await Person.find(c.req.param('id'))
      await person.destroy()
      return c.body(null, 204)
    })
}
