import { expect, it } from 'vitest'
import * as joinery from '../src/index.ts'
import { eachDatabase, failureOf, openNotes, postgres, statementsOf } from './support.ts'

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
    const type = sql.raw(env.dialect === 'mysql' ? 'signed' : 'bigint')
    const rows = await db.query(
      sql`select count(*) as small, cast(${9007199254740993n} as ${type}) as large, null as none`,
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

  it('refuses an array inside in (…), and takes one as a value elsewhere', async () => {
    const { db, add } = await openNotes(env)
    await add('a')
    const list = ['a', 'b']
    for (const test of [sql`body not in (${list})`, sql`'?' <> ${'$2'} and body IN(lower('C'), ${list} /* all */)`]) {
      await expect(db.query(sql`delete from notes where ${test}`)).rejects.toThrow('sql.join')
    }
    const among = {
      sqlite: sql`in (select value from json_each(${list}))`,
      postgres: sql`= any(${list})`,
      mysql: sql`in (select item from json_table(${list}, '$[*]' columns (item text path '$')) items)`,
    }[env.dialect]
    expect(
      await db.query(sql`select body from notes where body ${among} and body in (${sql.join(list)})`),
    ).toHaveLength(1)
  })

  it('finds a COMMIT behind every kind of comment and quoting that its database has', async () => {
    const { db, add, notes } = await openNotes(env)
    const hiding = {
      sqlite: [
        '/* a /* b */ commit -- */',
        "select 1 as [it's]; commit; select 1 as [']",
        'select 1 as `"`; commit -- "',
        'select $a$; commit; select $a$',
      ],
      mysql: [
        '/* a /* b */ commit -- */',
        "select '\\''; commit -- '",
        'select "\\""; commit -- "',
        'select 1 as `\\`; commit -- `',
        "# '\ncommit -- '",
        'select 1 --1; commit',
        '/*!50000 commit */',
        'select 2*/* 1 */3; commit',
      ],
      postgres: [
        '/* a /* b */ c */ commit',
        "/* /* */ ' */ commit -- '",
        '-- a\rcommit',
        "select $é$'$é$; commit -- '",
        "select $a$ $A$ ' $a$; commit -- '",
        "select e'a'\n'\\''; commit -- '",
      ],
    }[env.dialect]
    await db.sandbox(async () => {
      await add('a')
      for (const text of [...hiding, 'create table "t" (trigger int, begin int); commit']) {
        await expect(db.query(text), text).rejects.toThrow('Remove BEGIN, COMMIT and ROLLBACK')
      }
      const harmless = {
        sqlite: 'select 1 as [; commit] /* ; commit',
        postgres: '/* /* */ commit; */ select 1',
        mysql: "select '\\'; commit' as `; commit` # ; commit",
      }
      await db.query(harmless[env.dialect])
    })
    expect(await notes()).toEqual([])
  })

  it('advises on links only where a key of several columns is taken', async () => {
    const { db, add } = await openNotes(env)
    await db.query('create table pairs (a int, b int, unique (a, b))')
    expect((await failureOf(add('a').then(() => add('a')))).message).not.toContain('push')
    await expect(db.query('insert into pairs values (1, 2), (1, 2)')).rejects.toThrow('add in place of push')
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
    env.skipOnMysql('A transaction cannot create a trigger. The tests of the driver run such a script outside one.')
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
      create table children (parent_id integer, age integer not null unique check (age > 0),
        foreign key (parent_id) references parents (id) on delete restrict);
      insert into parents values (1); insert into children values (1, 5)`)
    const error = await failureOf(db.query(statement))
    expect(error).toBeInstanceOf(new Map(Object.entries(joinery)).get(name))
    expect(error).toBeInstanceOf(joinery.StatementInvalid)
    expect(error).toMatchObject({ name, sql: statement, code: env.server ? `${error.cause.errno}` : error.cause.code })
    // MySQL names the value that is taken, and Joinery's message leaves that out.
    expect(error.message).toContain(error.cause.message.replace(/(?<=^Duplicate entry) '.*?'/, '').replace(/\.$/, ''))
  })

  it('runs a batch all or nothing', async () => {
    const { db, notes } = await openNotes(env)
    const statement = { sql: `insert into notes values (${env.dialect === 'postgres' ? '$1' : '?'})`, kind: 'write' }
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

it('takes back a value that knows its own text, such as an interval', async () => {
  const db = await postgres.open()
  const [{ span }] = await db.query("select interval '3 days 4 seconds' as span")
  const rows = await db.query(
    sql`select ${span}::interval::text as one, ${[span, { toPostgres: () => null }]}::interval[]::text as many`,
  )
  expect(rows).toEqual([{ one: '3 days 00:00:04', many: '{"3 days 00:00:04",NULL}' }])
})

it('sends texts of any length and width whole, among bytes and NULLs', async () => {
  const db = await postgres.open()
  for (const letter of ['a', 'é', '€', '🪚']) {
    for (const length of [0, 1, 49, 50, 99, 100, 70_000]) {
      const text = letter.repeat(length)
      const bytes = Buffer.alloc(length, 0xff)
      const query = sql`select ${text}::text as ${sql.id(letter)}, ${null}::text as none, ${bytes}::bytea as bytes`
      expect(await db.query(query)).toEqual([{ [letter]: text, none: null, bytes }])
      expect(await db.query(`select 1; select '${text}' as text`)).toEqual([{ text }])
    }
  }
})

it('gives the statement that moves on a sequence which is behind its table', async () => {
  const db = await postgres.open()
  await db.query(
    'create table "Odd (one)" ("No" serial primary key, n int); insert into "Odd (one)" values (1), (2), (3)',
  )
  const insert = () => db.query('insert into "Odd (one)" (n) values (1) returning "No"')
  const { message } = await failureOf(insert())
  await db.query(message.slice(message.indexOf('select setval')))
  expect(await insert()).toEqual([{ No: 4 }])
  expect((await failureOf(db.query('insert into "Odd (one)" ("No") values (1)'))).message).not.toContain('sequence')
})

it('gives every error class its own name', () => {
  const classes = Object.entries(joinery).filter(([, value]) => value?.prototype instanceof joinery.JoineryError)
  expect(classes).toHaveLength(16)
  for (const [name, Class] of classes) expect(new Class('message', {}).name).toBe(name)
})
