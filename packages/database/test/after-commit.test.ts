import { setImmediate } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { eachDatabase, fail, failureOf, gate, holdTransaction, notesOf, openNotes, postgres } from './support.ts'

eachDatabase((env) => {
  it('runs at once outside a transaction', async () => {
    const { db } = await openNotes(env)
    await expect(db.afterCommit(fail)).rejects.toThrow('on purpose')
  })

  it('runs after the outermost commit, in order, except for what a savepoint rolled back', async () => {
    const { db } = await openNotes(env)
    const ran = []
    const announce = (name) => db.afterCommit(() => ran.push(name))
    await db.transaction(async () => {
      await announce('first')
      await db.transaction(() => announce('nested'))
      await failureOf(db.transaction(() => announce('rolled back').then(fail)))
      await announce('last')
      expect(ran).toEqual([])
    })
    await failureOf(db.transaction(() => db.transaction(() => announce('released, then rolled back')).then(fail)))
    expect(ran).toEqual(['first', 'nested', 'last'])
  })

  it('may use the database, even with a pool of one', async () => {
    const { db, add, notes } = await openNotes(env, { pool: { max: 1 } })
    await db.transaction(() => db.afterCommit(() => db.transaction(() => add('a'))))
    expect(await notes()).toEqual(['a'])
  })

  it('keeps the commit and runs the other callbacks when one throws', async () => {
    const { db, add, notes } = await openNotes(env)
    const transaction = db.transaction(async () => {
      await add('a')
      await db.afterCommit(fail)
      await db.afterCommit(() => add('b'))
    })
    await expect(transaction).rejects.toThrow('on purpose')
    expect(await notes()).toEqual(['a', 'b'])
  })

  it('finishes its writes when the database is closed during the transaction', async () => {
    const { db, url, add } = await openNotes(env)
    const later = () => db.transaction(() => add('b').then(() => db.afterCommit(() => add('c'))))
    const held = await holdTransaction(db, () =>
      db.afterCommit(() =>
        setImmediate()
          .then(() => add('a'))
          .then(later),
      ),
    )
    const closing = db.close()
    const ending = held.end()
    await expect(add('refused')).rejects.toThrow('This database is closed')
    await closing
    expect(await notesOf(await env.open({ url })).notes()).toEqual(['a', 'b', 'c'])
    await ending
  })

  it('may close the database', async () => {
    const { db, add } = await openNotes(env)
    await db.transaction(() => db.afterCommit(() => db.close()))
    await expect(add('a')).rejects.toThrow('This database is closed')
  })

  it('follows the outcome of its transaction when it is registered late', async () => {
    const { db, add, notes } = await openNotes(env)
    const later = gate()
    const late = []
    const register = (body) => late.push(later.opened.then(() => db.afterCommit(() => add(body))))
    await db.transaction(() => register('committed'))
    await failureOf(db.transaction(() => register('rolled back') && fail()))
    later.open()
    await Promise.all(late)
    expect(await notes()).toEqual(['committed'])
  })
})

it('says that the transaction has committed when its work fails, and does not advise to run that again', async () => {
  const { db, add, notes } = await openNotes(postgres)
  const conflict = () => db.query("do $$ begin raise 'conflict' using errcode = '40001'; end $$")
  const error = await failureOf(db.transaction(() => add('a').then(() => db.afterCommit(conflict)), { retries: 2 }))
  expect(error).toMatchObject({
    name: 'StatementInvalid',
    code: '40001',
    message: expect.stringContaining('has committed'),
  })
  expect([error.message.includes('Run the transaction again'), await notes()]).toEqual([false, ['a']])
})
