import { expect, it } from 'vitest'
import { engineOf, sql } from '../../src/index.ts'
import { eventually, fail, failureOf, gate, onMysql, openNotes, othersOf } from './support.ts'

onMysql((env) => {
  /** Two callers of `cross`, as 0 and 1, lock two rows in opposite orders. */
  async function deadlocking() {
    const context = await openNotes(env)
    await Promise.all(['0', '1'].map(context.add))
    const locked = [gate(), gate()]
    const lock = (row: number) => context.db.query(sql`select * from notes where body = ${`${row}`} for update`)
    async function cross(own: number) {
      await lock(own)
      locked[own].open()
      await locked[1 - own].opened
      await lock(1 - own)
    }
    return { ...context, cross, lock, locked }
  }

  it('runs a transaction again after a deadlock', async () => {
    const { db, cross } = await deadlocking()
    let attempts = 0
    await Promise.all([0, 1].map((own) => db.transaction(() => ++attempts && cross(own), { retries: 10 })))
    expect(attempts).toBeGreaterThan(2)
  })

  it('refuses a write after a deadlock that was caught in a nested transaction, and commits nothing', async () => {
    const { db, cross, add, notes } = await deadlocking()
    const caught = []
    const outcomes = await Promise.allSettled(
      [0, 1].map((own) =>
        db.transaction(async () => {
          await add(`before ${own}`)
          await db.transaction(() => cross(own)).catch((error) => caught.push(error))
          await add(`after ${own}`)
        }),
      ),
    )
    const winner = outcomes.findIndex(({ status }) => status === 'fulfilled')
    expect(caught).toMatchObject([{ code: '1213', message: expect.stringContaining('{ retries: 3 }') }])
    expect(outcomes[1 - winner].reason.name).toBe('TransactionError')
    expect(await notes()).toEqual(['0', '1', `after ${winner}`, `before ${winner}`])
  })

  it('refuses a write that was waiting behind the statement that deadlocked', async () => {
    const { db, lock, locked, add, notes } = await deadlocking()
    const outcomes = await Promise.allSettled(
      [0, 1].map((own) =>
        db.transaction(async () => {
          await lock(own)
          locked[own].open()
          await locked[1 - own].opened
          await Promise.allSettled([lock(1 - own), add(`behind ${own}`)])
        }),
      ),
    )
    expect(await notes()).toEqual(['0', '1', `behind ${outcomes.findIndex(({ status }) => status === 'fulfilled')}`])
  })

  it('retries after a deadlock that the callback swallowed', async () => {
    const { db, cross, add, notes } = await deadlocking()
    const work = (own) => () =>
      cross(own)
        .catch(() => {})
        .then(() => add(`after ${own}`))
    await Promise.all([0, 1].map((own) => db.transaction(work(own), { retries: 10 })))
    expect(await notes()).toEqual(['0', '1', 'after 0', 'after 1'])
  })

  it('runs a batch outside a transaction again after a deadlock', async () => {
    const { db, url, add, notes } = await openNotes(env)
    const other = await env.open({ url })
    await Promise.all(['0', '1'].map(add))
    const errors = []
    db.on('query', ({ error }) => error && errors.push(error.code))
    const lock = (body) => ({
      statement: { sql: 'update notes set body = body where body = ?', kind: 'write' },
      parameters: [body],
    })
    let batch
    await other.transaction(async () => {
      // The server rolls back the transaction that has written less.
      await other.query("insert into notes values ('a'), ('b'), ('c'); select * from notes where body = '1' for update")
      batch = engineOf(db).batch([lock('0'), lock('1')])
      await eventually(async () => (await othersOf(db)).some(({ info }) => /body = (?:'1'|\?)/.test(info))).toBe(true)
      await other.query("select * from notes where body = '0' for update")
    })
    expect((await batch).map(({ changes }) => changes)).toEqual([1, 1])
    expect([errors, await notes()]).toEqual([['1213'], ['0', '1', 'a', 'b', 'c']])
  })

  it('undoes a failed batch or script in a transaction, and keeps the rest', async () => {
    const { db, add, notes } = await openNotes(env)
    const statement = { sql: 'insert into notes values (?)', kind: 'write' }
    await db.transaction(async () => {
      await add('a')
      await failureOf(engineOf(db).batch(['b', 'a'].map((body) => ({ statement, parameters: [body] }))))
      await failureOf(db.query("insert into notes values ('c'); insert into notes values ('a')"))
    })
    expect(await notes()).toEqual(['a'])
  })

  it('reads committed rows unless a transaction asks for another isolation', async () => {
    const { db, add, notes } = await openNotes(env)
    const seesNewRow = (options, body) =>
      db.transaction(async () => {
        await notes()
        await db.outsideTransaction(() => add(body))
        return (await notes()).includes(body)
      }, options)
    expect(await seesNewRow({ isolation: 'repeatable read' }, 'a')).toBe(false)
    expect(await seesNewRow({}, 'b')).toBe(true)
  })

  it('refuses in a sandbox whatever would commit it, and lets a temporary table through', async () => {
    const { db, add, notes } = await openNotes(env)
    await db.sandbox(async () => {
      await add('a')
      for (const text of [
        'create table t (n int)',
        '/* why */ ALTER TABLE notes add n int',
        'select 1; drop table if exists t',
        '/*!50000 truncate notes */',
        'lock tables notes write',
        'analyze table notes',
        'rename table notes to others',
        'create index i on notes (body)',
      ]) {
        await expect(db.query(text), text).rejects.toThrow('would commit the surrounding transaction or sandbox')
      }
      await db.query('create temporary table t (n int); drop temporary table t')
    })
    expect(await notes()).toEqual([])
  })

  it('refuses to go on after a procedure has ended the transaction', async () => {
    const { db, add, notes } = await openNotes(env)
    await db.query('create procedure give_up() rollback')
    const work = () =>
      add('a')
        .then(() => db.query('call give_up()'))
        .then(() => add('b'))
    await expect(db.transaction(work)).rejects.toThrow('ended this transaction early')
    expect(await notes()).toEqual([])
  })

  it('holds named locks until the transaction ends, and leaves a lock of the user alone', async () => {
    const { db, url } = await openNotes(env, { pool: { max: 1 } })
    const other = await env.open({ url, pool: { max: 1 } })
    const [ours, users] = ["it's", 'user'].map((name) => `${new URL(url).pathname} ${name}`)
    const statement = {
      sql: 'select name, get_lock(name, 0) from (select ? as name) names',
      kind: 'write',
      takesLocks: true,
    }
    const take = async (on = db) => engineOf(on).execute(statement, [ours])
    const isFree = async (name) => (await other.query(sql`select is_free_lock(${name}) as free`))[0].free === 1
    await db.query(sql`select get_lock(${users}, 0)`)
    for (const ending of [() => {}, fail]) {
      const work = async () => {
        await take().then(() => take())
        await expect(take(other)).rejects.toMatchObject({ code: '1205' })
        ending()
      }
      expect(await db.transaction(work).catch(({ message }) => message)).toBe(
        ending === fail ? 'on purpose' : undefined,
      )
      expect(await isFree(ours)).toBe(true)
    }
    await take()
    expect([await isFree(ours), await isFree(users)]).toEqual([true, false])
  })
})
