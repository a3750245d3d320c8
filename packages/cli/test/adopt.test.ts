import { readFileSync } from 'node:fs'
import { sql } from '@joinery/database'
import { readStructure, tablesOf } from '@joinery/schema'
import { eachDatabase, sqlite } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { migration, PEOPLE, project, query } from './support.ts'

const fixture = (tool, dialect) => readFileSync(new URL(`fixtures/${tool}.${dialect}.sql`, import.meta.url), 'utf8')

async function rowsOf(db) {
  const rows = {}
  for (const { name } of tablesOf(await readStructure(db, { migrationsTable: 'joinery_migrations' })))
    rows[name] = await db.query(sql`select * from ${sql.table(name)}`)
  return rows
}

/** Each fixture has Ada, who baked the roll Cob of rye. `more` tries what only that tool's conventions have. */
const TOOLS = [
  {
    tool: 'rails',
    warnings: () => [
      /notes\.subject_type is taken to hold the names of models/,
      /no foreign key.*: rolls\.taster_id\./,
    ],
    async more({ Note }) {
      expect((await (await Note.first()).subject).name).toBe('Ada')
    },
  },
  {
    tool: 'prisma',
    warnings: () => [/no default for these keys.*: Baker\.id\./, /no model: _prisma_migrations/],
    async more({ Roll }, { read, dialect }) {
      const cob = await Roll.first()
      expect([cob.updatedAt, await cob.toppingGrains.pluck('name')]).toEqual([
        new Date('2025-01-02T03:04:05Z'),
        ['oat'],
      ])
      const start = Date.now()
      await Roll.create({ name: 'Bap', bakerId: 'ckada' })
      await cob.update({ crust: 'CRISP' })
      for (const time of await Roll.pluck('updatedAt')) expect(time.getTime()).toBeGreaterThanOrEqual(start)
      if (dialect !== 'sqlite') expect(read('src/models/roll.ts')).toContain("crust!: 'SOFT' | 'CRISP'\n")
    },
  },
  {
    tool: 'django',
    prefix: 'Shop',
    warnings: () => [/no model: django_migrations/],
    async more({ ShopBaker }) {
      expect((await (await ShopBaker.first()).shopMasterbaker).years).toBe(12)
    },
  },
  {
    tool: 'ecto',
    warnings: (dialect) => [
      /no default for these keys/,
      ...(dialect === 'sqlite' ? [/not a time.*rolls\.inserted_at/] : []),
    ],
    async more({ Roll }, { dialect }) {
      const times = dialect === 'sqlite' ? { insertedAt: '2026-01-01T00:00:00', updatedAt: '2026-01-01T00:00:00' } : {}
      expect((await Roll.create({ name: 'Bap', ...times })).insertedAt).toEqual(times.insertedAt ?? expect.any(Date))
    },
  },
  {
    tool: 'by-hand',
    migrationsTable: 'joinery_migrations',
    warnings: (dialect) => [
      /log has no primary or unique key/,
      /roll\.hall_id got no association, because it may point at hall, or at whatever hall_type names/,
      /from roll \(site, oven_id\) to oven got no association/i,
      ...(dialect === 'sqlite' ? [/properties are unknown: roll\.rise/] : []),
      /no model: view roll_names/,
    ],
    async more({ AnnexShelf, Baker }, { read, dialect }) {
      expect(await (await Baker.findBy({ name: 'Ada' })).rolls.pluck('name')).toEqual(['Cob'])
      expect(read('src/models/roll.ts')).not.toMatch(/Hall|Oven/)
      if (dialect !== 'postgres') return
      expect((await (await AnnexShelf.first()).hall).name).toBe('side')
      expect(read('src/models/roll.ts')).toContain('rise!: string | null')
    },
  },
]

eachDatabase((env) => {
  it.each(TOOLS)('adopts a database in the conventions of $tool, and loses nothing', async (given) => {
    const { tool, prefix = '', migrationsTable, warnings, more } = given
    const url = await env.createUrl()
    const db = await env.open({ url })
    await db.query(fixture(tool, env.dialect))
    const rows = await rowsOf(db)
    const { joinery, succeed, models, read, write } = project({}, url)
    await succeed('init')
    const pulled = (await succeed('pull')).stderr.trimEnd().split('\n')
    expect(pulled).toEqual(warnings(env.dialect).map((pattern) => expect.stringMatching(pattern)))
    if (migrationsTable) {
      expect(await joinery('baseline')).toMatchObject({ code: 1, stderr: expect.stringContaining('migrationsTable') })
      write({ 'joinery.config.ts': `export default { migrationsTable: '${migrationsTable}' }` })
    }
    await succeed('baseline')
    await succeed('check')
    await succeed(`generate model Crumb ${prefix}Baker:references ${prefix}Roll:references`)
    expect((await succeed('verify --strict')).stdout).toMatch(/^baseline +\d+_baseline\n/)
    await succeed('migrate')
    const classes = await models(db)
    const cob = await classes[`${prefix}Roll`].first()
    const baker = await cob.baker
    expect([baker.name, await cob.grains.pluck('name')]).toEqual(['Ada', ['rye']])
    const crumb = await classes.Crumb.create(prefix ? { shopBaker: baker, shopRoll: cob } : { baker, roll: cob })
    expect((await (await crumb.reload())[prefix ? 'shopBaker' : 'baker']).name).toBe('Ada')

    expect((await succeed('rollback')).stdout).toContain('dropTable("crumbs")')
    expect(await joinery('redo')).toMatchObject({ code: 1, stderr: expect.stringMatching(/baseline.*hold rows/) })
    expect(await rowsOf(db)).toEqual(rows)
    await more(await models(db), { read, dialect: env.dialect })
  })

  it('marks a baseline as applied in a second database whose schema matches, and builds it in an empty one', async () => {
    const [first, second, empty] = [await env.createUrl(), await env.createUrl(), await env.createUrl()]
    await query(first, 'create table people (id integer primary key, name text)')
    await query(second, 'create table people (id integer primary key)')
    const { joinery, succeed, list } = project(
      { 'joinery.config.ts': "export default { migrationsTable: 'steps' }" },
      first,
    )
    expect((await joinery(`baseline --database ${empty}`)).code).toBe(1)
    await succeed('baseline')
    expect((await succeed('baseline')).stdout).toContain('already')
    expect((await joinery(`baseline --database ${second}`)).stderr).toContain('column people.name is missing')
    await query(second, 'alter table people add name text')
    await succeed(`baseline --database ${second}`)
    await succeed(`migrate --database ${empty}`)
    expect(list('db/migrate')).toEqual(['1_baseline.ts'])
    for (const url of [first, second, empty]) expect(await query(url, 'select version from steps')).toEqual(['1'])
  })
})

