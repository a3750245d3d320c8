import { Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { type Database, Model } from 'joinery'
import { errorResponse } from './errors.js'
import { buildingRoutes } from './routes/buildings.js'
import { peopleRoutes } from './routes/people.js'
import { propertyRoutes } from './routes/properties.js'
import { roomRoutes } from './routes/rooms.js'
import { tourRoutes } from './routes/tours.js'

export function createApp(db: Database): Hono {
  Model.use(db)
  return new Hono()
    .use(bodyLimit({ maxSize: 1 << 20, onError: (c) => c.json({ error: 'The body is over 1 MiB. Send less.' }, 413) }))
    .route('/people', peopleRoutes(db))
    .route('/people', propertyRoutes)
    .route('/buildings', buildingRoutes)
    .route('/buildings', roomRoutes)
    .route('/', tourRoutes)
    .notFound((c) => c.json({ error: `There is no ${c.req.method} ${c.req.path}. The README lists the routes.` }, 404))
    .onError(errorResponse)
}
