import { CheckViolation, defineMigration, gt, InvalidForeignKey, Migrator, Schema, StaleObjectError } from 'joinery'
import { expect, it } from 'vitest'
import { eachDatabase } from '../../testkit/src/index.ts'
import { Building, Note, Passport, Person } from './fixtures/rails-app/models.ts'
import { openRailsDatabase } from './fixtures/rails-app/open.ts'

// What make.rb gave Rails, whose zone was Tokyo.
const NATE = {
  name: 'Nate',
  email: 'nate@example.com',
  bio: 'It\'s "two" lines;\nwith \\, ? and 建物 🏠',
  age: 40,
  steps: 2n ** 53n + 1n,
  height: 1.85,
  balance: '1234567890.10',
  admin: true,
  status: 1,
  bornOn: '1984-02-29',
  wakesAt: '06:30:00',
  seenAt: new Date('2024-03-09T23:05:07.120+09:00'),
  settings: { theme: '<dark>', sizes: [1, 2.5], nested: { on: true, off: null } },
  avatar: Buffer.from([0, 255, 39, 92]),
}
const HISTORY = ['20240105090000', '20240212143000', '20240301101500']
const TABLES = ['people', 'buildings', 'buildings_tags', 'person_building_owned', 'visits', 'ar_internal_metadata']
const namesOf = (records) => records.map(({ name }) => name)

