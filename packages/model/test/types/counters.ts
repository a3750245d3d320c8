// Compiled by types.test.ts, and never run.
import { belongsTo, type Collection, column, hasAndBelongsToMany, hasMany, Model, model, type Reference } from 'joinery'
import { expectTypeOf } from 'vitest'

@model()
class Post extends Model {
  @column() id!: number
  @column() commentsCount!: number
  @column() tagsCount!: number
  @hasMany() comments!: Collection<Comment>
  @hasAndBelongsToMany({ counterCache: 'tagsCount' }) tags!: Collection<Tag>
}

@model()
class Tag extends Model {
  @column() id!: number
  // @ts-expect-error A join row has no one parent to touch.
  @hasAndBelongsToMany({ touch: true }) posts!: Collection<Post>
  // @ts-expect-error The counter is declared on the belongsTo.
  @hasMany({ counterCache: 'commentsCount' }) comments!: Collection<Comment>
}

@model()
class Comment extends Model {
  @column() id!: number
  @belongsTo({ counterCache: 'commentsCount', touch: true }) post!: Reference<Post>
  // @ts-expect-error The option names a property.
  @belongsTo({ counterCache: true }) tag!: Reference<Tag>
}

expectTypeOf(Post.all().recount('comments')).toEqualTypeOf<Promise<number>>()
Post.where({ id: 1 }).recount('tags')
// @ts-expect-error It takes the association, not its counter.
Post.all().recount('commentsCount')
// @ts-expect-error A model gets no new static.
Post.recount('comments')
