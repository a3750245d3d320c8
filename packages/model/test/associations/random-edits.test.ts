import { eachDatabase } from '@joinery/testkit'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { blog, links, many, rolledBack } from './support.ts'

const SIZE = 4
const SIDES = [
  { table: 'posts_tags', name: 'tags', fromPost: true },
  { table: 'posts_tags', name: 'posts', fromPost: false },
  { table: 'pins', name: 'pinned', fromPost: true },
  { table: 'pins', name: 'pinners', fromPost: false },
]

const edit = fc.record({
  method: fc.constantFrom('push', 'add', 'delete', 'replace', 'clear', 'destroy', 'update', 'reload', 'destroyOwner'),
  side: fc.constantFrom(...SIDES),
  owner: fc.nat(SIZE - 1),
  members: fc.array(fc.nat(SIZE - 1), { maxLength: 3 }),
  byId: fc.boolean(),
})
const { step } = fc.letrec((tie) => ({
  step: fc.oneof(
    { maxDepth: 2 },
    { weight: 5, arbitrary: edit },
    fc.record({ commit: fc.boolean(), steps: fc.array(tie('step'), { maxLength: 4 }) }),
  ),
}))

/** What an edit makes of the pairs of one table, or nothing if it must fail. */
function expected(pairs, { method, side }, ownerId, memberIds, unique) {
  const pair = (id) => (side.fromPost ? `${ownerId}-${id}` : `${id}-${ownerId}`)
  const isOwn = (each) => each.split('-')[side.fromPost ? 0 : 1] === `${ownerId}`
  const given = memberIds.map(pair)
  if (method === 'push')
    return unique && new Set([...pairs, ...given]).size < pairs.length + given.length ? undefined : [...pairs, ...given]
  if (method === 'add') return [...pairs, ...new Set(given.filter((each) => !pairs.includes(each)))]
  if (method === 'delete' || method === 'destroy') return pairs.filter((each) => !given.includes(each))
  if (method === 'reload') return pairs
  return [
    ...pairs.filter((each) => !isOwn(each)),
    ...(method === 'replace' || method === 'update' ? new Set(given) : []),
  ]
}

eachDatabase((env) => {
  it.each([true, false])('stores the links that a plain model predicts (unique: %s)', async (unique) => {
    const { db, Post, Tag } = await blog(env, { unique })
    const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 20 }), async (steps) => {
      await db.query('delete from posts_tags; delete from pins; delete from posts; delete from tags')
      let world = { posts: await many(Post, SIZE), tags: await many(Tag, SIZE), posts_tags: [], pins: [] }

      async function apply(change) {
        const { method, side, byId } = change
        const [own, other] = side.fromPost ? ['posts', 'tags'] : ['tags', 'posts']
        const owner = world[own][change.owner]
        const members = change.members.map((at) => world[other][at])
        const ids = members.map(({ id }) => id)
        if (method === 'destroyOwner') {
          await owner.destroy()
          const successor = await owner.constructor.create({ name: 'successor' })
          const without = (table) => expected(world[table], change, owner.id, [], unique)
          world = {
            ...world,
            posts_tags: without('posts_tags'),
            pins: without('pins'),
            [own]: world[own].with(change.owner, successor),
          }
          return
        }
        const collection = owner[side.name]
        const list = byId && method !== 'push' ? ids : members
        const next = expected(world[side.table], change, owner.id, ids, unique)
        const call = () =>
          method === 'update'
            ? owner.update({ [side.name]: list })
            : collection[method](...(method === 'reload' || method === 'clear' ? [] : [list]))
        if (!next) return expect(db.transaction(call)).rejects.toMatchObject({ name: 'RecordNotUnique' })
        await call()
        world = { ...world, [side.table]: next }
        // The owner's own view is right after these, whatever the other end did before.
        if (['replace', 'update', 'clear', 'reload'].includes(method)) {
          expect((await collection).map(({ id }) => id)).toEqual(await collection.order('id').ids())
        }
      }

      async function perform(list) {
        for (const each of list) {
          const before = world
          if (!each.steps) await apply(each)
          else if (each.commit) await db.transaction(() => perform(each.steps))
          else {
            await rolledBack(db, () => perform(each.steps))
            world = before
          }
          for (const table of ['posts_tags', 'pins'])
            expect((await links(db, table)).sort()).toEqual([...world[table]].sort())
        }
      }

      await perform(steps)
      // Nothing may be left waiting for a later save.
      for (const record of [...world.posts, ...world.tags]) await record.save()
      for (const table of ['posts_tags', 'pins'])
        expect((await links(db, table)).sort()).toEqual([...world[table]].sort())
    })
    await fc.assert(property, { seed: 20261221, numRuns: 30 })
  })
})
