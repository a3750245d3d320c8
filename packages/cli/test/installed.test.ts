// The built package, run as a real process in a folder outside the checkout.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { eachDatabase, postgres, repositoryRoot, run, sqlite, tempDir, withoutNotices } from '@joinery/testkit'
import { expect, it, onTestFinished } from 'vitest'
import { linkPackages } from '../../joinery/test/link-packages.ts'
import { FLEET_MODELS, FLEET_TABLES } from './fleet.ts'
import { migration, PEOPLE, project, query } from './support.ts'

const manifest = JSON.parse(readFileSync(join(repositoryRoot, 'package.json'), 'utf8'))
const TOOLS = ['@types/node', 'typescript']

/** A project as `npm install` leaves it, but with the dependencies linked, so that nothing is downloaded or compiled. */
function installed(files = {}, { url = undefined, tools = [] } = {}) {
  const { succeed: inProcess, ...folder } = project(files, url)
  const modules = join(folder.root, 'node_modules')
  for (const part of ['package.json', 'dist'])
    cpSync(join(repositoryRoot, part), join(modules, 'joinery', part), { recursive: true })
  const drivers = url?.startsWith('mysql') ? ['mysql2'] : []
  const wanted = [...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }), ...drivers, ...tools]
  linkPackages(folder.root, ['.'], (name) => wanted.includes(name))
  const bin = join(modules, 'joinery', manifest.bin.joinery)
  chmodSync(bin, 0o755)
  mkdirSync(join(modules, '.bin'))
  const bins = {
    joinery: bin,
    tsx: '../tsx/dist/cli.mjs',
    tsc: join(repositoryRoot, 'node_modules/typescript/bin/tsc'),
  }
  for (const [name, target] of Object.entries(bins)) symlinkSync(target, join(modules, '.bin', name))
  const temporary = tempDir()
  const PATH = `${join(modules, '.bin')}${delimiter}${process.env.PATH}`
  const env = { PATH, DATABASE_URL: url, NODE_PATH: undefined, NO_COLOR: undefined, FORCE_COLOR: undefined }
  const options = { cwd: folder.root, env }
  async function shell(script) {
    const outcome = await run('sh', ['-ec', script], options)
    expect(outcome.code, `${script}\n${outcome.stdout}${outcome.stderr}`).toBe(0)
    return outcome.stdout
  }
  const joinery = (command, input) =>
    run(bin, command.split(' '), { ...options, input, env: { ...env, TMPDIR: temporary } })
  const scratchFiles = () => readdirSync(temporary).filter((name) => name.startsWith('joinery'))
  return { ...folder, env, bin, inProcess, shell, joinery, scratchFiles }
}

it.each([
  { type: 'commonjs', env: sqlite },
  { type: 'module', env: postgres },
])('the getting-started page works step by step, as $type on $env.dialect', async ({ type, env }) => {
  const url = env === postgres ? await env.createUrl() : undefined
  const { shell, write } = installed({ 'package.json': JSON.stringify({ type }) }, { url, tools: TOOLS })
  const page = readFileSync(join(repositoryRoot, 'docs/getting-started.md'), 'utf8')
  const blocks = [...page.matchAll(/^```(\w+)\n(.*?)^```/gms)]
  expect(blocks.length).toBeGreaterThan(15)
  let printed = ''
  for (const [, kind, code] of blocks) {
    if (kind === 'ts') write({ [/^\/\/ (\S+)\n/.exec(code)[1]]: code })
    // npx only finds the program that is on the path here, and takes its time.
    else if (kind === 'sh' && !code.startsWith('npm install')) printed = await shell(code.replaceAll('npx ', ''))
    else if (kind === 'text') {
      const lines = code
        .trimEnd()
        .split(/\n+/)
        .map((line) => `^${line.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('…', '.+')}$`)
      expect(printed).toMatch(new RegExp(lines.join('[^]*'), 'm'))
    }
  }
})

