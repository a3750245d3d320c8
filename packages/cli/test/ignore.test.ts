import { eachDatabase, postgres, sqlite } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { migration, project, query } from './support.ts'

const ignoring = (...ignore) => ({ 'joinery.config.ts': `export default ${JSON.stringify({ ignore })}` })

const QUEUE = `create table queue_jobs (id integer primary key, name varchar(20)); create index by_name on queue_jobs (name);
  create table queue_log (n integer); create view queue_names as select name from queue_jobs;`
const OWN = `create table jobs (id integer primary key, queue_log integer);
  create table tasks (id integer primary key, job_id integer, own_id integer,
    constraint to_queue foreign key (job_id) references queue_jobs (id), constraint to_own foreign key (own_id) references jobs (id));
  create view waiting as select t.id from tasks t, queue_jobs q; create view first_waiting as select min(id) as id from waiting;
  create view logs as select id, queue_log from jobs`

const JOB_MODEL = (column) => ({
  [`src/models/queued-${column}.ts`]: `import { column, Model, model } from 'joinery'
@model({ table: 'queue_jobs' })
export class Queued${column} extends Model { @column() id!: number; @column() ${column}!: string }`,
})

eachDatabase((env) => {
  it('adopts a database without its ignored tables, and names only what depends on them', async () => {
    const [url, other] = [await env.createUrl(), await env.createUrl()]
    await query(url, QUEUE + OWN)
    const { joinery, succeed, list, read, write } = project(ignoring('queue_*'), url)
    const pulled = await succeed('pull')
    expect(list('src/models')).toEqual(['job.ts', 'task.ts'])
    expect(read('src/models/task.ts').match(/@belongsTo.*\n.*/g)).toEqual([expect.stringContaining('own!')])
    expect(pulled.stderr).toContain('tasks.job_id got no association')
    const { stderr } = await succeed('baseline')
    expect(stderr.trimEnd().split('\n').sort()).toEqual(
      [/foreign key .*tasks.*queue_jobs/, /view first_waiting/, /view waiting/].map((each) =>
        expect.stringMatching(each),
      ),
    )
    expect(pulled.stderr + stderr).not.toMatch(/queue_log|queue_names|by_name/)
    expect(read('db/migrate/1_baseline.ts').replace(/^\/\/.*/gm, '')).not.toContain('queue_jobs')

    await query(url, 'create table queue_new (n integer)')
    write(JOB_MODEL('name'))
    expect((await succeed('check')).stderr).toBe('')
    expect((await succeed('diagram')).stdout).not.toContain('queue_jobs')
    expect((await joinery('diagram queue_jobs')).stderr).toContain('ignore')
    await succeed('schema dump')
    await query(other, QUEUE)
    await succeed(`schema load --database ${other}`)
    expect(await query(other, 'select id from logs')).toEqual([])
    write(JOB_MODEL('gone'))
    expect(await joinery('check')).toMatchObject({ code: 1, stdout: expect.stringContaining('"gone"') })
  })

  it('ignores tables that an earlier baseline builds, and still asks before their rows are dropped', async () => {
    const url = await env.createUrl()
    await query(url, QUEUE + OWN)
    const { joinery, succeed, write } = project({}, url)
    await succeed('baseline')
    write(ignoring('queue_*'))
    await query(url, 'alter table queue_jobs add tries integer; insert into queue_log values (1)')
    await succeed('check')
    expect(await joinery('rollback --force')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('queue_log (1 row'),
    })
    write({ 'db/migrate/2_log.ts': migration("up() {}, down(m) { m.execute('delete from queue_log') }") })
    await succeed('migrate --dry-run')
    await succeed('migrate')
    const asked = await joinery('rollback', { isTTY: true, input: 'n\n' })
    expect([asked.code, asked.stdout + asked.stderr]).toEqual([1, expect.stringContaining('queue_log (1 row')])
    await query(url, 'alter table jobs add extra integer')
    expect((await joinery('check')).stdout).toContain('column jobs.extra should not be there')
  })
})

