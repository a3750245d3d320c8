import dns from 'node:dns'
import { createServer } from 'node:net'
import fc from 'fast-check'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { ConnectionError, connect, engineOf, InvalidArgument, sql } from '../src/index.ts'
import { relayTo } from './relay.ts'
import { failureOf, openNotes, postgres, statementsOf } from './support.ts'

function message(type: string, body: string) {
  const header = Buffer.from(`${type}\0\0\0\0`)
  header.writeInt32BE(4 + body.length, 1)
  return Buffer.concat([header, Buffer.from(body, 'latin1')])
}

const numbers = (count: number) => Array.from({ length: count }, (_, at) => at)
const placeholders = (count: number) => numbers(count).map((at) => `$${at + 1}::integer`)

describe('COPY', () => {
  it.each([
    'copy notes from stdin',
    'copy shown from stdin',
    'COPY notes (body) FROM STDOUT (format csv)',
    'copy (select 1)to stdout',
    '/* first */ copy notes to/**/stdin',
    "insert into notes values ('a'); copy notes to stdout",
  ])('is refused before it is sent: %s', async (text) => {
    const { db, notes } = await openNotes(postgres, { pool: { max: 1 } })
    await db.query('create view shown as select * from notes')
    const sent = await statementsOf(db, async () => {
      const [error, ...answers] = await Promise.all([
        failureOf(db.query(text)),
        ...[1, 2, 3].map((n) => db.query(`select ${n} as n`)),
      ])
      expect(error).toBeInstanceOf(InvalidArgument)
      expect(error.message).toContain('does not stream COPY')
      expect(answers).toEqual([[{ n: 1 }], [{ n: 2 }], [{ n: 3 }]])
    })
    expect([sent.length, await notes()]).toEqual([3, []])
  })

  it('leaves a transaction usable, and may use a file of the server', async () => {
    const { db, add, notes } = await openNotes(postgres)
    await db.transaction(async () => {
      await failureOf(db.query('copy notes from stdin'))
      await db.query('create table stdin (n integer)')
      await db.query("copy (select * from stdin) to '/dev/null'")
      await add('copy notes from stdin')
    })
    expect(await notes()).toEqual(['copy notes from stdin'])
  })

  it.each(['copy shown from stdin', 'copy notes from stdin', 'copy (select 1) to stdout'])(
    'closes the connection if it gets past that check: %s',
    async (text) => {
      const { db } = await openNotes(postgres, { pool: { max: 1 } })
      await db.query('create view shown as select * from notes')
      const unchecked = engineOf(db).execute({ sql: text, kind: 'write' }, [])
      const [error, rows] = await Promise.all([failureOf(unchecked), db.query('select 1 as n')])
      expect([error.name, rows]).toEqual(['ConnectionError', [{ n: 1 }]])
    },
  )
})

it.each([32_767, 32_768, 65_535])('runs a statement of %i parameters', async (count) => {
  const db = await postgres.open()
  const raw = await db.query(sql`select cardinality(array[${sql.join(numbers(count))}]) as n`)
  const own = { sql: `select cardinality(array[${placeholders(count)}])`, kind: 'read' }
  expect([raw, (await engineOf(db).execute(own, numbers(count))).rows]).toEqual([[{ n: count }], [[count]]])
})

it('refuses values of more bytes than the server takes', async () => {
  const { db, notes } = await openNotes(postgres)
  const parts = Array(1100).fill(Buffer.alloc(2 ** 20))
  await expect(db.query(sql`select ${sql.join(parts)}`)).rejects.toThrow('PostgreSQL takes 1 GB')
  expect(await notes()).toEqual([])
})

describe('answers that do not add up', () => {
  const DONE = message('C', 'SELECT 0\0')
  const ROW = message('D', '\0\x01\0\0\0\x017')
  const READY = message('Z', 'I')

  it.each([
    ['an early end', READY],
    ['one result too many', DONE],
    ['the rest of an earlier answer', Buffer.concat([ROW, DONE, READY])],
    ['a message that the parser throws on', message('t', '\xff\xff')],
  ])('close the connection, and reach no caller: %s', async (_, stray) => {
    const relay = await relayTo(await postgres.lendUrl())
    const db = await postgres.open({ url: relay.url, pool: { max: 1 } })
    relay.leadsNextAnswer = stray
    const [first, ...later] = [1, 2, 3].map((n) => db.query(`select ${n} as n`))
    await expect(first).rejects.toThrow(ConnectionError)
    expect(await Promise.all(later)).toEqual([[{ n: 2 }], [{ n: 3 }]])
  })

  it('fail a login that pg cannot parse', async () => {
    const GSS_REQUEST = message('R', '\0\0\0\x07')
    const server = createServer((socket) => socket.on('error', () => {}).once('data', () => socket.write(GSS_REQUEST)))
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    onTestFinished(() => void server.close())
    await expect(connect(`postgres://app@127.0.0.1:${server.address().port}/app`)).rejects.toThrow('Cannot connect')
  })
})

