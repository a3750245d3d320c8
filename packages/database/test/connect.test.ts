import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { inspect } from 'node:util'
import { expect, it, onTestFinished } from 'vitest'
import { ConnectionError, connect, engineOf, TransactionError } from '../src/index.ts'
import {
  eachDatabase,
  failureOf,
  freePort,
  holdTransaction,
  notesOf,
  openNotes,
  postgres,
  runScript,
  sqlite,
  tempDir,
} from './support.ts'

const SECRET = 'hunter2'

async function expectRefusal(options, name: string, message: string | RegExp) {
  const error = await failureOf(connect(options))
  expect(error.name).toBe(name)
  expect(error.message).toMatch(message)
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain(SECRET)
}

it.each([
  [undefined, 'got no database URL'],
  ['', 'got no database URL'],
  ['db/development.sqlite3', 'has no scheme'],
  [`app:${SECRET}@127.0.0.1/app`, 'has no scheme'],
  [`mysql://app:${SECRET}@127.0.0.1/app`, '"mysql:", which is not supported'],
  [`postgres:app:${SECRET}@127.0.0.1`, 'malformed'],
  [`postgres://app:${SECRET}@127.0.0.1:port/app`, 'malformed'],
  [`postgres://app:1/${SECRET}@127.0.0.1/app`, 'percent-encode'],
  [`postgres://app:1#${SECRET}@127.0.0.1/app`, 'percent-encode'],
  [`postgres://app:1?${SECRET}@127.0.0.1/app`, 'percent-encode'],
  [`postgres://app:1?${SECRET}=x@127.0.0.1/app`, 'percent-encode'],
  ['sqlite:', 'names no file'],
  ['sqlite:app.db?mode=ro', 'takes no "?" options'],
  [{ url: 'sqlite::memory:', pool: { max: 0 } }, 'pool.max is 0'],
  [{ url: 'sqlite::memory:', prepared: false }, 'Did you mean "prepare"?'],
  [{ url: 'sqlite::memory:', replicas: ['sqlite::memory:'] }, 'SQLite has no replicas'],
  [{ url: 'sqlite::memory:', replicas: [`postgres://app:${SECRET}@127.0.0.1/app`] }, 'not a sqlite database'],
  [{ url: `postgres://app:${SECRET}@127.0.0.1/app`, foreignKeys: false }, 'always enforces foreign keys'],
])('refuses the setting %j', (options, message) => expectRefusal(options, 'ConfigurationError', message))

it('names the server that is down', async () => {
  const port = await freePort()
  const message = new RegExp(`127.0.0.1:${port}/app: .*ECONNREFUSED.*server is running`)
  await expectRefusal(`postgres://app:${SECRET}@127.0.0.1:${port}/app`, 'ConnectionError', message)
})

it('gives up on a server that never answers', async () => {
  const server = createServer((socket) => socket.resume())
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => void server.close())
  const url = `postgres://app:${SECRET}@127.0.0.1:${server.address().port}/app`
  await expectRefusal({ url, pool: { waitTimeoutMs: 100 } }, 'ConnectionError', /timeout/)
})

it.each([
  ['a wrong password', { password: SECRET }, /password authentication failed.*Check the user and the password/],
  ['a wrong password among the options', { search: `password=${SECRET}` }, /password authentication failed/],
  ['a missing password', { password: '' }, /Check the user and the password/],
  ['a missing database', { pathname: '/missing' }, /"missing" does not exist.*joinery db create/],
  ['a server without TLS', { password: SECRET, search: 'sslmode=verify-full' }, /SSL.*Check the sslmode/],
  ['a missing certificate', { password: SECRET, search: 'sslrootcert=missing.pem' }, /missing.pem.*certificate files/],
])('names %s', (_name, change, message) =>
  expectRefusal(Object.assign(new URL(process.env.POSTGRES_URL), change).href, 'ConnectionError', message),
)

