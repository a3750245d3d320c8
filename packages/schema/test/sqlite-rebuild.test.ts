import {
  InvalidForeignKey,
  MigrationError,
  RecordNotUnique,
  StatementInvalid,
  sql,
  TransactionError,
} from '@joinery/database'
import { sqlite } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { Schema } from '../src/index.ts'
import { column, failureOf, migratorOf } from './support.ts'

async function setUp(script, options) {
  const db = await sqlite.open(options)
  await db.query(script)
  const objects = async () =>
    Object.fromEntries(
      (await db.query("select name, sql from sqlite_master where sql is not null and name <> 'schema_migrations'")).map(
        (row) => [row.name, row.sql],
      ),
    )
  return { db, schema: new Schema(db), objects }
}

const BLOG = `
  create table posts (id integer primary key autoincrement, title text);
  create table posts_tags (post_id integer not null references posts on delete cascade, tag text);
  insert into posts (title) values ('a'), ('b');
  insert into posts_tags values (1, 'x'), (1, 'y'), (2, 'x')`

describe('rows that cascade from a rebuilt table', () => {
  const links = (db) => column(db, 'select count(*) from posts_tags')
  const enforcing = (db) => column(db, 'pragma foreign_keys')

  it.each([
    ['a migration', (db) => migratorOf(db, (m) => m.changeColumnNull('posts', 'title', false)).migrate()],
    [
      'a migration with no transaction',
      (db) => migratorOf(db, { transaction: false, up: (s) => s.changeColumnNull('posts', 'title', false) }).migrate(),
    ],
    ['a command', (db) => new Schema(db).changeColumnNull('posts', 'title', false)],
    ['schema.transaction', (db) => new Schema(db).transaction((s) => s.changeColumnNull('posts', 'title', false))],
  ])('survive %s, and cascade again afterwards', async (_, change) => {
    const { db, schema } = await setUp(BLOG)
    await change(db)
    expect(await schema.columnExists('posts', 'title', 'text', { null: false })).toBe(true)
    expect(await links(db)).toEqual([3])
    await db.query('delete from posts where id = 1')
    expect(await links(db)).toEqual([1])
  })

  it("make it refuse inside a user's transaction, which can go on", async () => {
    const { db, schema, objects } = await setUp(BLOG)
    const before = await objects()
    await db.transaction(async () => {
      const error = await failureOf(schema.changeColumnNull('posts', 'title', false))
      expect(error).toBeInstanceOf(TransactionError)
      expect(error.message).toMatch(/"posts".*"posts_tags".*schema\.transaction/)
      await schema.changeColumnNull('posts_tags', 'tag', false)
    })
    expect((await objects()).posts).toBe(before.posts)
    expect(await links(db)).toEqual([3])
  })

  it("survive in a table that points at itself, even in a user's transaction", async () => {
    const { db, schema } = await setUp(`
      create table nodes (id integer primary key, parent_id integer references nodes on delete cascade, name text);
      insert into nodes values (2, null, 'root'), (1, 2, 'leaf')`)
    await db.transaction(() => schema.changeColumnNull('nodes', 'name', false))
    expect(await column(db, 'select name from nodes order by id')).toEqual(['leaf', 'root'])
  })

  it('are checked before the commit, and enforcement returns after a failure', async () => {
    const { db } = await setUp(BLOG)
    const error = await failureOf(migratorOf(db, (m) => m.execute('delete from posts where id = 1')).migrate())
    expect(error.cause).toBeInstanceOf(InvalidForeignKey)
    expect(error.message).toMatch(/2 row\(s\) of "posts_tags"/)
    expect(await column(db, 'select count(*) from posts')).toEqual([2])
    expect(await enforcing(db)).toEqual([1])
  })

  it('do not stop a migration when they were orphans already, even across a rename', async () => {
    const { db } = await setUp(
      `${BLOG}; pragma foreign_keys = off; insert into posts_tags values (9, 'z'); pragma foreign_keys = on`,
    )
    await migratorOf(db, (m) => {
      m.changeColumnNull('posts_tags', 'tag', false)
      m.renameTable('posts', 'articles')
    }).migrate()
    expect(await links(db)).toEqual([4])
  })

  it('stop dropTable, unless it is told to drop the key too', async () => {
    const { db, schema } = await setUp(`${BLOG}; create view titles as select title from posts`)
    await expect(schema.dropTable('posts')).rejects.toThrow(/rows of "posts_tags" point at it/)
    await schema.dropTable('posts', { force: 'cascade' })
    expect(await links(db)).toEqual([3])
    expect(await schema.foreignKeys('posts_tags')).toEqual([])
    expect(await column(db, "select name from sqlite_master where type = 'view'")).toEqual([])
  })

  it('leave enforcement off where the connection had it off, and on for after-commit callbacks elsewhere', async () => {
    const off = await setUp(BLOG, { foreignKeys: false })
    await off.schema.changeColumnNull('posts', 'title', false)
    expect(await enforcing(off.db)).toEqual([0])
    const { db, schema } = await setUp(BLOG)
    await schema.transaction(() => db.afterCommit(() => db.query('delete from posts')))
    expect(await links(db)).toEqual([0])
  })
})

