import { eachDatabase } from '@joinery/testkit'
import { gt } from 'joinery'
import { expect, it } from 'vitest'
import { town } from './associations/support.ts'
import { openPeople, refuses } from './support.ts'

// How the time and the memory of these grow is for the benchmark to show.
eachDatabase((env) => {
  it('takes a chain of thousands of or and where', async () => {
    const { Person } = await openPeople(env)
    await Person.insertAll([{ age: 7 }, { age: 20_000 }, { name: 'Li' }])
    let [any, every] = [Person.where({ name: 'Li' }), Person.all()]
    for (let age = 0; age < 10_000; age++) any = any.or(Person.where({ age }))
    for (let age = 0; age < 500; age++) every = every.where({ age: gt(age) })
    expect([await any.order('id').ids(), await every.ids(), await every.merge(Person.where({ age: 7 })).ids()]).toEqual(
      [[1, 3], [2], [1]],
    )
  })

  it('inserts more rows than it holds at once, all or nothing', async () => {
    const { Person } = await openPeople(env)
    const rows = Array.from({ length: 10_001 }, (_, age) => ({ age }))
    await refuses(() => Person.insertAll([...rows, { age: 'old' }]), 'InvalidArgument')
    expect([await Person.count(), await Person.insertAll(rows)]).toEqual([0, 10_001])
  })

  it('builds thousands of members', async () => {
    const { Person } = await town(env)
    const person = Person.build()
    for (let count = 0; count < 10_000; count++)
      for (const collection of [person.kept, person.buildings]) collection.build()
    expect([await person.kept.size(), await person.buildings.size()]).toEqual([10_000, 10_000])
  })
})
