import { eachDatabase, postgres, withPgvector } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { linkPackages } from '../../joinery/test/link-packages.ts'
import { FLEET_MODELS, FLEET_TABLES } from './fleet.ts'
import { project, query } from './support.ts'

// Joinery itself is left out of the program, which keeps the compiler quick.
const TSCONFIG = JSON.stringify({ compilerOptions: { experimentalDecorators: true, lib: ['es5'], types: [] } })

async function fleet(url, { models = FLEET_MODELS, tables = FLEET_TABLES } = {}) {
  const files = { 'tsconfig.json': TSCONFIG, 'src/models/fleet.ts': models, 'db/migrate/001_create_fleet.ts': tables }
  const folder = project(files, url)
  linkPackages(folder.root, ['.'], (name) => name === 'typescript')
  await folder.succeed('migrate')
  return folder
}

/** The indented lines of a failed check. */
async function problemsIn({ joinery }, command = 'check') {
  const { code, stdout, stderr } = await joinery(command)
  expect([code, stderr]).toEqual([1, ''])
  return stdout.match(/(?<=^ {2}).*/gm)
}

eachDatabase((env) => {
  it('check passes them, until a row has a type with no class', async () => {
    const url = await env.createUrl()
    const folder = await fleet(url)
    await query(url, "insert into vehicles (type) values (null), (''), ('Vehicle'), ('Car'), ('cab')")
    expect((await folder.succeed('check --types')).stdout).toContain('The types of 4 models match')
    await query(url, "insert into vehicles (type, deleted_at) values ('Tram', '2020-01-01 00:00:00'), ('car', null)")
    const [problem, ...others] = await problemsIn(folder)
    expect(problem).toMatch(/^vehicles\.type holds ("Tram", "car"|"car", "Tram"), which no subclass of Vehicle has/)
    expect(others).toEqual([])
  })
})

it('check lists ten stored types at most', async () => {
  const folder = await fleet(undefined)
  const types = Array.from({ length: 12 }, (_, at) => `('T${at}')`)
  await query(`sqlite:${folder.root}/db/development.sqlite3`, `insert into vehicles (type) values ${types}`)
  expect(await problemsIn(folder)).toEqual([expect.stringMatching(/holds ("T\d+", ){9}"T\d+" and 2 more, /)])
})

it.each([
  ['type', /^Vehicle\.type needs the column "type"/],
  ['doors', /^Car\.doors needs the column "doors"/],
  ['vehicles_count', /^Depot\.vehiclesCount needs the column "vehicles_count"/],
])('check names the missing column %s', async (column, problem) => {
  const folder = await fleet(undefined, { tables: FLEET_TABLES.replace(new RegExp(`.*'${column}'.*`), '') })
  expect(await problemsIn(folder, 'check --types')).toContainEqual(expect.stringMatching(problem))
})

it.each([
  ['@column() type!: string | null', /Vehicle's inheritance names "type"/],
  ['@column() vehiclesCount!: number', /The counterCache of Vehicle\.depot is "vehiclesCount"/],
])('check names the option that needs %s', async (line, problem) => {
  const folder = await fleet(undefined, { models: FLEET_MODELS.replace(line, '') })
  const { code, stdout, stderr } = await folder.joinery('check --types')
  expect([code, `${stdout}${stderr}`]).toEqual([1, expect.stringMatching(problem)])
})

it('check --types names a wrong type once, in the class that declares it', async () => {
  const models = FLEET_MODELS.replace('Money | null', 'Money').replace('doors!: number', 'doors!: string')
  expect(await problemsIn(await fleet(undefined, { models }), 'check --types')).toEqual([
    'Vehicle.price cannot be null, but vehicles.price allows NULL. Add | null to its type.',
    expect.stringMatching(/^Car\.doors has a type that vehicles\.doors \(integer\) does not give/i),
  ])
})

it('check --types takes a vector for a list of numbers', async () => {
  const url = await postgres.createUrl()
  await withPgvector(await postgres.open({ url }))
  await query(url, 'create extension vector; create table notes (id bigint primary key, near vector(3), far vector(3))')
  const note = `import { column, Model, model } from 'joinery'
    @model() export class Note extends Model {
      @column() id!: number
      @column({ type: 'vector' }) near!: number[] | null
      @column({ type: 'vector' }) far!: string | null
    }`
  const folder = project({ 'tsconfig.json': TSCONFIG, 'src/models/note.ts': note }, url)
  linkPackages(folder.root, ['.'], (name) => name === 'typescript')
  expect(await problemsIn(folder, 'check --types')).toEqual([
    'Note.far has a type that notes.far (vector(3)) does not give. Declare it as number[] | null.',
  ])
})

it('diagram draws a hierarchy as one table, with the associations of all its classes', async () => {
  const { stdout } = await (await fleet(undefined)).succeed('diagram')
  expect(stdout.match(/".*/g)).toEqual([
    '"depots" {',
    '"vehicles" {',
    '"depots" |o--o{ "depots" : "children"',
    '"depots" }o..o{ "depots" : "descendants"',
    '"depots" |o--o{ "vehicles" : "cars / depot"',
    '"depots" |o--o{ "vehicles" : "stand"',
  ])
})