it('generates and pulls models that pass tsc and run, whatever the tables are called', async () => {
  const { root, inProcess, shell, write, read, list } = installed({ 'src/models/visit.ts': '' }, { tools: TOOLS })
  const example = join(repositoryRoot, 'examples/people-and-buildings')
  cpSync(join(example, 'db/migrate'), join(root, 'db/migrate'), { recursive: true })
  const mine = readFileSync(join(example, 'src/models/visit.ts'), 'utf8')
  write({ 'src/models/visit.ts': mine })
  for (const command of [
    'init',
    'generate model Note save:boolean data:jsonb photo:binary price:decimal{8,2}! mood:enum{up,down} person:references about:references{polymorphic}',
    'migrate',
  ])
    await inProcess(command)
  await query(
    `sqlite:${join(root, 'db/development.sqlite3')}`,
    `create table friendships (person_id integer, friend_id integer references people);
     create table "Date" ("ID" integer primary key, "it's ""x""" text, "2nd" integer, "then" text, "constructor" text, "userName" text, user_name text,
       parent_id integer references "Date", "Owner" integer unique references people, "名前" text);
     create table "1 odd-table" (code text not null unique, errors integer);
     create table keyless (n integer)`,
  )
  write({
    'src/main.ts': `import { connect, Model } from 'joinery'
      import { Person } from './models/person.js'
      import { DateRecord } from './models/date-record.js'
      Model.use(await connect('sqlite:db/development.sqlite3'))
      const nate = await Person.create({ name: 'Nate' })
      const home = await nate.ownedBuildings.create({ name: 'Home' })
      const apt = await nate.visitedBuildings.create({ name: 'Apt 3C' })
      const li = await nate.friends.create({ name: 'Li' })
      await nate.visits.create({ building: apt })
      await DateRecord.create({ thenValue: 'a', userName2: 'b', ownerPerson: nate })
      const lists = [home.ownedByPeople, home.visitedByPeople, apt.visitedByPeople, li.inverseFriends, apt.peopleThroughVisits]
      for (const people of lists) console.log(await people.pluck('name'))
      console.log((await nate.dateRecord)?.thenValue)`,
  })
  const { stdout, stderr } = await inProcess('pull')
  expect(stdout + stderr).toMatch(/^keep +src\/models\/visit\.ts$.*^warning: The table keyless/ms)
  expect(read('src/models/visit.ts')).toBe(mine)
  expect(list('src/models').join(' ')).toBe(
    'building.ts date-record.ts note.ts person-building-toured.ts person.ts table1-odd-table.ts visit.ts',
  )
  await inProcess('schema dump')
  for (const tool of ['rails', 'prisma', 'django', 'ecto', 'by-hand']) {
    const database = await postgres.createUrl()
    await query(database, readFileSync(new URL(`fixtures/${tool}.postgres.sql`, import.meta.url), 'utf8'))
    write({ [`${tool}/joinery.config.js`]: `export default { database: '${database}', migrationsTable: 'steps' }` })
    for (const command of ['pull', 'baseline']) await inProcess(command, { cwd: tool })
  }
  expect(await shell('tsc; tsx src/main.ts')).toBe("[ 'Nate' ]\n[]\n[ 'Nate' ]\n[ 'Nate' ]\n[ 'Nate' ]\na\n")
  expect(await shell('rm -r db/migrate; joinery check --types')).toMatch(/matches 7 models.*types of 7 models match/s)
})

const PERSON = `import { column, connect, Model, model } from 'joinery'
  @model() export class Person extends Model { @column() id!: number; @column() name!: string }`

