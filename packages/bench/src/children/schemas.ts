// Serves requests for a number of tenants in turn, each in its own schema. With none, it uses the database's own tables.
import assert from 'node:assert/strict'
import { setImmediate } from 'node:timers/promises'
import { type Collection, column, connect, hasMany, Model, model } from 'joinery'
import { Relay } from '../relay.ts'
import { timed } from './clock.ts'
import { serve, settings } from './serve.ts'

export interface Footprint {
  /** What the heap has grown by since before the first request. */
  readonly bytes: number
  readonly preparedStatements: number
  /** The most that a tenant's second request took. */
  readonly roundTrips: number
}

@model()
class Post extends Model {
  @column() id!: number
  @column() title!: string
  @column() views!: number
  @hasMany() comments!: Collection<Comment>
}

@model()
class Comment extends Model {
  @column() id!: number
  @column() postId!: number
  @column() body!: string
}

const { url, schemas } = settings<{ url: string; schemas: number }>()
const REQUESTS = Math.max(schemas, 500)
let db = await connect({ url, pool: { max: 1 } })

/** Every row holds the name of its schema. */
function request(at: number): Promise<void> {
  const name = schemas === 0 ? 'public' : `tenant_${at % schemas}`
  return (schemas === 0 ? db : db.withSchema(name)).run(async () => {
    const post = await Post.find(1)
    const comments = await post.comments
    await post.update({ views: post.views + 1 })
    assert.ok(post.title === name && comments.length === 5 && comments.every(({ body }) => body === name))
  })
}

async function requests(): Promise<void> {
  for (let at = 0; at < REQUESTS; at++) await request(at)
}

async function heapBytes(): Promise<number> {
  // Weakly held objects take more than one collection to go.
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate()
    globalThis.gc?.()
  }
  return process.memoryUsage().heapUsed
}

const bytesBefore = await heapBytes()

async function footprint(): Promise<Footprint> {
  const bytes = (await heapBytes()) - bytesBefore
  const preparedStatements = (await db.query('select from pg_prepared_statements')).length
  await db.close()
  const relay = await Relay.start(url, 0)
  db = await connect({ url: relay.url, pool: { max: 1 } })
  const tenants = Math.max(schemas, 1)
  for (let at = 0; at < tenants; at++) await request(at)
  let roundTrips = 0
  for (let at = 0; at < tenants; at++) {
    const before = relay.roundTrips
    await request(at)
    roundTrips = Math.max(roundTrips, relay.roundTrips - before)
  }
  await db.close()
  await relay.stop()
  return { bytes, preparedStatements, roundTrips }
}

serve(
  async (what: 'time' | 'footprint') => (what === 'time' ? (await timed(requests)).ms / REQUESTS : footprint()),
  () => db.close(),
)
