import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { CommandRecorder, defineMigration, dumpSchema, loadSchema, Migrator, Schema } from '../src/index.ts'
import { column, dumpOf } from './support.ts'

const people = { searchPath: ['app'], change: (m) => m.createTable('people', (t) => t.string('name')) }

it.each([
  [{ searchPath: 'app, public' }, /needs a list as searchPath/],
  [{ searchPath: [] }, /searchPath.* must be/],
  [{ transaction: false }, /searchPath beside transaction: false/],
])('refuses a migration with %j', (settings, message) => {
  expect(() => defineMigration({ ...people, ...settings })).toThrow(message)
})

it('reverts a migration only on its own search path', async () => {
  const change = (m) => m.revert(people)
  await expect(new CommandRecorder().recordMigration({ change }, 'up')).rejects.toThrow(/the same searchPath/)
  const m = new CommandRecorder()
  await m.recordMigration({ change, searchPath: ['app'] }, 'up')
  expect(m.commands.map(({ name }) => name)).toEqual(['dropTable'])
})

eachDatabase((env) => {
  if (env.dialect !== 'postgres')
    return it('ignores a search path', async () => {
      const db = await env.open()
      await loadSchema(db, { migration: people, versions: [] })
      expect(await new Schema(db).tableExists('people')).toBe(true)
      const migrations = { '1_people': { searchPath: ['app'], change: (m) => m.dropTable('people') } }
      await new Migrator(db, { migrations }).migrate()
      expect(await new Schema(db).tableExists('people')).toBe(false)
    })

  const tablesIn = (db) =>
    column(db, "select schemaname || '.' || tablename from pg_tables where schemaname !~ '^(pg_|inf)' order by 1")

  it('applies and rolls back on the path, which the history and the next migration do not get', async () => {
    const db = await env.open()
    await db.query('create schema app; create table people (n integer)')
    const migrations = { '1_people': people, '2_pets': { change: (m) => m.createTable('pets') } }
    const losses = []
    const migrator = new Migrator(db, { migrations, confirm: async (found) => void losses.push(...found) })
    await migrator.migrate()
    expect(await tablesIn(db)).toEqual(['app.people', 'public.people', 'public.pets', 'public.schema_migrations'])
    await db.query("insert into app.people (name) values ('Ada')")
    await migrator.migrate({ to: '0' })
    expect(await tablesIn(db)).toEqual(['public.people', 'public.schema_migrations'])
    expect(losses).toEqual([{ table: 'people', count: 1 }])
  })

  it("gives a tenant's baseline the operators of the dump's other schemas", async () => {
    const db = await env.open()
    await db.query(`create schema addons; create extension citext schema addons; set local search_path = public, addons;
      create table people (a citext, b citext); create view changes as select a is distinct from b as changed from people`)
    const [other, dump] = [await env.open(), await dumpOf((await dumpSchema(db)).source)]
    const migrations = { '1_baseline': { default: dump.migration, versions: [] } }
    for (const each of [other, other.withSchema('acme')]) await new Migrator(each, { migrations }).migrate()
    await other.query("insert into acme.people values ('ada', 'ADA')")
    expect(await column(other, 'select changed from acme.changes')).toEqual([false])
  })
})
