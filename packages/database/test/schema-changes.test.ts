import { describe, expect, it } from 'vitest'
import { BoundedCache, engineOf, sql } from '../src/index.ts'
import { eachDatabase, fail, failureOf, holdTransaction, openNotes, postgres, statementsOf } from './support.ts'

const columnsOf = async (db) => (await engineOf(db).table('notes'))?.columns.map(({ name }) => name)

eachDatabase((env) => {
  it('reads a table from the catalog once, and again after a schema change', async () => {
    const { db } = await openNotes(env)
    expect(
      await statementsOf(db, () => Promise.all([columnsOf(db), columnsOf(db)]).then(() => columnsOf(db))),
    ).toHaveLength(1)
    await db.kysely.schema.alterTable('notes').addColumn('rank', 'integer').execute()
    expect(await columnsOf(db)).toEqual(['body', 'rank'])
  })

  it('forgets a schema change that was rolled back', async () => {
    env.skipOnMysql('A transaction cannot change the schema.')
    const { db } = await openNotes(env)
    const widen = (name) => db.query(`alter table notes add ${name} integer`).then(() => columnsOf(db))
    await db.sandbox(async () => {
      await widen('one')
      await failureOf(db.transaction(() => widen('two').then(fail)))
      expect(await columnsOf(db)).toEqual(['body', 'one'])
    })
    expect(await columnsOf(db)).toEqual(['body'])
  })

  it('sees a column that another connection added', async () => {
    const { db, url, add } = await openNotes(env)
    await add('a')
    await db.query('select * from notes')
    await (await env.open({ url })).query('alter table notes add place integer default 7')
    expect(await db.query('select * from notes')).toEqual([{ body: 'a', place: 7 }])
  })
})

