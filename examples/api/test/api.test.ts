import { fileURLToPath } from 'node:url'
import { Migrator } from 'joinery'
import { expect, it, onTestFinished, vi } from 'vitest'
import { eachDatabase, statementsOf } from '../../../packages/testkit/src/index.ts'
import { createApp } from '../src/app.ts'
import { Building } from '../src/models/building.ts'
import { Person } from '../src/models/person.ts'

const directory = fileURLToPath(new URL('../db/migrate', import.meta.url))
const namesOf = (rows) => rows.map(({ name }) => name)

eachDatabase((env) => {
  async function start() {
    const db = await env.open()
    await new Migrator(db, { directory }).migrate()
    const app = createApp(db)
    const send = async (method, path, body?) => {
      const isRaw = body === undefined || body instanceof URLSearchParams
      const json = { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
      const response = await app.request(path, { method, ...(isRaw ? { body } : json) })
      const isJson = response.headers.get('content-type')?.includes('json')
      return { status: response.status, body: await (isJson ? response.json() : response.text()) }
    }
    const names = async (path) => namesOf((await send('GET', path)).body.data)
    return { db, app, send, names }
  }

  async function seed() {
    const home = await Building.create({ name: 'Home', floors: 2 })
    const barn = await Building.create({ name: 'Barn', floors: 1 })
    const mill = await Building.create({ name: 'Mill <& Co>', floors: 4 })
    const nate = await Person.create({ name: 'Nate', email: 'nate@example.com', age: 40, properties: [home, barn] })
    const li = await Person.create({ name: 'Li', age: 30, properties: [home] })
    await Person.create({ name: 'Natalia', age: 30 })
    const owned = async () => (await Person.find(nate.id)).properties.pluck('name')
    return { home, barn, mill, nate, li, owned }
  }

  /** The requests of a test join its sandbox, so that it leaves no row behind. */
  function sandboxed(name, test) {
    it(name, async () => {
      const api = await start()
      await api.db.sandbox(async () => test({ ...api, ...(await seed()) }))
      expect([await Person.count(), await Building.count()]).toEqual([0, 0])
    })
  }

  sandboxed('pages, with ties in a fixed order and the total of all pages', async ({ send, names }) => {
    expect((await send('GET', '/people?per=2&page=2')).body).toMatchObject({ page: 2, per: 2, total: 3 })
    const pages = await Promise.all([1, 2, 3, 4].map((page) => names(`/people?sort=age&per=1&page=${page}`)))
    expect(pages).toEqual([['Li'], ['Natalia'], ['Nate'], []])
  })

  sandboxed('filters and sorts from the query string', async ({ send, names, home }) => {
    expect(await names('/people?sort=age,-name')).toEqual(['Natalia', 'Li', 'Nate'])
    expect(await names('/people?name=NAT&maxAge=39')).toEqual(['Natalia'])
    expect(await names('/people?minAge=31&name=&sort=')).toEqual(['Nate'])
    expect(await names('/people?name=%25')).toEqual([])
    expect(await names('/buildings?minFloors=2&sort=-floors')).toEqual(['Mill <& Co>', 'Home'])
    expect(await names('/buildings?name=ar')).toEqual(['Barn'])
    expect(await names(`/buildings/${home.id}/owners?sort=name`)).toEqual(['Li', 'Nate'])
    const { body } = await send('GET', `/people?owns=${home.id}&per=1`)
    expect([body.total, namesOf(body.data), namesOf(body.data[0].properties)]).toEqual([2, ['Nate'], ['Home', 'Barn']])
  })

  sandboxed('lists people with their properties in one statement, and counts them in another', async (api) => {
    await api.names('/people')
    expect(await statementsOf(api.db, () => api.names('/people'))).toHaveLength(2)
  })

  sandboxed('answers 400 to a query or a body that it cannot read, and names the fault', async ({ app, send }) => {
    const faults = { 'sort=email': '"email"', 'page=0': 'page', 'per=101': 'per', 'minAge=1e3': 'minAge' }
    for (const [query, named] of Object.entries(faults)) {
      expect(await send('GET', `/people?${query}`)).toEqual({
        status: 400,
        body: { error: expect.stringContaining(named) },
      })
    }
    const post = (body) =>
      app.request('/people', { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    expect([(await post('{')).status, (await post(' '.repeat(2 ** 21))).status]).toEqual([400, 413])
  })

  sandboxed('creates, changes and destroys, and takes only permitted keys', async ({ send, mill }) => {
    const created = await send('POST', '/people', { id: 999, name: 'Ada', age: '36', properties: [mill.id] })
    const ada = { id: created.body.id, name: 'Ada', email: null, age: 36, properties: [mill.toJSON()] }
    expect(created).toEqual({ status: 201, body: ada })
    expect(ada.id).not.toBe(999)
    const path = `/people/${ada.id}`
    expect((await send('PATCH', path, new URLSearchParams('age='))).body).toEqual({ ...ada, age: null })
    expect((await send('GET', path)).body).toEqual({ ...ada, age: null })
    expect([(await send('DELETE', path)).status, (await send('GET', path)).status]).toEqual([204, 404])
    expect(await mill.owners.count()).toBe(0)
  })

  sandboxed('does the same for buildings, and a destroyed one leaves its owners', async ({ send, home, owned }) => {
    const { status, body } = await send('POST', '/buildings', { name: 'Tower' })
    await send('PATCH', `/buildings/${body.id}`, { floors: 9 })
    expect([status, (await send('GET', `/buildings/${body.id}`)).body]).toEqual([201, { ...body, floors: 9 }])
    expect((await send('DELETE', `/buildings/${home.id}`)).status).toBe(204)
    expect(await owned()).toEqual(['Barn'])
  })

  sandboxed('answers 422 to invalid data, and keeps the old links', async ({ send, nate, mill, owned }) => {
    expect(await send('POST', '/people', { name: ' ', email: nate.email, age: -1 })).toMatchObject({
      status: 422,
      body: { errors: { name: ["can't be blank"], email: ['has already been taken'], age: ["can't be negative"] } },
    })
    const wrong = [{ name: '' }, { age: '12abc' }, { age: 2 ** 70 }, { name: { a: 1 } }, { name: 'a\0b' }]
    for (const body of [...wrong, { properties: [{}] }, { properties: 1 }, { properties: ['x'] }]) {
      const { status } = await send('PATCH', `/people/${nate.id}`, { properties: [mill.id], ...body })
      expect([body, status]).toEqual([body, 422])
    }
    expect(await send('POST', '/people', { name: 'Li', age: '12abc' })).toMatchObject({
      body: { errors: { age: ['is invalid'] } },
    })
    expect([await owned(), await Person.count()]).toEqual([['Home', 'Barn'], 3])
  })

  sandboxed('answers 404 for what is not there', async ({ send, nate }) => {
    for (const path of ['/people/0', '/people/abc', '/people/99999999999999999999', '/buildings/0/owners', '/x']) {
      expect([path, (await send('GET', path)).status]).toEqual([path, 404])
    }
    expect((await send('PUT', `/people/${nate.id}/properties/0`)).status).toBe(404)
  })

  sandboxed('replaces the properties with the ticked boxes of its form', async ({ send, nate, li, ...seeded }) => {
    const { home, barn, mill, owned } = seeded
    const path = `/people/${nate.id}/properties`
    const submit = (...ids) => send('POST', path, new URLSearchParams(['', ...ids].map((id) => ['properties', id])))
    const { body: form } = await send('GET', path)
    expect([...form.matchAll(/value="(\d+)" checked/g)].map((match) => Number(match[1]))).toEqual([barn.id, home.id])
    expect(form).toContain('Mill &lt;&amp; Co&gt;')

    expect([(await submit(barn.id, mill.id)).status, await owned()]).toEqual([303, ['Barn', mill.name]])
    expect([(await submit(home.id, 0)).status, await owned()]).toEqual([404, ['Barn', mill.name]])
    expect([(await send('POST', path, new URLSearchParams())).status, await owned()]).toEqual([
      400,
      ['Barn', mill.name],
    ])
    expect([(await submit()).status, await owned()]).toEqual([303, []])
    expect(await li.properties.count()).toBe(1)
  })

  sandboxed('links and unlinks one building, and a repeat changes nothing', async ({ send, nate, mill, owned }) => {
    const path = `/people/${nate.id}/properties/${mill.id}`
    for (const _ of [1, 2]) expect((await send('PUT', path)).status).toBe(204)
    expect(await owned()).toEqual(['Home', 'Barn', mill.name])
    for (const _ of [1, 2]) expect((await send('DELETE', path)).status).toBe(204)
    expect(await owned()).toEqual(['Home', 'Barn'])
  })

  sandboxed('keeps a tour in order through a replace, appends and a move', async ({ send, li, home, barn, mill }) => {
    const path = `/people/${li.id}/tour`
    const after = async (...request) => [(await send(...request)).status, namesOf((await send('GET', path)).body.tour)]
    expect(await after('PUT', path, { tour: [mill.id] })).toEqual([204, [mill.name]])
    expect(await after('PUT', `${path}/${barn.id}`)).toEqual([204, [mill.name, 'Barn']])
    expect(await after('PUT', `/buildings/${home.id}/tourists/${li.id}`)).toEqual([204, [mill.name, 'Barn', 'Home']])
    expect(await after('PATCH', `${path}/${home.id}?to=0`)).toEqual([204, ['Home', mill.name, 'Barn']])
    expect(await after('PUT', path, { tour: [barn.id, home.id] })).toEqual([204, ['Barn', 'Home']])
    expect(await after('PATCH', `${path}/${mill.id}?to=0`)).toEqual([404, ['Barn', 'Home']])
    expect(await after('PATCH', `${path}/${home.id}`)).toEqual([400, ['Barn', 'Home']])
  })

  sandboxed('saves a building with its rooms from one form, and counts them', async ({ send, home, barn }) => {
    const path = `/buildings/${home.id}/rooms`
    const form = new URLSearchParams('rooms[0][name]=Hall&rooms[0][seats]=12&rooms[1][name]=Attic')
    expect((await send('POST', path, form)).status).toBe(303)
    const { roomsCount, rooms } = (await send('GET', path)).body
    expect([roomsCount, namesOf(rooms)]).toEqual([2, ['Hall', 'Attic']])

    const wrong = {
      name: '',
      rooms: [{ name: 'Hall' }, { name: 'Den', seats: 'many' }, { id: rooms[1].id, seats: -1 }],
    }
    const { status, body } = await send('POST', path, wrong)
    expect([status, body.issues.map(({ path, code }) => `${path.join('.')} ${code}`)]).toEqual([
      422,
      ['name blank', 'rooms.0.name taken', 'rooms.1.seats invalid', 'rooms.2.seats negative'],
    ])
    const removal = { rooms: [{ id: rooms[0].id, _destroy: true }] }
    expect((await send('POST', `/buildings/${barn.id}/rooms`, removal)).body.issues).toMatchObject([
      { code: 'not_found' },
    ])
    await send('POST', path, removal)
    expect((await send('GET', `/buildings/${home.id}`)).body.roomsCount).toBe(1)
    expect((await send('DELETE', `/buildings/${home.id}`)).status).toBe(204)
  })

  it('gives one email to one of many racing requests, and refuses the others', async () => {
    const { send } = await start()
    const race = Array.from({ length: 8 }, () => send('POST', '/people', { name: 'Li', email: 'li@example.com' }))
    const statuses = (await Promise.all(race)).map(({ status }) => status)
    expect(statuses.filter((status) => status !== 409 && status !== 422)).toEqual([201])
  })

  it('answers 503 without its database, and says that nothing was written', async () => {
    const { db, send } = await start()
    const log = vi.spyOn(console, 'warn').mockImplementation(() => {})
    onTestFinished(() => log.mockRestore())
    await db.close()
    expect(await send('POST', '/people', { name: 'Li' })).toMatchObject({
      status: 503,
      body: { mayHaveCommitted: false },
    })
    expect(log).toHaveBeenCalledWith(expect.stringContaining('closed'))
  })
})
