import { setTimeout } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { engineOf } from '../../src/index.ts'
import { relayTo } from '../relay.ts'
import { eventually, fail, failureOf, killOthers, onMysql, openNotes, othersOf, sleepersOf } from './support.ts'

onMysql((env) => {
  async function withOther(search = '', options = {}) {
    const { url, db: other, notes } = await openNotes(env, { pool: { max: 1 } })
    const relay = await relayTo(url)
    const db = await env.open({ url: `${relay.url}${search}`, ...options })
    const add = (body) => db.query(`insert into notes values ('${body}')`)
    return { db, other, add, notes, relay, kill: () => killOthers(other) }
  }

  it('replaces idle connections that the server has ended, and writes once', async () => {
    const { db, add, notes, kill, relay } = await withOther()
    for (const [round, write] of [add, (body) => db.transaction(() => add(body))].entries()) {
      await Promise.all([1, 2, 3].map(() => db.query('select sleep(0.01)')))
      await kill()
      await eventually(() => relay.open).toBe(0)
      await write(round)
    }
    expect(await notes()).toEqual(['0', '1'])
  })

  it('answers after the server has closed a connection for being idle', async () => {
    const { add, notes, other } = await withOther('', { onConnect: (each) => each.query('set wait_timeout = 1') })
    await eventually(() => othersOf(other)).toEqual([])
    await setTimeout(20)
    await add('a')
    expect(await notes()).toEqual(['a'])
  })

  it('begins a transaction on another connection if a firewall has forgotten the first', async () => {
    const { db, add, notes, relay } = await withOther()
    relay.forget()
    await db.transaction(() => add('a'))
    expect(await notes()).toEqual(['a'])
  })

  it('keeps nothing of a transaction whose connection is lost, and the next query works', async () => {
    const { db, add, notes, kill } = await withOther()
    const lost = db.transaction(async () => {
      await add('a').then(kill)
      await add('b').catch(() => {})
      await add('c')
    })
    await expect(lost).rejects.toMatchObject({ name: 'ConnectionError', mayHaveCommitted: false })
    await expect(db.transaction(() => db.transaction(() => add('a').then(kill).then(fail)))).rejects.toThrow(
      'on purpose',
    )
    await add('d')
    expect(await notes()).toEqual(['d'])
  })

  it('says that the outcome is unknown when the answer to a write is lost, and does not repeat it', async () => {
    const { db, add, notes, relay } = await withOther()
    relay.cutsNextAnswer = true
    await expect(add('a')).rejects.toMatchObject({ name: 'ConnectionError', mayHaveCommitted: true })
    await db.query('select 1')
    relay.cutsNextAnswer = true
    await expect(db.query('select 1')).rejects.toMatchObject({ name: 'ConnectionError', mayHaveCommitted: false })
    expect(await notes()).toEqual(['a'])
  })

  it('neither retries nor announces a commit whose answer is lost', async () => {
    const { db, add, notes, relay } = await withOther()
    const work = async () => {
      await add('a')
      await db.afterCommit(() => add('announced'))
      relay.cutsNextAnswer = true
    }
    await expect(db.transaction(work, { retries: 3 })).rejects.toMatchObject({ mayHaveCommitted: true })
    expect(await notes()).toEqual(['a'])
  })

  it("applies the URL's query_timeout to each statement by itself", async () => {
    const { db } = await withOther('?query_timeout=1s')
    const naps = () => Promise.all([1, 2, 3, 4, 5, 6].map(() => db.query('select sleep(0.2)')))
    expect(await db.transaction(naps)).toHaveLength(6)
  })

  it('cancels the statements that it gives up, and knows that they wrote nothing', async () => {
    const { db, other, add, notes } = await withOther('?query_timeout=300', { pool: { max: 2 } })
    const failures = await other.transaction(async () => {
      await other.query("insert into notes values ('a')")
      const waiting = [add('a'), db.transaction(() => add('a')), db.query('select sleep(30)')]
      const errors = await Promise.all(waiting.map(failureOf))
      await other.query('delete from notes')
      return errors
    })
    for (const error of failures) {
      expect(error).toMatchObject({ name: 'ConnectionError', mayHaveCommitted: false })
      expect(error.message).toContain('Query read timeout')
    }
    expect([await sleepersOf(other), await notes(), await db.query('select 1 as one')]).toEqual([[], [], [{ one: 1 }]])
  })

  it('knows that a procedure may have committed before it was given up', async () => {
    const { db, other, notes } = await withOther('?query_timeout=300')
    await other.query(
      "create procedure add_and_wait() begin insert into notes values ('a'); update notes set body = sleep(30); end",
    )
    await expect(db.query('call add_and_wait()')).rejects.toMatchObject({ mayHaveCommitted: true })
    expect(await notes()).toEqual(['a'])
  })

  it('cancels on request, and keeps the connection for the rollback', async () => {
    const { db, other, add, notes } = await withOther('', { pool: { max: 1 } })
    const session = () => db.query('select connection_id()')
    const before = await session()
    const failure = failureOf(db.transaction(() => add('a').then(() => db.query('select sleep(30)'))))
    await eventually(() => sleepersOf(other)).toHaveLength(1)
    await engineOf(db).cancel()
    expect(await failure).toMatchObject({ name: 'StatementInvalid', code: '1317' })
    expect([await notes(), await session()]).toEqual([[], before])
  })

  it('cancels a statement whose connection is handed back under it', async () => {
    const { db, other } = await withOther()
    let abandoned
    await engineOf(db).withConnection(async () => {
      abandoned = failureOf(db.query('select sleep(30)'))
      await eventually(() => sleepersOf(other)).toHaveLength(1)
    })
    expect((await abandoned).message).toContain('Await it')
    await eventually(() => sleepersOf(other)).toEqual([])
  })

  it("gives up the wait for a row after the URL's lock_timeout, and keeps the transaction", async () => {
    const { db, other, add, notes } = await withOther('?lock_timeout=1s')
    await other.transaction(async () => {
      await other.query("insert into notes values ('a')")
      await db.transaction(async () => {
        await add('b')
        await expect(add('a')).rejects.toMatchObject({ code: '1205' })
      })
    })
    expect(await notes()).toEqual(['a', 'b'])
  })
})
