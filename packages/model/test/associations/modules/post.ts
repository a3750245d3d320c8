import { type Collection, column, hasAndBelongsToMany, Model, model } from 'joinery'
import { Tag } from './tag.ts'

@model()
export class Post extends Model {
  @column() id!: number
  @column() name!: string
  @hasAndBelongsToMany({ className: () => Tag }) tags!: Collection<Tag>
}
