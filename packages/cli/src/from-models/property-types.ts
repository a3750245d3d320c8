// Works out what a property holds, from its TypeScript type, its `@column` options and its initialiser.
import { isDeepStrictEqual } from 'node:util'
import type { Association, Definition } from '@joinery/model'
import { type ColumnOptions, valueCode } from '@joinery/schema'
import { failingConditions } from '../models/type-probe.ts'
import type { LoadedModel } from '../project/models.ts'
import { type Property, propertyLabel } from './needed-schema.ts'
import { storedTypeReader } from './stored-type.ts'

export interface PropertyType {
  /** The column's type, as a migration names it. */
  readonly type: string
  readonly array?: true | undefined
  /** Undefined if the property's type does not tell. */
  readonly nullable: boolean | undefined
  /** The property has `?` or `undefined`. */
  readonly optional: boolean
  /** What the column stores for the initialiser, if that gives the same for every record. */
  readonly initial: ColumnOptions['default']
  /** Why `type` may be wrong, and what to do about it. */
  readonly doubt?: string | undefined
}

const has = (type: string, part: string): string => `[Extract<${type}, ${part}>] extends [never] ? false : true`
const UUID = `\`${Array(5).fill(`\${string}`).join('-')}\``
const NOT_JSON = 'Function | Date | bigint | Uint8Array'

/** Conditions on a property's type `T`, which is `V` without null and undefined. */
const FACTS = {
  open: (T, V) => `[${V}] extends [never] ? true : IsOpen<${T}>`,
  nullable: (T) => `Fits<null, ${T}>`,
  optional: (T) => `Fits<undefined, ${T}>`,
  uuid: (_, V) => `Fits<${V}, ${UUID}> extends true ? Fits<'0-0-0-0-0', \`\${${V} & string}\`> : false`,
  string: (_, V) => `Fits<${V}, string>`,
  float: (_, V) => has(`\`\${${V} & number}\``, `\`\${string}.\${string}\``),
  integer: (_, V) => `Fits<${V}, number>`,
  bigint: (_, V) => `Fits<${V}, bigint>`,
  boolean: (_, V) => `Fits<${V}, boolean>`,
  datetime: (_, V) => `Fits<${V}, Date>`,
  binary: (_, V) => `Fits<${V}, Uint8Array>`,
  array: (_, V) => `Fits<${V}, readonly unknown[]>`,
  object: (_, V) => `Fits<${V}, object>`,
  // This looks one level into an object, or into the items of an array. A class shows by its methods.
  beyondJson: (_, V) =>
    `true extends ((${V} extends readonly (infer I)[] ? I : ${V}) extends infer E ? IsOpen<E> extends true ? false : ` +
    `E extends string | number | boolean | readonly unknown[] ? false : E extends ${NOT_JSON} ? true : ` +
    `{ [K in keyof E]-?: IsOpen<E[K]> extends true ? false : ${has('E[K]', NOT_JSON)} }[keyof E] : never) ? true : false`,
} satisfies Record<string, (T: string, V: string) => string>

type Fact = keyof typeof FACTS

/** The facts that are named for a column type, the narrowest first. */
const SCALARS = ['uuid', 'string', 'integer', 'bigint', 'boolean', 'datetime', 'binary'] as const

const EDIT = 'If that is wrong, change its type in the migration.'

export interface PropertyTypes {
  readonly properties: ReadonlyMap<Property['field'], PropertyType>
  /** The polymorphic references whose type includes a model with an `id` that is text. */
  readonly textKeyed: ReadonlySet<Association>
}

