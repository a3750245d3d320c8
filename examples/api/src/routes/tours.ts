import { Hono } from 'hono'
import { Building } from '../models/building.js'
import { Person } from '../models/person.js'
import { badRequest, bodyOf, ID, numberOf } from '../request.js'

/** An ordered list: the buildings that a person means to see. */
export const tourRoutes = new Hono()
  .get(`/people/:id${ID}/tour`, async (c) =>
    c.json(await Person.select((person) => ({ tour: person.tour.select('*') })).find(c.req.param('id'))),
  )
  .put(`/people/:id${ID}/tour`, async (c) => {
    const { tour } = Person.permit(await bodyOf(c), 'tour')
    if (!tour) throw badRequest('The body has no "tour". Send the ids of the buildings, in order.')
    const person = await Person.find(c.req.param('id'))
    await person.tour.replace(tour)
    return c.body(null, 204)
  })
  .put(`/people/:id${ID}/tour/:building${ID}`, async (c) => {
    const person = await Person.find(c.req.param('id'))
    await person.tour.add(c.req.param('building'))
    return c.body(null, 204)
  })
  .patch(`/people/:id${ID}/tour/:building${ID}`, async (c) => {
    const index = numberOf(c, 'to')
    if (index === undefined) throw badRequest('The query has no "to". Pass the new place, counted from 0.')
    const person = await Person.find(c.req.param('id'))
    await person.tour.move(c.req.param('building'), index)
    return c.body(null, 204)
  })
  .put(`/buildings/:id${ID}/tourists/:person${ID}`, async (c) => {
    const building = await Building.find(c.req.param('id'))
    await building.tourists.add(c.req.param('person'))
    return c.body(null, 204)
  })
