import { expect, it } from 'vitest'
import * as joinery from '../src/index.ts'
import { eachDatabase, failureOf, openNotes, statementsOf } from './support.ts'

const { engineOf, forbidDatabase, InvalidArgument, RecordNotUnique, sql } = joinery

eachDatabase((env) => {
  it('binds values, so that they stay text', async () => {
    const { add, notes } = await openNotes(env)
    const text = `'); drop table notes; -- $1 ? "é" 🪚`
    await add(text)
    expect(await notes()).toEqual([text])
  })

  it('gives integers as numbers, and as bigints where a number would round', async () => {
    const db = await env.open()
    const rows = await db.query(
      sql`select count(*) as small, cast(${9007199254740993n} as bigint) as large, null as none`,
    )
    expect(rows).toEqual([{ small: 1, large: 9007199254740993n, none: null }])
  })

  it('keeps a column called __proto__ an ordinary key', async () => {
    const [row] = await (await env.open()).query('select 1 as "__proto__"')
    expect(Object.entries(row)).toEqual([['__proto__', 1]])
  })

  it('gives no rows for a text without a statement', async () => {
    const db = await env.open()
    expect([await db.query(''), await db.query('-- nothing')]).toEqual([[], []])
  })

  it('refuses a parameter that is a mistake, before any SQL', async () => {
    const { db, add } = await openNotes(env)
    const statements = await statementsOf(db, async () => {
      await expect(add(undefined)).rejects.toThrow('Parameter 1 of the query is undefined')
      await expect(add(Promise.resolve('a'))).rejects.toThrow('is a promise')
      await expect(add(new Date('never'))).rejects.toThrow('is an invalid Date')
      await expect(db.query('select ?', [1])).rejects.toThrow('the sql`…` tag')
    })
    expect(statements).toEqual([])
  })

  it('runs a script all or nothing', async () => {
    const { db, notes } = await openNotes(env)
    await expect(db.query("insert into notes values ('a'); insert into notes values ('a')")).rejects.toThrow(
      RecordNotUnique,
    )
    await db.query("insert into notes values ('b; commit'); /* ; commit; */ insert into notes values ('c');")
    expect(await notes()).toEqual(['b; commit', 'c'])
  })

  it('runs a script that has a transaction of its own, and rolls back one that is left open', async () => {
    const { db, add, notes } = await openNotes(env, { pool: { max: 1 } })
    await db.query("begin; insert into notes values ('a'); commit;")
    await expect(db.query("begin; insert into notes values ('b')")).rejects.toThrow('did not commit it')
    await engineOf(db).withConnection(async () => {
      await failureOf(db.query("begin; insert into notes values ('c'); insert into notes values ('a'); commit"))
      await add('d')
    })
    expect(await notes()).toEqual(['a', 'd'])
  })

  it('refuses to begin or end a transaction by hand', async () => {
    const db = await env.open()
    for (const text of ['begin', '/* go */ BEGIN;', 'commit; -- done', 'rollback', 'end']) {
      await expect(db.query(text)).rejects.toThrow(InvalidArgument)
    }
  })

  it('does not take the body of a trigger or function for the end of a transaction', async () => {
    const { db, add } = await openNotes(env)
    await db.transaction(() =>
      db.query(
        env.dialect === 'sqlite'
          ? 'create table log (n int); create trigger t after insert on notes begin insert into log values (1); end; select 1'
          : `create table log (n int);
            create function one() returns int begin atomic select 1; end;
            create function f() returns trigger language plpgsql as $f$ begin insert into log values (one()); return new; end; $f$;
            create trigger t after insert on notes for each row execute function f(); select E'\\'; commit'`,
      ),
    )
    await add('a')
    expect(await db.query('select n from log')).toEqual([{ n: 1 }])
  })

  it.each([
    ['RecordNotUnique', 'insert into parents values (1)'],
    ['RecordNotUnique', 'insert into children values (1, 5)'],
    ['InvalidForeignKey', 'insert into children values (2, 6)'],
    ['InvalidForeignKey', 'delete from parents'],
    ['NotNullViolation', 'insert into children values (1, null)'],
    ['CheckViolation', 'insert into children values (1, -1)'],
    ['StatementInvalid', 'select * from missing'],
    ['StatementInvalid', 'selec 1'],
  ])('throws %s for %s', async (name, statement) => {
    const db = await env.open({ url: env.dialect === 'sqlite' ? 'sqlite::memory:' : undefined })
    await db.query(`create table parents (id integer primary key);
      create table children (parent_id integer references parents on delete restrict, age integer not null unique check (age > 0));
      insert into parents values (1); insert into children values (1, 5)`)
    const error = await failureOf(db.query(statement))
    expect(error).toBeInstanceOf(new Map(Object.entries(joinery)).get(name))
    expect(error).toBeInstanceOf(joinery.StatementInvalid)
    expect(error).toMatchObject({ name, sql: statement, code: error.cause.code })
    expect(error.message).toContain(error.cause.message)
  })

  it('runs a batch all or nothing', async () => {
    const { db, notes } = await openNotes(env)
    const statement = { sql: `insert into notes values (${env.dialect === 'sqlite' ? '?' : '$1'})`, kind: 'write' }
    const batch = async (...bodies) => engineOf(db).batch(bodies.map((body) => ({ statement, parameters: [body] })))
    await expect(batch('a', 'b', 'a')).rejects.toThrow(RecordNotUnique)
    expect((await batch('c', 'd')).map(({ changes }) => changes)).toEqual([1, 1])
    expect(await notes()).toEqual(['c', 'd'])
  })

  it('lets nothing through while the database is forbidden, awaited or not', async () => {
    const { db, add, notes } = await openNotes(env)
    for (const work of [
      () => add('a'),
      () => void add('a'),
      () => db.transaction(() => {}),
      () => engineOf(db).table('notes'),
    ]) {
      await expect(forbidDatabase(work, () => new Error('not here'))).rejects.toThrow('not here')
    }
    expect(await notes()).toEqual([])
  })
})

it('gives every error class its own name', () => {
  const classes = Object.entries(joinery).filter(([, value]) => value?.prototype instanceof joinery.JoineryError)
  expect(classes).toHaveLength(16)
  for (const [name, Class] of classes) expect(new Class('message', {}).name).toBe(name)
})
