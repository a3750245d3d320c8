// types.test.ts checks that the compiler's one message for the line below each `says:` holds that text.
import { sql } from 'kysely'
import {
  type Collection,
  type ColumnName,
  type Conditions,
  Model,
  type Preloaded,
  type Reference,
  type Relation,
  type RequiredReference,
  type RowOf,
} from '../../src/public.ts'

declare class Person extends Model {
  id: number
  name: string
  homes: Collection<Home>
  office: Reference<Home>
  birthplace: RequiredReference<Home>
}
declare class Home extends Model {
  id: number
  street: string
}
declare const nate: Person

// says: 'nmae' does not exist in type 'Where<Person>'
Person.where({ nmae: 'x' })
// says: 'nmae' does not exist in type 'Where<Person>'
Person.all().whereNot({ id: 1, nmae: 'x' })
// says: 'stret' does not exist in type 'Where<Home>'
nate.homes.where({ stret: 'x' })
// says: 'nmae' does not exist in type
Person.select('id').where({ nmae: 'x' })
// says: 'stret' does not exist in type
Person.select((p) => ({ homes: p.homes.where({ stret: 'x' }).count() }))
// says: Type 'number' is not assignable to type
Person.where({ name: 1 })

// says: Argument of type '"nmae"' is not assignable to parameter of type 'Ordering<Person>'
Person.order('nmae')
// says: Argument of type '"nmae"' is not assignable to parameter of type 'Ordering<Person>'
Person.all().reorder('id', 'nmae')
// says: Argument of type '"desc"' is not assignable to parameter of type 'Ordering<Person>'
Person.order('name', 'desc')
// says: 'nmae' does not exist in type
Person.order({ nmae: 'desc' })
// says: 'stret' does not exist in type
nate.homes.order({ id: 'asc', stret: 'desc' })
// says: Argument of type '"nmae"' is not assignable to parameter of type 'Ordering<Person>'
Person.select('id').order('nmae')
// says: Argument of type '"stret"' is not assignable to parameter of type 'Ordering<Home>'
Person.select((p) => ({ homes: p.homes.order('stret').pluck('id') }))

// says: Argument of type '"nmae"' is not assignable to parameter of type 'Selectable<Person>'
Person.select('nmae')
// says: Argument of type '"nmae"' is not assignable to parameter of type 'Selectable<Person>'
Person.all().select('id', 'nmae')
// says: Argument of type '"stret"' is not assignable to parameter of type 'Selectable<Home>'
nate.homes.select('stret')
// says: Argument of type '"nmae"' is not assignable to parameter of type 'Selectable<Person>'
Person.select('id', 'nmae', (p) => ({ homes: p.homes.count() }))
// says: Argument of type '"stret"' is not assignable to parameter of type 'Selectable<Home>'
nate.homes.select('stret', (home) => ({ key: home.id }))
// says: Argument of type '"stret"' is not assignable to parameter of type 'Selectable<Home>'
Person.select((p) => ({ office: p.office.select('stret') }))
// says: Argument of type '"nmae"' is not assignable
Person.omit('nmae')
// says: Argument of type '"nmae"' is not assignable
Person.all().group('nmae')

// says: within class 'PreloadItToUseRecords'
nate.homes.records
// says: within class 'PreloadItToUseRecord'
nate.office.record
// says: within class 'PreloadItToUseRecord'
nate.birthplace.record

// @ts-expect-error: the callback gives no value of the database
Person.order(() => 3)
// @ts-expect-error: the callback gives no values
Person.select(() => 3)
const count = (p: RowOf<Person>) => ({ homes: p.homes.count() })
// @ts-expect-error: the callback comes last
Person.select(count, 'id')

// The signatures that make those messages must still take all of these.
declare const names: ('id' | 'name')[]
Person.order(...names)
  .order()
  .select(...names)
Person.select(...names, count)
Person.select<Person, 'id' | 'name'>('id', 'name')
Person.all().omit<Person, 'id'>('id')
Person.order<Person>((p) => p.name, 'desc')
export function generic<T extends Model, K extends ColumnName<T>>(all: Relation<T>, column: ColumnName<T>, key: K) {
  all.where({} as Conditions<T>).order(column, key)
  return [all.select(column), all.select(key, key), all.select(column, key, () => ({ one: sql<number>`1` }))]
}
export const passOn = (...args: Parameters<Relation<Person>['where']>) => Person.all().where(...args)
declare const either: (Person & Preloaded<Person, 'homes'>) | (Person & Preloaded<Person, 'homes' | 'office'>)
export const homes: Home[] = either.homes.records