describe('a rebuild', () => {
  it('changes one default and nothing else', async () => {
    const { db, schema, objects } = await setUp(`
      CREATE TABLE items (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT COLLATE NOCASE NOT NULL DEFAULT 'old',
        price INTEGER CHECK (items.price >= 0),
        doubled INTEGER GENERATED ALWAYS AS (price * 2) STORED,
        halved INTEGER AS (price / 2)
      ) STRICT;
      CREATE TABLE log (name TEXT);
      CREATE TRIGGER logged AFTER INSERT ON Items BEGIN INSERT INTO log VALUES (new.name); END;
      CREATE VIEW cheap AS SELECT name FROM items WHERE price < 5;
      CREATE INDEX dear ON items (price DESC) WHERE price > 100;
      CREATE UNIQUE INDEX lowered ON items (lower(name));
      INSERT INTO items (name, price) VALUES ('a', 1), ('b', 200), ('gone', 3);
      DELETE FROM items WHERE id = 3; DELETE FROM log; ANALYZE`)
    const before = await objects()
    await schema.changeColumnDefault('items', 'name', 'new')

    expect(await objects()).toEqual({ ...before, items: before.items.replace("'old'", "'new'") })
    expect(await db.query('insert into items (price) values (2) returning id, doubled')).toEqual([
      { id: 4, doubled: 4 },
    ])
    expect(await column(db, 'select name from log')).toEqual(['new'])
    expect(await column(db, 'select name from cheap order by 1')).toEqual(['a', 'new'])
    expect(await column(db, "select idx from sqlite_stat1 where tbl = 'items' order by 1")).toEqual(['dear', 'lowered'])
  })

  const HAND_WRITTEN = `CREATE TABLE [odd (one)] ( -- first, with a comma and a ( paren
    \`a b\` VARYING CHARACTER(10, 2) /* it's */ CONSTRAINT "req" NOT NULL ON CONFLICT FAIL DEFAULT 'x,)''--',
    'quoted' DEFAULT -1.5e+3 UNIQUE,
    "check" INT NULL REFERENCES parents(id) ON DELETE SET NULL ON UPDATE SET DEFAULT NOT DEFERRABLE,
    naïve blob default x'00ff', -- trailing
    untyped,
    generated text default null,
    CONSTRAINT pk PRIMARY KEY (\`a b\`) CHECK (untyped IS NOT 'DEFAULT') -- no comma before the check
  ) WITHOUT ROWID`
  const handWritten = () =>
    setUp(
      `create table parents (id integer primary key); ${HAND_WRITTEN}; insert into [odd (one)] ("check", untyped, generated) values (null, '007', 'g')`,
    )

  it.each([
    [(s, t) => s.changeColumnDefault(t, 'a b', 'y'), "DEFAULT 'x,)''--'", "DEFAULT 'y'"],
    [(s, t) => s.changeColumnDefault(t, 'quoted', null), ' DEFAULT -1.5e+3', ''],
    [(s, t) => s.changeColumnDefault(t, 'check', 1), 'NOT DEFERRABLE', 'NOT DEFERRABLE DEFAULT 1'],
    [(s, t) => s.changeColumnDefault(t, 'naïve', Buffer.from('a')), "default x'00ff'", "DEFAULT x'61'"],
    [(s, t) => s.changeColumnNull(t, 'generated', false), 'default null', 'default null NOT NULL'],
    [(s, t) => s.changeColumnNull(t, 'a b', true), ' CONSTRAINT "req" NOT NULL ON CONFLICT FAIL', ''],
    [(s, t) => s.changeColumn(t, 'a b', 'text'), 'VARYING CHARACTER(10, 2)', 'text'],
    [(s, t) => s.changeColumn(t, 'UNTYPED', 'text'), '    untyped,', '    untyped text,'],
    [(s, t) => s.removeForeignKey(t, 'parents'), / REFERENCES.*DEFERRABLE/, ''],
    [(s, t) => s.removeCheckConstraint(t, "untyped IS NOT 'DEFAULT'"), " CHECK (untyped IS NOT 'DEFAULT')", ''],
    [
      (s, t) => s.addCheckConstraint(t, '1 -- why', { name: 'c' }),
      "'DEFAULT')",
      `'DEFAULT'), CONSTRAINT "c" CHECK (1 -- why\n)`,
    ],
    [(s, t) => s.removeColumn(t, 'naïve'), ",\n    naïve blob default x'00ff'", ''],
  ])('edits hand-written DDL only where it must: %s', async (change, from, to) => {
    const { db, schema, objects } = await handWritten()
    await change(schema, 'odd (one)')
    expect((await objects())['odd (one)']).toBe(HAND_WRITTEN.replace(from, () => to))
    expect(await db.query('select "a b", untyped from [odd (one)]')).toEqual([{ 'a b': "x,)'--", untyped: '007' }])
  })

  it('keeps the comments around a removed column, first or last', async () => {
    const { schema, objects } = await setUp(
      'CREATE TABLE t (\n  a int, -- one\n  b int, -- two, or so\n  c int -- three\n)',
    )
    await schema.removeColumns('t', 'a', 'c')
    expect((await objects()).t.replace(/\s+/g, ' ')).toBe('CREATE TABLE t ( -- one b int -- two, or so -- three )')
    expect((await schema.columns('t')).map(({ name }) => name)).toEqual(['b'])
  })

  it('keeps the double-quoted strings that older SQLite allowed, as strings', async () => {
    const url = await sqlite.createUrl()
    const onConnect = (connection) => void (connection.unsafeMode?.() ?? connection.enableDefensive?.(false))
    const file = await sqlite.open({ url, onConnect })
    await file.query(`
      create table t (state text check ("state" in ('on', 'it''s')), n); create index live on t (n) where state = 'on';
      pragma writable_schema = on;
      update sqlite_master set sql = replace(replace(sql, '''on''', '"on"'), '''it''''s''', '"it''s"')`)
    await file.close()
    const { db, schema } = await setUp(`insert into t values ('on', 1), ('it''s', 2)`, { url })
    await schema.changeColumnNull('t', 'n', false)
    expect(await schema.indexes('t')).toMatchObject([{ where: "state = 'on'" }])
    expect(await column(db, 'select state from t')).toEqual(['on', "it's"])
    await expect(db.query("insert into t values ('off', 3)")).rejects.toThrow(/CHECK/)
  })

  it('keeps rowids, exact values, and a counter beyond 2^53 on an empty table', async () => {
    const { db, schema } = await setUp(`
      create table bare (rowid text, v, n text);
      insert into bare (_rowid_, v) values (5, 1.0), (7, '1'), (9, x'01'), (11, 9007199254740993);
      create table counted (id integer, n text, primary key (id autoincrement));
      insert into counted values (9007199254740993, 'x'); delete from counted`)
    const read = () => db.query('select _rowid_ as id, quote(v) as v from bare')
    const before = await read()
    await schema.changeColumnDefault('bare', 'n', 'x')
    await schema.changeColumnDefault('counted', 'n', 'x')
    expect(await read()).toEqual(before)
    expect(await column(db, 'insert into counted default values returning id')).toEqual([9007199254740994n])
  })

  it('keeps temporary tables and triggers temporary', async () => {
    const { db, schema } = await setUp(`
      create table t (a); create temp table seen (a); insert into seen values (0);
      create temp trigger note after insert on t begin insert into seen values (new.a); end`)
    await schema.changeColumnNull('t', 'a', false)
    await schema.changeColumnNull('seen', 'a', false)
    await db.query('insert into t values (1)')
    expect(await column(db, 'select a from temp.seen')).toEqual([0, 1])
    expect(await column(db, 'select name from sqlite_master')).toEqual(['t'])
  })

  it('keeps a key numbering rows when it becomes a bigint', async () => {
    const { db, schema } = await setUp(BLOG)
    await schema.changeColumn('posts', 'id', 'bigint')
    expect(await column(db, 'insert into posts default values returning id')).toEqual([3])
  })

  it('adds what ALTER TABLE cannot to a table with rows', async () => {
    const { db, schema } = await setUp(BLOG)
    await schema.addColumn('posts', 'loud', 'virtual', { type: 'string', as: 'upper(title)', stored: true })
    await schema.addColumn('posts', 'n', 'integer', { default: sql`20 + ${22}`, null: false })
    expect(await db.query('select loud, n from posts where id = 1')).toEqual([{ loud: 'A', n: 42 }])
  })

  it('takes a removed column out of an index, but drops a unique index whole', async () => {
    const { schema } = await setUp(`
      create table t (a, b, c, check (a < b), unique (b, c), check (c <> 'b'));
      create index plain on t (b, a desc); create unique index strict on t (a, b); create index partial on t (a) where b > 0`)
    await schema.removeColumn('t', 'b')
    expect(await schema.indexes('t')).toMatchObject([{ name: 'plain', columns: ['a'], order: { a: 'desc' } }])
    expect(await schema.checkConstraints('t')).toMatchObject([{ expression: "c <> 'b'" }])
  })
})

