import { onMysql, postgres, sqlite } from '@joinery/testkit'
import Sqlite from 'better-sqlite3'
import { expect, it } from 'vitest'
import { databaseWithUser } from './roles.ts'
import { migration, project, query } from './support.ts'

/** Runs every command that reads the schema. Each must succeed, and warn of each pattern. */
async function adopt(url, warnings) {
  const folder = project({}, url)
  for (const command of ['pull', 'baseline', 'check', 'schema dump', 'diagram']) {
    const { stderr } = await folder.succeed(command)
    for (const warning of warnings) expect(stderr, command).toMatch(warning)
    expect(stderr, command).not.toContain('not tried')
  }
  return folder
}

/** Makes a file as an app with its own code would, by putting that code's names in place of built-in ones. */
async function sqliteOfAnApp(statements) {
  const url = await sqlite.createUrl()
  const file = new Sqlite(url.slice('sqlite:'.length)).unsafeMode()
  file.exec(`${statements}; pragma writable_schema = on;
    update sqlite_master set sql = replace(replace(replace(replace(replace(sql, '''OLD''', '"old"'),
      'RTRIM', 'german'), 'UPPER(', 'slug('), ' GLOB ', ' regexp '), 'RTREE', 'vec0')`)
  file.close()
  return url
}

it("adopts a SQLite file without the pieces that need an app's own code", async () => {
  const url = await sqliteOfAnApp(`
    create table people (id integer primary key, name text collate RTRIM unique, mail text collate nocase,
      code text default (UPPER('a')) check (code GLOB '*'), seen datetime not null as (UPPER(name)),
      constraint fine check (cast(id as varchar(9)) not in ('x')), constraint slugged check (UPPER(mail) <> ''));
    create index by_slug on people (UPPER(mail)); create index by_mail on people (mail collate RTRIM); create index by_code on people (code);
    create table words (word text collate RTRIM primary key, at datetime, a text, unique (a collate RTRIM));
    create table terms (term text collate RTRIM primary key, at datetime) without rowid;
    create table pets (id integer primary key, person_id integer, name text default (UPPER('b')), constraint owner foreign key (person_id) references people (id));
    create view slugs as select UPPER(name) as slug from people; create view sorted as select name collate RTRIM from people;
    create trigger slugging after update on pets begin select UPPER(new.name); end;
    create table gone (n); create view broken as select * from gone; drop table gone;
    create virtual table boxes using RTREE(id, a, b); create view near as select id from boxes;
    insert into people (name, mail) values ('Ada', 'a@b')`)
  const { succeed, joinery, read } = await adopt(url, [
    /collation of the column people\.name, which needs the app's own collation german/,
    /check slugged on people, which needs the app's own function slug/,
    /check \(code regexp/,
    /expression of the column people\.seen/,
    /index by_slug/,
    /index by_mail/,
    /collation in a unique key of words/,
    /virtual table boxes, which needs the app's own module vec0/,
  ])
  expect(read('src/models/person.ts')).toContain('name!:')
  const other = await sqlite.createUrl()
  await succeed(`migrate --database ${other}`)
  const built = (await query(other, 'select sql from sqlite_master')).join('\n')
  for (const kept of ['fine', 'by_code', 'nocase', 'slugs', 'slugging', 'broken']) expect(built).toContain(kept)
  expect(built).not.toContain('near')
  await query(url, 'drop index by_code')
  expect((await joinery('check')).stdout).toContain('index by_code on people is missing')
})

it("migrates a SQLite file whose foreign key needs an app's own collation, and still refuses to lose a link", async () => {
  const url = await sqliteOfAnApp(`
    create table people (id integer primary key); create table tags (name text collate RTRIM primary key);
    create table terms (term text collate RTRIM primary key) without rowid;
    create table posts (id integer primary key, person_id integer references people, tag text references tags, term text references terms);
    insert into people values (1); insert into tags values ('a'); insert into terms values ('b');
    insert into posts values (1, 1, 'a', 'b')`)
  await project({}, url).succeed('baseline')
  for (const [statement, parent] of [
    ['delete from people', 'people'],
    ["update posts set tag = 'z'", 'tags'],
  ]) {
    const { joinery } = project(
      { 'db/migrate/2_unlink.ts': migration(`up(m) { m.execute(${JSON.stringify(statement)}) }`) },
      url,
    )
    expect((await joinery('migrate')).stderr).toContain(`1 row(s) of "posts" would point at no row of "${parent}"`)
  }
})

it('proves the baseline of an old SQLite file, with strings in double quotes and a key that cannot work', async () => {
  const url = await sqliteOfAnApp(`
    create table ar_internal_metadata (key text); create view stage as select key from ar_internal_metadata;
    create table a (id integer primary key, kind text constraint known check (kind <> 'OLD'), same text as (kind = 'OLD'), mood enum);
    create index recent on a (kind || 'OLD') where kind <> 'OLD';
    create table "b.c" (id integer primary key, "" text check ("" <> 'OLD'), kind text references a (kind), a_id integer references a)`)
  const { succeed, joinery, read } = project({}, url)
  expect((await succeed('baseline')).stderr.match(/(?<=out the )[^,]+/g)).toEqual([
    'view stage',
    'foreign key from b.c (kind) to a',
  ])
  expect(read('db/migrate/1_baseline.ts')).toContain('a_id integer references a')
  expect((await joinery('check')).stdout).toMatch(/keys cannot work:\n.*\nok {2}The schema of/)
})

it('adopts what an ordinary role can, beside a schema that it may not enter', async () => {
  const { user, admin, url } = await databaseWithUser(postgres, 'createdb')
  await query(
    admin,
    `create schema vault; create type vault.level as enum ('top'); create table vault.keys (id integer primary key);
     create function vault.next() returns integer language sql as 'select 1';
     create table people (id integer primary key, key_id integer references vault.keys, n integer default vault.next(), level vault.level);
     create view key_ids as select id from vault.keys; create table salaries (id integer primary key, amount integer);
     create table secrets (id integer primary key); grant all on people to ${user}; grant select (id) on salaries to ${user};
     grant all on schema public to ${user}`,
  )
  const { list, succeed } = await adopt(url, [/schema vault, which this role may not enter/])
  expect((await succeed('pull')).stderr).toContain('values of salaries.amount, secrets,')
  expect(list('src/models')).toEqual(['person.ts', 'salary.ts', 'secret.ts'])
})

it('does not miss a schema that a migration builds and the role may not enter', async () => {
  const { user, admin, url } = await databaseWithUser(postgres, 'createdb')
  await query(
    admin,
    'create schema vault; create table vault.keys (id integer primary key); create table people (key_id integer references vault.keys)',
  )
  const { succeed } = project({}, admin)
  await succeed('baseline')
  await query(admin, `grant select on schema_migrations to ${user}`)
  expect((await succeed(`check --database ${url}`)).stderr).toContain('schema vault')
})

onMysql((env) => {
  it('adopts what a user with few privileges can see, and is silent about the rest of a full baseline', async () => {
    const { user, admin, url, database } = await databaseWithUser(env)
    await query(
      admin,
      `create table secrets (id int primary key); create table salaries (id int primary key, amount int);
       create table people (id int primary key, secret_id int, foreign key (secret_id) references secrets (id));
       create function twice(n int) returns int deterministic return n * 2; create procedure tidy() delete from people;
       create view doubled as select twice(id) as n from people; create view ids as select id from people;
       create trigger stamp before insert on secrets for each row set new.id = 1;
       grant all on people to ${user}; grant all on doubled to ${user}; grant select on ids to ${user}; grant select (id) on salaries to ${user};
       grant execute on function twice to ${user}; 
       grant all on ${database}.schema_migrations to ${user}; grant all on ${database}.joinery_journal to ${user};
       grant all on \`joinery\\_scratch\\_%\`.* to ${user}`,
    )
    const { list } = await adopt(url, [/salaries/, /view ids/, /function twice/, /no privilege to see/])
    expect(list('src/models')).toEqual(['person.ts'])
    await query(admin, 'delete from schema_migrations')
    const { succeed } = project({}, admin)
    expect((await succeed('baseline')).stderr).toMatch(/privileges on .*people/)
    await succeed(`check --database ${url}`)
  })

  it('proves a baseline beside things that no dump can hold, and check is silent about them', async () => {
    const url = await env.createUrl()
    const database = new URL(url).pathname.slice(1)
    await query(
      url,
      `create table gone (id int primary key); create table \`a.b\` (id int primary key); create table log (n int);
       create table people (id int primary key, gone_id int, constraint to_gone foreign key (gone_id) references gone (id));
       create view broken as select id from gone; set foreign_key_checks = 0; drop table gone; set foreign_key_checks = 1;
       create view dotted as select id from \`a.b\`; create trigger on_dotted before insert on \`a.b\` for each row set new.id = 1;
       create trigger logging after insert on people for each row insert into ${database}.log values (new.id);
       create view counted as with c (n) as (select count(*) from people) select n from c;
       create table ar_internal_metadata (k int); create view stage as select k from ar_internal_metadata;
       create event sweep on schedule every 1 day disable do delete from log;
       ${env.server === 'mariadb' ? 'create sequence numbers; create table tickets (id int primary key default nextval(numbers));' : ''}
       set sql_mode = 'PIPES_AS_CONCAT'; create function joined(a text) returns text deterministic return a || 'b'`,
    )
    const { read } = await adopt(url, [/view broken/])
    const dump = read('db/schema.ts')
    expect(dump.match(/(?<=Left out: )\w+ \S+\w/g).sort()).toEqual([
      'event sweep',
      'foreign key',
      'function joined',
      'table `a.b',
      'trigger on_dotted',
      'view broken',
      'view dotted',
      'view stage',
    ])
    expect(dump).not.toContain(database)
  })
})
