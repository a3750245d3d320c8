// The compilers' test puts this file through each of them, and compares what `exercise` gives.
import { beforeSave, type Collection, column, hasAndBelongsToMany, Model, model, validates } from 'joinery'

abstract class Named extends Model {
  @column() id!: number
  @validates({ presence: true }) @column() name!: string
}

@model()
class Tag extends Named {}

@model()
class Person extends Named {
  @column() city: string = 'Nowhere'
  @column() age!: number | null
  @hasAndBelongsToMany({ className: () => Tag }) tags!: Collection<Tag>
  #saves = 0

  @beforeSave()
  countSave(): void {
    this.#saves++
  }

  get saves(): number {
    return this.#saves
  }
}

export async function exercise(): Promise<unknown> {
  const created = await Person.create({ name: 'Li', city: 'Oslo', tags: [Tag.build({ name: 'new' })] })
  const li = await Person.preload('tags').find(created.id)
  const loaded = { name: li.name, city: li.city, age: li.age, changes: li.changes, saves: li.saves }
  await li.update({ age: 3 })
  return {
    loaded,
    saves: li.saves,
    age: (await li.reload()).age,
    tags: await li.tags.pluck('name'),
    tagColumns: Object.keys((await Tag.first())?.toJSON() ?? {}),
    built: Person.build().toJSON(),
    valid: await Person.build().isValid(),
  }
}
