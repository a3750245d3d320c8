import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { App, RUNTIMES, TOUR } from './app.ts'

const env = { DATABASE_URL: 'pglite:db/development' }

it('runs every command on a folder', async () => {
  const app = new App('scripts')
  const joinery = (command: string, input?: string) => app.joinery(command, env, process.execPath, input)
  const path = (name: string) => join(app.folder, name)

  await joinery('init')
  expect(await joinery('db create')).toBe('Created db/development.\n')
  expect(await joinery('migrate --dry-run')).toContain('CREATE TABLE "people"')
  await joinery('migrate')
  expect(await joinery('redo')).toContain('create_people_and_buildings')
  await joinery('verify')
  await joinery('check')
  await joinery('seed')
  expect(await joinery('console', "await Person.order('name').pluck('name')\n")).toContain("[ 'Li', 'Nate' ]")
  expect(await joinery('schema dump')).not.toContain('leaves out')
  expect(readFileSync(path('db/schema.ts'), 'utf8')).toContain('person_building_owned')

  await joinery('db drop --force')
  expect(existsSync(path('db/development'))).toBe(false)
  await joinery('schema load')

  // What is left is a database that Joinery has never seen.
  await joinery('console', "await db.query('drop table schema_migrations')\n")
  for (const name of ['db/migrate', 'src/models']) rmSync(path(name), { recursive: true })
  await joinery('baseline')
  await joinery('pull')
  expect(readFileSync(path('src/models/person.ts'), 'utf8')).toContain('class Person')
})

it('migrates under Deno, and runs an app from a bundle that leaves PGlite out', async () => {
  const app = new App('scripts')
  await app.joinery('migrate', env, RUNTIMES.Deno)
  const file = await app.compile('tour', { format: 'cjs', packages: 'bundle', external: ['better-sqlite3'] })

  expect(readFileSync(file, 'utf8')).not.toContain('pglite.wasm')
  expect(await app.run([file], env)).toBe(TOUR)
})

it('says what to install when PGlite is missing', async () => {
  const app = new App('scripts', 'bare')
  const output = await app.run([await app.compile('tour')], { DATABASE_URL: 'pglite::memory:' })
  expect(output).toMatch(/^ConfigurationError: .*npm install @electric-sql\/pglite/s)
})
