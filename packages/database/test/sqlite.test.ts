import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { ConfigurationError, engineOf, sql, sqliteFile, TransactionError } from '../src/index.ts'
import { gate, holdTransaction, notesOf, openNotes, runScript, sqlite } from './support.ts'

it('runs with WAL, foreign keys and a busy timeout', async () => {
  const settings = 'select * from pragma_journal_mode, pragma_foreign_keys, pragma_busy_timeout'
  expect(await (await sqlite.open()).query(settings)).toEqual([{ journal_mode: 'wal', foreign_keys: 1, timeout: 3 }])
  expect(await (await sqlite.open({ foreignKeys: false })).query('pragma foreign_keys')).toEqual([{ foreign_keys: 0 }])
})

it('answers the other packages without a promise', async () => {
  const engine = engineOf(await sqlite.open())
  expect(engine.execute({ sql: 'select 1', kind: 'read' }, [])).toEqual({ rows: [[1]], changes: 0 })
})

it('stores integers and booleans of a raw query as integers', async () => {
  const { add, notes } = await openNotes(sqlite)
  await add(42)
  await add(true)
  expect(await notes()).toEqual(['1', '42'])
})

it('loses no update when processes read and then write in transactions', async () => {
  const url = await sqlite.createUrl()
  const db = await sqlite.open({ url })
  await db.query('create table counter (n, ready, expected); insert into counter values (0, 0, 3)')
  const script = new URL('scripts/increment.ts', import.meta.url)
  const outcomes = await Promise.all(
    [1, 2, 3].map(() => runScript(script, [url, '60'], { env: { NODE_NO_WARNINGS: '1' } })),
  )
  expect(outcomes.map(({ code, stderr }) => [code, stderr])).toEqual(Array(3).fill([0, '']))
  expect(await db.query('select n from counter')).toEqual([{ n: 180 }])
})

it('waits for the lock of another connection without stopping the process, and writes once', async () => {
  const { db, url, notes } = await openNotes(sqlite)
  const other = notesOf(await sqlite.open({ url }))
  const held = await holdTransaction(db)
  const waiting = [
    other.db.query("insert into notes values ('a'); insert into notes values ('b')"),
    other.add('c'),
    other.db.transaction(() => other.add('d')),
  ]
  await setImmediate()
  expect(await other.notes()).toEqual([])
  await held.end()
  await Promise.all(waiting)
  expect(await notes()).toEqual(['a', 'b', 'c', 'd'])
})

it('lets a commit wait for a reader, where the journal is no WAL', async () => {
  const natives = []
  const onConnect = (connection) => connection.exec('pragma journal_mode = delete')
  const { db, url, add, notes } = await openNotes(sqlite, { onConnect, pool: { waitTimeoutMs: 300 } })
  await sqlite.open({ url, readonly: true, onConnect: (connection) => natives.push(connection) })
  const read = () => natives[0].exec('begin; select * from notes')

  read()
  await expect(db.transaction(() => add('lost'))).rejects.toThrow('Waited 300 ms for the lock')
  const [hasWritten, write] = [gate(), () => add('kept').then(() => hasWritten.open())]
  const commit = db.transaction(write)
  await hasWritten.opened
  await setImmediate()
  natives[0].exec('commit')
  await commit
  expect(await notes()).toEqual(['kept'])
})

it('binds an empty blob as a blob', async () => {
  const db = await sqlite.open()
  expect(await db.query(sql`select typeof(${Buffer.from(new ArrayBuffer(0))}) as type`)).toEqual([{ type: 'blob' }])
})

it('names the file whose lock it waited for', async () => {
  const { db, url } = await openNotes(sqlite)
  const other = notesOf(await sqlite.open({ url, pool: { waitTimeoutMs: 50 } }))
  const held = await holdTransaction(db)
  await expect(other.add('a')).rejects.toThrow(/Waited 50 ms for the lock on ".*test.sqlite3"/)
  await held.end()
})

it.each([
  ['a database in memory', 'sqlite::memory:', ''],
  ['a temporary table', undefined, 'temporary'],
])('makes an outside read of %s wait for the transaction', async (_name, url, kind) => {
  const db = await sqlite.open({ url })
  await db.query(`create ${kind} table notes (body text)`)
  const { add, notes } = notesOf(db)
  let outside
  await db.sandbox(async () => {
    await add('a')
    outside = db.outsideTransaction(notes)
    await setImmediate()
  })
  expect(await outside).toEqual([])
})

