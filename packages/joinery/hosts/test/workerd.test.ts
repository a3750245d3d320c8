import { isBuiltin } from 'node:module'
import type { Plugin } from 'esbuild'
import { expect, it, vi } from 'vitest'
import { postgres } from '../../../testkit/src/index.ts'
import { App, installed } from './app.ts'

/** As Wrangler does, this leaves Node's modules to the runtime, where they can be imported but not required. */
const nodeModules: Plugin = {
  name: 'node-modules',
  setup(build) {
    build.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) => {
      if (!isBuiltin(path)) return undefined
      const name = path.replace(/^(node:)?/, 'node:')
      return kind === 'require-call' ? { path: name, namespace: 'required' } : { path: name, external: true }
    })
    build.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `import builtin from '${path}'; module.exports = builtin`,
    }))
  },
}

async function startWorker() {
  const app = new App('worker')
  const variables = await app.migrate(postgres)
  await app.compile('worker', {
    platform: 'browser',
    conditions: ['workerd', 'worker', 'browser', 'module'],
    packages: 'bundle',
    external: ['cloudflare:*', 'better-sqlite3'],
    plugins: [nodeModules],
  })
  const args = ['serve', 'config.capnp', '--verbose', '--control-fd=1', '--socket-addr=http=127.0.0.1:$PORT']
  const runtime = installed('@cloudflare/workerd-linux-64/bin/workerd')
  const request = await app.serve(args, variables, { runtime, ready: '"listen"' })
  const db = await postgres.open({ url: variables.DATABASE_URL, pool: { max: 1 } })
  const otherSessions = `select pid from pg_stat_activity
    where datname = current_database() and pid <> pg_backend_pid() and backend_type = 'client backend'`
  return {
    db,
    get: async (path: string) => JSON.parse(await request(path)),
    expectNoSockets: () => vi.waitFor(async () => expect(await db.query(otherSessions)).toEqual([]), 20_000),
  }
}

const names = (prefix: string, length: number) => Array.from({ length }, (_, at) => `${prefix}${at}`)

it('serves concurrent and repeated requests, reads column types once, and leaves no socket open', async () => {
  const { db, get, expectNoSockets } = await startWorker()
  const move = async (name: string) => expect(await get(`/move/${name}`)).toEqual([`Home of ${name}`])

  // The first requests all lack the column types, and none may wait for another's read of them.
  await Promise.all(names('first', 8).map(move))
  const catalogReads = await get('/catalogReads')
  expect(catalogReads).toBeGreaterThan(0)
  for (const name of names('next', 4)) await move(name)
  await Promise.all(names('together', 20).map(move))

  expect(await get('/catalogReads')).toBe(catalogReads)
  expect(await db.query('select count(*) from buildings')).toEqual([{ count: 32 }])
  await expectNoSockets()
})

it('gives each request a pool of its own, for as long as the request lasts', async () => {
  const { db, get, expectNoSockets } = await startWorker()

  const requests = await Promise.all([get('/sessions'), get('/sessions')])
  for (const [inTurn, atOnce] of requests) {
    expect(new Set(inTurn).size).toBe(1)
    expect(new Set(atOnce).size).toBeLessThanOrEqual(10)
  }
  expect(requests[0].flat().filter((pid) => requests[1].flat().includes(pid))).toEqual([])
  expect(await get('/pause')).toEqual({ isNew: true, old: [] })

  // More than the pool's size, so that a connection which was never handed back would show.
  for (const name of names('abandoned', 11)) expect(await get(`/abandon/${name}`)).toBe(name)
  await get('/later/Li')
  await vi.waitFor(async () => expect(await db.query('select name from people')).toEqual([{ name: 'Li' }]), 20_000)
  await expectNoSockets()
})

it('keeps concurrent requests in the schemas of their tenants', async () => {
  const { db, get } = await startWorker()
  const tenants = names('tenant', 3)
  for (const tenant of tenants) {
    const copy = (table: string) => `create table ${tenant}.${table} (like public.${table} including all)`
    await db.query([`create schema ${tenant}`, ...['people', 'buildings', 'person_building_owned'].map(copy)].join(';'))
  }

  await Promise.all([...tenants, ...tenants, ...tenants].map((tenant) => get(`/tenant/${tenant}`)))

  for (const name of tenants) expect(await db.query(`select name from ${name}.people`)).toEqual(Array(3).fill({ name }))
  expect(await db.query('select name from public.people')).toEqual([])
})
