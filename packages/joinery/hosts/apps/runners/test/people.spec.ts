// Jest and Vitest both run this file.
import { Migrator, RecordNotUnique } from 'joinery'
import { Building, db, Person } from '../src/db'

const runner = typeof jest === 'undefined' ? vi : jest
let sandbox

beforeAll(() => new Migrator(db, { directory: 'db/migrate' }).migrate())
beforeEach(async () => {
  sandbox = await db.beginSandbox()
})
afterEach(async () => {
  runner.useRealTimers()
  await sandbox.rollback()
})
afterAll(() => db.close())

async function owner() {
  const home = await Building.create({ name: 'Home' })
  return Person.create({ name: 'Nate', properties: [home] })
}

test.each([1, 2])('starts with empty tables, time %i', async () => {
  expect(await Person.count()).toBe(0)
  await db.transaction(owner)
  expect(await Person.pluck('name')).toEqual(['Nate'])
})

test('runs several statements at once', async () => {
  await db.query("insert into people (name) values ('Li'); insert into people (name) values ('Mo')")
  expect(await Person.count()).toBe(2)
})

test("gives the test's own kinds of object, and Joinery's errors", async () => {
  const { id } = await owner()
  expect(await Person.pluck('id', 'name')).toStrictEqual([[id, 'Nate']])
  expect(await db.query('select name from people')).toStrictEqual([{ name: 'Nate' }])
  await expect(Person.create({ id, name: 'Twin' })).rejects.toThrow(RecordNotUnique)
})

test('reads and writes under fake timers', async () => {
  runner.useFakeTimers()
  const nate = await Person.find((await db.transaction(owner)).id)
  expect((await nate.properties).map(({ name }) => name)).toEqual(['Home'])
})
