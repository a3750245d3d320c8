// Compiled by types.test.ts, and never run.
import { belongsTo, type Collection, column, hasMany, hasOne, Model, model, type Reference } from 'joinery'
import { expectTypeOf } from 'vitest'

@model({ softDelete: 'deletedAt' })
class Folder extends Model {
  @column() id!: number
  @column() name!: string
  @column() deletedAt!: Date | null
  @belongsTo({ className: 'Folder' }) parent!: Reference<Folder>
  @hasMany({ className: 'Folder', foreignKey: 'parent_id' }) children!: Collection<Folder>
  @hasMany({ through: 'children', recursive: true }) descendants!: Collection<Folder>
  // @ts-expect-error only a collection can be recursive
  @hasOne({ through: 'parent', recursive: true }) root!: Reference<Folder>
}

export async function recursive(folder: Folder) {
  expectTypeOf(await folder.descendants.where({ name: 'a' }).pluck('id')).toEqualTypeOf<number[]>()
  const [row] = await Folder.select((each) => ({ size: each.descendants.count() }))
  expectTypeOf(row.size).toEqualTypeOf<number>()
}

export async function creating(parent: Folder) {
  const some = Folder.where({ parent })
  expectTypeOf(some.build()).toEqualTypeOf<Folder>()
  expectTypeOf(await some.create({ name: 'a', children: [parent] })).toEqualTypeOf<Folder>()
  expectTypeOf(await parent.children.order('name').findOrCreateBy({ name: 'a' })).toEqualTypeOf<Folder>()
  // @ts-expect-error a new record has nothing preloaded
  some.preload('children').build().children.records
  // @ts-expect-error no such column
  some.build({ nmae: 'a' })
  // @ts-expect-error a name is text
  await some.create({ name: 1 })
  // @ts-expect-error there is nothing to find it by
  await some.findOrCreateBy()
}

export async function restoring() {
  expectTypeOf(await Folder.where({ name: 'a' }).restore()).toEqualTypeOf<Folder[]>()
  // @ts-expect-error conditions go in where
  await Folder.all().restore({ id: 1 })
  // @ts-expect-error it is no static
  await Folder.restore()
}

export async function locking() {
  expectTypeOf(await Folder.all().lock({ skipLocked: true }).first()).toEqualTypeOf<Folder | null>()
  await Folder.all().lock({ noWait: true })
  // @ts-expect-error no such option
  await Folder.all().lock({ nowait: true })
  // @ts-expect-error the options are a relation's
  await Folder.lock({ noWait: true })
}