describe('what cannot be kept stops the migration, with nothing changed', () => {
  const remove = (m) => m.removeColumn('t', 'b')
  it.each([
    ['a view of the column', 'create view v as select b from t', remove, /view "v" uses it/],
    ['a view that counts columns', 'create view v (x, y, z) as select * from t', remove, /view "v" would break/],
    ['a trigger on the column', 'create trigger g after update of b on t begin select 1; end', remove, /trigger "g"/],
    [
      "another table's trigger",
      'create table o (x); create trigger g after insert on o begin insert into t values (1, 2, 3); end',
      remove,
      /trigger "g" would break/,
    ],
    ['a generated column', 'alter table t add d as (b || 1)', remove, /generated column "d"/],
    ['a foreign key to the column', 'create table o (x references t (b))', remove, /foreign key of "o"/],
    [
      'a foreign key to the primary key',
      'create table o (x references t)',
      (m) => m.removeColumn('t', 'id'),
      /foreign key of "o"/,
    ],
    [
      'rows that ON CONFLICT REPLACE would merge',
      'select 1',
      (m) => m.changeColumn('t', 'b', 'integer'),
      RecordNotUnique,
    ],
    [
      'rows that a fill would replace',
      "update t set b = null where b = '01'",
      (m) => m.changeColumnNull('t', 'b', false, '1'),
      RecordNotUnique,
    ],
    ['text that is no number', "update t set c = 'many'", (m) => m.changeColumn('t', 'c', 'integer'), /holds "many"/],
    [
      'digits that would be rounded',
      "update t set c = '0.12345678901234567891'",
      (m) => m.changeColumn('t', 'c', 'decimal'),
      /cannot hold exactly/,
    ],
    [
      'a virtual table',
      'create virtual table f using fts5(x)',
      (m) => m.changeColumnNull('f', 'x', false),
      /virtual table/,
    ],
    [
      "a virtual table's data",
      'create virtual table f using fts5(x)',
      (m) => m.changeColumnNull('f_content', 'c0', false),
      /virtual table/,
    ],
  ])('%s', async (_, script, change, reason) => {
    const { db, objects } = await setUp(
      `create table t (id integer primary key, b text unique on conflict replace, c text); insert into t (b) values ('1'), ('01'); ${script}`,
    )
    const before = [await objects(), await db.query('select * from t')]
    const error = await failureOf(migratorOf(db, change).migrate())
    expect(error).toBeInstanceOf(MigrationError)
    expect(error.cause).toBeInstanceOf(reason instanceof RegExp ? StatementInvalid : reason)
    if (reason instanceof RegExp) expect(error.message).toMatch(reason)
    expect([await objects(), await db.query('select * from t')]).toEqual(before)
  })
})
