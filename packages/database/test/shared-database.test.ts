import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { borrowDatabase, engineOf, interceptConnections, sharedDatabase } from '../src/index.ts'
import { eachDatabase, fail, failureOf, notesOf, openNotes, sqlite, tempDir } from './support.ts'

function shared(options) {
  const db = sharedDatabase(options)
  onTestFinished(() => db.close())
  return db
}

it('gives one database for equal settings, until it is closed', async () => {
  const url = `sqlite:${join(tempDir(), 'app.sqlite3')}`
  const load = () => shared({ onConnect: (connection) => connection.exec('select 1'), url })
  const db = shared(url)
  expect(shared({ prepare: true, url })).toBe(db)
  expect(load()).toBe(load())
  expect(new Set([db, load(), shared({ url, onConnect: () => {} }), shared({ url, readonly: true })]).size).toBe(4)
  await db.close()
  expect(await shared(url).query('select 1 as one')).toEqual([{ one: 1 }])
})

it.each([
  [undefined, 'got no database URL'],
  [{ url: undefined, pool: { max: 2 } }, 'got no database URL'],
  ['placeholder', 'has no scheme'],
  ['postgres://a:b/c@127.0.0.1/app', 'malformed'],
])('refuses the URL of %j at first use, and no sooner', async (options, message) => {
  const db = shared(options)
  const query = db.kysely.selectFrom('notes').selectAll()
  for (const use of [query.execute(), db.transaction(() => {}), engineOf(db).table('notes')]) {
    await expect(use).rejects.toMatchObject({ name: 'ConfigurationError', message: expect.stringContaining(message) })
  }
})

it('touches no file before its first use', async () => {
  const file = join(tempDir(), 'app.sqlite3')
  const db = shared(`sqlite:${file}`)
  expect([db.dialect, existsSync(file)]).toEqual(['sqlite', false])
})

it('is diverted as connect is', async () => {
  const { db, url } = await openNotes(sqlite)
  const given = await interceptConnections(
    () => borrowDatabase(db),
    async () => sharedDatabase(url),
  )
  expect(engineOf(given)).toBe(engineOf(db))
  expect(engineOf(shared(url))).not.toBe(engineOf(db))
})

eachDatabase((env) => {
  it('serves queries that begin before it has connected, and tries again after a failure', async () => {
    const { url } = await openNotes(env)
    let attempts = 0
    const { db, add, notes } = notesOf(shared({ url, pool: { max: 1 }, onConnect: () => attempts++ === 0 && fail() }))
    await expect(notes()).rejects.toThrow('onConnect failed')
    await Promise.all([add('a'), db.transaction(() => add('b')), engineOf(db).table('notes')])
    expect(await notes()).toEqual(['a', 'b'])
  })

  it('refuses work inside the transaction of a Database that it has replaced, and the other way round', async () => {
    const first = await openNotes(env)
    const [second, elsewhere] = [notesOf(await env.open({ url: first.url })), await openNotes(env)]
    for (const { db } of [second, elsewhere]) engineOf(db).replaces(engineOf(first.db))
    for (const [outer, inner] of [
      [first, second],
      [second, first],
    ]) {
      await expect(outer.db.transaction(() => inner.add('a'))).rejects.toThrow('use sharedDatabase(url)')
      await expect(outer.db.sandbox(() => inner.db.transaction(fail))).rejects.toThrow('use sharedDatabase(url)')
    }
    await failureOf(first.db.transaction(() => elsewhere.add('a').then(fail)))
    expect(await first.db.transaction(() => second.db.outsideTransaction(second.notes))).toEqual([])
    expect(await elsewhere.notes()).toEqual(['a'])
  })
})
