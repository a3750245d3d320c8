import { inspect } from 'node:util'
import { expect, it } from 'vitest'
import { engineOf, sql } from '../../src/index.ts'
import { failureOf, onMysql, openNotes } from './support.ts'

const read = async (db, text, ...parameters) =>
  (await engineOf(db).execute({ sql: text, kind: 'read' }, parameters)).rows

onMysql((env) => {
  it('gives raw rows as the other databases do, in any time zone of the process', async () => {
    const db = await env.open()
    await db.query(`create table things (at datetime(6), stamp timestamp null, day date, clock time(6), price decimal(30, 20),
      doc json, flags bit(12), ratio float, big bigint unsigned, bytes blob)`)
    const at = new Date('0001-02-03T04:05:06.789Z')
    const stamp = new Date('2026-03-08T02:30:00Z')
    const values = [
      at,
      stamp,
      '2000-01-01',
      '09:30:00.50',
      '0.1',
      { a: ['\\', '"'] },
      2049,
      0.1,
      2n ** 64n - 1n,
      Buffer.from([0, 39, 255]),
    ]
    await db.query(sql`insert into things values (${sql.join(values)})`)
    const [row] = await db.query('select * from things')
    expect(Object.values(row)).toEqual(values.with(3, '09:30:00.5').with(4, '0.10000000000000000000'))
  })

  it.each([true, false])('keeps every value as it is, with prepare: %s', async (prepare) => {
    const db = await env.open({ prepare })
    await db.query('create table things (n double, big bigint, body text, bytes blob)')
    const rows = [
      [0.1 + 0.2, 2n ** 63n - 1n, "\\'; -- ? \0 \x1a\r\n 🪚", Buffer.from("\\'\0\xff", 'latin1')],
      [-1.7976931348623157e308, -(2n ** 63n), '\\', Buffer.alloc(0)],
      [2.2250738585072014e-308, 2 ** 53 - 1, '', null],
      [1.2345678901234568e20, -1, null, null],
    ]
    for (const row of rows)
      await engineOf(db).execute({ sql: 'insert into things values (?, ?, ?, ?)', kind: 'write' }, row)
    expect(await read(db, 'select * from things')).toEqual(rows)
    expect(await read(db, "select big + ? /* ? */, '?' from things where n > ? limit ? offset ?", 2, 0, 1, 1)).toEqual([
      [2n ** 53n + 1n, '?'],
    ])
  })

  it('does not compare a text as a number after the same statement was given a number', async () => {
    const { db, add } = await openNotes(env, { pool: { max: 1 } })
    await add('secret')
    const find = (value) => read(db, 'select body from notes where body = ?', value)
    await find(1)
    expect([await find(null), await find('other'), await find('secret')]).toEqual([[], [], [['secret']]])
  })

  it('counts the rows that an update finds, and those that an insert stores', async () => {
    const { db, add } = await openNotes(env)
    await add('a')
    const count = async (text) => (await engineOf(db).execute({ sql: text, kind: 'write' }, [])).changes
    expect(await count("update notes set body = 'a'")).toBe(1)
    expect(await count("insert into notes values ('a'), ('b') on duplicate key update body = body")).toBe(1)
  })

  it('gives a geometry as bytes that can be stored again', async () => {
    const db = await env.open()
    await db.query("create table places (at point); insert into places values (st_geomfromtext('point(1 2)', 4326))")
    const [[bytes]] = await read(db, 'select at from places')
    await db.query(sql`insert into places values (${bytes})`)
    expect(await db.query('select distinct st_astext(at) as at, st_srid(at) as srid from places')).toEqual([
      { at: 'POINT(1 2)', srid: 4326 },
    ])
  })

  it('refuses a value that MySQL cannot hold, and values that do not fit the parameters', async () => {
    const db = await env.open()
    await expect(db.query(sql`select ${Infinity}`)).rejects.toThrow('Parameter 1 of the query is Infinity')
    await expect(db.query(sql`select '${'a'}'`)).rejects.toThrow('1 values for 0 parameters')
    await expect(db.query(sql`select ${1}; select 2`)).rejects.toThrow('must be one statement')
  })

  it('keeps the values of a failed statement out of its error', async () => {
    const db = await env.open()
    expect(inspect(await failureOf(db.query(sql`insert into missing values (${'secret'})`)))).not.toContain('secret')
  })

  it('throws where the server would cut a result short with only a warning', async () => {
    const db = await env.open()
    const beyond = engineOf(db).server.maxStatementBytes + 1
    await expect(read(db, "select repeat('a', ?)", beyond)).rejects.toThrow('the result would be incomplete')
    const [[list]] = await read(
      db,
      "select json_arrayagg(body) from (select repeat('a', 2e6) as body union all select 'b') t",
    )
    expect(JSON.parse(list)).toHaveLength(2)
    expect(await read(db, 'select 1 / 0')).toEqual([[null]])
  })

  it('sorts rows that are larger than the sort buffer, and then gives the memory back', async () => {
    const db = await env.open({ pool: { max: 1 } })
    await db.query(`create table docs (n int, doc json);
      insert into docs values (3, json_array(repeat('a', 600000))), (1, json_array(repeat('b', 600000))), (2, '1')`)
    const before = await read(db, 'select @@sort_buffer_size')
    expect((await read(db, 'select n, doc from docs order by n')).map(([n]) => n)).toEqual([1, 2, 3])
    expect(await read(db, 'select @@sort_buffer_size')).toEqual(before)
    const tooLong = read(db, "select repeat('a', n * 1e8), doc from docs order by n")
    await expect(tooLong).rejects.toThrow('the result would be incomplete')
  })

  it('runs a script with routines in it, whose semicolons are their own', async () => {
    const { db, add } = await openNotes(env)
    await db.query(`create table log (n int);
      create trigger t after insert on notes for each row begin
        if new.body = 'a' then begin insert into log values (case when true then 1 end); end; end if;
        insert into log values (if(true, 2, 0));
      end;
      create procedure p() begin start transaction; insert into log values (3); commit; end`)
    await add('a')
    await db.query('call p()')
    expect(await db.query('select n from log')).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }])
  })

  it('never reads a file of the program for the server', async () => {
    const { db, notes } = await openNotes(env)
    await failureOf(db.query(`load data local infile '${import.meta.filename}' into table notes`))
    expect(await notes()).toEqual([])
  })

  it('refuses and puts back a setting that values or transactions depend on', async () => {
    const { db, add, notes } = await openNotes(env, { pool: { max: 1 } })
    for (const setting of [
      "time_zone = '+05:00'",
      'names latin1',
      "sql_mode = 'NO_BACKSLASH_ESCAPES'",
      'autocommit = 0',
    ]) {
      await expect(db.query(`set ${setting}`), setting).rejects.toThrow('Remove the SET')
      const onConnect = (connection) => connection.query(`set ${setting}`)
      await expect(env.open({ onConnect })).rejects.toThrow("onConnect changed the session's")
    }
    await add('é\\')
    expect([await notes(), await db.query('select @@time_zone as zone')]).toEqual([['é\\'], [{ zone: '+00:00' }]])
  })

  it("gives onConnect mysql2's promise connection, as it usually behaves", async () => {
    const seen = []
    const db = await env.open({
      onConnect: async (connection) => seen.push((await connection.query('select 1 as n'))[0]),
    })
    expect([seen, await read(db, 'select 2')]).toEqual([[[{ n: 1 }]], [[2]]])
  })

  it('does not hand a lax session to the next caller', async () => {
    const { db, add } = await openNotes(env, { pool: { max: 1 } })
    await engineOf(db).withConnection(() => db.query("set sql_mode = ''").then(() => add('a'.repeat(256))))
    await expect(add('b'.repeat(256))).rejects.toMatchObject({ code: '1406' })
  })

  it('stays read-only after a SET', async () => {
    const { url, notes } = await openNotes(env)
    const reader = await env.open({ url, readonly: true, pool: { max: 1 } })
    await expect(reader.query('set session transaction read write')).rejects.toThrow('read-only mode')
    await expect(reader.query("insert into notes values ('a')")).rejects.toThrow('readonly: true')
    expect(await notes()).toEqual([])
  })

  it('follows a USE for as long as the connection is held, and no longer', async () => {
    const [{ db }, other] = [await openNotes(env, { pool: { max: 1 } }), await openNotes(env)]
    await other.add('other')
    const engine = engineOf(db)
    const look = async () => [(await engine.table('notes')).id, await read(db, 'select body from notes')]
    const before = await look()
    const name = new URL(other.url).pathname.slice(1)
    expect(await engine.withConnection(() => db.query(`use ${name}`).then(look))).toEqual([
      `${name}.notes`,
      [['other']],
    ])
    expect(await look()).toEqual(before)
  })
})
