import { eachDatabase } from '@joinery/testkit'
import { hasMany, Model, validates } from 'joinery'
import { expect, it } from 'vitest'
import { define, statements } from './associations/support.ts'
import { office } from './office.ts'
import { refuses } from './support.ts'

eachDatabase((env) => {
  it('creates many records together, all or nothing', async () => {
    const db = await office(env)
    const File = define(db, 'File', ['id', 'name', 'views', 'deskId'], { name: validates({ presence: true }) })
    const Desk = define(db, 'Desk', ['id'], { files: hasMany() })
    const rows = (prefix) => Array.from({ length: 50 }, (_, at) => ({ name: `${prefix}${at}`, views: at }))
    const inserts = async (work) =>
      (await statements(db, work)).filter((text) => /^insert into .files\b/.test(text)).length
    const together = env.dialect === 'sqlite' ? 50 : 1
    expect(
      await inserts(async () =>
        expect((await File.createAll(rows('a'))).map(({ id, views }) => id - views)).toEqual(Array(50).fill(1)),
      ),
    ).toBe(together)
    expect(await inserts(() => Desk.create({ files: rows('b').map((row) => File.build(row)) }))).toBe(together)
    await refuses(() => File.createAll([{ name: 'c' }, { name: '' }]), 'RecordInvalid')
    await refuses(() => File.transaction(() => File.createAll([{ name: 'c' }, { name: 'a1' }])), 'RecordNotUnique')
    expect([
      await File.insertAll([{ name: 'a1' }, { name: 'c' }, { name: 'c' }], { skipDuplicates: true }),
      await Model.transaction(() => File.count()),
    ]).toEqual([1, 101])
    const Unique = define(db, 'Desk', ['id', 'name'], { name: validates({ uniqueness: true }) })
    await refuses(() => Unique.createAll([{ name: 'x' }, { name: 'x' }]), 'RecordInvalid')
  })
})
