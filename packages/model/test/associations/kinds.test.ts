import { eachDatabase } from '@joinery/testkit'
import {
  AssociationTypeMismatch,
  afterDestroy,
  belongsTo,
  hasMany,
  hasOne,
  InvalidArgument,
  InvalidForeignKey,
  NotNullViolation,
  RecordInvalid,
  RecordNotFound,
  RecordNotSaved,
  validates,
} from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, links, many, named, names, rolledBack, statements, town } from './support.ts'

const visits = (db) => links(db, 'visits', 'person_id', 'building_id')

eachDatabase((env) => {
  describe('belongsTo', () => {
    it('is required where its column is NOT NULL, and only there', async () => {
      const { Building, Visit } = await town(env)
      const [home] = await named(Building, 'Home')
      expect(await home.keeper).toBeNull()
      await expect(Visit.create({ building: home })).rejects.toMatchObject({
        name: 'RecordInvalid',
        errors: { person: ['must exist'] },
      })
    })

    it('follows its column, however that is set', async () => {
      const { db, Person, Building } = await town(env)
      const [nate, li] = await named(Person, 'Nate', 'Li')
      const [home] = await named(Building, 'Home')
      await home.keeper.set(nate)
      expect([home.keeperId, await home.keeper, await Building.pluck('keeperId')]).toEqual([1, nate, [null]])
      expect(await statements(db, () => home.save())).toHaveLength(1)
      await home.keeper.set(Person.build({ name: 'never saved' }))
      home.keeperId = li.id
      expect((await home.keeper).name).toBe('Li')
      await home.save()
      expect([
        await Building.where({ keeper: li }).count(),
        await Building.where({ keeper: [nate, null] }).count(),
        await Person.count(),
      ]).toEqual([1, 0, 2])
      await home.update({ keeper: null })
      expect([await home.keeper, await Building.pluck('keeperId')]).toEqual([null, [null]])
      await expect(home.keeper.set(home)).rejects.toThrow(AssociationTypeMismatch)
      await expect(home.update({ keeper: { id: 1 } })).rejects.toThrow(AssociationTypeMismatch)
    })

    it('saves a new target first, and takes its new key after a rollback', async () => {
      const { db, Person, Building, Visit } = await town(env)
      const visit = Visit.build({ person: Person.build({ name: 'Nate' }), building: Building.build({ name: 'Home' }) })
      expect(await visit.isValid()).toBe(true)
      await rolledBack(db, () => visit.save())
      await named(Person, 'Li')
      await visit.save()
      const stored = await Visit.preload('person', 'building').find(visit.id)
      expect([stored.person.record.name, stored.building.record.name]).toEqual(['Nate', 'Home'])
    })

    it('serializes what is loaded, and leaves out the rest', async () => {
      const { Person, Note } = await town(env)
      await (await Person.create({ name: 'Nate' })).notes.create({ name: 'hello' })
      const [person] = await Person.preload('notes', 'profile')
      const [note] = await Note.preload('subject')
      const { notes, profile, visits: unloaded } = person
      expect(JSON.parse(JSON.stringify({ notes, profile, unloaded, subject: note.subject }))).toEqual({
        notes: [{ id: 1, name: 'hello' }],
        profile: null,
        subject: { id: 1, name: 'Nate' },
      })
    })

    it('refuses two new records that each need the other', async () => {
      const { db, schema } = await town(env)
      await schema.addReference('people', 'partner')
      const Person = define(db, 'Person', ['id'], { partner: belongsTo({ className: 'Person' }) })
      const one = Person.build()
      await one.partner.set(Person.build({ partner: one }))
      await expect(one.save()).rejects.toThrow(RecordNotSaved)
      expect(await Person.count()).toBe(0)
    })

    it('loads together, for preloads and for reads begun at once', async () => {
      const { db, Person, Building } = await town(env)
      const people = await many(Person, 50)
      await Building.insertAll([...people, ...people, {}].map(({ id }) => ({ keeperId: id })))
      const expected = [...names(people), ...names(people), undefined]
      expect((await Building.order('id').preload('keeper')).map((each) => each.keeper.record?.name)).toEqual(expected)
      const buildings = await Building.order('id')
      const read = async () =>
        expect((await Promise.all(buildings.map((each) => each.keeper))).map((keeper) => keeper?.name)).toEqual(
          expected,
        )
      expect([(await statements(db, read)).length, (await statements(db, read)).length]).toEqual([1, 0])
      expect([await Building.whereHas('keeper').count(), await Building.whereMissing('keeper').count()]).toEqual([
        100, 1,
      ])
    })
  })

  describe('polymorphic', () => {
    it('tells apart owners of two classes with one id', async () => {
      const { db, Person, Building, Note } = await town(env)
      const [[nate], [home]] = [await named(Person, 'Nate'), await named(Building, 'Home')]
      await nate.notes.create({ name: 'on Nate' })
      await Note.create({ name: 'on Home', subject: home })
      await Note.create({ name: 'on nothing' })
      expect(await db.query('select subject_type as type from notes order by id')).toEqual([
        { type: 'Person' },
        { type: 'Building' },
        { type: null },
      ])
      expect([names(await nate.notes), names((await Building.preload('notes').find(1)).notes.records)]).toEqual([
        ['on Nate'],
        ['on Home'],
      ])
      expect((await Note.order('id').preload('subject')).map((note) => note.subject.record?.name)).toEqual([
        'Nate',
        'Home',
        undefined,
      ])
      expect(
        (await Promise.all((await Note.order('id')).map((note) => note.subject))).map((subject) => subject?.name),
      ).toEqual(['Nate', 'Home', undefined])
      expect(await Note.where({ subject: home }).pluck('name')).toEqual(['on Home'])
      await nate.notes.delete(2)
      await home.destroy()
      expect([await Note.order('id').pluck('name'), await Person.whereHas('notes').count()]).toEqual([
        ['on Nate', 'on nothing'],
        1,
      ])
      await db.query(`update notes set subject_type = 'constructor' where id = 1`)
      await expect(Note.preload('subject').toArray()).rejects.toThrow(/Note\.subject needs the model "constructor"/)
    })

    it('goes through a polymorphic link in either direction', async () => {
      const { db, schema } = await town(env)
      await schema.createTable('likes', (t) => t.references('person').references('liked', { polymorphic: true }))
      const Like = define(db, 'Like', ['id'], { person: belongsTo(), liked: belongsTo({ polymorphic: true }) })
      const Building = define(db, 'Building', ['id', 'name'], {
        likes: hasMany({ as: 'liked' }),
        fans: hasMany({ through: 'likes', source: 'person' }),
      })
      const Person = define(db, 'Person', ['id', 'name'], {
        likes: hasMany(),
        favorites: hasMany({ through: 'likes', source: 'liked', className: 'Building' }),
      })
      const [[nate, li], [home]] = [await named(Person, 'Nate', 'Li'), await named(Building, 'Home')]
      await Like.create({ person: li, liked: nate })
      await nate.favorites.push(home)
      expect([names(await home.fans), names(await li.favorites)]).toEqual([['Nate'], []])
      await home.fans.replace([li])
      await li.favorites.clear()
      expect(await Like.ids()).toEqual([1])
    })
  })

  describe('hasMany', () => {
    it('moves members by their key, and touches no others', async () => {
      const { Person, Building } = await town(env)
      const [nate, li] = await named(Person, 'Nate', 'Li')
      const [a, b, c] = await named(Building, 'a', 'b', 'c')
      await nate.kept.push(a, b, a, Building.build({ name: 'd' }))
      await li.kept.add(c.id)
      await nate.kept.replace([a, b, 4])
      await li.kept.push(b)
      await nate.kept.delete(c)
      expect([names(await nate.kept), names(await li.kept), b.keeperId, b.changes]).toEqual([
        ['a', 'd'],
        ['b', 'c'],
        2,
        {},
      ])
      await nate.kept.replace([c, 4])
      expect(await Building.order('id').pluck('keeperId')).toEqual([null, 2, 1, 1])
      await nate.kept.destroy(c, b)
      await nate.kept.clear()
      expect([await Building.order('id').pluck('keeperId'), c.isDestroyed, b.isDestroyed]).toEqual([
        [null, 2, null],
        true,
        false,
      ])
    })

    it('links a member whose row has moved since it was read, and fails on one that is gone', async () => {
      const { Person, Building } = await town(env)
      const [nate] = await named(Person, 'Nate')
      const [a, b] = await named(Building, 'a', 'b')
      await nate.kept.push(a)
      await Building.updateAll({ keeperId: null })
      await nate.kept.push(a.assign({ name: 'z' }))
      await Building.where({ id: b.id }).deleteAll()
      await expect(nate.kept.push(b)).rejects.toThrow(RecordNotFound)
      expect([await Building.pluck('keeperId'), b.keeperId]).toEqual([[1], null])
    })

    it('saves a graph of new records from either end', async () => {
      const { db, Person, Building } = await town(env)
      const [home] = await named(Building, 'Home')
      for (const fromOwner of [true, false]) {
        const person = Person.build({ name: 'Nate' })
        const visit = person.visits.build({ building: home })
        expect(await person.isValid()).toBe(true)
        await (fromOwner ? person : visit).save()
        await person.save()
        expect([visit.personId, await person.visits.size()]).toEqual([person.id, 1])
      }
      expect(await visits(db)).toEqual(['1-1', '2-1'])
    })

    it('counts a built member once after its own save', async () => {
      const { Person } = await town(env)
      const [nate] = await named(Person, 'Nate')
      const shed = await nate.kept.build({ name: 'Shed' }).save()
      expect([shed.keeperId, await nate.kept.size(), names(await nate.kept)]).toEqual([1, 1, ['Shed']])
    })

    it('changes nothing when a key cannot be nulled', async () => {
      const { db, Person, Building } = await town(env)
      const [[nate], [home]] = [await named(Person, 'Nate'), await named(Building, 'Home')]
      const visit = await home.visits.create({ person: nate })
      await expect(home.visits.delete(visit)).rejects.toThrow(NotNullViolation)
      expect([visit.buildingId, await visits(db)]).toEqual([1, ['1-1']])
    })

    it.each([
      ['destroy', []],
      ['deleteAll', []],
      ['delete', []],
      ['nullify', [null]],
      ['restrict', [1]],
      [undefined, [1]],
    ])('with dependent: %s', async (dependent, left) => {
      const { Person, Building } = await town(env, {
        person: { kept: hasMany({ className: 'Building', foreignKey: 'keeper_id', dependent }) },
      })
      const [home] = await named(Building, 'Home')
      const nate = await Person.create({ name: 'Nate', kept: [home] })
      if (left[0] === 1) await expect(nate.destroy()).rejects.toThrow(InvalidForeignKey)
      else await nate.destroy()
      expect([await Building.pluck('keeperId'), nate.isDestroyed]).toEqual([left, left[0] !== 1])
    })

    it('destroys a cycle of dependents once each', async () => {
      const { db, schema } = await town(env)
      await schema.addReference('people', 'boss')
      const Person = define(db, 'Person', ['id', 'bossId'], {
        staff: hasMany({ className: 'Person', foreignKey: 'boss_id', dependent: 'destroy' }),
      })
      await Person.insertAll([{ bossId: 2 }, { bossId: 1 }, { bossId: null }])
      await (await Person.find(1)).destroy()
      expect(await Person.ids()).toEqual([3])
    })
  })

  describe('hasOne', () => {
    it('swaps its record all or nothing, under a unique index', async () => {
      const { Person, Profile } = await town(env)
      const nate = await Person.create({ name: 'Nate', profile: Profile.build({ name: 'old' }) })
      const old = await nate.profile
      await expect(nate.profile.set(Profile.build())).rejects.toThrow(RecordInvalid)
      expect([(await nate.profile).name, old.personId]).toEqual(['old', 1])
      await nate.profile.set(Profile.build({ name: 'new' }))
      expect([(await nate.profile).name, old.personId, await Profile.order('id').pluck('personId')]).toEqual([
        'new',
        null,
        [null, 1],
      ])
      await named(Person, 'Li')
      expect((await Person.order('id').preload('profile')).map((person) => person.profile.record?.name)).toEqual([
        'new',
        undefined,
      ])
      await nate.profile.set(null)
      expect([await nate.profile, await Profile.whereNot({ personId: null }).count()]).toEqual([null, 0])
    })

    it('picks the first of a sorted scope, and follows through', async () => {
      const { Person, Building, Visit } = await town(env, {
        person: { lastVisit: hasOne({ className: 'Visit', scope: (q) => q.order({ day: 'desc' }) }) },
        visit: { keeper: hasOne({ through: 'building' }) },
      })
      const [nate, li] = await named(Person, 'Nate', 'Li')
      const home = await Building.create({ keeper: li })
      for (const day of ['2026-01-02', '2026-03-01', '2026-02-01']) await nate.visits.create({ building: home, day })
      expect([(await nate.lastVisit).day, (await Person.preload('lastVisit').find(1)).lastVisit.record.day]).toEqual([
        '2026-03-01',
        '2026-03-01',
      ])
      const visit = await Visit.first()
      expect([(await visit.keeper).name, (await Visit.preload('keeper').first()).keeper.record.name]).toEqual([
        'Li',
        'Li',
      ])
      await expect(visit.keeper.set(nate)).rejects.toThrow(InvalidArgument)
    })
  })

  describe('hasMany through', () => {
    it('keeps the data of links that stay, and stamps new ones', async () => {
      const { db, Person, Building, Visit } = await town(env)
      const [nate] = await named(Person, 'Nate')
      const [a, b, c] = await named(Building, 'a', 'b', 'c')
      await Promise.all([nate.visits, nate.buildings, c.visitors])
      await nate.visits.create({ building: a, count: 7, day: '2026-12-21' })
      expect(names(await nate.buildings)).toEqual(['a'])
      await nate.buildings.push(b)
      await nate.buildings.replace([a, `${c.id}`])
      await nate.buildings.add(a, c)
      expect((await nate.visits).map((visit) => [visit.buildingId, visit.count, visit.day])).toEqual([
        [1, 7, '2026-12-21'],
        [3, 1, null],
      ])
      expect([names(await nate.buildings), names(await c.visitors), (await Visit.last()).createdAt]).toEqual([
        ['a', 'c'],
        ['Nate'],
        expect.any(Date),
      ])
      await c.visitors.delete(nate)
      expect([names(await nate.buildings), await visits(db)]).toEqual([['a'], ['1-1']])
      await nate.destroy()
      expect([await visits(db), await Building.count()]).toEqual([[], 3])
    })

    it('shows a link record that was made directly in the loaded collections of both ends', async () => {
      const { Person, Building, Visit } = await town(env)
      const [[nate], [home]] = [await named(Person, 'Nate'), await named(Building, 'Home')]
      await Promise.all([nate.buildings, home.visitors])
      const visit = await Visit.create({ person: nate, building: home })
      expect([names(await nate.buildings), names(await home.visitors)]).toEqual([['Home'], ['Nate']])
      await visit.destroy()
      expect([await nate.buildings, await home.visitors]).toEqual([[], []])
    })

    it('validates link records and runs their hooks', async () => {
      const { db, Person, Building, Visit } = await town(env, {
        visit: { buildingId: validates({ uniqueness: { scope: 'personId' } }), noteIt: afterDestroy() },
      })
      const destroyed = []
      Visit.prototype.noteIt = function () {
        destroyed.push(this.buildingId)
      }
      const [a, b] = await named(Building, 'a', 'b')
      const nate = await Person.create({ name: 'Nate', buildings: [a] })
      await expect(nate.buildings.push(b, a)).rejects.toThrow(RecordInvalid)
      expect(await visits(db)).toEqual(['1-1'])
      await nate.buildings.push(b)
      await nate.buildings.delete(a)
      await nate.buildings.destroy(b)
      expect([destroyed, await visits(db), await Building.count()]).toEqual([[2], [], 2])
    })

    it("takes a scope on the links as the new links' data, and as the limit of what it removes", async () => {
      const { Person, Building, Visit } = await town(env, {
        person: {
          habits: hasMany({ className: 'Visit', scope: (q) => q.where({ count: 9 }) }),
          haunts: hasMany({ through: 'habits', source: 'building' }),
        },
      })
      const [a, b] = await named(Building, 'a', 'b')
      const nate = await Person.create({ name: 'Nate', buildings: [a, b] })
      await nate.haunts.add(a)
      expect([
        names(await nate.haunts),
        names((await Person.preload('haunts').find(1)).haunts.records),
        await Person.whereHas('haunts', (q) => q.where({ name: 'b' })).count(),
      ]).toEqual([['a'], ['a'], 0])
      await nate.buildings.reload()
      await nate.haunts.replace([b])
      expect(await Visit.order('id').pluck('buildingId', 'count')).toEqual([
        [1, 1],
        [2, 1],
        [2, 9],
      ])
      expect(names(await nate.buildings)).toEqual(['a', 'b', 'b'])
    })

    it('makes one link record when add races', async () => {
      const { db, Person, Building } = await town(env)
      const [[nate], [home]] = [await named(Person, 'Nate'), await named(Building, 'Home')]
      await Promise.all(
        Array.from({ length: 12 }, (_, at) => (at % 2 ? nate.buildings.add(home) : home.visitors.add(nate))),
      )
      expect(await visits(db)).toEqual(['1-1'])
    })

    it('works with a link model whose key is the pair', async () => {
      const { db, schema } = await town(env)
      await schema.createTable('stays', { primaryKey: ['person_id', 'building_id'] }, (t) =>
        t.references('person', 'building').integer('nights'),
      )
      const Stay = define(db, 'Stay', ['personId', 'buildingId', 'nights'], {
        person: belongsTo(),
        building: belongsTo(),
      })
      const Person = define(db, 'Person', ['id', 'name'], {
        stays: hasMany({ dependent: 'destroy' }),
        buildings: hasMany({ through: 'stays' }),
      })
      const Building = define(db, 'Building', ['id', 'name'])
      const [[nate], [a, b, c]] = [await named(Person, 'Nate'), await named(Building, 'a', 'b', 'c')]
      await nate.stays.create({ building: a, nights: 2 })
      await nate.buildings.replace([a, b, c])
      await nate.buildings.destroy(b)
      const [loaded] = await Person.preload('stays', (q) => q.preload('building'))
      expect(loaded.stays.records.map((stay) => [stay.building.record.name, stay.nights])).toEqual([
        ['a', 2],
        ['c', null],
      ])
      await nate.destroy()
      expect(await Stay.count()).toBe(0)
    })
  })
})

eachDatabase((env) => {
  it('keeps apart the tables of a path that goes through one model many times, on both of its legs', async () => {
    const db = await env.open()
    await db.query('create table nodes (id integer primary key, parent_id integer)')
    await db.query('insert into nodes values (1, null), (2, 1), (3, 2), (4, 3), (5, 4), (6, 5), (7, 6)')
    const chain = (through, source) => hasMany({ through, source })
    const Node = define(db, 'Node', ['id', 'parentId'], {
      one: hasMany({ className: 'Node', foreignKey: 'parent_id' }),
      two: chain('one', 'one'),
      three: chain('one', 'two'),
      four: chain('two', 'two'),
      five: chain('two', 'three'),
      six: chain('three', 'three'),
    })
    const root = await Node.find(1)
    const found = []
    for (const name of ['two', 'three', 'four', 'five', 'six'])
      found.push([await root[name].ids(), await Node.whereHas(name).count()])
    expect(found).toEqual([3, 4, 5, 6, 7].map((id) => [[id], 8 - id]))
  })
})
