import * as v from 'valibot'
import { z } from 'zod'
import {
  type Attributes,
  afterCommit,
  beforeSave,
  belongsTo,
  between,
  type Collection,
  type Conditions,
  column,
  contains,
  gt,
  gte,
  hasAndBelongsToMany,
  Model,
  model,
  not,
  type Reference,
  type Relation,
  type RequiredReference,
  validates,
} from '../../src/public.ts'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
/** `typeOf(x).is<T>()` compiles only if `x` is exactly a `T`. */
declare function typeOf<A>(value: A): { is<B>(...mismatch: Same<A, B> extends true ? [] : [never]): void }

abstract class Stamped extends Model {
  @column() id!: number
  @column() createdAt!: Date
}

@model()
class Team extends Stamped {
  @column() title!: string
}

@model()
class Person extends Stamped {
  @validates({ presence: true, schema: z.string().min(2) }) @column() name!: string
  @validates({ schema: v.nullable(v.number()) }) @column() age!: number | null
  @column() role!: 'member' | 'admin'
  @column() balance!: string
  @column({ type: 'bigint' }) views!: bigint
  @column() tags!: string[]
  @column() settings!: { theme: string } | null
  @belongsTo() team!: Reference<Team>
  @hasAndBelongsToMany() teams!: Collection<Team>
  #calls = 0

  static adults(): Relation<Person> {
    return Person.where({ age: gte(18) })
  }

  async promote(team: Team): Promise<this> {
    await this.update({ role: 'admin', age: null })
    this.assign({ name: `${this.name}!` })
    await this.update({ team, teams: [team, 2] })
    // @ts-expect-error: no such column
    await this.update({ age: 1, nmae: 'Li' })
    // @ts-expect-error: not a number
    await this.update({ age: 'old' })
    // @ts-expect-error: not one of the roles
    await this.update({ role: 'king' })
    return this.save()
  }

  rename(name: string) {
    return this.update({ name })
  }

  @beforeSave()
  protected tidy(): void {
    const before: string | null | undefined = this.changes.name?.[0]
    if (before) this.#calls++
    // @ts-expect-error: no such column
    this.changes.nmae
  }

  @afterCommit()
  async announce(): Promise<number> {
    return this.#calls
  }

  override validate(): void {
    if (this.errors.name) this.errors.add('age', 'depends on the name')
  }
}

@model()
class Account extends Stamped {
  @column() email!: string
  @column() passwordHash!: string

  override toJSON() {
    const { passwordHash: _, ...shown } = super.toJSON<Account>()
    return shown
  }
}

@model()
class Badge extends Stamped {
  @column() label!: string

  override toJSON() {
    return { text: this.label }
  }
}

export const change = <T extends Model>(record: T, attributes: Attributes<T>): Promise<T> => record.update(attributes)

const person = await Person.create({ name: 'Li', role: 'admin', tags: ['a'], teams: [1] })
typeOf(person).is<Person>()
typeOf(await Person.find(1)).is<Person>()
typeOf(await Person.findBy({ name: 'Li' })).is<Person | null>()
typeOf(await Person.adults().order('name', { age: 'desc' }).limit(1)).is<Person[]>()
typeOf(await Person.first()).is<Person | null>()
typeOf(await Person.last(2)).is<Person[]>()
typeOf(await Person.pluck('name')).is<string[]>()
typeOf(await Person.pluck('id', 'name')).is<[number, string][]>()
typeOf(await Person.all().pluck('age', 'createdAt')).is<[number | null, Date][]>()
typeOf(await Person.pick('role')).is<'member' | 'admin' | null>()
typeOf(await Person.ids()).is<number[]>()
typeOf(await Person.countBy('age')).is<Map<number | null, number>>()
typeOf(await Person.sum('age')).is<number>()
typeOf(await Person.sum('balance')).is<string>()
typeOf(await Person.sum('views')).is<bigint>()
typeOf(await Person.average('balance')).is<string | null>()
typeOf(await Person.maximum('createdAt')).is<Date | null>()
typeOf(await person.update({ age: 3 })).is<Person>()
typeOf(person.changes.age).is<[before: number | null, after: number | null] | undefined>()
typeOf(person.toJSON().views).is<string>()
typeOf(person.toJSON().name).is<string>()
typeOf((await Badge.find(1)).toJSON()).is<{ text: string }>()
typeOf((await Account.find(1)).toJSON().email).is<string>()
for await (const each of Person.all()) typeOf(each).is<Person>()
// @ts-expect-error: the check itself can fail
typeOf(await Person.pluck('age')).is<number[]>()

