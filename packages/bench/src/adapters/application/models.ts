import {
  belongsTo,
  type Collection,
  column,
  hasAndBelongsToMany,
  hasMany,
  Model,
  model,
  type Reference,
  validates,
} from 'joinery'
import type { Meta } from '../../data/articles.ts'

// The properties keep their columns' names, so that one check fits every contender's records.

@model()
export class Author extends Model {
  @column() id!: number
  @column() name!: string
  @column() email!: string
  @column() bio!: string
  @column() image!: string | null
  @column() created_at!: Date
  @column() updated_at!: Date
}

@model()
export class Tag extends Model {
  @column() id!: number
  @column() name!: string
}

@model()
export class Article extends Model {
  @column() id!: number
  @column() author_id!: number
  @validates({ presence: true }) @column() slug!: string
  @validates({ presence: true }) @column() title!: string
  @column() summary!: string
  @validates({ presence: true }) @column() body!: string
  @column() status!: string
  @column() featured!: boolean
  @column() views!: number
  @column() meta!: Meta
  @column() published_at!: Date
  @column() created_at!: Date
  @column() updated_at!: Date

  @belongsTo() author!: Reference<Author>
  @hasAndBelongsToMany() tags!: Collection<Tag>
  @hasMany() comments!: Collection<Comment>
  @hasMany({ through: 'comments', source: 'author' }) commenters!: Collection<Author>

  override validate(): void {
    if (this.title.length > 200) this.errors.add('title', 'is too long')
  }
}

@model()
export class Comment extends Model {
  @column() id!: number
  @column() article_id!: number
  @column() author_id!: number
  @validates({ presence: true }) @column() body!: string
  @column() created_at!: Date
  @column() updated_at!: Date

  @belongsTo() article!: Reference<Article>
  @belongsTo() author!: Reference<Author>
}
