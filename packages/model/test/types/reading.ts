import {
  belongsTo,
  type Collection,
  type Conditions,
  column,
  gt,
  gte,
  type Hidden,
  hasAndBelongsToMany,
  hasMany,
  increment,
  Model,
  model,
  not,
  type Reference,
  type Relation,
  type RequiredReference,
  type RowOf,
  sql,
} from 'joinery'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
declare function typeOf<A>(value: A): { is<B>(...mismatch: Same<A, B> extends true ? [] : [never]): void }

@model()
class User extends Model {
  @column() id!: number
  @column() name!: string
  @column() image!: string | null
  @column({ hidden: true }) secret!: Hidden<string>
  @column({ hidden: true }) token!: Hidden<string | null>
  @hasMany({ foreignKey: 'author_id' }) articles!: Collection<Article>
  @hasAndBelongsToMany() following!: Collection<User>
}

@model()
class Comment extends Model {
  @column() id!: number
  @column() body!: string
  @column() authorId!: number
  @belongsTo({ required: true }) author!: RequiredReference<User>
}

@model()
class Article extends Model {
  @column() id!: number
  @column() title!: string
  @column() status!: 'draft' | 'published'
  @column() views!: number
  @column() price!: string | null
  @column() authorId!: number
  @column() createdAt!: Date
  @column() meta!: { seo?: { words: string[] }; rank: number }
  @belongsTo() author!: Reference<User>
  @hasMany() comments!: Collection<Comment>
  @hasAndBelongsToMany() fans!: Collection<User>
}

declare const me: User

const page = await Article.where({ status: 'published' })
  .where((a) => a.fans.count(), gte(5))
  .order((a) => a.author.pick('name'), 'asc nulls last')
  .select('id', 'title', (a) => ({
    author: a.author.select('name', 'image'),
    names: a.fans.order('name').pluck('name'),
    fans: a.fans.count(),
    liked: a.fans.where({ id: me.id }).exists(),
    latest: a.comments
      .where({ authorId: a.authorId })
      .order({ id: 'desc' })
      .limit(3)
      .select('body', (c) => ({ by: c.author.pick('name') })),
    shout: sql<string>`upper(${a.title})`,
    word: a.meta.at('seo').at('words').at(0),
    rank: a.meta.at('rank'),
  }))
  .paginate({ size: 20, after: 'x' })
typeOf(page.next).is<string | null>()
typeOf(page.items[0]).is<{
  id: number
  title: string
  author: { name: string; image: string | null } | null
  names: string[]
  fans: number
  liked: boolean
  latest: { body: string; by: string }[]
  shout: string
  word: string | null
  rank: number
}>()

const groups = await Article.all()
  .group('status', (a) => ({ month: a.createdAt.startOf('month') }))
  .aggregate((g) => ({ articles: g.count(), views: g.sum('views'), price: g.average('price') }))
  .where({ articles: gt(1) })
  .order({ views: 'desc' })
typeOf(groups).is<
  { status: 'draft' | 'published'; month: string; articles: number; views: number; price: string | null }[]
>()
typeOf(await me.articles.aggregate((g) => ({ last: g.maximum('createdAt') }))).is<{ last: Date | null }[]>()

typeOf(await User.select('*').find(1)).is<{ id: number; name: string; image: string | null }>()
typeOf(await User.select('secret', 'token').first()).is<{ secret: string; token: string | null } | null>()
typeOf(await User.omit('image', (u) => ({ n: u.articles.count() }))).is<{ id: number; name: string; n: number }[]>()
typeOf(await me.following.select((u) => ({ name: u.id }))).is<{ name: number }[]>()
typeOf(
  await Article.select('id')
    .where((a) => a.meta.at('rank'), gt(1))
    .paginate({ size: '5', page: '2' }),
).is<import('joinery').NumberedPage<{ id: number }>>()
typeOf((await Article.paginate({ size: 5 })).items).is<Article[]>()
typeOf(await Article.findByOrFail({ title: 'x' })).is<Article>()
typeOf(me.toJSON()).is<{ id: number; name: string; image: string | null }>()
typeOf((await Article.preload('fans').onto(await Article.find(1))).fans.records).is<User[]>()
await User.create({ secret: 'plain', token: null })
await User.where({ secret: 'plain' })
me.secret = me.secret.toUpperCase()

