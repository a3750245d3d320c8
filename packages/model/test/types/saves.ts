import {
  afterCommit,
  afterSave,
  beforeSave,
  beforeValidation,
  belongsTo,
  type Collection,
  column,
  type Hidden,
  hasAndBelongsToMany,
  Model,
  type ModelBase,
  type ModelClass,
  model,
  type Reference,
  savedChanges,
  validates,
} from '../../src/public.ts'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
declare function typeOf<A>(value: A): { is<B>(...mismatch: Same<A, B> extends true ? [] : [never]): void }

@model()
class Tag extends Model {
  @column() id!: number
}

@model()
class Ticket extends Model {
  @column() id!: number
  @column() status!: 'open' | 'done'
  @column({ hidden: true }) secret!: Hidden<string>
  @hasAndBelongsToMany() tags!: Collection<Tag>
  @belongsTo() tag!: Reference<Tag>

  @validates({ presence: true, on: 'update', if: (ticket) => ticket.status === 'done' })
  @validates({ uniqueness: { where: (q) => q.where({ status: 'open' }) } })
  @column()
  title!: string

  // @ts-expect-error: a rule does not run for a destroy
  @validates({ presence: true, on: 'destroy' })
  // @ts-expect-error: no such column
  @validates({ uniqueness: { where: (q) => q.where({ state: 'open' }) } })
  @column()
  body!: string

  @afterSave({ if: (ticket) => savedChanges(ticket).status !== undefined })
  journal() {
    const { status, tags } = savedChanges(this)
    const before: string | null | undefined = status?.[0]
    const added: number[] | undefined = tags?.added
    return [before, added]
  }

  @afterCommit({ on: ['create', 'destroy'], if: (ticket: Ticket) => ticket.id > 0 })
  @beforeValidation({ on: 'create' })
  announce() {}

  // @ts-expect-error: no such column
  @beforeSave({ if: (ticket) => ticket.state === 'done' })
  // @ts-expect-error: only afterCommit and beforeValidation take `on`
  @afterSave({ on: 'create' })
  // @ts-expect-error: a destroy is not validated
  @beforeValidation({ on: 'destroy' })
  // @ts-expect-error: a promise would always pass
  @afterCommit({ if: async () => false })
  wrong() {}
}

declare const ticket: Ticket
typeOf(savedChanges(ticket).status).is<[before: 'open' | 'done' | null, after: 'open' | 'done'] | undefined>()
typeOf(savedChanges(ticket).tags).is<{ added: number[]; removed: number[] } | undefined>()
typeOf(savedChanges(ticket).secret).is<[before: '[hidden]', after: '[hidden]'] | undefined>()
// @ts-expect-error: no such column
savedChanges(ticket).state
// @ts-expect-error: it takes a record
savedChanges({ id: 1 })

function Sluggable<Base extends ModelBase>(Parent: Base) {
  abstract class WithSlug extends Parent {
    @validates({ uniqueness: true }) @column() slug!: string

    @beforeValidation({ on: 'create', if: (record) => !record.slug })
    makeSlug() {
      this.slug = 'new'
    }
  }
  return WithSlug
}

function Taggable<Base extends ModelBase>(Parent: Base) {
  abstract class WithTags extends Parent {
    @hasAndBelongsToMany() tags!: Collection<Tag>
  }
  return WithTags
}

@model()
class Page extends Taggable(Sluggable(Model)) {
  @column() id!: number
  @column() title!: string
}

@model()
class Epic extends Sluggable(Ticket) {}

export async function mixins() {
  typeOf(await Page.create({ slug: 'a', title: 'b', tags: [1] })).is<Page>()
  typeOf(await Page.where({ slug: 'a' }).pluck('slug')).is<string[]>()
  const classes: ModelClass<Page | Epic>[] = [Page, Epic]
  typeOf(await Epic.where({ slug: 'a', status: 'open' })).is<Epic[]>()
  // @ts-expect-error: the mixin's column is text
  await Page.create({ slug: 1 })
  // @ts-expect-error: only a model can be the base
  Sluggable(Date)
  // @ts-expect-error: records come from build
  return [classes, new Page()]
}
