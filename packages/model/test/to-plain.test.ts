import { eachDatabase } from '@joinery/testkit'
import { belongsTo, defineType, hasMany, toPlain } from 'joinery'
import { describe, expect, it } from 'vitest'
import { blog, define, statements, town } from './associations/support.ts'
import { fleet } from './inheritance/support.ts'
import { openWith, refuses } from './support.ts'

const NATE = { id: 1, name: 'Nate' }
const HOME = { id: 1, name: 'Home', keeperId: 1, updatedAt: expect.any(Date) }

eachDatabase((env) => {
  async function filled(options = {}) {
    const all = await town(env, options)
    const nate = await all.Person.create({ name: 'Nate' })
    return { ...all, nate, home: await nate.kept.create({ name: 'Home' }) }
  }

  describe('associations in toPlain', () => {
    it('gives those that were preloaded, at any depth, whether they came with their owners or after', async () => {
      const { db, Person, nate, home } = await filled()
      await home.notes.create({ name: 'old' })
      const query = Person.preload('profile', 'visits').preload('kept', (q) => q.preload('notes', 'keeper'))
      const kept = [{ ...HOME, notes: [{ id: 1, name: 'old' }], keeper: NATE }]
      const expected = { ...NATE, profile: null, visits: [], kept }
      const loaded = [await query.find(1), ...(await query), await query.onto(nate), null]
      const run = await statements(db, () =>
        expect(toPlain(loaded)).toStrictEqual([expected, expected, expected, null]),
      )
      expect(run).toEqual([])
      expect(toPlain(loaded[0].kept.records)).toStrictEqual(kept)
      expect([toPlain(null), toPlain(undefined), toPlain([])]).toEqual([null, undefined, []])
    })

    it('leaves out one that was awaited, assigned, set from the other end, or preloaded by a scope', async () => {
      const scope = (q) => q.preload('notes')
      const person = { scoped: hasMany({ className: 'Building', foreignKey: 'keeper_id', scope }) }
      const { Person, nate, home } = await filled({ person })
      await nate.kept
      expect(toPlain([nate, home])).toStrictEqual([NATE, HOME])
      for (const read of [await Person.preload('scoped').find(1), ...(await Person.preload('scoped'))]) {
        expect(toPlain(read)).toStrictEqual({ ...NATE, scoped: [HOME] })
        expect(toPlain(read.scoped.records)).toStrictEqual([HOME])
      }
    })

    it('gives the preloads of a relation that a scope has merged too', async () => {
      const scope = (q) => q.merge(withNotes)
      const person = { scoped: hasMany({ className: 'Building', foreignKey: 'keeper_id', scope }) }
      const { Building, nate } = await filled({ person })
      const withNotes = Building.preload('notes')
      expect(toPlain(await nate.scoped)).toStrictEqual([HOME])
      expect(toPlain(await withNotes)).toStrictEqual([{ ...HOME, notes: [] }])
    })

    it('ends where the preloads end, though the records lead back to each other', async () => {
      const { Person } = await filled()
      const [nate] = await Person.preload('kept', (q) => q.preload('keeper'))
      expect(toPlain(nate)).toStrictEqual({ ...NATE, kept: [{ ...HOME, keeper: NATE }] })
      const [again] = await Person.preload('kept', (q) => q.preload('keeper', (q) => q.preload('kept')))
      expect(toPlain(again).kept[0].keeper).toStrictEqual({ ...NATE, kept: [HOME] })
    })

    it('follows a polymorphic reference into each class', async () => {
      const { Note, nate, home } = await filled()
      await Note.createAll([{ subject: nate }, { subject: home }, {}])
      const notes = toPlain(await Note.order('id').preload('subject', (q) => q.preload('notes')))
      expect(notes.map(({ subject }) => subject)).toStrictEqual([
        { ...NATE, notes: [{ id: 1, name: null }] },
        { ...HOME, notes: [{ id: 2, name: null }] },
        null,
      ])
    })

    it("needs neither the record's database nor what its scopes read", async () => {
      let isInRequest = true
      const scope = (q) => q.where({ name: isInRequest ? 'Home' : undefined })
      const person = { homes: hasMany({ className: 'Building', foreignKey: 'keeper_id', scope }) }
      const { db, Note, nate } = await filled({ person })
      await Note.create({ subject: nate })
      const note = await db.run(() => Note.preload('subject', (q) => q.preload('homes')).find(1))
      isInRequest = false
      await db.close()
      expect(toPlain(note).subject).toStrictEqual({ ...NATE, homes: [HOME] })
    })

    it('shows a narrowed preload, later edits of links, and what onto adds', async () => {
      const { Post, Tag } = await blog(env)
      await Post.create({ name: 'p', tags: await Tag.createAll([{ name: 'a' }, { name: 'b' }]) })
      const post = await Post.preload('tags', (q) => q.where({ name: 'b' })).find(1)
      await post.tags
      await Post.preload('pinned').onto(post)
      await post.pinned.push(await Tag.find(1))
      const [a, b] = toPlain(await Tag.order('id'))
      expect(toPlain(post)).toStrictEqual({ id: 1, name: 'p', tags: [b], pinned: [a] })
    })

    it('refuses a record that has lost a preload, until it is loaded again', async () => {
      const { Building, Person } = await filled()
      const home = await Building.preload('keeper').find(1)
      await home.update({ keeperId: (await Person.create({ name: 'Li' })).id })
      await refuses(() => toPlain(home), 'InvalidArgument', 'Building.keeper of Building 1')
      expect(toPlain(await Building.preload('keeper').onto(home)).keeper).toEqual({ id: 2, name: 'Li' })
      const nate = await Person.preload('kept', (q) => q.preload('notes')).find(1)
      await nate.kept.create({ name: 'Shed' })
      await refuses(() => toPlain(nate), 'InvalidArgument', "preload('notes').onto(record)")
    })

    it('refuses a required reference that has no row, as record does', async () => {
      const { Visit, nate, home } = await filled({ visit: { person: belongsTo({ required: true }) } })
      await Visit.create({ person: nate, building: home })
      const visit = await Visit.preload('person', (q) => q.where({ name: 'Li' })).find(1)
      await refuses(() => toPlain(visit), 'RecordNotFound')
    })
  })

  describe('columns in toPlain', () => {
    it("gives each subclass's own, less the hidden ones, with a bigint as text", async () => {
      const { Garage, Car, Bus } = await fleet(env)
      const garage = await Garage.create()
      await Car.create({ doors: 3, fuel: 'electric', garage })
      await Bus.create({ pin: '1234', mileage: 2n ** 60n + 1n, stops: [{ at: 'Zoo' }], garage })
      expect(toPlain(await Garage.preload('parked').find(1)).parked).toStrictEqual([
        { id: 1, type: 'Car', name: null, doors: 3, fuel: 'electric' },
        { id: 2, type: 'Bus', name: null, route: null, mileage: '1152921504606846977', stops: [{ at: 'Zoo' }] },
      ])
    })

    async function things(read = (text) => text, write = (value) => value) {
      const db = await openWith(env, { things: (t) => t.json('data').datetime('at').binary('bytes').string('own') })
      return define(db, 'Thing', ['id', 'data', 'at', 'bytes', ['own', { type: defineType({ read, write }) }]])
    }

    it('shares no value with the record', async () => {
      const Thing = await things()
      const given = () => ({
        data: JSON.parse('{"list":[1],"__proto__":{"a":1}}'),
        at: new Date(5000),
        bytes: Buffer.from('a'),
      })
      const thing = await Thing.create(given())
      const plain = toPlain(thing)
      expect(plain).toEqual({ id: 1, ...given(), own: null })
      plain.data.list.push(2)
      plain.at.setTime(0)
      plain.bytes.fill(0)
      expect(thing.changes).toEqual({})
      expect(toPlain(Thing.build({ own: 'a' }))).toStrictEqual({ own: 'a' })
    })

    it('gives a value type as its toJSON has it, and refuses one that would come out empty', async () => {
      class Code {
        #text: string
        constructor(text: string) {
          this.#text = text
        }
        toString() {
          return this.#text
        }
      }
      const Thing = await things((text) => new Code(text), String)
      const thing = await Thing.create({ own: new Code('7') })
      await refuses(() => toPlain(thing), 'InvalidArgument', 'would lose Thing.own')
      Code.prototype.toJSON = function () {
        return { number: BigInt(`${this}`) }
      }
      expect(toPlain(thing).own).toStrictEqual({ number: '7' })
    })

    it("leaves out a value's functions, as its type does", async () => {
      const Thing = await things(
        (text) => ({ text, shout: () => text.toUpperCase() }),
        ({ text }) => text,
      )
      await Thing.insertAll([{ own: { text: 'a' } }])
      expect(toPlain(await Thing.find(1)).own).toStrictEqual({ text: 'a' })
    })

    it('refuses a model whose own toJSON may be hiding a secret, and anything but records', async () => {
      const { Person, Building, nate } = await filled()
      await refuses(() => toPlain(Person.all()), 'InvalidArgument', 'Await it first')
      await refuses(() => toPlain([nate, { id: 1 }]), 'InvalidArgument', 'not a record')
      Person.prototype.toJSON = () => ({})
      const home = await Building.preload('keeper').find(1)
      await refuses(() => toPlain(home), 'InvalidArgument', "Person's own toJSON")
    })
  })
})
