// The differences that docs/rails.md lists, so that the page stays true.
import { InvalidArgument, like, RecordInvalid, RecordNotFound, RecordNotUnique } from 'joinery'
import { expect, it } from 'vitest'
import { eachDatabase } from '../../testkit/src/index.ts'
import { Building, Note, Person, Tag, Visit } from './fixtures/rails-app/models.ts'
import { openRailsDatabase } from './fixtures/rails-app/open.ts'

eachDatabase((env) => {
  const differs = (name, test) => it(name, async () => test(await openRailsDatabase(env)))

  differs('throws from a save that is invalid, or whose row is gone', async () => {
    await expect(Person.create({ name: '' })).rejects.toThrow(RecordInvalid)
    const tag = await Tag.find(1)
    await Tag.where({ id: 1 }).deleteAll()
    await expect(tag.update({ name: 'new' })).rejects.toThrow(RecordNotFound)
  })

  differs('links a repeated member once in replace, and shows a push from the other side', async () => {
    const [ada, spire] = [await Person.find(3), await Building.find(2)]
    await spire.tags.replace([1, 1, 2])
    expect(await (await Building.find(2)).tags.ids()).toEqual([1, 2])
    await spire.owners
    await ada.properties.push(spire)
    expect(await spire.owners.pluck('name')).toEqual(['Nate', 'Ada'])
  })

  differs("removes links with clear, and members' rows with deleteAll and destroyAll", async () => {
    const home = await Building.find(1)
    const tagsAfter = async (method) => {
      await home.tags.replace([await Tag.first()])
      await home.tags[method]()
      return Tag.count()
    }
    expect([await tagsAfter('clear'), await tagsAfter('deleteAll'), await tagsAfter('destroyAll')]).toEqual([2, 1, 0])
  })

  differs('throws on a duplicate in insertAll, and inserts none', async () => {
    await expect(Person.insertAll([{ name: 'New' }, { name: 'Again', email: 'nate@example.com' }])).rejects.toThrow(
      RecordNotUnique,
    )
    expect(await Person.count()).toBe(3)
  })

  differs('counts by value into a Map, and aggregates only the rows within a limit', async () => {
    expect(await Person.countBy('admin')).toEqual(
      new Map([
        [true, 1],
        [false, 2],
      ]),
    )
    const first = Person.order('id').limit(1)
    expect([await first.sum('age'), await first.minimum('age'), await first.average('age')]).toEqual([40, 40, 40])
  })

  differs('lets NULL repeat under uniqueness, and requires a reference only where its column is NOT NULL', async () => {
    expect([await Person.build({ name: 'No email' }).isValid(), await Note.build().isValid()]).toEqual([true, true])
    await expect(Visit.create()).rejects.toMatchObject({ errors: { person: ['must exist'], building: ['must exist'] } })
  })

  differs('refuses form text that would lose something', async () => {
    for (const attributes of [{ age: '12abc' }, { age: '1.5' }, { bornOn: '03/04/2026' }, { admin: 'maybe' }]) {
      await expect(Person.create({ name: 'Form', ...attributes })).rejects.toThrow(InvalidArgument)
    }
  })

  differs('treats type as an ordinary column, and minds case in like', async () => {
    const spire = await Building.find(2)
    expect([spire.constructor, spire.type, (await Building.create({ name: 'Hut' })).type]).toEqual([
      Building,
      'Tower',
      null,
    ])
    const named = (...args) => Person.where({ name: like(...args) }).pluck('name')
    expect([await named('n%'), await named('n%', { ignoreCase: true })]).toEqual([[], ['Nate']])
  })

  // PostgreSQL does not let such text into a json column.
  if (env.dialect === 'sqlite') {
    differs('reports JSON that does not parse', async (db) => {
      await db.query("update people set settings = '{oops' where id = 1")
      await expect(Person.find(1)).rejects.toThrow(/settings.*JSON/s)
    })
  }
})