eachDatabase((env) => {
  it('the console runs a pipe in order, stops at an error, and keeps nothing from a sandbox', async () => {
    const url = await env.createUrl()
    const { joinery, inProcess } = installed(
      { ...PEOPLE, 'src/models/person.ts': `${PERSON}\nPerson.use(await connect(process.env.DATABASE_URL))` },
      { url },
    )
    await inProcess('migrate')
    const script = `const nate = await Person.create({ name: 'Nate' })
      for (const name of ['Li']) {
        await Person.create({ name })
      }
      Person.all()
        .where({ id: gt(nate.id) })
        .pluck('name')`
    const sandboxed = await joinery('console --sandbox', script)
    expect(sandboxed).toEqual({
      code: 0,
      stdout: "[ 'Li' ]\n",
      stderr: expect.stringMatching(/insert into .people. /),
    })
    expect(await query(url, 'select name from people')).toEqual([])
    const failed = await joinery(
      'console',
      "void Person.name\nPerson.create({ name: 'A' })\nawait Person.find(99)\nPerson.create({ name: 'B' })\n",
    )
    expect(failed).toMatchObject({ code: 1, stderr: expect.stringMatching(/RecordNotFound: .*\n$/) })
    expect(await query(url, 'select name from people')).toEqual(['A'])
  })

  it.each([
    ['Ctrl-C', 'await new Promise((done) => setTimeout(done, 600_000))', 130],
    ['a failure', "throw new Error('boom')", 1],
    [
      'a stray rejection',
      "Promise.reject(new Error('boom')); await new Promise((done) => setTimeout(done, 600_000))",
      1,
    ],
  ])('removes the scratch database after %s', async (cause, code, exitCode) => {
    const up = `async up(schema) { await schema.createTable('a'); console.log(process.env.DATABASE_URL); ${code} }`
    const url = await env.createUrl()
    const { joinery, scratchFiles } = installed({ 'db/migrate/1_a.js': migration(up) }, { url })
    const running = joinery('verify')
    const [line] = await once(running.child.stdout, 'data')
    const name = /joinery.scratch.\w+/.exec(line)[0]
    const find =
      env.dialect === 'mysql'
        ? `show databases like '${name}'`
        : `select datname from pg_database where datname = '${name}'`
    const left = async () => (env.dialect === 'sqlite' ? scratchFiles() : query(url, find))
    if (cause === 'Ctrl-C') {
      expect(await left()).toEqual([name])
      running.child.kill('SIGINT')
    }
    expect(await running).toMatchObject({ code: exitCode, stderr: expect.not.stringContaining('    at ') })
    expect(await left()).toEqual([])
  })

  if (env.dialect === 'mysql') {
    it('leaves no statement behind after Ctrl-C, and goes on from there the next time', async () => {
      const url = await env.createUrl()
      await query(url, 'create table people (seconds int); insert into people values (600), (600)')
      const change =
        "change(m) { m.addColumn('people', 'age', 'integer'); m.execute('select sleep(seconds) from people') }"
      const { joinery, inProcess } = installed({ 'db/migrate/1_a.js': migration(change) }, { url })
      const sleepers = () =>
        query(url, "select id from information_schema.processlist where db = database() and state = 'User sleep'")
      const running = joinery('migrate')
      await expect.poll(sleepers, { timeout: 60_000 }).toHaveLength(1)
      running.child.kill('SIGINT')
      expect((await running).code).toBe(130)
      await expect.poll(sleepers, { timeout: 10_000 }).toEqual([])
      await query(url, 'update people set seconds = 0')
      await inProcess('migrate')
      expect(await query(url, 'select age from people')).toEqual([null, null])
    })
  }
})

it('says for whom a migration waits, and leaves no statement behind after Ctrl-C', async () => {
  const url = await postgres.createUrl()
  const db = await postgres.open({ url })
  await db.query('create table people (name text)')
  const change = "change(m) { m.addColumn('people', 'age', 'integer'); m.execute('select pg_sleep(600)') }"
  const { joinery } = installed({ 'db/migrate/1_a.js': migration(change) }, { url })
  const sleepers = () =>
    query(url, "select pid from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'")
  let printed = ''
  const [running] = await db.transaction(async () => {
    const [{ pid }] = await db.query('select pg_backend_pid() as pid, count(*) from people')
    const started = joinery('migrate')
    started.child.stdout.on('data', (text) => (printed += text))
    await expect
      .poll(() => printed, { timeout: 60_000 })
      .toMatch(new RegExp(`Waiting for .*people.* in use by .*${pid}`))
    return [started]
  })
  await expect.poll(sleepers, { timeout: 60_000 }).toHaveLength(1)
  running.child.kill('SIGINT')
  expect((await running).code).toBe(130)
  await expect.poll(sleepers, { timeout: 10_000 }).toEqual([])
  await expect(db.query('select age from people')).rejects.toThrow(/age/)
})

