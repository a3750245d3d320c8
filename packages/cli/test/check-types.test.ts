import { postgres } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { linkPackages } from '../../joinery/test/link-packages.ts'
import { project, query } from './support.ts'

// Not strict, and with a root of its own. Joinery itself is left out of the program, which keeps the compiler quick.
const TSCONFIG = JSON.stringify({
  compilerOptions: { experimentalDecorators: true, strict: false, lib: ['es5'], types: [], rootDir: 'src' },
  include: ['src'],
})

it('names each property whose type its column contradicts', async () => {
  const url = await postgres.createUrl()
  const columns = [
    ['name text', 'string', 'cannot be null, but people.name allows NULL. Declare it as string | null.'],
    ['nick text not null', 'string | null', 'may be null, but people.nick is NOT NULL. Declare it as string.'],
    ['price numeric not null', 'number', 'has a type that people.price (numeric) does not give. Declare it as string.'],
    ['born date not null', 'Date', 'has a type that people.born (date) does not give. Declare it as string.'],
    [
      'marks int[] not null',
      'number',
      'has a type that people.marks (integer[]) does not give. Declare it as number[].',
    ],
    ['mood mood not null', "'up'", "lacks some of the values of people.mood. Declare it as 'up' | 'down'."],
    ['extra jsonb', '{ a: 1 }', 'cannot be null, but people.extra allows NULL. Add | null to its type.'],
    ['temper mood', 'Mood | null'],
    ['role text not null', "'guest' | 'member'"],
    ['seen timestamp', 'Maybe<Date>'],
    ['grid int[] not null', 'number[][]'],
    ['data json not null', 'unknown'],
    ['loud text generated always as (upper(role)) stored', 'string'],
  ].map(([definition, type, problem]) => ({ name: definition.split(' ')[0], definition, type, problem }))
  await query(
    url,
    `create type mood as enum ('up', 'down'); create table people (id bigint primary key, ${columns.map((each) => each.definition)});
     create view names as select id, name from people`,
  )
  const model = `import { column, Model, model } from 'joinery'
    enum Mood { Up = 'up', Down = 'down' }
    type Maybe<T> = T | null
    @model() export default class Person extends Model {
      @column({ type: 'bigint' }) id!: bigint
      ${columns.map(({ name, type }) => `@column() ${name}!: ${type}`).join('\n')}
    }
    @model() export class Name extends Model { @column() id!: number; @column() private name!: string }`
  const { joinery, root, list } = project({ 'tsconfig.json': TSCONFIG, 'src/models/person.ts': model }, url)
  linkPackages(root, ['.'], (name) => name === 'typescript')
  const { code, stdout, stderr } = await joinery('check --types')
  expect([code, stderr]).toEqual([1, ''])
  expect(stdout.split('contradict their columns:\n')[1]).toBe(
    columns.flatMap(({ name, problem }) => (problem ? `  Person.${name} ${problem}\n` : [])).join(''),
  )
  expect(list('.')).toEqual(['node_modules', 'package.json', 'src', 'tsconfig.json'])
})

it('does not pass a project that the compiler cannot read', async () => {
  const { joinery, succeed, root, write } = project({ 'tsconfig.json': TSCONFIG })
  await succeed('generate model Person')
  await succeed('migrate')
  linkPackages(root, ['.'], (name) => name === 'typescript')
  write({ 'src/broken.ts': 'const = 1' })
  expect(await joinery('check --types')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/cannot tell the types of Person.*broken\.ts/s),
  })
})
