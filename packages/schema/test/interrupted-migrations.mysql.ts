import { connect } from '@joinery/database'
import { onMysql } from '@joinery/testkit'
import { expect, it, vi } from 'vitest'
import { Migrator } from '../src/index.ts'
import { cuttingProxy, everyKindOfStep, resetPeople, stateOf } from './interruptions.ts'
import { failureOf, migratorOf } from './support.ts'

const LASTS = /^(commit|create|alter|drop|rename|replace|insert|update|delete)/i

// Each of the first tests runs a migration about a hundred times.
vi.setConfig({ testTimeout: 600_000 })

onMysql((env) => {
  /** Runs `work` again and again from `prepare`, cut off one statement later each time, and calls `check` after each. */
  async function cutAtEveryStep({ prepare, work, check }) {
    const url = await env.createUrl()
    const db = await env.open({ url })
    let [left, inTransaction] = [0, false]
    const proxied = await cuttingProxy(url, (text) => {
      if (/^(begin|commit|rollback$)/.test(text)) inTransaction = text === 'begin'
      // A cut anywhere in a transaction is the same as a cut before it began.
      return LASTS.test(text) && !inTransaction && --left === 0
    })
    for (let cut = 1; ; cut++) {
      await prepare(db)
      ;[left, inTransaction] = [cut, false]
      const doomed = await connect(proxied)
      const error = await work(doomed).then(
        () => undefined,
        (failure) => failure,
      )
      await doomed.close()
      if (left > 0) return cut - 1
      await check(db, { error, label: `cut ${cut}: ${error?.message}` })
    }
  }
  const stateAfter = async (work) => {
    const db = await env.open()
    await resetPeople(db)
    await work(db)
    return stateOf(db)
  }
  const migrator = (db) => migratorOf(db, (m) => everyKindOfStep(m, db))

  it('finishes a migration whose connection was cut at any step, and does each step once', async () => {
    const expected = await stateAfter((db) => migrator(db).migrate())
    const untouched = await stateAfter(() => {})
    const cuts = await cutAtEveryStep({
      prepare: resetPeople,
      work: (db) => migrator(db).migrate(),
      async check(db, { error, label }) {
        const [{ state }] = await migrator(db).status()
        if (state === 'down') expect((await stateOf(db)).people, label).toEqual(untouched.people)
        if (state === 'partial') expect(error.message, label).not.toContain('were undone')
        await migrator(db).migrate()
        expect(await stateOf(db), label).toEqual(expected)
      },
    })
    expect(cuts).toBeGreaterThan(20)
  })

  it('finishes a rollback whose connection was cut at any step', async () => {
    const expected = await stateAfter((db) =>
      migrator(db)
        .migrate()
        .then(() => migrator(db).rollback()),
    )
    const cuts = await cutAtEveryStep({
      prepare: (db) => resetPeople(db).then(() => migrator(db).migrate()),
      work: (db) => migrator(db).rollback(),
      async check(db, { label }) {
        await migrator(db).rollback()
        expect(await stateOf(db), label).toEqual(expected)
      },
    })
    expect(cuts).toBeGreaterThan(20)
  })

  it('takes back a failed migration that was cut at any step, its undoing included', async () => {
    const failing = (db) =>
      migratorOf(db, (m) => {
        m.addReference('people', 'boss', { foreignKey: { toTable: 'people' } })
        m.renameTable('people', 'members')
        m.dropTable('nowhere')
      })
    const expected = await stateAfter(() => {})
    let turn = 0
    await cutAtEveryStep({
      prepare: resetPeople,
      work: (db) => failing(db).migrate(),
      async check(db, { label }) {
        if (turn++ % 2) await failing(db).rollback()
        else await expect(failing(db).migrate(), label).rejects.toThrow(/nowhere.*Its changes were undone/)
        expect(await stateOf(db), label).toEqual(expected)
      },
    })
    expect(turn).toBeGreaterThan(20)
  })

  it('makes the next migrator wait for a statement that outlives its client', async () => {
    const url = await env.createUrl()
    const db = await env.open({ url })
    const gate = await env.open({ url, pool: { max: 1 } })
    const name = "concat('gate ', database())"
    await gate.query(`select get_lock(${name}, 0)`)
    const change = (m) => m.execute(`create table a as select get_lock(${name}, 60) as n`)
    const doomed = await env.open({ url: await cuttingProxy(url, (text) => text.startsWith('create table a')) })
    await failureOf(migratorOf(doomed, change).migrate())
    const migrations = { '1_step': { change } }
    await expect(new Migrator(db, { migrations, lockTimeoutMs: 0 }).migrate()).rejects.toThrow(/another migrator holds/)
    await gate.close()
    await new Migrator(db, { migrations }).migrate()
    expect(await db.query('select n from a')).toEqual([{ n: 1 }])
  })

  it('does not guess whether a procedure ran when it was cut', async () => {
    const url = await env.createUrl()
    const db = await env.open({ url })
    await db.query('create table a (n int); create procedure p() insert into a values (1)')
    const change = (m) => m.execute('call p()')
    const doomed = await env.open({ url: await cuttingProxy(url, (text) => text === 'call p()') })
    await failureOf(migratorOf(doomed, change).migrate())
    const { message } = await failureOf(migratorOf(db, change).migrate())
    expect(message).toMatch(/cut at execute\("call p\(\)"\), and nothing tells how much of that ran/)
    await db.query(`delete from a; ${/`(delete .*?)`/.exec(message)[1]}`)
    await migratorOf(db, change).migrate()
    expect(await db.query('select n from a')).toEqual([{ n: 1 }])
  })
})