it.each(['module', 'commonjs'])('shows the file and line of an error in a migration, as %s', async (type) => {
  const { joinery, write } = installed({ 'package.json': JSON.stringify({ type }) })
  const mistakes = [
    migration("change(m) {\n  m.addColumn('nowhere', 'n', 'integer')\n}", 'interface Erased {\n}'),
    migration('change(m) {\n  m.addColumn(,)\n}', '\n'),
    migration('change() {}', "\n\n\n\nthrow new Error('boom')"),
  ]
  for (const text of mistakes) {
    write({ 'db/migrate/1_a.ts': text })
    const { code, stderr } = await joinery('migrate')
    expect([code, withoutNotices(stderr)]).toEqual([1, expect.stringMatching(/^error: .*db\/migrate\/1_a\.ts:6\b/s)])
    expect(stderr).not.toContain('    at ')
  }
})

it("hands over to the project's own copy, which its migrations import", async () => {
  const [own, elsewhere] = [installed({ ...PEOPLE, 'src/models/person.ts': PERSON }), installed()]
  await own.shell(`${elsewhere.bin} migrate`)
  expect(await own.shell(`echo 'Person.count()' | ${elsewhere.bin} console`)).toBe('0\n')
})

it('the console has each subclass, becomes and savedChanges', async () => {
  const input = `const depot = await Depot.create({})
    const car = await Car.create({ plate: 'ab', price: { cents: 5 }, depot: await depot.children.create({}) })
    savedChanges(await becomes(car, Taxi)).type
    Vehicle.first()
    depot.descendants.pluck('vehiclesCount')`
  const { joinery, inProcess } = installed({
    'src/models/fleet.ts': FLEET_MODELS,
    'db/migrate/001_fleet.ts': FLEET_TABLES,
  })
  await inProcess('migrate')
  const { code, stdout, stderr } = await joinery('console', input)
  expect(code, stderr).toBe(0)
  expect(stdout).toMatch(
    /\[ 'Car', 'cab' \]\nTaxi \{.*type: 'cab',.*plate: 'AB',\s+price: Money \{ cents: 5 \}.*\n\[ 1 \]\n$/s,
  )
})

it('the console completes, remembers and survives errors in a real terminal', async () => {
  const { root, env, inProcess, read } = installed({ ...PEOPLE, 'src/models/person.ts': PERSON })
  await inProcess('migrate')
  const command = 'joinery console --sandbox'
  const args =
    process.platform === 'linux'
      ? ['-qec', `stty cols 200; ${command}`, '/dev/null']
      : ['-q', '/dev/null', 'sh', '-c', command]
  const terminal = spawn('script', args, { cwd: root, env: { ...process.env, ...env, HOME: root, TERM: 'xterm' } })
  onTestFinished(() => void terminal.kill('SIGKILL'))
  let screen = ''
  terminal.stdout.on('data', (text) => (screen += text))
  const type = async (keys, awaited) => {
    screen = ''
    terminal.stdin.write(keys)
    await expect.poll(() => stripVTControlCharacters(screen), { timeout: 60_000 }).toMatch(awaited)
  }
  await type('', /Models: Person.*\(sandbox\)> $/s)
  await type('await Person.find(7)\r', /RecordNotFound.*> $/s)
  await type('Pers\t', /Person/)
  await type(".create({ name: 'Nate' })\r", /insert into "people".*Person \{ id: 1, name: 'Nate' \}.*> $/s)
  expect(screen).toContain("\x1b[32m'Nate'")
  await type('\x1b[A\r', /id: 2.*> $/s)
  terminal.stdin.write('\x04')
  expect(await once(terminal, 'exit')).toEqual([0, null])
  expect(read('.joinery_history')).toContain('await Person.find(7)')
  expect(await query(`sqlite:${join(root, 'db/development.sqlite3')}`, 'select name from people')).toEqual([])
})
