import { type Collection, column, hasAndBelongsToMany, Model, model } from 'joinery'
import { Post } from './post.ts'

@model()
export class Tag extends Model {
  @column() id!: number
  @column() name!: string
  @hasAndBelongsToMany({ className: () => Post }) posts!: Collection<Post>
}
