import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { inspect } from 'node:util'
import { expect, it, onTestFinished, vi } from 'vitest'
import { ConnectionError, connect, engineOf, TransactionError } from '../src/index.ts'
import { relayTo } from './relay.ts'
import {
  eachDatabase,
  fail,
  failureOf,
  freePort,
  holdTransaction,
  notesOf,
  openNotes,
  patient,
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
  [`oracle://app:${SECRET}@127.0.0.1/app`, '"oracle:", which is not supported'],
  [`postgres:app:${SECRET}@127.0.0.1`, 'malformed'],
  [`postgres://app:${SECRET}@127.0.0.1:port/app`, 'malformed'],
  [`postgres://app:1/${SECRET}@127.0.0.1/app`, 'percent-encode'],
  [`postgres://app:1#${SECRET}@127.0.0.1/app`, 'percent-encode'],
  [`postgres://app:1?${SECRET}@127.0.0.1/app`, 'percent-encode'],
  [`postgres://app:1?${SECRET}=x@127.0.0.1/app`, 'percent-encode'],
  ['sqlite:', 'names no file'],
  ['sqlite:app.db?mode=ro', 'takes no "?" options'],
  [{ url: 'sqlite::memory:', pool: { max: 0 } }, 'pool.max is 0'],
  [{ url: 'sqlite::memory:', driver: 'sqlite3' }, 'has no driver "sqlite3"'],
  [{ url: 'sqlite::memory:', password: SECRET }, 'neither passwords nor TLS'],
  [{ url: 'sqlite::memory:', password: [SECRET] }, 'password is of the wrong kind'],
  [{ url: 'sqlite::memory:', ssl: 'require' }, 'ssl is of the wrong kind'],
  [{ url: 'sqlite::memory:', readonly: true }, 'would stay empty'],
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
  const relay = await relayTo(process.env.POSTGRES_URL)
  await expectRefusal(Object.assign(new URL(relay.url), { password: '' }).href, 'ConnectionError', 'password')
  await expect.poll(() => relay.open, { interval: 5 }).toBe(0)
})

it('says how to install pg when it is missing', async () => {
  const url = `postgres://app:${SECRET}@127.0.0.1:${await freePort()}/app`
  const { stdout } = await runScript(new URL('scripts/report-connect.ts', import.meta.url), [url, 'pg'])
  expect(JSON.parse(stdout)).toMatchObject({
    name: 'ConfigurationError',
    shown: expect.stringContaining('npm install pg@'),
  })
  expect(stdout).not.toContain(SECRET)
})

it.each([
  ["Cannot find package 'better-sqlite3'", 'npm install better-sqlite3@'],
  [
    'Could not locate the bindings file. Tried:\n → /app/node_modules/better-sqlite3/build/better_sqlite3.node',
    'pnpm approve-builds',
  ],
  ['Could not locate the bindings file. Tried:\n → /app/build/better_sqlite3.node', 'mark better-sqlite3 as external'],
  [
    'The module was compiled against a different Node.js version using\nNODE_MODULE_VERSION 115.',
    'built for another Node',
  ],
])('fits its advice to a better-sqlite3 that fails with %j', async (message, advice) => {
  vi.doMock('better-sqlite3', () => ({
    get default() {
      throw new Error(message)
    },
  }))
  onTestFinished(() => vi.doUnmock('better-sqlite3'))
  await expectRefusal({ url: 'sqlite::memory:', driver: 'better-sqlite3' }, 'ConfigurationError', advice)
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
  const url = (await postgres.lendUrl()).replace('postgres:', 'postgresql:')
  const db = await postgres.open({ url })
  expect(inspect(db, { depth: null, showHidden: true })).not.toContain(new URL(url).password)
  expect(() => engineOf({ url: `postgres://a:${SECRET}@b` })).toThrow(/^Expected a Database, but got another object\./)
})

eachDatabase((env) => {
  it('says what it waited for when no connection becomes free, and then works on', async () => {
    const { db, add, notes } = await openNotes(env, {
      url: patient(await env.lendUrl()),
      pool: { max: 1, waitTimeoutMs: 50 },
    })
    const held = await holdTransaction(db)
    for (const error of await Promise.all([add('a'), db.transaction(() => add('b'))].map(failureOf))) {
      expect(error).toBeInstanceOf(ConnectionError)
      expect(error.message).toMatch(/Waited 50 ms for .*connection.*pool.waitTimeoutMs/)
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

  it('runs onConnect for each connection before its first query', async () => {
    const onConnect = vi.fn(async (connection) => {
      await setImmediate()
      if (env.dialect === 'sqlite') connection.function('current_setting', (_name) => 'set')
      else void connection.query(env.server ? "set @mark = 'set'" : "set app.mark = 'set'")
    })
    const db = await env.open({ onConnect })
    const mark = () => db.query(`select ${env.server ? '@mark' : "current_setting('app.mark')"} as mark`)
    expect(await db.transaction(() => Promise.all([mark(), db.outsideTransaction(mark)]))).toEqual(
      Array(2).fill([{ mark: 'set' }]),
    )
    expect(onConnect).toHaveBeenCalledTimes(2)
  })

  it('fails to connect when onConnect throws or never ends', async () => {
    const url = patient(await env.lendUrl())
    await expectRefusal({ url, onConnect: fail }, 'ConnectionError', /onConnect failed.*on purpose/)
    await expectRefusal(
      { url, onConnect: () => new Promise(() => {}), pool: { waitTimeoutMs: 20 } },
      'ConnectionError',
      'within 20 ms',
    )
  })

  it('refuses every write when read-only', async () => {
    const { url, add } = await openNotes(env)
    await add('a')
    const reader = notesOf(await env.open({ url, readonly: true, pool: { max: 1 } }))
    const { db } = reader
    if (env.dialect === 'postgres') await db.query('reset all')
    const scripts = ['drop table notes', 'select 1; delete from notes'].map((text) => () => db.query(text))
    for (const write of [() => reader.add('b'), () => db.transaction(() => reader.add('b')), ...scripts]) {
      await expect(write()).rejects.toThrow('readonly: true')
    }
    await expect(db.query('commit; delete from notes')).rejects.toThrow('read-only database')
    expect(await db.transaction(reader.notes)).toEqual(['a'])
  })

  it('keeps its own time under fake timers', async () => {
    const { db, url, add, notes } = await openNotes(env)
    const hurried = notesOf(await env.open({ url: patient(url), pool: { max: 1, waitTimeoutMs: 30 } }))
    const other = notesOf(await env.open({ url }))
    vi.useFakeTimers({ toFake: ['setTimeout', 'setImmediate', 'queueMicrotask', 'performance', 'Date'] })
    try {
      const held = await holdTransaction(hurried.db, () => hurried.add('a'))
      const waiting = other.add('b')
      await expect(hurried.add('c')).rejects.toThrow('Waited 30 ms')
      await Promise.all([held.end(), waiting, db.transaction(() => add('d'))])
      expect(await notes()).toEqual(['a', 'b', 'd'])
    } finally {
      vi.useRealTimers()
    }
  })

  it('refuses to close from inside a transaction', async () => {
    const db = await env.open()
    await expect(db.transaction(() => db.close())).rejects.toThrow(TransactionError)
  })

  it('lets a process end that never closes it', async () => {
    const outcome = await runScript(new URL('scripts/report-connect.ts', import.meta.url), [await env.lendUrl()])
    expect([outcome.code, JSON.parse(outcome.stdout).rows]).toEqual([0, [{ one: 1 }]])
  })
})
