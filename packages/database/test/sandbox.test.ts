import { expect, it } from 'vitest'
import { RecordNotUnique, sql } from '../src/index.ts'
import { eachDatabase, openNotes } from './support.ts'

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
      await expect(db.query(sql`select ${sql.join(Array(70_000).fill(1))}`)).rejects.toThrow(/parameters|variables/)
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

  it('runs code that asks for an isolation level', async () => {
    const { db, add, notes } = await openNotes(env)
    const work = () => db.transaction(() => add('a'), { isolation: 'serializable' }).then(notes)
    expect(await db.sandbox(work)).toEqual(['a'])
  })
})
