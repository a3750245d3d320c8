import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { eachDatabase, postgres, repositoryRoot } from '@joinery/testkit'
import { belongsTo, defineMigration, hasAndBelongsToMany, hasMany, Migrator, Schema } from 'joinery'
import { expect, it } from 'vitest'
import { define, links, named, names, statements } from './support.ts'

const page = (name) => readFileSync(join(repositoryRoot, 'docs', name), 'utf8')

async function peopleAndBuildings(env, tableName) {
  const db = await env.open()
  const schema = new Schema(db)
  for (const table of ['people', 'buildings']) await schema.createTable(table, (t) => t.string('name'))
  await schema.createJoinTable('people', 'buildings', { tableName, constrained: true })
  const Person = define(db, 'Person', ['id', 'name'], {
    properties: hasAndBelongsToMany({ className: 'Building', joinTable: tableName }),
  })
  const Building = define(db, 'Building', ['id', 'name'])
  return { db, people: await named(Person, 'Nate', 'Li'), buildings: await named(Building, 'Home', 'Apt', 'Shed') }
}

it('runs the SQL that the many-to-many guide shows', async () => {
  const { db, people, buildings } = await peopleAndBuildings(postgres, 'links')
  const calls = /```sql\n([\s\S]*?)```/.exec(page('many-to-many.md'))[1].split(/^-- /m).slice(1)
  const bare = (sql) => sql.replace(/["\s]/g, '')
  expect(calls).toHaveLength(8)
  for (const [call, ...sql] of calls.map((text) => text.split('\n'))) {
    const run = new Function('nate', 'home', 'apt', 'shed', `return ${call}`)
    expect(bare((await statements(db, () => run(people[0], ...buildings))).join('')), call).toBe(bare(sql.join('')))
  }
})

eachDatabase((env) => {
  it('keeps every link through the migration from a join table to a model, and back', async () => {
    const { db, people, buildings } = await peopleAndBuildings(env, 'person_building_visited')
    await people[0].properties.push(buildings)
    await people[1].properties.push(buildings[1])
    const source = /turn_visits_into_a_model[\s\S]*?export default ([\s\S]*?)```/.exec(page('associations.md'))[1]
    const migrator = new Migrator(db, {
      migrations: { '001_visits': new Function('defineMigration', `return ${source}`)(defineMigration) },
    })
    await migrator.migrate()

    const Visit = define(db, 'Visit', ['id', 'count'], { person: belongsTo(), building: belongsTo() })
    const Person = define(db, 'Person', ['id'], {
      visits: hasMany(),
      locations: hasMany({ through: 'visits', source: 'building' }),
    })
    const li = await Person.find(2)
    await li.locations.push(buildings[2])
    expect([names(await li.locations), await Visit.order('id').pluck('id', 'count')]).toEqual([
      ['Apt', 'Shed'],
      [1, 2, 3, 4, 5].map((id) => [id, 1]),
    ])

    await migrator.rollback()
    expect(await links(db, 'person_building_visited', 'person_id', 'building_id')).toEqual([
      '1-1',
      '1-2',
      '1-3',
      '2-2',
      '2-3',
    ])
  })
})
