// Nested lists and preloads sort in other ways than a plain ORDER BY does, and must agree with it.
import { eachDatabase } from '@joinery/testkit'
import { hasAndBelongsToMany, hasMany, sql } from 'joinery'
import { expect, it } from 'vitest'
import { idsOf, openWith } from '../support.ts'
import { define } from './support.ts'

// Each column has NULL among the values that a database might take it for: 0, false and the empty text.
const VALUES = {
  score: [null, 0, -1, 2],
  price: ['0', null, '-0.5', '10'],
  flag: [false, true, null, false],
  title: ['', 'b', 'a', null],
  body: [null, '', 'b', 'a'],
  day: ['2026-01-01', null, '1970-01-01', '1969-12-31'],
  meta: [{ rank: 0 }, { rank: -1 }, {}, { rank: 10 }],
}
const PICKS = [2, 0, 1, 3, 0, 1, 2, 0, 3, 1]

const ORDERS = [
  ...['score', 'price', 'flag', 'title', 'body', 'day'].flatMap((name) => [
    (q) => q.order(name),
    (q) => q.order({ [name]: 'desc' }),
  ]),
  (q) => q.order({ score: 'asc nulls last' }),
  (q) => q.order({ score: 'desc nulls first', id: 'desc' }),
  (q) => q.order({ score: 'desc', id: 'desc' }),
  (q) => q.order({ flag: 'asc', title: 'desc' }),
  (q) => q.order((note) => note.meta.at('rank')),
  (q) => q.order(sql`score`),
  (q) => q.order(sql`score + 0 desc`),
  (q) => q.order(sql`body, notes.id desc`),
]

const PAGES = [(q) => q, (q) => q.limit(3), (q) => q.offset(2).limit(4), (q) => q.offset(5)]

eachDatabase((env) => {
  it.each([
    ['notes', true],
    ['notes', false],
    ['pinned', true],
  ])('sorts the %s of many owners as those of one (indexed: %s)', async (name, isIndexed) => {
    const db = await openWith(env, {
      posts: () => {},
      notes(t) {
        t.references('post').integer('score').decimal('price', { precision: 5, scale: 2 }).boolean('flag')
        t.string('title').text('body').date('day').json('meta')
        if (isIndexed) for (const column of ['score', 'price', 'flag', 'title', 'day']) t.index(['post_id', column])
      },
      notes_posts: [{ id: false }, (t) => t.references('post', 'note')],
    })
    const Note = define(db, 'Note', ['id', 'postId', ...Object.keys(VALUES)])
    const Post = define(db, 'Post', ['id'], { notes: hasMany(), pinned: hasAndBelongsToMany({ className: 'Note' }) })
    const noteOf = (pick) => Object.fromEntries(Object.entries(VALUES).map(([column, all]) => [column, all[pick]]))
    for (const picks of [PICKS, PICKS.slice(0, 2), []]) {
      const notes = picks.map((pick) => Note.build(noteOf(pick)))
      await (await Post.create({ notes })).pinned.push(...notes)
    }
    const posts = Post.order('id')
    const owners = await posts
    for (const order of ORDERS) {
      for (const page of PAGES) {
        const refine = (q) => page(order(q))
        const expected = await Promise.all(owners.map((post) => refine(post[name]).ids()))
        const selected = await posts.select((post) => ({
          ids: refine(post[name]).pluck('id'),
          raw: refine(post[name]).select(() => ({ id: sql`notes.id` })),
          first: refine(post[name]).pick('id'),
          sum: refine(post[name]).sum('id'),
        }))
        expect(selected, `${order} ${page}`).toEqual(
          expected.map((ids) => ({
            ids,
            raw: ids.map((id) => ({ id })),
            first: ids[0] ?? null,
            sum: ids.reduce((sum, id) => sum + id, 0),
          })),
        )
        for (const some of [posts, posts.limit(9)]) {
          const loaded = (await some.preload(name, refine)).map((post) => idsOf(post[name].records))
          expect(loaded, `${order} ${page}`).toEqual(expected)
        }
      }
    }
  })
})
