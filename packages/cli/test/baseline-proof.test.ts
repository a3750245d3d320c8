import { eachDatabase, postgres } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { databaseWithUser } from './roles.ts'
import { project, query } from './support.ts'

const PEOPLE = 'create table people (id integer primary key)'
const settings = (config) => ({ 'joinery.config.ts': `export default ${JSON.stringify(config)}` })

eachDatabase((env) => {
  it('leaves only the baseline behind, with no warning, when it builds the schema', async () => {
    const url = await env.createUrl()
    await query(url, PEOPLE)
    const { succeed, list } = project({}, url)
    expect((await succeed('baseline')).stderr).toBe('')
    expect(list('db/migrate')).toEqual(['1_baseline.ts'])
  })

  it('leaves out a view over the history table that the settings name', async () => {
    const url = await env.createUrl()
    await query(
      url,
      `${PEOPLE}; create table log (version varchar(255) primary key); create view latest as select version from log`,
    )
    const { succeed } = project(settings({ migrationsTable: 'log' }), url)
    expect((await succeed('baseline')).stderr).toMatch(/leaves out the view latest, which needs .*log/)
    await succeed('check')
  })

  if (env.dialect === 'sqlite') return

  it('warns and goes on where the user may not create a scratch database, but refuses a wrong one', async () => {
    const { user, admin, url, database } = await databaseWithUser(env)
    await query(admin, `grant all on ${env.dialect === 'mysql' ? `${database}.*` : 'schema public'} to ${user}`)
    await query(url, PEOPLE)
    const { joinery, succeed, write, has } = project(settings({ scratchDatabase: url }), url)
    expect(await joinery('baseline')).toMatchObject({ code: 1, stderr: expect.stringContaining('the database itself') })
    expect(has('db')).toBe(false)
    write(settings({}))
    expect((await succeed('baseline')).stderr).toMatch(/was not tried.*scratchDatabase/)
    expect(await query(url, 'select version from schema_migrations')).toEqual(['1'])
  })
})

it('writes and marks nothing when the baseline does not load, and names the table and the way out', async () => {
  const url = await postgres.createUrl()
  // PostgreSQL does not know what the body of a function needs, and runs this one when it adds the index.
  await query(
    url,
    `${PEOPLE}; create table rates (n integer); insert into rates values (1);
     create function rate() returns integer immutable language plpgsql as 'declare r integer; begin select n into strict r from public.rates; return r; end';
     create table sales (n integer); create index on sales ((n * rate()))`,
  )
  const { joinery, succeed, write, has } = project({}, url)
  expect(await joinery('baseline')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/nothing was written or marked:\n.*sales.*\n.*ignore/),
  })
  expect([has('db'), await query(url, "select to_regclass('schema_migrations')")]).toEqual([false, [null]])
  write(settings({ ignore: ['sales'] }))
  await succeed('baseline')
})

it('writes and marks nothing when the baseline builds another schema', async () => {
  const [url, scratchDatabase] = [await postgres.createUrl(), await postgres.createUrl()]
  await query(url, PEOPLE)
  await query(scratchDatabase, 'create schema extra')
  const { joinery, has } = project(settings({ scratchDatabase }), url)
  expect(await joinery('baseline')).toMatchObject({ code: 1, stderr: expect.stringContaining('schema extra') })
  expect([has('db'), await query(url, "select to_regclass('schema_migrations')")]).toEqual([false, [null]])
})

it('warns where the role may not create an extension, and tries the baseline where it is there already', async () => {
  const { user, admin, url, as } = await databaseWithUser(postgres, 'createdb')
  const scratch = await postgres.createUrl()
  for (const each of [admin, scratch])
    await query(each, `create extension pg_buffercache; grant all on schema public to ${user}`)
  await query(url, PEOPLE)
  expect((await project({}, url).succeed('baseline')).stderr).toMatch(/was not tried.*pg_buffercache.*scratchDatabase/s)
  await query(url, 'drop table schema_migrations')
  const { succeed } = project(settings({ scratchDatabase: as(scratch) }), url)
  expect((await succeed('baseline')).stderr).not.toContain('not tried')
  await succeed('check')
})
