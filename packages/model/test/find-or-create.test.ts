import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { define, names, statements } from './associations/support.ts'
import { office } from './office.ts'
import { refuses } from './support.ts'

eachDatabase((env) => {
  it('finds or creates a record for each row, in order and in a race', async () => {
    const db = await office(env)
    const File = define(db, 'File', ['id', 'name', 'views', 'fee'])
    await File.create({ name: 'b', views: 1 })
    const rows = ['c', 'b', 'a', 'c'].map((name) => ({ name, views: 2 }))
    const results = await Promise.all(
      [rows, rows.toReversed(), rows].map((list) => File.findOrCreateAll(list, { by: 'name' })),
    )
    expect([results.map(names).join('|'), results[0][1].views, await File.count()]).toEqual([
      'c,b,a,c|c,a,b,c|c,b,a,c',
      1,
      3,
    ])
    expect(await statements(db, () => File.findOrCreateAll(rows, { by: ['name'] }))).toHaveLength(1)
    const [one, other] = await File.findOrCreateAll([
      { fee: '1.5', views: 1 },
      { fee: '1.50', views: 1 },
    ])
    expect(one.id).toBe(other.id)
    await refuses(() => File.findOrCreateAll([{ name: 'd' }, { name: 'b', views: 9 }]), 'RecordNotUnique')
    await refuses(() => File.findOrCreateAll([{ views: 1 }], { by: 'name' }), 'InvalidArgument', 'no name')
    expect(await File.count()).toBe(4)
  })
})
