import { join } from 'node:path'
import { eachDatabase, tempDir } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { migration, project, query } from './support.ts'

const GENERATE = 'generate migration change --from schema'

/** A project whose one migration runs `first`, and whose db/schema.ts has been edited to run `second`. */
function edited(first, second, { url = `sqlite:${join(tempDir(), 'app.db')}`, heading = '', files = {} } = {}) {
  const app = project(
    {
      'db/migrate/001_first.ts': migration(`change(m) { ${first} }`),
      'db/schema.ts': migration(`change(m) { ${second} }`, `${heading}\nexport const versions = ['1']`),
      ...files,
    },
    url,
  )
  const refusal = async (flags = '') => {
    const { stderr } = await app.joinery(`${GENERATE} ${flags}`)
    expect(app.list('db/migrate')).toHaveLength(1)
    return stderr
  }
  return { ...app, refusal, newest: () => app.read(`db/migrate/${app.list('db/migrate').at(-1)}`) }
}

const table = (name, block) => `m.createTable('${name}', (t) => t.${block});`
const executing = (...statements) => statements.map((each) => `m.execute(${JSON.stringify(each)});`).join('')

it('needs --drop for a column that seems to move to another table', async () => {
  const { refusal, succeed } = edited(
    table('people', "string('name', 'city').timestamps()"),
    table('people', "string('name')") + table('addresses', "string('city').timestamps()"),
  )
  expect(await refusal()).toMatch(/written\.\n {2}The column people.city goes, and addresses.city comes.*\nPass/)
  await succeed(`${GENERATE} --drop`)
})

it('asks where a generated column takes the place of a plain one, or gives it up', async () => {
  const plain = table('sums', "integer('a', 'total')")
  const generated = table('sums', "integer('a').virtual('twice', { type: 'integer', as: 'a * 2', stored: true })")
  expect(await edited(plain, generated).refusal()).toContain('The column sums.total goes, and twice comes')
  expect(await edited(generated, plain).refusal()).toContain('The column sums.twice goes, and total comes')
})

it('shows in one refusal all that --drop would take', async () => {
  const { refusal } = edited(
    table('people', "string('name')") + table('notes', "string('body')"),
    `${table('persons', "string('title')")} m.createVirtualTable('notes', 'fts5', ['body'])`,
  )
  expect(await refusal()).toMatch(/people=persons.*people\.name=title.*notes becomes a virtual table/s)
})

