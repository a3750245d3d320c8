import { AsyncResource } from 'node:async_hooks'
import { describe, expect, it } from 'vitest'
import { engineOf, RecordNotUnique, sql } from '../src/index.ts'
import { eachDatabase, fail, failureOf, gate, notesOf, openNotes } from './support.ts'

eachDatabase((env) => {
  it('gives the value, keeps nothing and runs no after-commit callback', async () => {
    const { db, add, notes } = await openNotes(env)
    const seen = await db.sandbox(async () => {
      await db.transaction(() => add('a').then(() => db.afterCommit(() => add('b'))))
      return notes()
    })
    expect([seen, await notes()]).toEqual([['a'], []])
  })

  it('goes on after a failed statement, as code outside a transaction does', async () => {
    const { db, add, notes } = await openNotes(env)
    await db.sandbox(async () => {
      const outcomes = await Promise.allSettled([add('a'), add('a'), add('b')])
      expect(outcomes[1].reason).toBeInstanceOf(RecordNotUnique)
      const tooLarge = env.server ? sql`select ${'a'.repeat(2 ** 26)}` : sql`select ${sql.join(Array(70_000).fill(1))}`
      await expect(db.query(tooLarge)).rejects.toThrow(/parameters|variables|too many columns|max_allowed_packet/)
      expect(await notes()).toEqual(['a', 'b'])
    })
  })

  it('runs a script', async () => {
    const { db, notes } = await openNotes(env)
    const script = "insert into notes values ('a'); insert into notes values ('b')"
    expect(await db.sandbox(() => db.query(script).then(notes))).toEqual(['a', 'b'])
    expect(await notes()).toEqual([])
  })

  it('refuses a script that would commit it', async () => {
    const { db, add, notes } = await openNotes(env)
    const work = () => add('a').then(() => db.query("insert into notes values ('b'); commit"))
    await expect(db.sandbox(work)).rejects.toThrow('Remove BEGIN, COMMIT and ROLLBACK')
    expect(await notes()).toEqual([])
  })

  it('takes in the work of every async context once a hook has begun it', async () => {
    const { db, add, notes } = await openNotes(env)
    const [fromElsewhere, job] = [AsyncResource.bind(add), db.bind(add)]
    const sandbox = await db.beginSandbox()
    await Promise.all([
      fromElsewhere('a'),
      job('b'),
      db.outsideTransaction(() => add('c')),
      db.transaction(() => add('d').then(() => db.afterCommit(fail)), { isolation: 'serializable' }),
      failureOf(db.transaction(() => add('e').then(fail))),
      failureOf(add('a')),
    ])
    expect(await db.withReplica(notes)).toEqual(['a', 'b', 'c', 'd'])
    await sandbox.rollback()
    await add('kept')
    await sandbox.rollback()
    expect(await notes()).toEqual(['kept'])
  })

  it('nests one from beforeEach in one from beforeAll', async () => {
    const { db, add, notes } = await openNotes(env)
    const suite = await db.beginSandbox()
    await add('seed')
    const test = await db.beginSandbox()
    await add('a')
    await test[Symbol.asyncDispose]()
    expect(await notes()).toEqual(['seed'])
    const forgotten = await db.beginSandbox()
    await add('b')
    await suite.rollback()
    await add('kept')
    await forgotten.rollback()
    expect(await notes()).toEqual(['kept'])
  })

  it('is rolled back by close, and cannot be begun inside a transaction', async () => {
    const { db, url, add } = await openNotes(env)
    await expect(db.transaction(() => db.beginSandbox())).rejects.toThrow('Use db.sandbox(fn)')
    await db.beginSandbox()
    await add('a')
    await db.close()
    expect(await notesOf(await env.open({ url })).notes()).toEqual([])
  })

  it('runs code that asks for an isolation level', async () => {
    const { db, add, notes } = await openNotes(env)
    const work = () => db.transaction(() => add('a'), { isolation: 'serializable' }).then(notes)
    expect(await db.sandbox(work)).toEqual(['a'])
  })

  describe('with afterCommit', () => {
    const options = { afterCommit: true }

    it("runs callbacks when the code's outermost transaction ends, and undoes their writes", async () => {
      const { db, add, notes } = await openNotes(env)
      const work = async () => {
        await db.transaction(async () => {
          await db.transaction(() => db.afterCommit(() => add('a')))
          expect(await notes()).toEqual([])
        })
        return notes()
      }
      expect([await db.sandbox(work, options), await notes()]).toEqual([['a'], []])
      const sandbox = await db.beginSandbox(options)
      expect(await work()).toEqual(['a'])
      await sandbox.rollback()
      expect(await notes()).toEqual([])
    })

    it('runs a callback at once outside any transaction, inside the sandbox', async () => {
      const { db, add, notes } = await openNotes(env)
      const work = async () => {
        await db.afterCommit(() => add('a'))
        const late = await db.transaction(() => db.bind(() => db.afterCommit(() => add('b'))))
        await late()
        return notes()
      }
      expect([await db.sandbox(work, options), await notes()]).toEqual([['a', 'b'], []])
    })

    it('runs no callback of a transaction or savepoint that rolled back', async () => {
      const { db, add, notes } = await openNotes(env)
      const failing = () => failureOf(db.transaction(() => db.afterCommit(() => add('lost')).then(fail)))
      const work = async () => {
        await failing()
        await db.transaction(() => failing().then(() => db.afterCommit(() => add('a'))))
        return notes()
      }
      expect(await db.sandbox(work, options)).toEqual(['a'])
    })

    it('drops a callback that comes after the sandbox has ended', async () => {
      const { db, add, notes } = await openNotes(env)
      const ended = gate()
      const late: Promise<void>[] = []
      const queue = () => void late.push(ended.opened.then(() => db.afterCommit(() => add('a'))))
      await db.sandbox(() => db.transaction(queue).then(queue), options)
      ended.open()
      await Promise.all(late)
      expect(await notes()).toEqual([])
    })

    it("keeps the transaction's work when a callback fails", async () => {
      const { db, add, notes } = await openNotes(env)
      const work = async () => {
        await expect(db.transaction(() => add('a').then(() => db.afterCommit(fail)))).rejects.toThrow('on purpose')
        return notes()
      }
      expect(await db.sandbox(work, options)).toEqual(['a'])
    })

    it('goes by the option of the innermost sandbox', async () => {
      const { db, add, notes } = await openNotes(env)
      const work = () => db.transaction(() => db.afterCommit(() => add('a'))).then(notes)
      expect(await db.sandbox(() => db.sandbox(work), options)).toEqual([])
      expect(await db.sandbox(() => db.sandbox(work, options))).toEqual(['a'])
    })

    it('tells which transaction a callback would wait for', async () => {
      const { db } = await openNotes(env)
      const engine = engineOf(db)
      const depthNow = () => engine.transactionToCommit?.depth
      const depths = async () => [depthNow(), await db.transaction(() => db.transaction(depthNow))]
      expect(await depths()).toEqual([undefined, 1])
      expect(await db.sandbox(depths, options)).toEqual([undefined, 2])
      expect(await db.sandbox(depths)).toEqual([1, 1])
    })

    it('refuses a wrong option', async () => {
      const { db } = await openNotes(env)
      await expect(db.sandbox(fail, { afterCommit: 'yes' as never })).rejects.toThrow('Pass true or false')
      await expect(db.beginSandbox({ aftercommit: true } as never)).rejects.toThrow('Did you mean "afterCommit"')
    })
  })
})
