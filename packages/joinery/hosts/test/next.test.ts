import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, vi } from 'vitest'
import { postgres, sqlite, type TestEnvironment } from '../../../testkit/src/index.ts'
import manifest from '../package.json' with { type: 'json' }
import { App, installed } from './app.ts'

const next = (command: string) => [installed('next/dist/bin/next'), command, '--hostname', '127.0.0.1']
const PROBED = {
  twoCopies: true,
  oneDatabase: true,
  owners: ['Ghost'],
  ownClasses: [true, true],
  type: 'Person',
  kept: 0,
}

/** The example, with a route that mixes two copies of Joinery and uses a generated model. */
async function example() {
  const app = new App('next')
  await app.joinery('generate model Visit person:references building:references')
  await app.joinery('generate migration CreateNotes subject:references{polymorphic}')
  return app
}

async function seeded(app: App, env: TestEnvironment) {
  const variables = await app.migrate(env)
  await app.joinery('seed', variables)
  return variables
}

/** Sends the page's form as a browser without JavaScript would, and gives the page that follows. */
async function link(request, person: string, building: string): Promise<string> {
  const page = await request('/')
  const idOf = (name: string) => new RegExp(`<option value="(\\d+)">${name}<`).exec(page)[1]
  const body = new FormData()
  body.set(/name="(\$ACTION_ID_\w+)"/.exec(page)[1], '')
  body.set('person', idOf(person))
  body.set('building', idOf(building))
  return request('/', { method: 'POST', body })
}

const probe = async (request) => JSON.parse(await request('/probe', { method: 'POST' }))

it('is tested with the versions that the example names', () => {
  const { dependencies, devDependencies } = JSON.parse(
    readFileSync(join(new App('next').folder, 'package.json'), 'utf8'),
  )
  expect({ ...manifest.devDependencies, joinery: 'file:../..' }).toMatchObject({ ...dependencies, ...devDependencies })
})

it('builds with no database, and then lists, links and rolls back on either', async () => {
  const app = await example()
  expect(await app.run(next('build').slice(0, 2))).not.toMatch(/warning/i)
  expect(existsSync(join(app.folder, 'db/development.sqlite3'))).toBe(false)
  for (const env of [sqlite, postgres]) {
    const request = await app.serve(next('start'), await seeded(app, env))
    expect(await request('/')).toContain('<li>Nate owns nothing</li>')
    expect(await link(request, 'Nate', 'Home')).toContain('<li>Nate owns Home</li>')
    expect(await probe(request)).toEqual(PROBED)
    expect(await link(request, 'Li', 'Home')).toContain('<li>Li owns Home</li>')
  }
})

it('follows edits in development, on the connections that it has', async () => {
  const app = await example()
  const variables = await seeded(app, postgres)
  const url = new URL(variables.DATABASE_URL)
  url.searchParams.set('application_name', 'next')
  const request = await app.serve(next('dev'), { DATABASE_URL: url.href })
  expect(await link(request, 'Nate', 'Home')).toContain('<li>Nate owns Home</li>')

  const model = join(app.folder, 'src/models/person.ts')
  const page = join(app.folder, 'src/app/page.tsx')
  const source = readFileSync(model, 'utf8')
  for (let edit = 1; edit <= 6; edit++) {
    writeFileSync(model, source.replace(/}\s*$/, `static edit = 'edit ${edit}'\n}`))
    appendFileSync(join(app.folder, 'src/db.ts'), `Reflect.set(globalThis, 'edit', ${edit})\n`)
    if (edit === 1) writeFileSync(page, readFileSync(page, 'utf8').replace('People and buildings', '{Person.edit}'))
    await vi.waitFor(async () => expect(await request('/')).toContain(`<h1>edit ${edit}</h1>`), 60_000)
  }
  expect(await link(request, 'Li', 'Home')).toContain('<li>Li owns Home</li>')
  expect(await probe(request)).toEqual(PROBED)

  // The page sends two statements at once. A pool for each edit would hold a dozen connections.
  const db = await postgres.open({ url: variables.DATABASE_URL })
  const sessions = await db.query(
    "select pid from pg_stat_activity where datname = current_database() and application_name = 'next'",
  )
  expect(sessions.length).toBeGreaterThan(0)
  expect(sessions.length).toBeLessThan(7)
})
