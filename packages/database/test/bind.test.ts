import { AsyncResource } from 'node:async_hooks'
import { PassThrough, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { expect, it } from 'vitest'
import { TransactionError } from '../src/index.ts'
import { eachDatabase, fail, failureOf, openNotes, sqlite } from './support.ts'

eachDatabase((env) => {
  it('takes the writes of a stream that is fed from outside into the transaction', async () => {
    const { db, add, notes } = await openNotes(env)
    const source = new PassThrough({ objectMode: true })
    const feed = AsyncResource.bind(() => setImmediate(() => source.end('a')))
    const transaction = db.transaction(async () => {
      const write = db.bind((body, _encoding, done) => add(body).then(() => done(), done))
      feed()
      await pipeline(source, new Writable({ objectMode: true, write }))
      expect(await notes()).toEqual(['a'])
      fail()
    })
    await expect(transaction).rejects.toThrow('on purpose')
    expect(await notes()).toEqual([])
  })

  it("keeps a queue's job out of the transaction that happens to start it", async () => {
    const { db, add, notes } = await openNotes(env)
    const job = db.bind(add)
    const started = []
    await failureOf(db.transaction(() => started.push(job('kept')) && fail()))
    await started[0]
    expect(await notes()).toEqual(['kept'])
  })

  it('ties lazy values and generators too, and refuses a call after the end', async () => {
    const { db, add, notes } = await openNotes(env)
    let late
    await db.sandbox(async () => {
      // biome-ignore lint/suspicious/noThenProperty: a relation is such a value
      const lazy = db.bind(() => ({ then: (done, failed) => add('a').then(done, failed) }))
      const generate = db.bind(async function* () {
        yield await add('b')
        yield await add('c')
      })
      await db.outsideTransaction(async () => {
        await lazy()
        for await (const _ of generate());
      })
      expect(await notes()).toEqual(['a', 'b', 'c'])
      late = db.bind(add)
    })
    await expect(late('d')).rejects.toThrow(TransactionError)
    expect(await notes()).toEqual([])
  })
})

it('passes on this, the arguments, the result and the number of parameters', async () => {
  const db = await sqlite.open()
  const bound = db.bind(function (one, other) {
    return [this, one, other]
  })
  expect([bound.call('self', 1, 2), bound.length]).toEqual([['self', 1, 2], 2])
  expect(() => db.bind('text')).toThrow('db.bind takes a function')
})