it('leaves no socket open after a login that it could not finish', async () => {
  const url = Object.assign(new URL(process.env.POSTGRES_URL), { password: '' }).href
  const { stdout } = await runScript(new URL('scripts/report-connect.ts', import.meta.url), [url])
  expect(JSON.parse(stdout)).toMatchObject({ name: 'ConnectionError', sockets: 0 })
})

it.each([
  ['pg', `postgres://app:${SECRET}@127.0.0.1/app`],
  ['better-sqlite3', 'sqlite::memory:'],
])('says how to install %s when it is missing', async (driver, url) => {
  const { stdout } = await runScript(new URL('scripts/report-connect.ts', import.meta.url), [url, driver])
  expect(JSON.parse(stdout)).toMatchObject({
    name: 'ConfigurationError',
    shown: expect.stringContaining(`npm install ${driver}@`),
  })
  expect(stdout).not.toContain(SECRET)
})

it('leaves a file that is not a database as it is', async () => {
  const file = join(tempDir(), 'letter.txt')
  writeFileSync(file, 'Dear reader, this is no database.')
  await expectRefusal(`sqlite:${file}`, 'ConnectionError', `"${file}" is not a SQLite database`)
  expect(readFileSync(file, 'utf8')).toBe('Dear reader, this is no database.')
})

it('names a path that is a folder', async () => {
  const folder = tempDir()
  await expectRefusal(`sqlite:${folder}`, 'ConnectionError', `Cannot open the SQLite database "${folder}"`)
})

it('opens one file by each form of its URL, and makes its folder', async () => {
  const file = join(tempDir(), 'new folder', 'app.sqlite3')
  await (await openNotes(sqlite, { url: `sqlite:${file}` })).add('a')
  expect(existsSync(file)).toBe(true)
  for (const url of [`sqlite3:${file}`, `sqlite://${file}`, `file:${file}`, pathToFileURL(file).href]) {
    expect(await notesOf(await sqlite.open({ url })).notes()).toEqual(['a'])
  }
})

it('shows no password when a database is logged, or options stand in for one', async () => {
  const url = (await postgres.createUrl()).replace('postgres:', 'postgresql:')
  const db = await postgres.open({ url })
  expect(inspect(db, { depth: null, showHidden: true })).not.toContain(new URL(url).password)
  expect(() => engineOf({ url: `postgres://a:${SECRET}@b` })).toThrow(/^Expected a Database, but got another object\./)
})

eachDatabase((env) => {
  it('says what it waited for when no connection becomes free, and then works on', async () => {
    const { db, add, notes } = await openNotes(env, { pool: { max: 1, waitTimeoutMs: 1000 } })
    const held = await holdTransaction(db)
    for (const error of await Promise.all([add('a'), db.transaction(() => add('b'))].map(failureOf))) {
      expect(error).toBeInstanceOf(ConnectionError)
      expect(error.message).toMatch(/Waited 1000 ms for .*connection.*pool.waitTimeoutMs/)
    }
    await held.end()
    await add('c')
    expect(await notes()).toEqual(['c'])
  })

  it('finishes the work under way when it closes, and refuses new work', async () => {
    const { db, url, add } = await openNotes(env, { pool: { max: 1 } })
    const work = [db.transaction(() => add('a').then(() => add('b'))), add('c'), db.transaction(() => add('d'))]
    const closing = db.close()
    await expect(add('e')).rejects.toThrow('This database is closed')
    await Promise.all([...work, closing, db[Symbol.asyncDispose]()])
    expect(await notesOf(await env.open({ url })).notes()).toEqual(['a', 'b', 'c', 'd'])
  })

  it('refuses to close from inside a transaction', async () => {
    const db = await env.open()
    await expect(db.transaction(() => db.close())).rejects.toThrow(TransactionError)
  })

  it('lets a process end that never closes it', async () => {
    const outcome = await runScript(new URL('scripts/report-connect.ts', import.meta.url), [await env.createUrl()])
    expect([outcome.code, JSON.parse(outcome.stdout).rows]).toEqual([0, [{ one: 1 }]])
  })
})
