import type { Row } from '@joinery/database'
import type { Definition, Field } from '../declarations/definition.ts'
import type { Model } from '../types/forward.ts'
import { type Attribute, read, write } from './attribute.ts'
import { onlyDefinesFields } from './class-source.ts'
import type { Mapping } from './mapping.ts'
import { setSnapshot } from './snapshot.ts'
import { CustomCodec } from './table.ts'

// The functions here are compiled for each model, because a loop over property names takes five times as long.
// Names reach the source only through JSON.stringify, and values only as arguments.
function compile<T>(scope: Record<string, unknown>, source: string, loop: T): T {
  try {
    return new Function(...Object.keys(scope), `'use strict'; ${source}`)(...Object.values(scope))
  } catch (error) {
    // The host forbids making code from text.
    if ((error as Error).name === 'EvalError') return loop
    throw error
  }
}

const access = ({ key, index }: Attribute): string =>
  typeof key === 'string' ? `[${JSON.stringify(key)}]` : `[attributes[${index}].key]`

const makers = new WeakMap<Definition, () => Model>()

/** Makes empty records. It runs the class's constructor, so that its own fields exist. */
export function makerOf(model: Definition): () => Model {
  let make = makers.get(model)
  if (make) return make
  const finisherFor = (made: Model): Finisher => associationHider(model, Reflect.ownKeys(made))
  let finish: Finisher | undefined
  make = compile<() => Model>(
    { Class: model.Class, finisherFor },
    'let finish; return function make() { const made = new Class(); return (finish ??= finisherFor(made))(made) }',
    () => {
      const made: Model = Reflect.construct(model.Class as never, [])
      finish ??= finisherFor(made)
      return finish(made)
    },
  )
  const hidden = model.fields.filter((field) => field.hidden)
  if (hidden.length > 0) make = withHiddenFields(make, hidden)
  makers.set(model, make)
  return make
}

type Finisher = (made: Model) => Model

/**
 * Where the compiler defines declared fields, each association is an enumerable property that hides the prototype's
 * accessor. Deleting it would make the record slow and three times as large, and redefining it costs more than the rest of
 * reading a row. So where no code can tell, the other fields are copied to a record that never had it.
 */
function associationHider(model: Definition, ownKeys: readonly (string | symbol)[]): Finisher {
  const { Class, base } = model
  const defined = model.allAssociations.filter(({ name }) => ownKeys.includes(name))
  if (defined.length === 0) return (made) => made
  const keys = ownKeys.filter((key) => !model.associations.has(key as string))
  if (!onlyDefinesFields(Class, base.constructor) || keys.some((key) => key in Class.prototype)) {
    return (made) => {
      for (const each of defined)
        Object.defineProperty(made, each.name, { value: new each.Handle(made, each), enumerable: false })
      return made
    }
  }
  const places = keys.map((key, at) => (typeof key === 'string' ? JSON.stringify(key) : `keys[${at}]`))
  return compile<Finisher>(
    { Base: base.constructor, Class, keys },
    `return function copy(made) { const record = Reflect.construct(Base, [], Class)
    ${places.map((key) => `record[${key}] = made[${key}];`).join('\n')}\nreturn record }`,
    (made) => {
      const record: Model = Reflect.construct(base.constructor, [], Class as never)
      for (const key of keys) Reflect.set(record, key, Reflect.get(made, key))
      return record
    },
  )
}

const withHiddenFields =
  (make: () => Model, fields: readonly Field[]): (() => Model) =>
  () => {
    const record = make()
    for (const field of fields) {
      Object.defineProperty(record, field.key, {
        value: read(record, field),
        enumerable: false,
        writable: true,
        configurable: true,
      })
    }
    return record
  }

export type Decoder = (stored: never) => unknown

/** Turns a row into a plain object. A literal has room for its keys and no more. */
export function objectMaker(names: readonly string[], decoders: readonly Decoder[]): (row: Row) => object {
  // In brackets, `__proto__` is a key like any other.
  const key = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name))
  return compile(
    { decoders },
    `const [${names.map((_, at) => `decode${at}`)}] = decoders
    return (row) => ({ ${names.map((name, at) => `${key(name)}: decode${at}(row[${at}])`)} })`,
    (row: Row) => Object.fromEntries(names.map((name, at) => [name, decoders[at](row[at] as never)])),
  )
}

/** Turns a row into a record, with its snapshot. */
export function hydrator(mapping: Mapping): (row: Row) => Model {
  const { model, attributes } = mapping
  const steps = attributes.map((attribute) => {
    const { index: at, info, codec } = attribute
    const isText = info.kind === 'string' && !info.array
    const isInteger = info.kind === 'integer' && !info.array && !codec.bigint
    const ready =
      codec instanceof CustomCodec
        ? 'false'
        : isText
          ? `typeof row[${at}] === 'string'`
          : isInteger
            ? `Number.isSafeInteger(row[${at}])`
            : 'false'
    return `const value${at} = record${access(attribute)} = ${ready} ? row[${at}] : decode${at}(row[${at}])`
  })
  // A new array, because the driver's has room for more than it holds.
  const snapshot = attributes.map(({ index: at, snapshotFormat }) =>
    snapshotFormat === 'stored'
      ? `row[${at}]`
      : snapshotFormat === 'time'
        ? `value${at} && value${at}.getTime()`
        : `value${at}`,
  )
  const make = makerOf(model)
  return compile(
    { attributes, make, setSnapshot, mapping },
    `${attributes.map(({ index }) => `const decode${index} = attributes[${index}].codec.decode`).join('\n')}
    return function hydrate(row) { const record = make()\n${steps.join('\n')}\nsetSnapshot(record, [${snapshot}], mapping); return record }`,
    (row: Row) => {
      const record = make()
      for (const each of attributes) write(record, each, each.codec.decode(row[each.index]))
      setSnapshot(
        record,
        attributes.map((each) => each.keep(read(record, each), row[each.index])),
        mapping,
      )
      return record
    },
  )
}

/** Tells whether a record differs from its snapshot. */
export function changeDetector(attributes: readonly Attribute[]): (record: Model, snapshot: Row) => boolean {
  const tests = attributes.map((attribute) => {
    const [value, kept] = [`record${access(attribute)}`, `snapshot[${attribute.index}]`]
    const differs = `!attributes[${attribute.index}].isUnchanged(${value}, ${kept})`
    if (attribute.snapshotFormat === 'stored') return differs
    const plainly =
      attribute.snapshotFormat === 'value'
        ? `${value} === ${kept}`
        : `${value} instanceof Date && ${value}.getTime() === ${kept}`
    return `(!(${plainly}) && ${differs})`
  })
  return compile(
    { attributes },
    `return function isChanged(record, snapshot) { return ${tests.join(' || ')} }`,
    (record: Model, snapshot: Row) =>
      attributes.some((each) => !each.isUnchanged(read(record, each), snapshot[each.index])),
  )
}
