import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { InvalidForeignKey, Migrator, Model, RecordNotUnique, Schema } from 'joinery'
import { describe, expect, it } from 'vitest'
import { eachDatabase, runScript, tempDir } from '../../../packages/testkit/src/index.ts'
import minimal from '../db/alternatives/minimal.ts'
import robust from '../db/alternatives/robust.ts'
import tables from '../db/migrate/20261221110000_create_people_and_buildings.ts'
import constrained from '../db/migrate/20261221120000_people_own_and_visit_buildings.ts'
import visits from '../db/migrate/20261221130000_create_visits.ts'
import tours from '../db/migrate/20261221140000_people_tour_buildings.ts'
import { Building } from '../src/models/building.ts'
import { Person } from '../src/models/person.ts'
import { Visit } from '../src/models/visit.ts'

const folder = fileURLToPath(new URL('..', import.meta.url))
const JOIN_TABLES = ['person_building_owned', 'person_building_visited']
const RESULTS = [
  'Home',
  'Nate',
  "[ 'Nate', 'Li' ]",
  "[ 'Home', 'Apt 3C' ]",
  "[ 'Apt 3C' ]",
  "[ 'Li' ]",
  "[ 3, '2026-12-21' ]",
]

const start = (url, cwd = folder) =>
  runScript(join(folder, 'src/main.ts'), [], { cwd, env: { DATABASE_URL: url, FORCE_COLOR: undefined } })
/** The line after each shown piece of code and its SQL. */
const resultsOf = (stdout) => [...stdout.matchAll(/^> .*\n(?: {4}.*\n)+(.*)/gm)].map((match) => match[1])

eachDatabase((env) => {
  it('prints the same results on every run, and leaves the rows that it finds', async () => {
    const url = await env.createUrl()
    const first = await start(url)
    expect([first.code, first.stderr, resultsOf(first.stdout)]).toEqual([0, '', RESULTS])
    expect(first.stdout).toMatch(/insert into .person_building_owned. /)

    const db = await env.open({ url })
    const read = () =>
      Promise.all(
        ['people', 'buildings', 'visits', 'person_building_toured', ...JOIN_TABLES].map((table) =>
          db.query(`select * from ${table}`),
        ),
      )
    const before = await read()
    expect(await start(url)).toEqual(first)
    expect(await read()).toEqual(before.map((rows) => expect.arrayContaining(rows)))
  })

  it("stops at another application's table, and leaves it alone", async () => {
    const url = await env.createUrl()
    const db = await env.open({ url })
    await db.query("create table buildings (street text); insert into buildings values ('High Street')")
    const { code, stderr } = await start(url)
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^MigrationError: .*buildings.* already exists/s)])
    expect(await db.query('select * from buildings')).toEqual([{ street: 'High Street' }])
    expect(await new Schema(db).tableExists('people')).toBe(false)
  })

  describe.each([
    { form: 'minimal', links: minimal, indexes: [] },
    { form: 'robust', links: robust, indexes: ['building_id', 'person_id', 'unique person_id,building_id'] },
    {
      form: 'constrained',
      links: constrained,
      indexes: [expect.stringMatching(/^building_id/), 'unique person_id,building_id'],
    },
  ])('the $form join tables', ({ form, links, indexes }) => {
    async function migrated() {
      const db = await env.open()
      const migrator = new Migrator(db, {
        migrations: { '1_tables': tables, '2_visits': visits, '3_tours': tours, '4_links': links },
      })
      await migrator.migrate()
      Model.use(db)
      const [nate, home] = [await Person.create({ name: 'Nate' }), await Building.create({ name: 'Home' })]
      await nate.properties.push(home)
      return { db, migrator, schema: new Schema(db), nate, home }
    }

    it('go up, down and up again, and keep the people and buildings', async () => {
      const { migrator, schema } = await migrated()
      const describeTable = async (table) => ({
        columns: (await schema.columns(table)).map(({ name }) => name),
        indexes: (await schema.indexes(table))
          .map(({ unique, columns }) => `${unique ? 'unique ' : ''}${columns}`)
          .sort(),
        pointsAt: (await schema.foreignKeys(table)).map(({ toTable }) => toTable).sort(),
      })
      const table = {
        columns: ['person_id', 'building_id'],
        indexes,
        pointsAt: form === 'minimal' ? [] : ['buildings', 'people'],
      }
      expect(await Promise.all(JOIN_TABLES.map(describeTable))).toEqual([table, table])

      await migrator.rollback()
      expect(await Promise.all(JOIN_TABLES.map((name) => schema.tableExists(name)))).toEqual([false, false])
      expect([await Person.pluck('name'), await Building.pluck('name')]).toEqual([['Nate'], ['Home']])

      await migrator.migrate()
      expect(await Promise.all(JOIN_TABLES.map(describeTable))).toEqual([table, table])
      await migrator.rollback({ steps: 4 })
      expect((await schema.tables()).filter((name) => name !== 'schema_migrations')).toEqual([])
    })

    it('keep owning and visiting apart', async () => {
      const { nate, home } = await migrated()
      expect([await home.owners.pluck('name'), await home.visitors.pluck('name')]).toEqual([['Nate'], []])
      expect([await nate.properties.pluck('name'), await nate.locations.pluck('name')]).toEqual([['Home'], []])
    })

    it(form === 'minimal' ? 'take a repeated link' : 'refuse a repeated link and a dangling one', async () => {
      const { db, nate, home } = await migrated()
      if (form === 'minimal') await nate.properties.push(home)
      else {
        await expect(nate.properties.push(home)).rejects.toThrow(RecordNotUnique)
        await expect(db.query('insert into person_building_owned values (99, 99)')).rejects.toThrow(InvalidForeignKey)
      }
      expect(await nate.properties.count()).toBe(form === 'minimal' ? 2 : 1)
    })

    it('lose the links and visits of a destroyed person, and keep the building', async () => {
      const { nate, home } = await migrated()
      await nate.haunts.push(home)
      expect(await Visit.pluck('count')).toEqual([1])
      await nate.destroy()
      expect([await home.owners.count(), await Visit.count(), await Building.count()]).toEqual([0, 0, 1])
    })
  })
})

it('uses a SQLite file when no URL is given', async () => {
  const cwd = tempDir()
  cpSync(join(folder, 'db/migrate'), join(cwd, 'db/migrate'), { recursive: true })
  const { stdout } = await start(undefined, cwd)
  expect(resultsOf(stdout)).toEqual(RESULTS)
  expect(existsSync(join(cwd, 'db/development.sqlite3'))).toBe(true)
})