eachDatabase((env) => {
  it('warns of values that the migration or its rollback would round', async () => {
    const columns = (scale, up, down) =>
      table(
        'prices',
        `decimal('a', { precision: ${6 + scale}, scale: ${scale} }).decimal('b', { precision: ${6 + scale}, scale: 1 })` +
          `.datetime('c', { precision: ${up} }).datetime('d', { precision: ${down} })`,
      )
    const { succeed } = edited(columns(1, 0, 6), columns(3, 6, 0), { url: await env.createUrl() })
    const { stderr } = await succeed(GENERATE)
    const warned = [...stderr.matchAll(/prices\.(\w) changes .*?\. (A rollback|Its values)/g)]
    expect(warned.map(([, name, what]) => `${name}: ${what}`)).toEqual([
      'a: A rollback',
      'c: A rollback',
      'd: Its values',
    ])
  })

  if (env.dialect !== 'postgres') return
  const onServer = async (first, second, options = {}) =>
    edited(first, second, { url: await env.createUrl(), ...options })

  it('lists a privilege that the file grants', async () => {
    const people = table('people', "string('name')")
    const { refusal } = await onServer(people, people + executing('grant select on people to public'))
    expect(await refusal()).toContain('the privileges on people are missing')
  })

  it('keeps a schema that holds an ignored table, or that the file leaves out', async () => {
    const schema = (name) => `m.createSchema('${name}'); m.createTable('${name}.jobs');`
    const { succeed, newest } = await onServer(
      `${schema('queue')} ${schema('vault')} ${schema('old')} m.enableExtension('citext')`,
      '',
      {
        heading: '// Left out: schema vault, which this role may not enter',
        files: { 'joinery.config.ts': "export default { ignore: ['queue.jobs'] }" },
      },
    )
    const { stderr } = await succeed(GENERATE)
    expect(newest().match(/m\.drop\w+\('.*?'/g)).toEqual(["m.dropTable('old.jobs'", "m.dropSchema('old'"])
    expect(stderr).toMatch(/drops the schema old.*drops the extension citext.*schema queue should not be there/s)
  })

  it('says how to move a table to another schema', async () => {
    const inSchema = (name) => `m.createSchema('shop'); m.createTable('${name}')`
    const { refusal } = await onServer(inSchema('shop.items'), inSchema('goods'))
    expect(await refusal('--rename shop.items=goods')).toContain('ALTER TABLE … SET SCHEMA')
  })

  it('renames the sequences of serial columns, which go on counting', async () => {
    const url = await env.createUrl()
    const { succeed } = edited(
      table('people', "column('ticket', 'serial')"),
      `m.createTable("Guest's", { primaryKey: 'no' }, (t) => t.column('ticket', 'serial'))`,
      { url },
    )
    await succeed('migrate')
    await query(url, 'insert into people default values')
    await succeed(`${GENERATE} --rename people=Guest's --rename people.id=no`)
    await succeed('migrate')
    expect(await query(url, `insert into "Guest's" default values returning (no + ticket)::int`)).toEqual([4])
  })

  it('gives back in a rollback the partitions, sequences and settings of what it drops', async () => {
    const { succeed } = await onServer(
      table('people', "text('bio').integer('rank', { index: true })") +
        executing(
          'ALTER TABLE people ALTER bio SET STORAGE EXTERNAL, CLUSTER ON index_people_on_rank',
          'CREATE TABLE "Events" (id integer, at integer) PARTITION BY LIST (at)',
          'CREATE TABLE early PARTITION OF "Events" FOR VALUES IN (1) PARTITION BY LIST (id)',
          'CREATE TABLE first PARTITION OF early DEFAULT',
          'CREATE INDEX ON first (id)',
          'CREATE TABLE legacy (id serial)',
          'ALTER SEQUENCE legacy_id_seq RENAME TO numbers',
        ),
      table('people', "integer('rank')"),
    )
    expect((await succeed(GENERATE)).stderr).toContain('the table Events, its partitions (early, first) and its rows')
  })

  it('takes a trigger and a policy out of the way of a new type, and puts them back', async () => {
    const guarded = (type) =>
      table('people', `${type}('age')`) +
      executing(
        'CREATE TRIGGER "stay ON" BEFORE INSERT OR UPDATE OF age, id ON people FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()',
        'CREATE POLICY grown ON people USING (age > 17)',
        "COMMENT ON POLICY grown ON people IS 'Adults'",
      )
    const { succeed } = await onServer(guarded('integer'), guarded('bigint'))
    expect((await succeed(GENERATE)).stderr).not.toContain('has no command')
  })

  it('notices a table in the wrong schema of the search path', async () => {
    const url = await env.createUrl()
    await query(url, 'CREATE SCHEMA app')
    await query(url, `ALTER DATABASE "${new URL(url).pathname.slice(1)}" SET search_path = app, public`)
    const tables = (...names) => names.map((name) => `m.createTable('${name}');`).join('')
    for (const first of [tables('people'), tables('people', 'rates')]) {
      const { refusal, read, write } = edited(first, tables('people', 'public.rates'), { url })
      write({ 'db/schema.ts': read('db/schema.ts').replace('change(m)', "searchPath: ['app'], change(m)") })
      expect(await refusal()).toContain('table rates is in the schema app, but should be in public')
    }
  })

  it('gives each tenant its own copy of a function that a default needs', async () => {
    const config = "export default { tenants: () => ['a', 'b'].map((name) => ({ name, schema: name })) }"
    const { succeed } = await onServer(
      table('people', "integer('rank')"),
      table('people', "integer('rank')") +
        executing(
          'CREATE FUNCTION one() RETURNS integer LANGUAGE sql AS $$ SELECT 1 $$',
          'ALTER TABLE people ALTER rank SET DEFAULT one()',
        ),
      { files: { 'joinery.config.ts': config } },
    )
    for (const command of [GENERATE, 'migrate --tenants', 'rollback --tenants']) await succeed(command)
  })

  it('finds no difference in the settings that an older dump lacks', async () => {
    const people = table('people', "text('bio')")
    const { succeed } = await onServer(people + executing('ALTER TABLE people ALTER bio SET STORAGE MAIN'), people)
    expect((await succeed(GENERATE)).stdout).toContain('so nothing was written')
  })
})
