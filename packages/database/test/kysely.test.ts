import { expect, it } from 'vitest'
import { RecordNotUnique, sql, TransactionError } from '../src/index.ts'
import { eachDatabase, fail, failureOf, openNotes } from './support.ts'

const insert = (kysely, body) => kysely.insertInto('notes').values({ body }).execute()

eachDatabase((env) => {
  it('gives rows, counts and translated errors', async () => {
    const { db } = await openNotes(env)
    const { kysely } = db
    const inserting = kysely.insertInto('notes').values([{ body: 'a' }, { body: 'b' }])
    // Kysely knows no RETURNING on MySQL.
    if (env.server) expect(await inserting.executeTakeFirst()).toMatchObject({ numInsertedOrUpdatedRows: 2n })
    else expect(await inserting.returning('body').execute()).toEqual([{ body: 'a' }, { body: 'b' }])
    expect(
      await kysely.updateTable('notes').set({ body: 'c' }).where('body', '=', 'a').executeTakeFirst(),
    ).toMatchObject({ numUpdatedRows: 1n })
    await expect(insert(kysely, 'b')).rejects.toThrow(RecordNotUnique)
    expect(await kysely.deleteFrom('notes').executeTakeFirst()).toMatchObject({ numDeletedRows: 2n })
    expect((await kysely.introspection.getTables()).map(({ name }) => name)).toEqual(['notes'])
  })

  it('joins the surrounding transaction', async () => {
    const { db, notes } = await openNotes(env)
    await expect(db.transaction(() => insert(db.kysely, 'a').then(fail))).rejects.toThrow('on purpose')
    expect(await notes()).toEqual([])
  })

  it.each([
    ['itself', (kysely) => kysely.transaction()],
    ['with an isolation level', (kysely) => kysely.transaction().setIsolationLevel('serializable')],
    ['through withTables', (kysely) => kysely.withTables().withoutPlugins().transaction()],
  ])('takes everything in the callback into a transaction that it begins %s', async (_name, begin) => {
    const { db, add, notes } = await openNotes(env, { pool: { waitTimeoutMs: 2000 } })
    const work = (handle) => insert(handle, 'a').then(() => add('b'))
    await expect(begin(db.kysely).execute((handle) => work(handle).then(fail))).rejects.toThrow('on purpose')
    expect(await notes()).toEqual([])
    await begin(db.kysely).execute(work)
    expect(await notes()).toEqual(['a', 'b'])
  })

  it('nests with db.transaction in both directions', async () => {
    const { db, add, notes } = await openNotes(env, { pool: { waitTimeoutMs: 2000 } })
    await db.transaction(async () => {
      await failureOf(db.kysely.transaction().execute((handle) => insert(handle, 'a').then(fail)))
      await db.kysely.transaction().execute(async (handle) => {
        await expect(db.transaction(() => insert(handle, 'b').then(fail))).rejects.toThrow('on purpose')
        await add('c')
      })
    })
    expect(await notes()).toEqual(['c'])
  })

  it('runs a controlled transaction with savepoints', async () => {
    const { db, notes } = await openNotes(env)
    const handle = await db.kysely.startTransaction().execute()
    await insert(handle, 'a')
    const marked = await handle.savepoint('a "mark"').execute()
    await insert(marked, 'b')
    await marked.rollbackToSavepoint('a "mark"').execute()
    await marked.releaseSavepoint('a "mark"').execute()
    expect(await notes()).toEqual([])
    await handle.commit().execute()
    expect(await notes()).toEqual(['a'])
  })

  it('holds one connection for connection(), before and after a transaction on it', async () => {
    const { db } = await openNotes(env)
    const rows = await db.kysely.connection().execute(async (held) => {
      await sql`create temporary table own (n integer)`.execute(held)
      await held.transaction().execute((handle) => sql`insert into own values (1)`.execute(handle))
      return Promise.all([held.selectFrom('own').selectAll().execute(), db.query('select * from own')])
    })
    expect(rows).toEqual([[{ n: 1 }], [{ n: 1 }]])
  })

  it('refuses what it cannot do', async () => {
    const { db } = await openNotes(env)
    await expect(db.kysely.selectFrom('notes').selectAll().stream().next()).rejects.toThrow('cannot stream')
    await expect(db.kysely.transaction().setAccessMode('read only').execute(fail)).rejects.toThrow('read-only')
    await expect(db.kysely.transaction().execute(() => db.close())).rejects.toThrow(TransactionError)
  })

  it('closes the database when it is destroyed, used or not', async () => {
    const db = await env.open()
    await db.kysely.destroy()
    await expect(db.query('select 1')).rejects.toThrow('This database is closed')
  })
})
