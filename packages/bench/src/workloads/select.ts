import assert from 'node:assert/strict'
import type { Application, Headline, Listed } from '../adapters/application/adapter.ts'
import {
  ARTICLES,
  article,
  author,
  commentCount,
  latestComments,
  PAGE_SIZE,
  pageBefore,
  tag,
  tagIdsOf,
} from '../data/articles.ts'
import { someArticle } from './application.ts'
import { definer, type Workload } from './workload.ts'

const workload = definer<Application>()

/** The pages before the deep one, of 900 in all. */
const DEPTH = 810
/** Nine articles in ten are published. */
const DEEP_START = ARTICLES + 1 - (DEPTH * PAGE_SIZE * 10) / 9

function headline(id: number): Headline {
  const { title, published_at } = article(id)
  return { id, title, published_at }
}

function listed(id: number): Listed {
  const { name, image } = author(article(id).author_id)
  return {
    ...headline(id),
    author: { name, image },
    tags: tagIdsOf(id).map((tagId) => tag(tagId).name),
    comments: commentCount(id),
    latest: latestComments(id).map(({ body, created_at }) => ({ body, created_at })),
  }
}

/** The page that follows `depth` others. A cursor is opaque, so the way to it is to turn those pages, once. */
function scrollTo(depth: number, before: number): Workload<Application> {
  let cursor: unknown
  let turned = 0
  return workload({
    async prepare(adapter) {
      for (; turned < depth; turned++) cursor = (await adapter.scroll(cursor)).next
      return () => adapter.scroll(cursor)
    },
    check({ items, next }) {
      assert.deepEqual(items, pageBefore(before).map(headline))
      assert.ok(next, 'next')
    },
  })
}

export const SELECT = {
  list: workload({
    prepare(adapter, operation) {
      const before = article(someArticle(operation)).published_at
      return () => adapter.list(before)
    },
    check: (rows, operation) => assert.deepEqual(rows, pageBefore(someArticle(operation)).map(listed)),
  }),
  firstPage: scrollTo(0, ARTICLES + 1),
  deepPage: scrollTo(DEPTH, DEEP_START),
}
