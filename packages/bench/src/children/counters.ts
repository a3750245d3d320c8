// Writes comments whose `belongsTo` has no option, `counterCache` or `touch`.
import assert from 'node:assert/strict'
import { belongsTo, column, Model, model, type Reference } from 'joinery'
import { LONG_AGO, type ParentOption, postsFor, type Write } from '../data/features.ts'
import { range } from '../data/rows.ts'
import { generate } from '../data/seeds.ts'
import { serveCases } from './cases.ts'

@model()
class Post extends Model {
  @column() id!: number
  @column() commentsCount!: number
  @column() updatedAt!: Date
}

@model()
class PlainComment extends Model {
  @column() id!: number
  @column() postId!: number
  @column() body!: string
  @belongsTo() post!: Reference<Post>
}

@model()
class CountedComment extends Model {
  @column() id!: number
  @column() postId!: number
  @column() body!: string
  @belongsTo({ counterCache: 'commentsCount' }) post!: Reference<Post>
}

@model()
class TouchingComment extends Model {
  @column() id!: number
  @column() postId!: number
  @column() body!: string
  @belongsTo({ touch: true }) post!: Reference<Post>
}

const MODELS: Record<ParentOption, typeof PlainComment> = {
  plain: PlainComment,
  counted: CountedComment,
  touching: TouchingComment,
}

await serveCases<`${Write} ${ParentOption}`>(async (name, { size, sql, empty }) => {
  const [write, option] = name.split(' ') as [Write, ParentOption]
  const [Comment, table, lastPost] = [MODELS[option], `${option}_comments`, postsFor(size) + 1]
  const rows = range(size).map((at) => ({ postId: postsFor(at), body: 'Text' }))
  const actualCount = `(select count(*) from ${table} where post_id = posts.id)`
  await empty(table)
  if (write === 'updateAll' || write === 'deleteAll') await sql(generate(table, size, "i, (i + 9) / 10, 'Text'"))
  await sql(`analyze ${table}`)
  await sql(`update posts set comments_count = ${option === 'counted' ? actualCount : 0}, updated_at = ${LONG_AGO}`)
  const calls = {
    createAll: () => Comment.createAll(rows),
    insertAll: () => Comment.insertAll(rows),
    updateAll: () => Comment.all().updateAll({ postId: lastPost }),
    deleteAll: () => Comment.all().deleteAll(),
  }
  function expected(post: number): number[] {
    const inserted = Math.max(0, Math.min(10, size - 10 * (post - 1)))
    const moved = post === lastPost ? size : 0
    const comments = { createAll: inserted, insertAll: inserted, updateAll: moved, deleteAll: 0 }[write]
    const isTouched = option === 'touching' && (post < lastPost || write === 'updateAll')
    return [comments, option === 'counted' ? comments : 0, Number(isTouched)]
  }
  return {
    run: calls[write],
    async check() {
      const touched = `case when updated_at = ${LONG_AGO} then 0 else 1 end`
      const posts = await sql(`select ${actualCount}, comments_count, ${touched} from posts order by id`)
      assert.deepEqual(
        posts.map((post) => post.map(Number)),
        range(lastPost).map(expected),
      )
    },
  }
})