it("reads a table's columns from outside an open transaction at once", async () => {
  const db = await sqlite.open({ pool: { waitTimeoutMs: 50 } })
  const columns = async () => (await engineOf(db).table('visits')).columns.map(({ name }) => name)
  for (const [change, expected] of [
    ['create table visits (id integer primary key, at datetime)', ['id', 'at']],
    ['alter table visits add n', ['id', 'at', 'n']],
  ]) {
    await db.query(change)
    const held = await holdTransaction(db)
    expect(await columns()).toEqual(expected)
    await held.end()
  }
})

async function closedFile(journal: string) {
  const { db, url, add } = await openNotes(sqlite)
  await add('a')
  await db.query(`pragma journal_mode = ${journal}`)
  await db.close()
  return { url, file: sqliteFile(url) }
}

it('leaves a file as it is when read-only, and makes none', async () => {
  const { url, file } = await closedFile('delete')
  const before = readFileSync(file)
  const { db, notes } = notesOf(await sqlite.open({ url, readonly: true }))
  expect(await notes()).toEqual(['a'])
  await db.close()
  expect([readFileSync(file).equals(before), readdirSync(dirname(file))]).toEqual([true, ['test.sqlite3']])
  await expect(sqlite.open({ url: `${url}-missing`, readonly: true })).rejects.toThrow('Cannot open')
  expect(existsSync(`${file}-missing`)).toBe(false)
})

it.each([
  ['delete', 0o555],
  ['delete', 0o777],
  ['wal', 0o555],
  ['wal', 0o777],
])('reads a file that cannot be written, with the journal %s in a folder of mode %i', async (journal, mode) => {
  const { url, file } = await closedFile(journal)
  chmodSync(file, 0o444)
  chmodSync(dirname(file), mode)
  // Root may write anything.
  const isRoot = process.geteuid() === 0
  if (isRoot) process.seteuid('nobody')
  try {
    const { db, add, notes } = notesOf(await sqlite.open({ url }))
    expect(await db.transaction(() => Promise.all([notes(), db.outsideTransaction(notes)]))).toEqual([['a'], ['a']])
    await expect(add('b')).rejects.toThrow('readonly database')
  } finally {
    if (isRoot) process.seteuid(0)
    chmodSync(dirname(file), 0o700)
  }
})

it('gives the same results and refusals on either driver', async () => {
  const { db } = await openNotes(sqlite)
  const changes = async (text) => (await sql.raw(text).execute(db.kysely)).numAffectedRows
  expect([await changes("replace into notes values ('a')"), await changes('create table other (n)')]).toEqual([1n, 0n])
  expect([
    await changes("insert into notes values ('b') returning body"),
    await changes('pragma user_version'),
  ]).toEqual([1n, 0n])
  const [{ bytes }] = await db.query(sql`select ${Buffer.from('ab')} as bytes`)
  expect(Buffer.isBuffer(bytes) && `${bytes}`).toBe('ab')
  await expect(db.query('delete from notes where ? is null')).rejects.toThrow('Too few parameter')
  await expect(db.query(sql`select ${1}; delete from notes`)).rejects.toThrow('exactly one statement')
  await expect(db.query("insert into notes values ('a')")).rejects.toMatchObject({ code: 'SQLITE_CONSTRAINT_UNIQUE' })
})

it("passes on an error of Joinery's that a SQL function throws", async () => {
  const error = new ConfigurationError('unreadable')
  const refuse = () => {
    throw error
  }
  const db = await sqlite.open({ onConnect: (connection) => connection.function('refuse', refuse) })
  await expect(db.query('select refuse()')).rejects.toBe(error)
})

it('opens the driver that is named, or says where it can be had', async () => {
  let opened
  const opening = sqlite.open({
    driver: 'node:sqlite',
    onConnect: (connection) => (opened = connection.constructor.name),
  })
  const [major, minor] = process.versions.node.split('.').map(Number)
  if (major * 100 + minor < 2216) await expect(opening).rejects.toThrow('comes with Node 22.16')
  else expect(await opening.then(() => opened)).toBe('DatabaseSync')
})

it('does not go on in a transaction that SQLite itself rolled back', async () => {
  const { db, add, notes } = await openNotes(sqlite)
  const transaction = db.transaction(async () => {
    await add('a')
    await db.query(sql`insert or rollback into notes values (${'a'})`).catch(() => {})
    await add('b')
  })
  await expect(transaction).rejects.toThrow(TransactionError)
  expect(await notes()).toEqual([])
})
