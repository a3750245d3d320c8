import fc from 'fast-check'
import { expect, it } from 'vitest'
import { engineOf, InvalidArgument, InvalidForeignKey, RecordNotUnique, TransactionError } from '../src/index.ts'
import {
  eachDatabase,
  fail,
  failureOf,
  gate,
  holdTransaction,
  notesOf,
  openNotes,
  patient,
  statementsOf,
} from './support.ts'

eachDatabase((env) => {
  it('commits when the callback returns, and gives its value', async () => {
    const { db, url, add } = await openNotes(env)
    expect(await db.transaction(() => add('a').then(() => 42))).toBe(42)
    expect(await notesOf(await env.open({ url })).notes()).toEqual(['a'])
  })

  it('rolls back when the callback throws, and passes the error on', async () => {
    const { db, add, notes } = await openNotes(env)
    await expect(db.transaction(() => add('a').then(fail))).rejects.toThrow('on purpose')
    expect(await notes()).toEqual([])
  })

  it('runs a lazy value that the callback returns inside the transaction', async () => {
    const { db, add, notes } = await openNotes(env)
    // biome-ignore lint/suspicious/noThenProperty: a relation is such a value
    const lazy = { then: (done, failed) => add('a').then(fail).then(done, failed) }
    await expect(db.transaction(() => lazy)).rejects.toThrow('on purpose')
    expect(await notes()).toEqual([])
  })

  it('refuses a statement that comes after the rollback', async () => {
    const { db, add, notes } = await openNotes(env)
    const later = gate()
    let late
    const transaction = db.transaction(() => {
      late = later.opened.then(() => add('late'))
      return Promise.all([late, add('a').then(fail)])
    })
    await expect(transaction).rejects.toThrow('on purpose')
    // The released connection now serves another transaction, which the late statement must not join.
    const next = await holdTransaction(db, () => add('b'))
    later.open()
    await expect(late).rejects.toThrow(TransactionError)
    await next.end()
    expect(await notes()).toEqual(['b'])
  })

  it('refuses a statement or a transaction that comes after the commit', async () => {
    const { db, add, notes } = await openNotes(env)
    const later = gate()
    let late = []
    await db.transaction(() => {
      late = [() => add('x'), () => db.transaction(() => add('y'))].map((work) => failureOf(later.opened.then(work)))
    })
    later.open()
    for (const error of await Promise.all(late)) {
      expect(error).toBeInstanceOf(TransactionError)
      expect(error.message).toContain('db.outsideTransaction')
    }
    expect(await notes()).toEqual([])
  })

  it('keeps an open transaction apart from the tasks beside it', async () => {
    const { db, add, notes } = await openNotes(env)
    const [written, read] = [gate(), gate()]
    const doomed = failureOf(
      db.transaction(() =>
        add('a')
          .then(written.open)
          .then(() => read.opened)
          .then(fail),
      ),
    )
    await written.opened
    expect(await notes()).toEqual([])
    const beside = add('b')
    read.open()
    await Promise.all([doomed, beside])
    expect(await notes()).toEqual(['b'])
  })

  it('needs only one connection for everything inside it', async () => {
    const { db, add, notes } = await openNotes(env, { pool: { max: 1, waitTimeoutMs: 2000 } })
    const engine = engineOf(db)
    let outsider
    await db.transaction(async () => {
      outsider = db.outsideTransaction(() => engine.table('notes'))
      expect((await engine.table('notes'))?.columns.map(({ name }) => name)).toEqual(['body'])
      await Promise.all([
        add('a'),
        db.kysely.insertInto('notes').values({ body: 'b' }).execute(),
        db.transaction(() => add('c')),
        db.withReplica(notes),
      ])
    })
    await outsider
    expect(await notes()).toEqual(['a', 'b', 'c'])
  })

  it('lets nested transactions that start together take turns', async () => {
    const { db, add, notes } = await openNotes(env)
    const outcomes = await db.transaction(() =>
      Promise.allSettled([
        db.transaction(() => add('a')),
        db.transaction(() => add('b').then(fail)),
        add('beside'),
        db.transaction(() => add('c')),
      ]),
    )
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled', 'fulfilled'])
    expect(await notes()).toEqual(['a', 'beside', 'c'])
  })

  it('goes on after a violation that a savepoint contained', async () => {
    const { db, add, notes } = await openNotes(env)
    await db.transaction(async () => {
      await add('a')
      await expect(db.transaction(() => add('b').then(() => add('a')))).rejects.toThrow(RecordNotUnique)
      await add('c')
    })
    expect(await notes()).toEqual(['a', 'c'])
  })

  it('waits for a nested transaction that was not awaited before it commits', async () => {
    const { db, add, notes } = await openNotes(env)
    let nested
    await db.transaction(() => {
      nested = db.transaction(() => add('a').then(() => add('b')))
    })
    expect(await notes()).toEqual(['a', 'b'])
    await nested
  })

  it('ends a nested transaction that waits for its own parent, and says why', async () => {
    const { url } = await openNotes(env)
    const { db, add, notes } = notesOf(await env.open({ url: patient(url), pool: { waitTimeoutMs: 50 } }))
    const opened = gate()
    const transaction = db.transaction(() => {
      const outer = opened.opened.then(() => add('a'))
      return db.transaction(() => {
        opened.open()
        return outer
      })
    })
    await expect(transaction).rejects.toThrow(/Waited 50 ms for a nested transaction/)
    expect(await notes()).toEqual([])
  })

  it('never resolves with a row missing after a violation was caught', async () => {
    const { db, add, notes } = await openNotes(env)
    let announced = false
    const transaction = db.transaction(async () => {
      await add('a')
      await db.afterCommit(() => (announced = true))
      await add('a').catch(() => {})
    })
    if (env.dialect !== 'postgres') {
      await transaction
      expect([await notes(), announced]).toEqual([['a'], true])
    } else {
      const error = await failureOf(transaction)
      expect([error.name, error.cause.name]).toEqual(['TransactionError', 'RecordNotUnique'])
      expect([await notes(), announced]).toEqual([[], false])
    }
  })

  it('fails as a whole when a deferred constraint fails at the commit', async () => {
    env.skipOnMysql('There are no deferred constraints.')
    const { db, add, notes } = await openNotes(env)
    await db.query('create table marks (body text references notes (body) deferrable initially deferred)')
    let announced = false
    const transaction = db.transaction(async () => {
      await add('a')
      await db.query("insert into marks values ('missing')")
      await db.afterCommit(() => (announced = true))
    })
    await expect(transaction).rejects.toThrow(InvalidForeignKey)
    await expect(db.query("insert into marks values ('missing') returning body")).rejects.toThrow(InvalidForeignKey)
    expect([await notes(), announced]).toEqual([[], false])
  })

  it('takes back changes to memory, newest first, those of released savepoints too', async () => {
    const { db } = await openNotes(env)
    const undone = []
    const change = (name) => engineOf(db).session?.onRollback(() => undone.push(name))
    const transaction = db.transaction(async () => {
      change('outer')
      await db.transaction(() => change('released'))
      await failureOf(db.transaction(() => Promise.resolve(change('failed')).then(fail)))
      expect(undone).toEqual(['failed'])
      fail()
    })
    await expect(transaction).rejects.toThrow('on purpose')
    await db.transaction(() => change('committed'))
    expect(undone).toEqual(['failed', 'released', 'outer'])
  })

  it('leaves no transaction on a held connection when a savepoint cannot roll back', async () => {
    const { db, add, notes } = await openNotes(env)
    await engineOf(db).withConnection(async () => {
      const doomed = db.transaction(async () => {
        await failureOf(
          db.transaction(() =>
            add('a')
              .then(() => db.query('release savepoint joinery_1'))
              .then(fail),
          ),
        )
      })
      await expect(doomed).rejects.toThrow(TransactionError)
      await db.transaction(() => add('b'))
    })
    expect(await notes()).toEqual(['b'])
  })

  it('keeps the transactions of two databases apart', async () => {
    const [one, other] = [await openNotes(env), await openNotes(env)]
    await failureOf(
      one.db.transaction(() => other.db.transaction(() => Promise.all([one.add('a'), other.add('a')])).then(fail)),
    )
    expect([await one.notes(), await other.notes()]).toEqual([[], ['a']])
  })

  it('runs background work outside the transaction that started it', async () => {
    const { db, add, notes } = await openNotes(env)
    let background
    await failureOf(
      db.transaction(async () => {
        await add('a')
        expect(await db.outsideTransaction(notes)).toEqual([])
        background = db.outsideTransaction(() => add('b'))
        fail()
      }),
    )
    await background
    expect(await notes()).toEqual(['b'])
  })

  it('refuses wrong arguments before any SQL', async () => {
    const { db } = await openNotes(env)
    const statements = await statementsOf(db, async () => {
      await expect(db.transaction(fail, { isolation: 'serialisable' })).rejects.toThrow('Did you mean "serializable"?')
      await expect(db.transaction(fail, { retry: 1 })).rejects.toThrow(/no option "retry".*retries/)
      await expect(db.transaction(fail, { retries: -1 })).rejects.toThrow(InvalidArgument)
      await expect(db.transaction(Promise.resolve())).rejects.toThrow('takes a function')
    })
    expect(statements).toEqual([])
  })

  it('refuses another isolation for a savepoint', async () => {
    const { db } = await openNotes(env)
    const nested = () => db.transaction(() => 1, { isolation: 'serializable' })
    await expect(db.transaction(nested)).rejects.toThrow('Set it on the outermost one')
    expect(await db.transaction(nested, { isolation: 'serializable' })).toBe(1)
  })

  it.each([
    ['a throw', fail],
    ['a statement', (db) => db.query('select * from missing')],
  ])(
    'stores exactly the rows whose every enclosing transaction succeeded, in any tree of concurrent ones that %s fails',
    async (_name, spoil) => {
      const { db, add, notes } = await openNotes(env)
      const { tree } = fc.letrec((tie) => ({
        tree: fc.record({
          fails: fc.constantFrom(false, false, true),
          parts: fc.array(fc.oneof({ maxDepth: 3 }, fc.constant('row'), tie('tree')), { maxLength: 4 }),
        }),
      }))
      const expected = (node, path) =>
        node === 'row' ? [path] : node.fails ? [] : node.parts.flatMap((part, at) => expected(part, `${path}${at}`))
      await fc.assert(
        fc.asyncProperty(fc.array(tree, { maxLength: 3 }), async (parts) => {
          const announced = []
          const perform = (node, path) =>
            node === 'row'
              ? add(path).then(() => db.afterCommit(() => announced.push(path)))
              : db.transaction(async () => {
                  const running = node.parts.map((part, at) => perform(part, `${path}${at}`).catch((error) => error))
                  // A failing one does not wait for its parts, so that its rollback meets them under way.
                  await (node.fails ? running[0] : Promise.all(running))
                  if (node.fails) await spoil(db)
                })
          await db.query('delete from notes')
          await Promise.allSettled(parts.map((part, at) => perform(part, `${at}`)))
          const rows = expected({ parts }, '').sort()
          expect([await notes(), announced.sort()]).toEqual([rows, rows])
        }),
        { numRuns: 75, seed: 13 },
      )
    },
  )
})