/** Runs the compiler once, unless none of the properties and references is written in TypeScript. */
export async function readPropertyTypes(
  root: string,
  loaded: ReadonlyMap<Definition, LoadedModel>,
  { properties: repeated, references }: { properties: readonly Property[]; references: readonly Association[] },
): Promise<PropertyTypes> {
  const properties = [...new Map(repeated.map((each) => [each.field, each])).values()]
  const questions = [
    ...properties.flatMap(({ model, field }) => {
      const type = `Instance[${valueCode(field.name)}]`
      return Object.entries(FACTS).map(([fact, write]) => ({
        model,
        subject: field as object,
        fact,
        condition: write(type, `NonNullable<${type}>`),
      }))
    }),
    ...references.map((association) => {
      const type = `Instance[${valueCode(association.name)}]`
      const condition = `IsOpen<${type}> extends true ? false : ${has(`Awaited<${type}>`, '{ id: string }')}`
      return { model: association.owner, subject: association as object, fact: 'textKeyed', condition }
    }),
  ]
  const byModel = new Map([...loaded.keys()].map((model): [Definition, typeof questions] => [model, []]))
  for (const question of questions) byModel.get(question.model)?.push(question)
  const asked = [...loaded].flatMap(([model, source]) => {
    const conditions = byModel.get(model)
    return conditions?.length && source.file.endsWith('ts') ? [{ ...source, name: model.name, conditions }] : []
  })
  // The initialisers run before the compiler and after it, so that one that reads the clock gives two values.
  const before = properties.map(initialValue)
  const failed = new Set(asked.length > 0 ? await failingConditions(root, asked) : [])
  const facts = new Map<object, Set<string>>()
  for (const question of asked.flatMap(({ conditions }) => conditions)) {
    const known = facts.get(question.subject) ?? new Set()
    facts.set(question.subject, failed.has(question) ? known : known.add(question.fact))
  }

  const storedType = storedTypeReader(root)
  const types = properties.map((property, at): [Property['field'], PropertyType] => {
    const known = facts.get(property.field)
    const is = (fact: Fact): boolean => known?.has(fact) === true && (fact === 'open' || !known.has('open'))
    const initial = isDeepStrictEqual(before[at], initialValue(property)) ? before[at] : undefined
    const file = loaded.get(property.model)?.file
    const type = typeFromOptions(property, is, () => file && storedType(file, property.field.name))
    return [
      property.field,
      {
        ...(type ?? (known ? typeFromFacts(property, is, before[at]) : untyped(property))),
        nullable: known && !is('open') ? is('nullable') : undefined,
        optional: is('optional'),
        initial,
      },
    ]
  })
  return {
    properties: new Map(types),
    textKeyed: new Set(references.filter((each) => facts.get(each)?.has('textKeyed'))),
  }
}

type Choice = Pick<PropertyType, 'type' | 'array' | 'doubt'>

function typeFromOptions(
  property: Property,
  is: (fact: Fact) => boolean,
  readStoredType: () => string | undefined,
): Choice | undefined {
  const { type, values } = property.field.options
  const label = propertyLabel(property)
  if (typeof type === 'object') {
    const stored = readStoredType()
    const doubt = `${label} has a type from defineType, and what that stores cannot be told, so its column is json. ${EDIT}`
    return stored ? { type: stored } : { type: 'json', doubt }
  }
  if (type === 'vector') {
    const doubt = `${label} is a vector of any length, which no index can serve. Give it its length in the migration, as in 'vector(1536)'.`
    return { type, doubt }
  }
  if (type) return { type }
  if (!values) return undefined
  const stored = Object.values(values)
  const numbers = stored.every(Number.isInteger) ? 'integer' : 'float'
  return { type: stored.some((each) => typeof each === 'string') ? 'string' : numbers, array: is('array') || undefined }
}

function typeFromFacts(property: Property, is: (fact: Fact) => boolean, initial: unknown): Choice {
  const label = propertyLabel(property)
  const type = SCALARS.find(is)
  if (type === 'integer' && (is('float') || !Number.isInteger(initial ?? 0))) return { type: 'float' }
  if (type === 'bigint')
    return { type, doubt: `${label} is a bigint, but will be read as a number. Give it @column({ type: 'bigint' }).` }
  if (type) return { type }
  if (is('open'))
    return {
      type: 'json',
      doubt: `${label} may be of any type, or has one that tsc cannot find, so its column is json. ${EDIT}`,
    }
  if (is('beyondJson')) {
    const doubt = `${label} holds more than JSON can keep, such as a Date, a Map or a class's methods. Convert it with defineType, and give its column the type that is stored.`
    return { type: 'json', doubt }
  }
  const doubt = is('object') ? undefined : `${label} holds values of several types, so its column is json. ${EDIT}`
  return { type: 'json', doubt }
}

const untyped = (property: Property): Choice => ({
  type: 'string',
  doubt: `${propertyLabel(property)} is written in JavaScript, which has no types, so its column is a string. ${EDIT}`,
})

function initialValue({ model, field }: Property): ColumnOptions['default'] {
  const { type, values } = field.options
  try {
    const value = Reflect.construct(model.Class as unknown as () => void, [])[field.name]
    if (value === undefined || value === null || type === 'vector') return undefined
    if (typeof type === 'object') return (type.write(value) ?? undefined) as ColumnOptions['default']
    if (!values || Array.isArray(values)) return value
    return Array.isArray(value) ? value.map((each) => Reflect.get(values, each)) : Reflect.get(values, value)
  } catch {
    // An initialiser may need what only the running app has, such as a tenant. It is then no constant.
    return undefined
  }
}