it("leaves out a host's schemas with all that is in them, and an ignored table's partitions and sequences", async () => {
  const url = await postgres.createUrl()
  await query(
    url,
    `create schema auth; create schema pgboss; create schema audit; create extension citext schema auth;
     create type pgboss.state as enum ('new'); create table pgboss.job (id serial, state pgboss.state);
     create table auth.users (id uuid primary key); alter table auth.users replica identity nothing;
     create function auth.uid() returns uuid language sql as 'select null::uuid';
     create table users (id uuid primary key);
     create table profiles (id serial primary key, user_id uuid default auth.uid() references auth.users);
     create policy mine on profiles using (user_id = auth.uid());
     create table audit.tmp_a (id serial primary key); create table audit.tmp_b (n integer);
     create table spatial_log (id serial, n integer) partition by list (n); create table ones partition of spatial_log for values in (1);
     create table tmp (id serial primary key); create table tmp_c (n integer); grant select on tmp_c to public;
     create statistics on_log on id, n from spatial_log`,
  )
  const { succeed, list, read } = project(
    ignoring('pg*', 'pub*', 'auth.*', 'audit.tmp_b', 'public.spatial_*', 'tmp_*'),
    url,
  )
  await succeed('pull')
  expect(list('src/models')).toEqual(['audit-tmp-a.ts', 'profile.ts', 'tmp.ts', 'user.ts'])
  expect(read('src/models/profile.ts')).not.toContain('belongsTo')
  const { stderr } = await succeed('baseline')
  expect(stderr.trimEnd().split('\n').sort()).toEqual(
    [/default.*auth\.uid/, /foreign key.*auth\.users/, /policy mine.*auth\.uid/].map((each) =>
      expect.stringMatching(each),
    ),
  )
  expect(read('db/migrate/1_baseline.ts').replace(/^\/\/.*/gm, '')).not.toMatch(
    /auth|pgboss|citext|spatial|ones|tmp_[bc]/,
  )
  await succeed('check')
})

it("keeps the extensions that the project's own tables need, although their schema is ignored", async () => {
  const url = await postgres.createUrl()
  await query(
    url,
    `create schema addons; create extension citext schema addons; create extension "uuid-ossp" schema addons;
     create extension pg_trgm schema addons; create extension hstore schema addons; create table addons.theirs (a addons.hstore);
     create table people (id uuid primary key default addons.uuid_generate_v4(), mails addons.citext[], name text);
     create index by_name on people using gin (name addons.gin_trgm_ops)`,
  )
  const { succeed, joinery, read } = project(ignoring('addons'), url)
  await succeed('pull')
  expect(read('src/models/person.ts')).toContain('mails')
  expect((await succeed('baseline')).stderr).toBe('')
  expect(read('db/migrate/1_baseline.ts')).not.toMatch(/hstore|theirs/)
  await succeed('check')
  await query(url, 'alter table people alter mails set not null')
  expect((await joinery('check')).stdout).toContain('column people.mails: null is not allowed')
})

it('leaves out a SQLite trigger that writes to an ignored table, in whatever case it is named', async () => {
  const url = await sqlite.createUrl()
  await query(
    url,
    `create table Audits (n); create table notes (id integer primary key, audits, other references AUDITS (n) deferrable);
     create trigger a after insert on notes begin update or ignore [audits] set n = 1; end;
     create trigger b after update of audits on notes begin update notes set other = 1, audits = other is distinct from audits; end;
     create trigger c after insert on audits begin select 1; end;
     create view d as select 1 where 1 in audits; create view e as select id from (notes join (select 1), main."audits")`,
  )
  const { stderr } = await project(ignoring('audits'), url).succeed('baseline')
  expect(stderr.match(/(?<=out the )\w+ \w+/g)).toEqual(['trigger a', 'view d', 'view e', 'foreign key'])
})

it('takes a SQLite table for ignored in whatever case a model names it', async () => {
  const url = await sqlite.createUrl()
  const { succeed, joinery } = project({ ...ignoring('Queue_*'), ...JOB_MODEL('name'), 'db/migrate/.keep': '' }, url)
  expect((await succeed('generate migration more --from models')).stdout).toContain('nothing was written')
  await query(url, QUEUE)
  expect((await joinery('diagram queue_jobs')).stderr).toContain('is in ignore')
})

it('warns in check when every table is ignored, and not when a pattern matches nothing', async () => {
  const url = await sqlite.createUrl()
  await query(url, QUEUE)
  const { succeed, write } = project(ignoring('nothing'), url)
  await succeed('baseline')
  expect((await succeed('check')).stderr).toBe('')
  write(ignoring('q*'))
  expect((await succeed('check')).stderr).toContain('ignore matches every table')
})

it.each([
  ["'pgboss'", 'must be a list of names'],
  ['[/^tmp_/]', 'must be a list of names'],
  ["['']", 'is no name'],
  ["['pgboss.']", 'is no name'],
  ["['app.auth.users']", 'is no name'],
  ["['tmp_%']", 'write * for any characters'],
  ["['auth,storage']", 'Give each name by itself'],
  ["['*']", 'matches everything'],
])('refuses ignore: %s', async (ignore, message) => {
  const { joinery } = project({ 'joinery.config.ts': `export default { ignore: ${ignore} }` })
  expect(await joinery('pull')).toMatchObject({ code: 1, stderr: expect.stringContaining(message) })
})
