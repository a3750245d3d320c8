import { readFileSync } from 'node:fs'
import { MigrationError, sql } from '@joinery/database'
import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { differences, dumpSchema, loadSchema, readStructure, Schema } from '../src/index.ts'
import { catalogOf, column, dumpOf, insertDefaults, migratorOf, quickDatabases } from './support.ts'

const RICH = {
  sqlite: `
    create table people (id integer primary key, name text not null default "nobody", email varchar(80) collate nocase unique,
      mood text check (mood in ('sad', 'ok')), anything, seen timestamp default current_timestamp);
    create table log (person_id integer references people on delete cascade, what text);
    create table pairs (a integer not null, b text not null, total integer as (a * 2) stored, primary key (a, b)) strict, without rowid;
    create table legacy (id integer primary key not null, n numeric, s string, t timestamp, flag boolean default true);
    create index odd on people (lower(name), email collate binary desc) where mood is not null;
    create index summed on pairs (a + 1);
    create virtual table search using fts5(body);
    create view names as select name from people;
    create view a_first_name as select * from names limit 1;
    create trigger logged after insert on people begin insert into log values (new.id, 'it''s \`new\` \${here}'); end;`,
  mysql: `
    create table people (id int unsigned auto_increment primary key, name varchar(40) not null default 'nobody',
      email varchar(80) collate utf8mb4_bin unique, mood enum('sad', 'ok'), loud varchar(40) as (upper(name)) stored,
      seen timestamp null default current_timestamp on update current_timestamp, kind char(1) check (kind in ('a', 'b')));
    create table log (person_id int unsigned, what text, foreign key (person_id) references people (id) on delete cascade);
    create table events (at date not null, what text) partition by range (year(at)) (partition old values less than (2027));
    create function shout(t text) returns text deterministic return upper(t);
    create procedure forget() begin delete from log; delete from people; end;
    create view names as select name, shout(name) as shouted from people;
    create view a_first_name as select name from names limit 1;
    create trigger logged after insert on people for each row begin insert into log values (new.id, 'it''s \`new\` \${here}'); end;
    create trigger earlier after insert on people for each row precedes logged delete from log;`,
  postgres: `
    create extension citext;
    create schema audit;
    create type mood as enum ('sad', 'ok', 'it''s fine');
    create domain positive as integer not null default 1 check (value > 0);
    create type pair as (a integer, b mood);
    create sequence tickets start 100 increment 5;
    create function shout(t text) returns text language sql immutable as $$ select upper(t) $$;
    create function head_count() returns bigint language plpgsql as $$ begin return (select count(*) from people); end $$;
    create table people (id integer generated always as identity primary key, name varchar not null default 'nobody', email citext unique,
      mood mood default 'ok', moods mood[] default '{}', n positive, p pair, ticket bigint default nextval('tickets'), rank serial,
      code char(3), at timestamptz(3), span interval, loud text generated always as (shout(name)) stored, during tsrange,
      kind varchar check (kind in ('a', 'b')), exclude using gist (during with &&));
    create table audit.log (id serial, person_id integer references people on delete cascade, what text, constraint own_name primary key (id));
    alter table audit.log rename column id to number;
    create table events (at date not null, what text) partition by range (at);
    create table events_2026 partition of events for values from ('2026-01-01') to ('2027-01-01');
    create index on events (at);
    create index on events_2026 (what);
    create index odd on people (name collate "C", (id + 1) desc) with (fillfactor = 70) where kind not in ('a', 'z');
    create function everyone() returns setof people language sql as $$ select * from people $$;
    create view names as select name from people;
    create view a_first_name as select * from names limit 1;
    comment on view names is 'who''s here';
    create materialized view moods as select distinct mood from people;
    create unique index on moods (mood);
    create function note() returns trigger language plpgsql as $$ begin
      insert into audit.log (person_id, what) values (new.id, 'it''s \`new\` \${here}'); return new; end $$;
    create trigger logged after insert on people for each row execute function note();
    alter table events enable row level security;
    create policy recent on events for select using (at > '2026-06-01');`,
}

