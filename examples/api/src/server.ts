import { fileURLToPath } from 'node:url'
import { serve } from '@hono/node-server'
import { connect, Migrator } from 'joinery'
import { createApp } from './app.js'

const db = await connect(process.env.DATABASE_URL || 'sqlite:db/development.sqlite3')
// Processes that start together take turns here, and each migration runs once.
await new Migrator(db, { directory: fileURLToPath(new URL('../db/migrate', import.meta.url)) }).migrate()

const server = serve(
  { fetch: createApp(db).fetch, hostname: '127.0.0.1', port: Number(process.env.PORT || 3000) },
  ({ address, port }) => console.log(`Listening on http://${address}:${port}`),
)

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () =>
    server.close(async () => {
      await db.close()
      console.log('Stopped')
    }),
  )
}