eachDatabase((env) => {
  it('reads each value as Rails was given it, and finds its row by it', async () => {
    await openRailsDatabase(env)
    expect(await Person.find(1)).toMatchObject(NATE)
    expect(await Person.pick(...Object.keys(NATE))).toEqual(Object.values(NATE))
    expect(await Person.find(2)).toMatchObject({
      balance: '5.00',
      height: 2,
      admin: false,
      settings: 'text',
      bio: null,
    })
    for (const [name, value] of Object.entries(NATE).filter(([name]) => name !== 'settings')) {
      expect([name, await Person.where({ [name]: value }).ids()]).toEqual([name, [1]])
    }
    expect((await Passport.find('0b0e8a52-6f0c-4c0e-9d55-3d1f4c9a7e21')).stamps).toEqual(['NO', 'a,"b"'])
  })

  it('sorts and matches times with and without a fraction, and leaves microseconds alone', async () => {
    const db = await openRailsDatabase(env)
    const whole = new Date('2024-03-09T14:05:07Z')
    expect(await Person.order('seenAt').pluck('name')).toEqual(['Li', 'Nate', 'Ada'])
    expect([await Person.where({ seenAt: whole }).ids(), await Person.where({ seenAt: gt(whole) }).count()]).toEqual([
      [2],
      2,
    ])
    await (await Person.find(3)).update({ age: 36 })
    expect(
      await db.query(`select cast(seen_at as ${env.server ? 'char' : 'text'}) as at from people where id = 3`),
    ).toEqual([{ at: '2024-03-09 14:05:07.123456' }])
  })

  it('stores the same values in the same form as Rails, under the next id', async () => {
    const db = await openRailsDatabase(env)
    const copy = await Person.create({ ...NATE, email: null })
    const columns = 'bio age steps height balance admin status born_on wakes_at seen_at avatar lock_version'.split(' ')
    const stored = (id) => db.query(`select ${columns} from people where id = ${id}`)
    // Rails had destroyed person 4.
    expect([copy.id, await stored(copy.id)]).toEqual([5, await stored(1)])
  })

  it("follows every kind of link by Rails' default names, lazily and preloaded", async () => {
    await openRailsDatabase(env)
    const lazy = await Person.order('id').first(2)
    const preloaded = await Person.order('id').preload('properties', 'haunts', 'notes', 'passport').first(2)
    for (const [nate, li] of [lazy, preloaded]) {
      const [home, spire] = await nate.properties
      expect([namesOf(await home.owners), namesOf(await spire.tags)]).toEqual([
        ['Nate', 'Li'],
        ['old', 'tall', 'tall'],
      ])
      expect([namesOf(await li.haunts), await li.visits.pluck('count')]).toEqual([['Spire'], [3]])
      expect([await nate.notes.pluck('body'), await home.notes.pluck('body')]).toEqual([['about Nate'], ['about Home']])
      expect([(await nate.passport).stamps[0], await li.passport]).toEqual(['NO', null])
    }
    const notes = await Note.order('id').preload('subject')
    expect(namesOf(notes.map(({ subject }) => subject.record))).toEqual(['Nate', 'Home', 'Spire'])
  })

  it("changes links, and goes on from Rails' lock version", async () => {
    const db = await openRailsDatabase(env)
    const [li, stale] = [await Person.find(2), await Person.find(2)]
    await li.update({ age: 31, properties: [2] })
    await (await Building.find(2)).notes.create({ body: 'new' })
    await expect(stale.update({ age: 1 })).rejects.toThrow(StaleObjectError)
    expect(await Person.where({ id: 2 }).pick('age', 'lockVersion')).toEqual([31, 2])
    expect(await db.query('select building_id from person_building_owned where person_id = 2')).toEqual([
      { building_id: 2 },
    ])
    expect(await db.query("select subject_type, subject_id from notes where body = 'new'")).toEqual([
      { subject_type: 'Building', subject_id: 2 },
    ])
  })

  it("migrates on from Rails' history and back, with every row and constraint kept", async () => {
    const db = await openRailsDatabase(env)
    const schema = new Schema(db)
    const rows = () => Promise.all(TABLES.map((table) => db.query(`select * from ${table} order by 1, 2`)))
    const versions = async () =>
      (await db.query('select version from schema_migrations order by 1')).flatMap(Object.values)
    const before = await rows()
    const next = defineMigration({
      change(m) {
        m.createJoinTable('people', 'buildings', { tableName: 'person_building_visited', constrained: true })
        m.changeColumnDefault('people', 'status', { from: 0, to: 1 })
        m.changeColumnNull('buildings', 'floors', false)
        m.renameColumn('people', 'email', 'address')
        // These find what Rails made by the names that Rails gave it.
        m.removeIndex('buildings', 'floors')
        m.removeForeignKey('visits', 'buildings')
        m.removeCheckConstraint('visits', 'count > 0')
      },
    })
    const migrator = new Migrator(db, { migrations: { '20261221120000_next': next } })
    expect((await migrator.status()).map(({ version, state }) => [version, state])).toEqual([
      ...HISTORY.map((version) => [version, 'missing']),
      ['20261221120000', 'down'],
    ])

    await migrator.migrate()
    expect(await versions()).toEqual([...HISTORY, '20261221120000'])
    expect([namesOf(await schema.indexes('people')), await schema.indexes('buildings')]).toEqual([
      ['index_people_on_address'],
      [],
    ])
    expect([namesOf(await schema.foreignKeys('visits')), await schema.checkConstraints('visits')]).toEqual([
      ['fk_rails_e0859280ba'],
      [],
    ])

    await migrator.rollback()
    expect([await versions(), await rows()]).toEqual([HISTORY, before])
    expect(namesOf(await schema.foreignKeys('visits')).sort()).toEqual(['fk_rails_2a5e7b13fb', 'fk_rails_e0859280ba'])
    expect(namesOf(await schema.checkConstraints('visits'))).toEqual(['chk_rails_f4985d6c3f'])
    await expect(db.query('update visits set count = 0')).rejects.toThrow(CheckViolation)
    await expect(db.query('delete from buildings')).rejects.toThrow(InvalidForeignKey)
    expect((await Person.create({ name: 'Next' })).id).toBe(5)

    await expect(migrator.rollback()).rejects.toThrow(HISTORY[2])
    expect(await versions()).toEqual(HISTORY)
  })

  it('takes a rewritten Rails migration for applied, and can roll it back', async () => {
    const db = await openRailsDatabase(env)
    const floors = defineMigration({
      change(m) {
        m.addColumn('buildings', 'floors', 'integer')
        m.addIndex('buildings', 'floors')
      },
    })
    const migrator = new Migrator(db, { migrations: { [`${HISTORY[2]}_add_floors_to_buildings`]: floors } })
    expect(await migrator.migrate()).toEqual([])
    await migrator.rollback()
    expect(await new Schema(db).columnExists('buildings', 'floors')).toBe(false)
    expect(await db.query('select * from person_building_owned')).toHaveLength(3)
  })
})
