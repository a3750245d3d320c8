import { eachDatabase } from '@joinery/testkit'
import { increment } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'
import { office } from './office.ts'
import { refuses, rolledBack } from './support.ts'

eachDatabase((env) => {
  it('loses no increment, and gives the record the new number', async () => {
    const db = await office(env)
    const File = define(db, 'File', ['id', 'name', 'views', 'fee'])
    const [file, copy] = [await File.create({ fee: '0.1' }), await File.find(1)]
    await Promise.all([
      ...Array.from({ length: 10 }, (_, at) => (at % 2 ? file : copy).update({ views: increment() })),
      File.updateAll({ views: increment(5) }),
    ])
    await rolledBack(db, () => file.update({ views: increment(100) }))
    await refuses(() => file.update({ views: increment(100), name: {} }), 'InvalidArgument')
    await file.update({ views: increment(-3), fee: increment('0.2') })
    expect([file.views, file.fee, file.changes, await File.pluck('views')]).toEqual([12, '0.30', {}, [12]])
    for (const use of [
      () => File.create({ views: increment() }),
      () => file.update({ name: increment() }),
      () => file.update({ views: increment(0.5) }),
    ])
      await refuses(use, 'InvalidArgument')
  })
})