it("sends a cancellation to the session's own address, though the host's name has moved", async () => {
  const url = await postgres.lendUrl()
  const [db, other] = await Promise.all(
    [url.replace('127.0.0.1', 'localhost'), url].map((url) => postgres.open({ url })),
  )
  const lookup = vi.spyOn(dns, 'lookup').mockImplementation((_host, _options, done) => done(new Error('moved')))
  onTestFinished(() => lookup.mockRestore())
  const sleeping = failureOf(db.query('select pg_sleep(30)'))
  const SLEEPERS = "select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()"
  await expect.poll(() => other.query(SLEEPERS), { interval: 5 }).toHaveLength(1)
  await engineOf(db).cancel()
  expect(lookup).not.toHaveBeenCalled()
  expect(await sleeping).toMatchObject({ code: '57014' })
})

describe('many callers on few connections', () => {
  const rejectsWith = (work, text) => expect(Promise.resolve(work)).rejects.toThrow(text)
  const own = async (db, text, kind, ...values) => (await engineOf(db).execute({ sql: text, kind }, values)).rows

  /** Each sends a statement that has `id` in it, and checks that the answer has too. */
  const GOOD = {
    raw: async (db, id) => expect(await db.query(sql`select ${id}::text as id`)).toEqual([{ id }]),
    prepared: async (db, id) => expect(await own(db, 'select $1::text', 'read', id)).toEqual([[id]]),
    write: async (db, id) =>
      expect(await own(db, 'insert into notes values ($1) returning body', 'write', id)).toEqual([[id]]),
    script: async (db, id) => expect(await db.query(`select 1; select '${id}' as id`)).toEqual([{ id }]),
    empty: async (db, id) => expect(await db.query(`-- ${id}`)).toEqual([]),
    noRows: async (db, id) => expect(await own(db, 'select $1::text where false', 'read', id)).toEqual([]),
    async manyRows(db, id) {
      const rows = await own(db, 'select $1::text from generate_series(1, 3000)', 'read', id)
      expect([rows.length, rows.every(([each]) => each === id)]).toEqual([3000, true])
    },
    async longValue(db, id) {
      const text = `${id}é`.repeat(40_000)
      expect((await own(db, 'select $1::text', 'read', text))[0][0] === text).toBe(true)
    },
    copyIn: (db, id) => rejectsWith(db.query(`copy shown from stdin -- ${id}`), 'does not stream COPY'),
    copyOut: (db, id) => rejectsWith(db.query(`copy (select '${id}') to stdout`), 'does not stream COPY'),
  }
  const FAILING = {
    inParse: (db, id) => rejectsWith(db.query(`select * from "${id}"`), `"${id}" does not exist`),
    inBind: (db, id) => rejectsWith(own(db, 'select $1::integer', 'read', id), `"${id}"`),
    afterRows: (db, id) =>
      rejectsWith(
        own(db, "select (case n when 500 then $1 else '1' end)::integer from generate_series(1, 500) n", 'read', id),
        `"${id}"`,
      ),
    inScript: (db, id) => rejectsWith(db.query(`select 1; select * from "${id}"; select 2`), `"${id}" does not exist`),
  }
  const KINDS = { ...GOOD, ...FAILING }
  const group = fc.array(fc.constantFrom(...Object.keys(KINDS)), { minLength: 1, maxLength: 4 })
  const caller = fc.array(fc.tuple(fc.boolean(), group), { minLength: 2, maxLength: 5 })

  it.each([1, 2, 3])('each get their own answers, with seed %i', async (seed) => {
    const { db, notes } = await openNotes(postgres, { pool: { max: seed, waitTimeoutMs: 60_000 } })
    await db.query('create view shown as select * from notes')
    const written = []
    let ids = 0
    const run = (kind, inTransaction) => {
      const id = `id ${ids++}`
      if (kind === 'write') written.push(id)
      if (!inTransaction || kind in GOOD) return KINDS[kind](db, id)
      // The savepoint is rolled back, so that the transaction outlives the failure.
      const failing = () => KINDS[kind](db, id).then(() => Promise.reject(new Error('checked')))
      return rejectsWith(db.transaction(failing), /^checked$/)
    }
    await Promise.all(
      fc.sample(caller, { seed, numRuns: 40 }).map(async (groups) => {
        for (const [inTransaction, kinds] of groups) {
          const together = () => Promise.all(kinds.map((kind) => run(kind, inTransaction)))
          await (inTransaction ? db.transaction(together) : together())
        }
      }),
    )
    expect(written.length).toBeGreaterThan(10)
    expect((await notes()).toSorted()).toEqual(written.toSorted())
  })
})
