import { Hono } from 'hono'
import { html } from 'hono/html'
import { Building } from '../models/building.js'
import { Person } from '../models/person.js'
import { badRequest, bodyOf, ID } from '../request.js'

/** The links between a person and the buildings that they own. */
export const propertyRoutes = new Hono()
  .get(`/:id${ID}/properties`, async (c) => {
    const person = await Person.find(c.req.param('id'))
    const owned = new Set(await person.properties.ids())
    const boxes = (await Building.order('name').pluck('id', 'name')).map(
      ([id, name]) =>
        html`<p><label><input type="checkbox" name="properties" value="${id}"${owned.has(id) ? ' checked' : ''}> ${name}</label>`,
    )
    // A browser sends nothing for a box that is not ticked. The blank field makes "none" a list, and `replace` drops it.
    return c.html(html`<!doctype html>
      <title>Properties of ${person.name}</title>
      <h1>Properties of ${person.name}</h1>
      <form method="post">
        <input type="hidden" name="properties" value="">
        ${boxes}
        <p><button>Save</button>
      </form>`)
  })
  .post(`/:id${ID}/properties`, async (c) => {
    const { properties } = Person.permit(await bodyOf(c), 'properties')
    if (!properties) throw badRequest('The form has no "properties" field. To remove them all, send it blank.')
    const person = await Person.find(c.req.param('id'))
    await person.properties.replace(properties)
    return c.redirect(c.req.path, 303)
  })
  .put(`/:id${ID}/properties/:building${ID}`, async (c) => {
    const person = await Person.find(c.req.param('id'))
    await person.properties.add(c.req.param('building'))
    return c.body(null, 204)
  })
  .delete(`/:id${ID}/properties/:building${ID}`, async (c) => {
    const person = await Person.find(c.req.param('id'))
    await person.properties.delete(c.req.param('building'))
    return c.body(null, 204)
  })
