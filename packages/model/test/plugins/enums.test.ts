import { eachDatabase } from '@joinery/testkit'
import { gte } from 'joinery'
import { expect, it } from 'vitest'
import { define, rowsIn } from '../associations/support.ts'
import { office } from '../office.ts'
import { refuses } from '../support.ts'

eachDatabase((env) => {
  it('shows the labels of an enum, and takes no other value', async () => {
    const db = await office(env)
    const File = define(db, 'File', [
      'id',
      ['state', { values: { draft: 0, live: 5 } }],
      ['name', { values: ['a', 'b'] }],
    ])
    await File.insertAll([{ state: 'live' }])
    const file = await File.create({ state: 'draft', name: 'a' })
    expect([
      await rowsIn(db, 'select state from files order by id'),
      await File.where({ state: ['live'] }).ids(),
      await File.where({ state: gte('draft') }).count(),
    ]).toEqual([['5', '0'], [1], 2])
    expect([
      await File.order('state').select('state'),
      await File.maximum('state'),
      (await File.find(1)).state,
    ]).toEqual([[{ state: 'draft' }, { state: 'live' }], 'live', 'live'])
    await expect(file.update({ state: 5, name: 'c' })).rejects.toMatchObject({
      errors: { state: ['is not included in the list'], name: ['is not included in the list'] },
    })
    for (const use of [
      () => File.where({ state: 'lvie' }),
      () => File.updateAll({ state: 0 }),
      () => File.insertAll([{ name: 'c' }]),
    ])
      await refuses(use, 'InvalidArgument', 'not one of its values')
    await db.query('update files set state = 7')
    await refuses(() => File.all(), 'ConfigurationError', 'no label')
  })
})