const conditions: Conditions<Person> = { age: [1, null], name: contains('L'), role: not('admin'), views: gt(1n) }
Person.where(conditions).whereNot({ createdAt: between(new Date(0), new Date()), age: not(null) })
Person.where((eb) => eb('age', '>', 18)).or(Person.where({ role: ['admin'], tags: ['a'], settings: { theme: 'x' } }))
Person.where({ age: not(person.age), id: not([1, null]), role: not(['admin']), name: not(contains('a')) })
typeOf(await person.rename('Li')).is<Person>()
typeOf(person.assign({ age: 1 })).is<Person>()
await (await Person.preload('teams').find(1)).update({ age: 1 })
const permitted: Attributes<Person> = Person.permit({}, 'name', 'teams')
await person.update(permitted)

// @ts-expect-error: records come from build, create and queries
new Person()
// @ts-expect-error: no such column
Person.where({ nmae: 'Li' })
// @ts-expect-error: no such column
Person.pluck('nmae')
// @ts-expect-error: no such column
Person.order('nmae')
// @ts-expect-error: no such column
Person.create({ nmae: 'Li' })
// @ts-expect-error: no such column
person.update({ name: 'Li', nmae: 'Li' })
// @ts-expect-error: no such column
Person.insertAll([{ nmae: 'Li' }])
// @ts-expect-error: no such column
Person.upsertAll([], { uniqueBy: 'nmae' })
// @ts-expect-error: no such column
Person.permit({}, 'nmae')
// @ts-expect-error: no such column
person.toJSON().nmae
// @ts-expect-error: left out by the model
;(await Account.find(1)).toJSON().passwordHash
// @ts-expect-error: a method
Person.pluck('promote')
// @ts-expect-error: a method
person.update({ save: person.save })
// @ts-expect-error: an association
Person.pluck('teams')
// @ts-expect-error: a column is needed
Person.pluck()
// @ts-expect-error: no such direction
Person.order({ name: 'up' })
// @ts-expect-error: not a number
Person.where({ age: 'old' })
// @ts-expect-error: not a number
Person.where({ age: gt('old') })
// @ts-expect-error: not text
Person.where({ age: contains('1') })
// @ts-expect-error: an object is no operator
Person.where({ age: { gt: 1 } })
// @ts-expect-error: never null
person.update({ name: null })
// @ts-expect-error: not a Team
person.update({ teams: [person] })
// @ts-expect-error: not a number
Person.updateAll({ age: 'old' })
// @ts-expect-error: conditions go in where
Person.deleteAll({ id: 1 })
// @ts-expect-error: another model
Person.all().or(Team.all())
// @ts-expect-error: an id is needed
Person.find(undefined)

@model()
class Lamp extends Model {
  @column() id!: number
  @column() state!: 'on' | 'off' | 'broken'
  @belongsTo({ required: true }) team!: RequiredReference<Team>
}

Lamp.merge(Lamp.where({ state: not('off') }))
Lamp.all().merge(Lamp.where({ state: not('off') }))
Lamp.all().or(Lamp.where({ state: not(['off', 'broken']) }))
// @ts-expect-error: not one of the states
Lamp.where({ state: not('dim') })
typeOf(await (await Lamp.find(1)).team).is<Team>()
typeOf((await Lamp.preload('team').find(1)).team.record).is<Team>()
