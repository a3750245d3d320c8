import { eachDatabase } from '@joinery/testkit'
import { hasAndBelongsToMany } from 'joinery'
import { expect, it } from 'vitest'
import { modelOf } from '../../src/declarations/registry.ts'
import { linkEditor } from '../../src/links/collection-edits.ts'
import { pathOf } from '../../src/mapping/schema-view.ts'
import { blog, define, links, named, statements, town, withTables } from './support.ts'

async function replace(owner, name, members) {
  const reports = []
  const path = await pathOf(modelOf(owner).association(name, 'replace'))
  await linkEditor(path, owner, { report: (changes) => reports.push(changes) }).replace(members)
  expect(reports).toHaveLength(1)
  return { added: reports[0].added, removed: reports[0].removed.toSorted() }
}

eachDatabase((env) => {
  it.each([true, false])('reports the changes to a join table (unique: %s)', async (unique) => {
    const { db, Post, Tag } = await blog(env, { unique })
    const [[post], [a, b, c]] = [await named(Post, 'p'), await named(Tag, 'a', 'b', 'c')]
    await post.tags.push(a, b, ...(unique ? [] : [a, b]))
    expect(await replace(post, 'tags', [b, c, Tag.build({ name: 'd' })])).toEqual({ added: [3, 4], removed: [1] })
    expect(await links(db)).toEqual(['1-2', '1-3', '1-4'])
    expect(await replace(post, 'tags', [c, b])).toEqual({ added: [], removed: [4] })
    expect(await replace(post, 'tags', [])).toEqual({ added: [], removed: [2, 3] })
  })

  it('reads the links once for a report, or not at all where a write returns its rows cheaply', async () => {
    const { db, Post, Tag } = await blog(env)
    const [[post], [a, b]] = [await named(Post, 'p'), await named(Tag, 'a', 'b')]
    await post.tags.push(b)
    const plain = await statements(db, () => post.tags.replace([a]))
    const reported = await statements(db, () => replace(post, 'tags', [b]))
    expect(reported.length - plain.length).toBe(env.dialect === 'postgres' ? 0 : 1)
  })

  it('reports primary keys where the join rows hold another column, and leaves out links that a scope hides', async () => {
    const db = await withTables(
      env,
      'create table posts ($id, name text)',
      'create table tags ($id, name text, unique (name))',
      'create table posts_tags (post_id integer, tag_id text)',
    )
    const options = { className: 'Tag', associationPrimaryKey: 'name', associationForeignKey: 'tag_id' }
    const Post = define(db, 'Post', ['id', 'name'], {
      tags: hasAndBelongsToMany(options),
      early: hasAndBelongsToMany({ ...options, scope: (q) => q.where({ name: ['a', 'b'] }) }),
    })
    const [[post], [a, b, c]] = [await named(Post, 'p'), await named(define(db, 'Tag', ['id', 'name']), 'a', 'b', 'c')]
    await post.tags.push(a, b)
    expect(await replace(post, 'tags', [b, c])).toEqual({ added: [3], removed: [1] })
    expect(await replace(post, 'early', [a, c])).toEqual({ added: [1], removed: [2] })
  })

  it.each(['kept', 'buildings'])('reports the changes to Person.%s', async (name) => {
    const { Person, Building } = await town(env)
    const [[person], [a, b, c]] = [await named(Person, 'p'), await named(Building, 'a', 'b', 'c')]
    await person[name].push(a, b)
    expect(await replace(person, name, [b, c, Building.build({ name: 'd' })])).toEqual({ added: [3, 4], removed: [1] })
  })
})
