import { setImmediate } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { engineOf, sql, TransactionError } from '../src/index.ts'
import { holdTransaction, notesOf, openNotes, runScript, sqlite } from './support.ts'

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
  const outcomes = await Promise.all([1, 2, 3].map(() => runScript(script, [url, '200'])))
  expect(outcomes.map(({ code, stderr }) => [code, stderr])).toEqual(Array(3).fill([0, '']))
  expect(await db.query('select n from counter')).toEqual([{ n: 600 }])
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