eachDatabase((env) => {
  const onMysql = env.dialect === 'mysql'
  const open = quickDatabases(env)
  const openOther = quickDatabases(env)

  async function expectRoundTrip(db, other) {
    const { source, omissions } = await dumpSchema(db)
    expect(omissions).toEqual([])
    await loadSchema(other, await dumpOf(source))
    expect(await catalogOf(other)).toEqual(await catalogOf(db))
    expect(differences(await readStructure(db), await readStructure(other))).toEqual([])
    expect((await dumpSchema(other)).source).toBe(source)
    return source
  }

  it('keeps views, triggers, enums and all else that only SQL can say', async () => {
    const [db, other] = [await env.open(), await env.open()]
    await db.query(RICH[env.dialect])
    await expectRoundTrip(db, other)
    await other.query("insert into people (name, mood) values ('Li', 'sad')")
    expect(await column(other, 'select name from a_first_name')).toEqual(['Li'])
    const log = env.dialect === 'postgres' ? 'audit.log' : 'log'
    expect(await column(other, `select what from ${log}`)).toEqual([`it's \`new\` \${here}`])
    await expect(other.query("insert into people (mood) values ('livid')")).rejects.toThrow(/mood/)
  })

  it('loads a dump in format version 1', async () => {
    env.skipOnMysql('no release wrote that format for MySQL')
    const [db, other] = [await env.open(), await env.open()]
    await db.query(RICH[env.dialect])
    await loadSchema(
      other,
      await dumpOf(readFileSync(new URL(`fixtures/format-1-${env.dialect}.txt`, import.meta.url))),
    )
    expect(differences(await readStructure(db), await readStructure(other))).toEqual([])
    expect(await column(other, 'select version from schema_migrations')).toEqual(['1'])
  })

  if (env.dialect === 'postgres')
    it('loads a stored dump that has a search path', async () => {
      const [db, other] = [await env.open(), await env.open()]
      await db.query(RICH.postgres)
      await loadSchema(other, await dumpOf(readFileSync(new URL('fixtures/search-path-postgres.txt', import.meta.url))))
      expect(differences(await readStructure(db), await readStructure(other))).toEqual([])
    })

  it('writes enums, constraints, schemas and virtual tables as commands', async () => {
    const db = await env.open()
    const change = (m) => {
      if (!onMysql) m.createSchema('Shop')
      m.createEnum('Shop.Size', ['big', "it's small"])
      m.createTable('crates', (t) => {
        t.enum('size', { enumType: 'Shop.Size', default: 'big' })
        if (!onMysql) t.enum('sizes', { enumType: 'Shop.Size', array: true }).inet('host')
        t.string('a', 'b').uniqueConstraint(['a', 'b']).uniqueConstraint('b', { name: 'own' })
      })
      if (onMysql) return
      if (env.dialect === 'sqlite') return m.createVirtualTable('search', 'fts5', ['a', "tokenize='porter ascii'"])
      m.addUniqueConstraint('crates', 'a', { deferrable: 'deferred', nullsNotDistinct: true })
      m.addExclusionConstraint('crates', 'lower(a) WITH =, id WITH =', {
        where: "b IN ('x', 'y')",
        deferrable: 'immediate',
      })
    }
    await migratorOf(db, change).migrate()
    const source = await expectRoundTrip(db, await env.open())
    expect(source).not.toContain('execute')
    expect(source).toContain("t.enum('size', { enumType: 'Shop.Size', default: 'big' })")
    expect(source).toContain("t.uniqueConstraint(['a', 'b'])\n")
  })

  it('keeps names, defaults and comments as text', async () => {
    const db = await open()
    const text = `it's "a" \`b\` \${c} \\ ? $1; --\n*/ \u2028`
    await new Schema(db).createTable('order "by"', { comment: text }, (t) => {
      t.string("o'clock", '__proto__', 'select', { default: text, comment: text })
      t.string('computed', { default: sql`lower(${text})` })
      t.index(['__proto__', "o'clock"], { order: { ['__proto__']: 'desc' } })
      t.checkConstraint(`${onMysql ? '`select`' : '"select"'} <> '\`\${x}'`)
    })
    const other = await openOther()
    await expectRoundTrip(db, other)
    await insertDefaults(other, 'order "by"')
    expect(await column(other, sql`select ${sql.id('select')} from ${sql.id('order "by"')}`)).toEqual([text])
  })

  it('marks the dumped migrations as applied', async () => {
    const [db, other] = [await open(), await openOther()]
    const create = (m) => m.createTable('people')
    await migratorOf(db, create).migrate()
    await expectRoundTrip(db, other)
    expect(await migratorOf(other, create).status()).toMatchObject([{ state: 'up' }])
  })

  it('refuses to load into a database that has tables', async () => {
    const [db, other] = [await open(), await openOther()]
    await new Schema(db).createTable('people')
    await new Schema(other).createTable('orders')
    await expect(loadSchema(other, await dumpOf((await dumpSchema(db)).source))).rejects.toThrow(
      /already has tables \(orders\)/,
    )
    expect(await new Schema(other).tables()).toEqual(['orders'])
  })

  it('loads nothing when a command fails, and names its line', async () => {
    const db = await open()
    const dump = await dumpOf(`export const versions = ['1']
      export default { change(m) {
        m.createTable('people')
        m.addIndex('people', 'nope')
      } }`)
    const error = await loadSchema(db, dump).catch((error) => error)
    expect(error).toBeInstanceOf(MigrationError)
    expect(error.message).toMatch(/schema\.ts:4\) failed at addIndex/)
    expect(await new Schema(db).tables()).toEqual([])
  })

  if (env.dialect === 'postgres') {
    it('keeps the aggregates, operators and other definitions that a view needs', async () => {
      const [db, other] = [await env.open(), await env.open()]
      await db.query(`
        create function glue(text, text) returns text language sql immutable as $$ select concat_ws('+', $1, $2) $$;
        create aggregate glued(text) (sfunc = glue, stype = text, initcond = 'it''s', finalfunc = upper, parallel = safe);
        create aggregate tally(*) (sfunc = int8inc, stype = int8, initcond = 0, msfunc = int8inc, minvfunc = int8dec, mstype = int8, minitcond = 0);
        create aggregate top(integer) (sfunc = int4larger, stype = integer, sortop = > );
        create operator <+> (function = glue, leftarg = text, rightarg = text);
        create type span as range (subtype = float8, subtype_diff = float8mi);
        create collation plain (locale = 'C');
        create text search dictionary bare (template = simple, accept = false);
        create text search configuration own (parser = default);
        alter text search configuration own add mapping for asciiword with bare, english_stem;
        create type tag as (name text);
        create cast (tag as integer) with inout;
        create table words (word text collate plain, size span, tag tag);
        create view summary as select glued(word <+> 'x'), tally(*), top(tag::integer), to_tsvector('own', 'cats') from words`)
      await expectRoundTrip(db, other)
      await other.query("insert into words (word) values ('a')")
      expect(await other.query('select * from summary')).toEqual([
        { glued: "IT'S+A+X", tally: 1, top: null, to_tsvector: "'cat':1" },
      ])
    })

    it('reports what it cannot express, in its result and in the file, and the rest loads', async () => {
      const db = await open()
      await db.query(`create table cities (name text); create table capitals () inherits (cities); create table "a.b" (n integer);
        create view dotted as select * from "a.b"; create view further as select * from dotted; grant select on cities to public`)
      const { source, omissions } = await dumpSchema(db)
      expect(omissions).toEqual([
        'inheritance of capitals from cities',
        'table "a.b", whose name has a dot',
        'view dotted, which needs the table "a.b"',
        'view further, which needs the view dotted',
        'privileges on cities',
      ])
      await loadSchema(await openOther(), await dumpOf(source))
      for (const omission of omissions) expect(source).toContain(`// Left out: ${omission}\n`)
    })
  }
})
