import { sql } from 'joinery'
import { Building, db, Person } from './db'

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms))
const session = async () => (await db.query<{ pid: number }>('select pg_backend_pid() as pid'))[0].pid

let catalogReads = 0
db.on('query', ({ sql }) => (catalogReads += Number(sql.includes('pg_attribute'))))

async function move(name: string): Promise<string[]> {
  const home = await Building.create({ name: `Home of ${name}` })
  const person = await db.transaction(() => Person.create({ name, properties: [home] }))
  await db
    .transaction(async () => {
      await person.properties.create({ name: 'Ghost' })
      throw new Error('undo')
    })
    .catch((error) => (error.message === 'undo' ? undefined : Promise.reject(error)))
  return (await (await Person.find(person.id)).properties).map((building) => building.name)
}

const ROUTES: Record<string, (name: string, context: { waitUntil(work: Promise<unknown>): void }) => unknown> = {
  move,
  tenant: (name) => db.withSchema(name).run(() => move(name)),
  catalogReads: () => catalogReads,
  // The sessions of statements that run in turn, and then of more at once than the pool allows.
  sessions: async () => [
    [await session(), await session(), await db.transaction(session)],
    await Promise.all(Array.from({ length: 30 }, session)),
  ],
  async pause() {
    const before = await session()
    await sleep(1500)
    const after = await session()
    return { isNew: before !== after, old: await db.query(sql`select 1 from pg_stat_activity where pid = ${before}`) }
  },
  // Answers in the middle of a transaction, which Workers then never finish.
  abandon: (name) =>
    new Promise((answer) =>
      db.transaction(async () => {
        answer((await Person.create({ name })).name)
        await sleep(60_000)
      }),
    ),
  later: (name, context) => context.waitUntil(sleep(50).then(() => Person.create({ name }))),
}

export default {
  async fetch(request: Request, _env: unknown, context: Parameters<(typeof ROUTES)[string]>[1]): Promise<Response> {
    const [, route, name] = new URL(request.url).pathname.split('/')
    return Response.json((await ROUTES[route](name, context)) ?? null)
  },
}