const byline = (a: RowOf<Article>) => ({ by: a.author.pick('name') })
typeOf(await Article.select(byline)).is<{ by: string | null }[]>()
Article.where({ author: me.following, id: Comment.select('id'), authorId: not(me.following) })
me.articles.and(Article.where({ status: not('draft') })).reorder({ views: 'desc nulls last' })
Article.and(me.articles, Article.where({ views: 1 }))

// @ts-expect-error: no such column
Article.select('titel')
// @ts-expect-error: no such column
Article.select('id', (a) => ({ x: a.author.pick('nmae') }))
// @ts-expect-error: a row has no methods of the model
Article.select((a) => ({ x: a.save }))
// @ts-expect-error: an association must end in a value
Article.select((a) => ({ x: a.fans }))
// @ts-expect-error: a count is no text
Article.where((a) => a.fans.count(), 'many')
Article.where((a) => a.fans.count(), gte(5))
Article.whereNot((a) => a.author.pick('name'), 'Li')
Article.order((a) => a.fans.count(), 'desc')
// @ts-expect-error: no such key
Article.select((a) => ({ x: a.meta.at('sea') }))
// @ts-expect-error: not a time
Article.select((a) => ({ x: a.views.startOf('day') }))
const counts = Article.all().aggregate((g) => ({ n: g.count() }))
// @ts-expect-error: the groups have no such name
counts.order('views')
// @ts-expect-error: articles are no users
Article.where({ author: me.articles })
// @ts-expect-error: a selection does not write
Article.select('id').deleteAll()

// What compiled before these methods were there.
@model()
class Legacy extends Model {
  @column() title!: string
  @column() id!: number

  static paginate(page: number, size: number) {
    return Legacy.offset(page * size).limit(size)
  }
  static select(kind: 'old' | 'new'): string {
    return kind
  }
  static async findByOrFail(this: typeof Legacy, id: number, message = '') {
    return [await Legacy.find(id), message] as const
  }
  static withDeleted(since: Date) {
    return [since]
  }
  static transaction(name: string, retries: number) {
    return name + retries
  }
  static and = (a: boolean, b: boolean) => a && b
  static omit<V>(list: V[]): V[] {
    return list
  }
}

@model()
class Newer extends Legacy {
  @column() name!: string
}

typeOf(Legacy.select('old')).is<string>()
export const wider: Relation<Legacy> = Newer.all()
export const search = <T extends Model>(relation: Relation<T>, conditions: Conditions<T>): Relation<T> =>
  relation.where(conditions)
export const released: Parameters<Relation<Legacy>['where']>[0] = { id: 1 }

@model({ scope: (q) => q.where({ tenant: 1 }), softDelete: 'deletedAt' })
class Album extends Model {
  @column() id!: number
  @column() tenant!: number
  @column() deletedAt!: Date | null
  @column({ values: { draft: 0, live: 1 } }) state!: 'draft' | 'live'
  @hasAndBelongsToMany({ position: 'position', afterAdd: (album: Album, user: User) => album.id + user.id })
  users!: Collection<User>
  @hasMany({ className: () => User, afterRemove: (_album, user) => user.name }) others!: Collection<User>

  bump() {
    return this.update({ tenant: increment(), state: 'live' })
  }
}

// @ts-expect-error: no such column
@model({ scope: (q) => q.where({ tennant: 1 }) })
export class Misspelt extends Model {
  @column() tenant!: number
}

typeOf(await Album.withDeleted().unscoped()).is<Album[]>()
typeOf(await Album.transaction(() => Album.findOrCreateAll([{ state: 'live' }], { by: 'state' }))).is<Album[]>()
typeOf(await Album.createAll([{ users: [me, 2] }])).is<Album[]>()
Album.updateAll({ tenant: increment(2) })
// @ts-expect-error: only update takes an increment
Album.create({ tenant: increment() })
// @ts-expect-error: a time is no number
;(await Album.find(1)).update({ deletedAt: increment() })
