import { type Context, Hono } from 'hono'
import { type Attributes, contains, gte } from 'joinery'
import { pageOf } from '../listing.js'
import { Building } from '../models/building.js'
import { bodyOf, ID, numberOf } from '../request.js'

const attributesOf = async (c: Context): Promise<Attributes<Building>> =>
  Building.permit(await bodyOf(c), 'name', 'floors')

export const buildingRoutes = new Hono()
  .get('/', async (c) => {
    const name = c.req.query('name')
    const minFloors = numberOf(c, 'minFloors')
    let buildings = Building.select('*')
    if (name) buildings = buildings.where({ name: contains(name, { ignoreCase: true }) })
    if (minFloors !== undefined) buildings = buildings.where({ floors: gte(minFloors) })
    return c.json(await pageOf(c, buildings, ['id', 'name', 'floors']))
  })
  .post('/', async (c) => c.json(await Building.create(await attributesOf(c)), 201))
  .get(`/:id${ID}`, async (c) => c.json(await Building.find(c.req.param('id'))))
  .get(`/:id${ID}/owners`, async (c) => {
    const building = await Building.find(c.req.param('id'))
    return c.json(await pageOf(c, building.owners.select('*'), ['id', 'name', 'age']))
  })
  .patch(`/:id${ID}`, async (c) => {
    const building = await Building.find(c.req.param('id'))
    return c.json(await building.update(await attributesOf(c)))
  })
  .delete(`/:id${ID}`, async (c) => {
    const building = await Building.find(c.req.param('id'))
    await building.destroy()
    return c.body(null, 204)
  })
