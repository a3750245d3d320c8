// Times a number of calls in a row that send no statement, in milliseconds, whenever the harness asks.
import assert from 'node:assert/strict'
import type { Awaitable } from '../adapters/adapter.ts'
import { Article, Tag } from '../adapters/application/models.ts'
import { connectModels } from '../adapters/connect-models.ts'
import type { Address } from '../data/dialects.ts'
import type { Loop } from '../data/scaled.ts'
import { timed } from './clock.ts'
import { serve, settings } from './serve.ts'

export interface LoopRequest {
  readonly loop: Loop
  readonly calls: number
  /** The loop runs this often on the clock, and the answer is the mean. */
  readonly repeats: number
}

const db = await connectModels(settings<Address>())

/** Gets ready, untimed, for one loop. `count` then tells how many of its calls took effect. */
type Preparation = () => Promise<{ run(calls: number): void; count(): Awaitable<number> }>

const builds =
  (name: 'comments' | 'tags' | 'commenters'): Preparation =>
  async () => {
    const members = (await Article.find(1))[name]
    // The collection is loaded, so that each call has a list in memory to update.
    await members
    return {
      run(calls) {
        for (let call = 0; call < calls; call++) members.build()
      },
      count: () => members.size(),
    }
  }

/** Each link of the chain has two conditions, because equalities on one column become a single list. */
const ors: Preparation = async () => {
  await Tag.count()
  let parameters = 0
  return {
    run(calls) {
      let tags = Tag.where({ id: 0, name: 'none' })
      for (let id = 1; id <= calls; id++) tags = tags.or(Tag.where({ id, name: 'some' }))
      parameters = tags.toSql().parameters.length
    },
    count: () => parameters / 2 - 1,
  }
}

const LOOPS: Record<Loop, Preparation> = {
  'build on hasMany': builds('comments'),
  'build on hasAndBelongsToMany': builds('tags'),
  'build on hasMany through': builds('commenters'),
  'or, and then toSql': ors,
}

async function time({ loop, calls, repeats }: LoopRequest): Promise<number> {
  const prepared = await Promise.all(Array.from({ length: repeats }, LOOPS[loop]))
  const { ms } = await timed(() => {
    for (const { run } of prepared) run(calls)
  })
  for (const { count } of prepared) assert.equal(await count(), calls)
  return ms / repeats
}

serve(time, () => db.close())
