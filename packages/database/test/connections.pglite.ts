import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { ConfigurationError, ConnectionError, connect, engineOf, sharedDatabase, sql } from '@joinery/database'
import { expect, it } from 'vitest'
import { postgres, runScript, tempDir } from '../../testkit/src/index.ts'

const TABLE = 'create table notes (body text)'
const bodies = async (db) => (await db.query('select body from notes order by body')).map(({ body }) => body)
const add = (db, body) => db.query(sql`insert into notes values (${body})`)
const pause = () => new Promise((resolve) => setTimeout(resolve, 2))

it('queues the transactions of two connections to one folder, by any path, and never mixes them', async () => {
  const url = await postgres.createUrl()
  const link = join(tempDir(), 'link')
  symlinkSync(url.slice('pglite:'.length), link)
  const dbs = [await postgres.open({ url }), await postgres.open({ url: `pglite://${link}` })]
  await dbs[0].query(TABLE)

  const work = Array.from({ length: 12 }, async (_, at) => {
    const db = dbs[at % 2]
    if (at % 3 === 0) return add(db, `alone ${at}`)
    return db.transaction(async () => {
      await add(db, `${at % 3 === 1 ? 'kept' : 'undone'} ${at}`)
      await pause()
      if (at % 3 === 2) await db.query('select 1 / 0')
    })
  })
  await Promise.allSettled(work)

  const expected = ['alone 0', 'alone 3', 'alone 6', 'alone 9', 'kept 1', 'kept 10', 'kept 4', 'kept 7']
  expect([await bodies(dbs[0]), await bodies(dbs[1])]).toEqual([expected, expected])
})

it("keeps one connection's settings from the other", async () => {
  const url = await postgres.createUrl()
  const reader = await postgres.open({
    url,
    readonly: true,
    onConnect: (client) => client.query("set work_mem = '9MB'"),
  })
  const writer = await postgres.open({ url })

  await writer.query(TABLE)
  expect(await writer.query('show work_mem')).toEqual([{ work_mem: '4MB' }])
  await expect(add(reader, 'a')).rejects.toThrow(/read-only/)
  expect(await reader.query('show work_mem')).toEqual([{ work_mem: '9MB' }])
  await add(writer, 'b')
  expect(await bodies(reader)).toEqual(['b'])
})

it('fails a transaction that waits for work outside it, and goes on', async () => {
  const db = await postgres.open({ pool: { waitTimeoutMs: 1000 } })
  await db.query(TABLE)

  const stuck = db.transaction(async () => {
    await add(db, 'inside')
    await db.outsideTransaction(() => add(db, 'outside'))
  })

  await expect(stuck).rejects.toThrow(/Waited 1000 ms for PGlite's only connection/)
  expect(await bodies(db)).toEqual([])
})

it('undoes a transaction whose connection was handed back in the middle of it', async () => {
  const db = await postgres.open()
  await db.query(TABLE)
  const session = await engineOf(db).checkOutSession()
  await session.begin({}).then((open) => engineOf(db).within(open, () => add(db, 'lost')))
  session.release()

  expect(await bodies(db)).toEqual([])
})

it('has the extensions of its package, and gives an error for endless recursion', async () => {
  const db = await postgres.open()
  await db.query('create extension citext; create extension "uuid-ossp"; create extension pg_trgm')
  const uses = "select 'A'::citext = 'a' as same, similarity('ab', 'ab'), length(uuid_generate_v4()::text)"
  expect(await db.query(uses)).toEqual([{ same: true, similarity: 1, length: 36 }])

  await db.query('create function again() returns int language plpgsql as $$ begin return again(); end $$')
  await expect(db.query('select again()')).rejects.toThrow(/stack depth limit exceeded/)
  expect(await db.query('select 1 as one')).toEqual([{ one: 1 }])
})

it('keeps a second process out, and keeps the data through a kill and a close', async () => {
  const folder = join(tempDir(), 'not', 'yet made')
  const url = `pglite:${folder}`
  const holder = runScript(new URL('hold-pglite.ts', import.meta.url), [url])
  await Promise.race([new Promise((resolve) => holder.child.stdout.once('data', resolve)), holder])

  const refused = connect({ url, pool: { waitTimeoutMs: 50 } })
  await expect(refused).rejects.toThrow(ConnectionError)
  await expect(refused).rejects.toThrow(`in use by process ${holder.child.pid}`)
  holder.child.kill('SIGKILL')
  expect((await holder).stderr).toBe('')

  // An earlier process that had this one's id, as in a container that has restarted.
  writeFileSync(join(folder, `joinery-lock.${process.pid}.-5.a.${encodeURIComponent(hostname())}`), '')
  // These start before PGlite is up, and `close` must wait for them.
  const shared = sharedDatabase(url)
  await Promise.all([add(shared, 'one'), add(shared, 'two'), shared.close()])
  expect(readdirSync(folder).filter((name) => name.includes('joinery'))).toEqual([])
  expect(await bodies(await postgres.open({ url }))).toEqual(['committed', 'one', 'two'])
})

it.each([['photo.png'], ['PG_VERSION', 'postmaster.opts']])('leaves alone a folder that holds %s', async (...names) => {
  const folder = tempDir()
  for (const name of names) writeFileSync(join(folder, name), '')

  await expect(connect(`pglite:${folder}`)).rejects.toThrow(/is not a PGlite database/)
  expect(readdirSync(folder).sort()).toEqual(names)
})

it('says why a database does not start, and frees its folder', async () => {
  const folder = join(tempDir(), 'old')
  mkdirSync(folder)
  writeFileSync(join(folder, 'PG_VERSION'), '9\n')

  await expect(connect(`pglite:${folder}`)).rejects.toThrow(/Cannot open the PGlite database .*this version of PGlite/s)
  expect([readdirSync(folder), process.exitCode]).toEqual([['PG_VERSION'], undefined])
})

it.each(['pglite:', 'pglite://localhost/app', 'pglite:db?sslmode=require'])('refuses the URL %s', (url) =>
  expect(connect(url)).rejects.toThrow(ConfigurationError),
)