describe('prepared statements on PostgreSQL', () => {
  async function prepared(options = {}) {
    const { db, url, add, notes } = await openNotes(postgres, { pool: { max: 1 }, ...options })
    await db.query('create table items (n integer); insert into items values (1)')
    const run = async (text, kind, ...values) => (await engineOf(db).execute({ sql: text, kind }, values)).rows
    const read = () => run('select * from items', 'read')
    const write = (value) => run('update items set n = $1 returning n', 'write', value)
    await read()
    await write(1)
    return { db, add, notes, read, write, other: await postgres.open({ url }) }
  }
  const RETYPE = 'alter table items alter n type text'
  const kept = async (db) => (await db.query('select count(*) as n from pg_prepared_statements'))[0].n

  it.each(['db', 'other'])('outlive changes made through %s', async (who) => {
    const context = await prepared()
    await context[who].query('alter table items alter n type bigint')
    expect(await context.write(2 ** 40)).toEqual([[2 ** 40]])
    await context[who].query(`${RETYPE}, add m integer`)
    expect(await context.read()).toEqual([[`${2 ** 40}`, null]])
    expect(await context.write('x')).toEqual([['x']])
  })

  it.each([
    ['real', 'float8', 1.5, 52.123456789],
    ['real[]', 'float8[]', [1], [2, 52.123456789]],
    ['float8', 'numeric', 1, '0.30000000000000004'],
    ['date', 'timestamp', '2026-01-01', '2026-12-21 10:30:00'],
    ['timestamp', 'timestamptz', new Date(0), '2026-12-21 10:30:00+02'],
    ['time', 'timetz', '10:00:00', '10:30:00+02'],
    ['integer', 'text', 1, '007'],
    ['integer[]', 'text[]', [1], ['1', '007']],
    ['numeric', 'text', 1, '1e3'],
    ['boolean', 'text', true, 'y'],
    ['char(3)', 'text', 'abc', 'a '],
    ['uuid', 'text', null, 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'],
    ['interval', 'text', '1 day', '36h'],
    ['coarse', 'float8', 1, 52.123456789],
  ])("never pass a value through a column's old type %s, now %s", async (from, to, first, value) => {
    const { db, url } = await openNotes(postgres, { pool: { max: 1 } })
    const other = await postgres.open({ url })
    await db.query(`create domain coarse as real; create table items (v ${from})`)
    const insert = (v) => engineOf(db).execute({ sql: 'insert into items values ($1)', kind: 'write' }, [v])
    const COUNT = { sql: 'select count(*) from items where v = $1', kind: 'read', flat: true }
    const count = async (v) => (await engineOf(db).execute(COUNT, [v])).rows[0]
    await insert(first).then(() => count(first))
    await other.query(`truncate items; alter table items alter v type ${to}`)
    await db.transaction(() => db.query('select 1').then(() => insert(value)))
    await other.query(sql`insert into items values (${value})`)
    expect(await other.query('select distinct v::text from items')).toHaveLength(1)
    expect(await count(value)).toBe(2)
  })

  it.each([
    ['timestamp', 'timestamptz', "v at time zone 'UTC'"],
    ['timestamptz', 'timestamp', 'v'],
  ])('store the instant in any time zone, when %s has become %s', async (from, to, inUtc) => {
    const onConnect = (client) => client.query("set time zone 'Europe/Berlin'")
    const { db, other } = await prepared({ onConnect })
    await db.query(`create table times (v ${from})`)
    const at = new Date('2026-07-01T10:00:00Z')
    const insert = () => engineOf(db).execute({ sql: 'insert into times values ($1)', kind: 'write' }, [at])
    await insert()
    await other.query(`truncate times; alter table times alter v type ${to}`)
    await insert()
    expect(await other.query(`select ${inUtc} as at from times`)).toEqual([{ at }])
  })

  describe.each([
    [
      'an enum that is replaced',
      "create type kind as enum ('short')",
      `alter type kind rename to old; create type kind as enum ('short', 'lengthy');
        alter table things alter v type kind using v::text::kind; drop type old`,
    ],
    [
      'a domain that is replaced',
      'create domain kind as varchar(5)',
      'create domain wide as text; alter table things alter v type wide; drop domain kind',
    ],
    ['a domain with a length', 'create domain kind as varchar(5)', 'alter table things alter v type text'],
    [
      'a domain with a check',
      "create domain kind as text check (value = 'short')",
      'alter table things alter v type text',
    ],
  ])('outlive %s', (_, create, change) => {
    async function outdated() {
      const { db, other, add } = await prepared()
      await db.query(`${create}; create table things (v kind)`)
      const insert = (v) => engineOf(db).execute({ sql: 'insert into things values ($1)', kind: 'write' }, [v])
      await insert('short')
      await other.query(change)
      return { db, add, insert }
    }

    it('at once outside a transaction', async () => {
      const { insert } = await outdated()
      expect((await insert('lengthy')).changes).toBe(1)
    })

    it('at the second try in the middle of one', async () => {
      const { db, add, insert } = await outdated()
      const work = () => db.transaction(() => add('a').then(() => insert('lengthy')))
      await failureOf(work())
      expect((await work()).changes).toBe(1)
    })
  })

  it('are not made of SQL that a user wrote, where they would freeze a literal', async () => {
    const db = await postgres.open({ pool: { max: 1 } })
    const NOW = "'now'::timestamptz::text"
    for (const read of [() => db.query(`select ${NOW}`), () => db.kysely.selectNoFrom(sql.raw(NOW).as('at')).execute()])
      expect(await read()).not.toEqual(await read())
    expect(await kept(db)).toBe(0)
  })

  it('refuse a fraction for a column that has become an integer', async () => {
    const { db, other } = await prepared()
    await db.query('create table prices (amount numeric)')
    const insert = () => engineOf(db).execute({ sql: 'insert into prices values ($1)', kind: 'write' }, ['1.5'])
    await insert()
    await other.query('alter table prices alter amount type integer')
    await expect(insert()).rejects.toThrow('invalid input syntax')
  })

  it('are parsed once for everyday values, and once in a transaction for others', async () => {
    const { db } = await prepared()
    await db.query(
      'create table all_kinds (a bigint, b text, c timestamp, d uuid, e boolean, f integer[], g jsonb, h real)',
    )
    const text = 'insert into all_kinds values ($1, $2, $3, $4, $5, $6, $7, $8)'
    const parsedAt = async (h) => {
      const values = [
        -7,
        'a, "b"',
        new Date(),
        'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
        true,
        [1, null, '3'],
        { a: 1 },
        h,
      ]
      await engineOf(db).execute({ sql: text, kind: 'write' }, values)
      return (
        await db.query(sql`select prepare_time::text as at from pg_prepared_statements where statement = ${text}`)
      )[0].at
    }
    const first = await parsedAt(1)
    expect(await parsedAt(null)).toBe(first)
    const [second, third] = await db.transaction(async () => [await parsedAt(0.1), await parsedAt(0.2)])
    expect([second === first, third]).toEqual([false, second])
  })

  it('outlive a change made in the same transaction, and its rollback', async () => {
    const { db, read } = await prepared()
    await db.transaction(async () => {
      const retyped = db.transaction(async () => {
        await db.query(RETYPE)
        expect(await read()).toEqual([['1']])
        fail()
      })
      await expect(retyped).rejects.toThrow('on purpose')
      expect(await read()).toEqual([[1]])
    })
  })

  it('outlive a change by another connection as the first statement of a transaction', async () => {
    const { db, read, other } = await prepared()
    await other.query(RETYPE)
    const work = async () => [await read(), await db.query('show transaction_isolation')]
    expect(await db.transaction(work, { isolation: 'serializable' })).toEqual([
      [['1']],
      [{ transaction_isolation: 'serializable' }],
    ])
  })

  it.each(['select * from items', 'select 1 from items where n = $1'])(
    'cost a transaction one retry when another connection outdates %s in the middle of it',
    async (text) => {
      const { db, add, notes, other } = await prepared()
      const read = () => engineOf(db).execute({ sql: text, kind: 'read' }, text.includes('$') ? ['1'] : [])
      await read()
      await other.query(RETYPE)
      let attempts = 0
      const { rows } = await db.transaction(() => add(`attempt ${++attempts}`).then(read), { retries: 1 })
      expect([rows.length, await notes()]).toEqual([1, ['attempt 2']])
    },
  )

  it('outlive a column that another connection adds in the middle of a transaction', async () => {
    const { db, add, write, other } = await prepared()
    await db.query('select * from items')
    await db.transaction(async () => {
      await add('a')
      await other.query('alter table items add m integer')
      expect([await write(2), await db.query('select * from items')]).toEqual([[[2]], [{ n: 2, m: null }]])
    })
  })

  it('are bounded on the server', async () => {
    const { db, read } = await prepared()
    for (let n = 0; n < 700; n++) await engineOf(db).execute({ sql: `select ${n}`, kind: 'read' }, [])
    expect(await kept(db)).toBeGreaterThan(400)
    expect(await kept(db)).toBeLessThanOrEqual(500)
    expect(await read()).toEqual([[1]])
  })

  it('stay right when one round trip holds more of them than are kept', async () => {
    const { db, read } = await prepared()
    const numbers = Array.from({ length: 1200 }, (_, at) => at % 600)
    const select = async (n) => (await engineOf(db).execute({ sql: `select ${n}`, kind: 'read' }, [])).rows[0][0]
    for (const _ of [1, 2]) expect(await db.transaction(() => Promise.all(numbers.map(select)))).toEqual(numbers)
    expect(await read()).toEqual([[1]])
  })

  it('are not made with prepare: false', async () => {
    const { db, read } = await prepared({ prepare: false })
    await db.transaction(() => read().then(read))
    expect(await kept(db)).toBe(0)
  })

  it('name prepare: false when the session has lost them', async () => {
    const { db, read } = await prepared()
    await engineOf(db).execute({ sql: "do $$ begin execute 'deallocate all'; end $$", kind: 'other' }, [])
    await expect(read()).rejects.toThrow('prepare: false')
    expect(await read()).toEqual([[1]])
  })

  it('do not run a failing write twice', async () => {
    const { db } = await prepared()
    await db.query('create sequence calls')
    const INSERT = { sql: "insert into items select ($1 || nextval('calls'))::integer", kind: 'write' }
    const run = (text) => engineOf(db).execute(INSERT, [text])
    await run('1')
    await expect(run('x')).rejects.toThrow('invalid input syntax')
    expect(await db.query('select last_value from calls')).toEqual([{ last_value: 2 }])
  })

  it('show an uncommitted schema change to its own transaction only', async () => {
    const { db } = await openNotes(postgres)
    const held = await holdTransaction(db, () =>
      db.query('alter table notes add rank integer').then(() => columnsOf(db)),
    )
    expect(await columnsOf(db)).toEqual(['body'])
    await held.end()
    expect(await columnsOf(db)).toEqual(['body', 'rank'])
  })
})

it('evicts the oldest entry of a full cache that is not in use', () => {
  const evicted = []
  const cache = new BoundedCache(2, (value) => evicted.push(value))
  for (const key of ['busy', 'a', 'b', 'c']) {
    cache.set(key, key)
    cache.get('busy')
  }
  expect(evicted).toEqual(['a', 'b'])
})