it('keeps a baseline that was copied from a dump from dropping rows, and lets it stand for the history', async () => {
  const url = await sqlite.createUrl()
  await query(url, fixture('rails', 'sqlite').replace("('1'), ", ''))
  const { joinery, succeed, read, write } = project({}, url)
  await succeed('schema dump')
  write({ 'db/migrate/1_baseline.ts': read('db/schema.ts') })
  await query(url, "insert into schema_migrations values ('1')")
  await succeed('check')
  expect((await succeed('status')).stdout).toMatch(/^up {2}1 {2}baseline\n1 applied/)
  for (const command of ['redo', 'rollback --force', 'migrate --to 0'])
    expect(await joinery(command)).toMatchObject({ code: 1, stderr: expect.stringMatching(/baseline.*hold rows/) })
  expect(await query(url, 'select name from bakers')).toEqual(['Ada'])
})

it('takes in the migrations that ran before the baseline, and keeps its history out of dumps and dry runs', async () => {
  const [url, other] = [await sqlite.createUrl(), await sqlite.createUrl()]
  await query(url, 'create table people (id integer primary key)')
  const adding = (name) => migration(`change(m) { m.addColumn('people', '${name}', 'text') }`)
  const settings = { 'joinery.config.ts': "export default { migrationsTable: 'steps' }" }
  const { joinery, succeed, read, write } = project({ ...settings, 'db/migrate/20_a.ts': adding('a') }, url)
  expect((await joinery('check')).stdout).toContain('run `joinery baseline`')
  await succeed('migrate')
  write({ 'db/migrate/30_b.ts': adding('b') })
  expect((await succeed('baseline')).stdout).toContain('stands for 1 earlier migration')
  for (const command of ['check', 'verify', 'schema dump', `schema load --database ${other}`]) await succeed(command)
  expect(read('db/schema.ts')).not.toContain('steps')
  expect(await query(other, 'select version from steps order by 1')).toEqual(['1', '20'])
  expect((await succeed('migrate --dry-run --only 30')).stdout).toMatch(/^-- 30_b: up\n.*insert into "steps"/s)
})

it('writes no baseline that a pending migration would come before', async () => {
  const url = await sqlite.createUrl()
  await query(url, 'create table pets (id integer primary key)')
  const { joinery, list } = project(PEOPLE, url)
  expect((await joinery('baseline')).stderr).toContain('001_create_people would come before the baseline')
  expect(list('db/migrate')).toEqual(['001_create_people.ts'])
})

it('pull says why each doubtful key got no association', async () => {
  const url = await sqlite.createUrl()
  await query(
    url,
    `create table person (id integer primary key); create table people (id integer primary key);
     create table halls (id integer primary key, hall_id integer unique, name text); create table desks (id integer primary key);
     create table seats (id integer primary key, person_id integer, hall_id integer, desk_id text, "deskId" integer,
       room text references halls (name), gone_id integer references nowhere, both_id integer references desks references halls)`,
  )
  const { succeed, read } = project({}, url)
  const { stderr } = await succeed('pull')
  expect(stderr.match(/seats\.\w+(?= got no)|(?<=because ).*/g)).toEqual([
    ...['seats.person_id', 'it may point at people or at person.'],
    ...['seats.hall_id', 'it may point at halls.id or at halls.hall_id.'],
    ...['seats.desk_id', 'its type is not that of desks.id.'],
    ...['seats.room', 'it points at a column of halls that is not unique.'],
    ...['seats.gone_id', 'it points at nowhere, which has no model.'],
    ...['seats.both_id', expect.stringContaining('it points at both')],
  ])
  expect(read('src/models/seat.ts').match(/@belongsTo.*/g)).toEqual([
    "@belongsTo({ className: () => Desk, foreignKey: 'deskId' })",
  ])
})

it("pull leads to the project's own class for a table, and never to one of the same name on another", async () => {
  const url = await sqlite.createUrl()
  await query(
    url,
    `create table halls (id integer primary key); create table venues (id integer primary key);
     create table seats (id integer primary key, hall_id integer, venue_id integer)`,
  )
  const { succeed, read, list } = project(
    { 'src/models/mine.ts': "@model({ table: 'venues' })\nexport class Hall extends Model {}" },
    url,
  )
  await succeed('pull')
  expect(list('src/models')).toEqual(['hall2.ts', 'mine.ts', 'seat.ts'])
  expect(read('src/models/seat.ts')).toMatch(/hall!: Reference<Hall2>.*venue!: Reference<Hall>/s)
})
