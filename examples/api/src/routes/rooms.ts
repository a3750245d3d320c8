import { Hono } from 'hono'
import { submit } from 'joinery'
import { Building } from '../models/building.js'
import { bodyOf, ID } from '../request.js'

const withRooms = Building.select('id', 'name', 'roomsCount', (building) => ({ rooms: building.rooms.select('*') }))

/** One form for a building and all its rooms. */
export const roomRoutes = new Hono()
  .get(`/:id${ID}/rooms`, async (c) => c.json(await withRooms.find(c.req.param('id'))))
  .post(`/:id${ID}/rooms`, async (c) => {
    const input = Building.permit(await bodyOf(c), 'name', { rooms: ['name', 'seats', '_destroy'] })
    const { issues } = await submit(await Building.find(c.req.param('id')), input)
    return issues ? c.json({ issues }, 422) : c.redirect(c.req.path, 303)
  })
