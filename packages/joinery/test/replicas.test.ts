import { Migrator, Model, RecordNotFound } from 'joinery'
import { expect, it, onTestFinished } from 'vitest'
import { PostgresServer, postgres } from '../../testkit/src/index.ts'
import { Building, Person } from './fixtures/models.ts'
import tables from './fixtures/schema.ts'

const eventually = (read) => expect.poll(read, { timeout: 60_000 })
const namesOf = (records) => records.map(({ name }) => name)

it('reads models from a standby that is behind, and changes links against what the primary has', async () => {
  const primary = await PostgresServer.start()
  onTestFinished(() => primary.stop())
  const standby = await primary.startStandby()
  onTestFinished(() => standby.stop())
  const db = await postgres.open({ url: primary.url, replicas: [standby.url] })
  const behind = await postgres.open({ url: standby.url })
  await new Migrator(db, { migrations: { '1_tables': tables } }).migrate()
  Model.use(db)

  const [home, barn] = [await Building.create({ name: 'Home' }), await Building.create({ name: 'Barn' })]
  const nate = await Person.create({ name: 'Nate', properties: [home] })
  await eventually(() => behind.query('select person_id from person_building_owned')).toHaveLength(1)
  await behind.query('select pg_wal_replay_pause()')
  await eventually(() => behind.query('select pg_get_wal_replay_pause_state() as is')).toEqual([{ is: 'paused' }])
  // From here on the standby has Nate with Home, and knows nothing of what follows.
  const [mill, tower] = [await Building.create({ name: 'Mill' }), await Building.create({ name: 'Tower' })]
  await nate.properties.replace([barn])
  await nate.locations.push(barn)
  const stored = (association) => Person.find(nate.id).then((person) => person[association].pluck('name'))
  const inScope = (work) => db.withReplica(async () => work(await Person.find(nate.id)))

  await db.withReplica(async () => {
    const [person] = await Person.preload('properties', (buildings) => buildings.preload('owners'))
    expect(namesOf(person.properties.records)).toEqual(['Home'])
    expect(namesOf(person.properties.records[0].owners.records)).toEqual(['Nate'])
    expect([await Building.count(), await Person.whereHas('locations').count()]).toEqual([2, 0])
    await expect(Building.find(mill.id)).rejects.toThrow(RecordNotFound)
  })

  // Loads that begin together share a statement only if they would go to the same server.
  const [one, other] = [await Person.find(nate.id), await Person.find(nate.id)]
  const loads = await Promise.all([db.withReplica(() => one.properties.toArray()), other.properties.toArray()])
  expect(loads.map(namesOf)).toEqual([['Home'], ['Barn']])

  await inScope(async (person) => {
    expect(namesOf(await person.properties)).toEqual(['Home'])
    await person.properties.replace([home, mill])
    expect(namesOf((await Person.preload('properties').find(nate.id)).properties.records)).toEqual(['Home', 'Mill'])
  })
  expect(await stored('properties')).toEqual(['Home', 'Mill'])

  // This join table has no unique index, and the standby does not have the link.
  await inScope((person) => person.locations.add(barn))
  expect(await stored('locations')).toEqual(['Barn'])

  // The standby has neither of these ids.
  await inScope((person) => person.properties.add(tower.id))
  await inScope((person) => person.locations.replace([mill.id]))
  expect([await stored('properties'), await stored('locations')]).toEqual([['Home', 'Mill', 'Tower'], ['Mill']])
  expect((await db.withReplica(() => Building.findOrCreateBy({ name: 'Mill' }))).id).toBe(mill.id)

  await inScope((person) => person.destroy())
  expect([await Person.count(), await mill.visitors.count()]).toEqual([0, 0])
  expect(await db.query('select * from person_building_visited')).toEqual([])
})
