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
    await (await env.open({ url })).query('alter table notes add rank integer default 7')
    expect(await db.query('select * from notes')).toEqual([{ body: 'a', rank: 7 }])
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
    for (let n = 0; n < 700; n++) await db.query(`select ${n}`)
    expect(await kept(db)).toBeGreaterThan(400)
    expect(await kept(db)).toBeLessThanOrEqual(500)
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
    const run = (text) => db.query(sql`insert into items select (${text} || nextval('calls'))::integer`)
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
