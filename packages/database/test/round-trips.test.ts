import { setImmediate } from 'node:timers/promises'
import pg from 'pg'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { engineOf, RecordNotUnique, sql, TransactionError } from '../src/index.ts'
import { relayTo } from './relay.ts'
import { fail, failureOf, openNotes, postgres, statementsOf } from './support.ts'

async function counted() {
  const relay = await relayTo(await postgres.lendUrl())
  const tripsOf = async (work) => {
    const before = relay.trips
    await work()
    return relay.trips - before
  }
  return { ...(await openNotes(postgres, { url: relay.url, pool: { max: 1 } })), relay, tripsOf }
}

it.each([
  ['a transaction that runs nothing', 0, ({ db }) => db.transaction(() => db.transaction(() => {}))],
  ['a rollback of nothing', 0, ({ db }) => failureOf(db.transaction(() => db.transaction(fail)))],
  ['a transaction with one statement', 2, ({ db, add }) => db.transaction(() => add('a'))],
  [
    'two savepoints with a statement each',
    3,
    ({ db, add }) => db.transaction(() => db.transaction(() => add('a')).then(() => db.transaction(() => add('b')))),
  ],
  [
    'twenty statements begun together',
    2,
    ({ db, add }) => db.transaction(() => Promise.all([...'abcdefghijklmnopqrst'].map(add))),
  ],
  ['a sandbox with two statements', 3, ({ db, add }) => db.sandbox(() => add('a').then(() => add('b')))],
  [
    "a tenant's transaction",
    3,
    ({ db, add }) => db.transaction(() => db.query('set local search_path = app, public').then(() => add('a'))),
  ],
])('sends %s in %i round trips', async (_name, expected, work) => {
  const context = await counted()
  expect(await context.tripsOf(() => work(context))).toBe(expected)
})

it('answers statements that share a round trip as if each had been sent alone', async () => {
  const { db, add, notes } = await counted()
  let outcomes
  const transaction = db.transaction(async () => {
    outcomes = await Promise.allSettled([add('a'), notes(), add('a'), add('b')])
  })
  await expect(transaction).rejects.toThrow(TransactionError)
  expect(outcomes.map(({ value, reason }) => value ?? reason.name)).toEqual([
    [],
    ['a'],
    'RecordNotUnique',
    'TransactionError',
  ])
  expect(await notes()).toEqual([])
})

it('commits each statement by itself on a held connection', async () => {
  const { db, add, notes } = await counted()
  await engineOf(db).withConnection(() => Promise.allSettled([add('a'), add('a'), add('b')]))
  expect(await notes()).toEqual(['a', 'b'])
})

it('keeps a savepoint whose first statement is refused, unsent or unparsed', async () => {
  const { db, add, notes } = await counted()
  const refused = [sql`select ${sql.join(Array(70_000).fill(1))}`, 'selec 1', 'select 1; selec 2']
  await db.transaction(async () => {
    for (const [at, query] of refused.entries()) {
      await db.transaction(() => add(`${at}`))
      await failureOf(db.transaction(() => db.query(query)))
    }
  })
  expect(await notes()).toEqual(['0', '1', '2'])
})

it('lets a savepoint be rolled back that tried to open another after its error', async () => {
  const { db, add, notes } = await counted()
  await db.transaction(async () => {
    await add('a')
    const spoiled = db.transaction(() => failureOf(add('a')).then(() => db.transaction(() => add('b'))))
    await expect(spoiled).rejects.toThrow(TransactionError)
    await add('c')
  })
  expect(await notes()).toEqual(['a', 'c'])
})

it('rolls back a first statement that is still under way', async () => {
  const { db, add, notes } = await counted()
  const started = []
  await failureOf(db.transaction(() => started.push(add('a')) && fail()))
  await started[0]
  expect(await notes()).toEqual([])
})

it('runs nothing by itself that was queued behind a BEGIN which failed', async () => {
  const { db, add, notes } = await counted()
  const engine = engineOf(db)
  let outcomes
  const work = async () => {
    outcomes = await Promise.allSettled([add('a'), db.query("insert into notes values ('b'); select 1")])
  }
  await expect(engine.transaction(work, { isolation: 'nonsense' })).rejects.toThrow(TransactionError)
  expect([outcomes.map(({ status }) => status), await notes()]).toEqual([['rejected', 'rejected'], []])
})

it('begins on a new connection, and writes once, when the idle one has died unnoticed', async () => {
  const { db, add, notes, relay } = await counted()
  relay.forget()
  await db.transaction(() => Promise.all([add('a'), add('b'), db.query("insert into notes values ('c'); select 1")]))
  expect(await notes()).toEqual(['a', 'b', 'c'])
})

describe('a tracer that wraps pg', () => {
  /** As OpenTelemetry does: it reads the text, may copy the query, and ends the span in the callback. */
  function trace(refuse = () => false) {
    const spans = []
    const { query } = pg.Client.prototype
    const spy = vi.spyOn(pg.Client.prototype, 'query').mockImplementation(function (config, callback) {
      if (!callback) return query.call(this, config)
      if (refuse(config.text)) return callback(new Error('blocked'))
      const span = { sql: config.text, port: this.connectionParameters.port }
      spans.push(span)
      return query.call(this, { ...config }, (error, result) => {
        Object.assign(span, { ended: true, error, rows: result?.rowCount })
        callback(error, result)
      })
    })
    onTestFinished(() => spy.mockRestore())
    return spans
  }

  it('gets a finished span with the SQL of each statement', async () => {
    const spans = trace()
    const { db, add, notes } = await openNotes(postgres)
    spans.length = 0
    const statements = await statementsOf(db, async () => {
      await db.transaction(() => Promise.all([add('a'), add('b')]))
      await failureOf(add('a'))
      await notes()
    })
    expect(statements).toHaveLength(6)
    expect(spans).toMatchObject(statements.map((text) => ({ sql: text, ended: true, port: expect.any(Number) })))
    expect(spans.slice(-2)).toMatchObject([{ error: expect.any(RecordNotUnique) }, { error: undefined, rows: 2 }])
  })

  it('can block a statement', async () => {
    const { add, notes } = await openNotes(postgres)
    trace((text) => text.startsWith('insert'))
    await expect(add('a')).rejects.toThrow('A tracer has blocked')
    await setImmediate()
    expect(await notes()).toEqual([])
  })
})
