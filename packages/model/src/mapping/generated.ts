import type { Row } from '@joinery/database'
import type { Definition } from '../declare/definition.ts'
import type { Model } from '../model.ts'
import { setSnapshot } from '../record/state.ts'
import type { Attribute } from './attribute.ts'

// The functions here are compiled for each model, because a loop over property names takes five times as long.
// Names reach the source only through JSON.stringify, and values only as arguments.
function compile<T>(scope: Record<string, unknown>, source: string): T {
  return new Function(...Object.keys(scope), `'use strict'; ${source}`)(...Object.values(scope))
}

const access = ({ key, index }: Attribute): string =>
  typeof key === 'string' ? `[${JSON.stringify(key)}]` : `[attributes[${index}].key]`

const makers = new WeakMap<Definition, () => Model>()

/** Makes empty records. It runs the class's constructor, so that its own fields exist. */
export function makerOf(model: Definition): () => Model {
  let make = makers.get(model)
  if (make) return make
  const associations = [...model.associations.values()]
  // Where the compiler defines declared fields, they hide the prototype's accessors. Deleting them would make the
  // record slow and large, so they are filled instead.
  const fill = associations.map(({ name }, at) => {
    const key = JSON.stringify(name)
    return `if (own${at} ??= Object.hasOwn(record, ${key})) record[${key}] = new Handle${at}(record, association${at})`
  })
  const names = associations.map(
    (_, at) => `let own${at}; const association${at} = associations[${at}], Handle${at} = association${at}.Handle`,
  )
  make = compile<() => Model>(
    { Class: model.Class, associations },
    `${names.join('\n')}
    return function make() { const record = new Class()\n${fill.join('\n')}\nreturn record }`,
  )
  makers.set(model, make)
  return make
}

/** Turns a row into a record. The row becomes the record's snapshot. */
export function hydrator(model: Definition, attributes: readonly Attribute[]): (row: Row) => Model {
  const steps = attributes.map((attribute) => {
    const { index: at, keeping, info, codec } = attribute
    const property = `record${access(attribute)}`
    if (keeping === 'stored') return `${property} = decode${at}(row[${at}])`
    if (keeping === 'time')
      return `${property} = value = decode${at}(row[${at}]); if (value !== null) row[${at}] = value.getTime()`
    const ready =
      info.kind === 'string'
        ? "typeof value === 'string'"
        : info.kind === 'integer' && !codec.bigint
          ? 'Number.isSafeInteger(value)'
          : 'false'
    return `value = row[${at}]; ${property} = ${ready} ? value : (row[${at}] = decode${at}(value))`
  })
  return compile(
    { attributes, make: makerOf(model), setSnapshot },
    `${attributes.map(({ index }) => `const decode${index} = attributes[${index}].codec.decode`).join('\n')}
    return function hydrate(row) { const record = make(); let value\n${steps.join('\n')}\nsetSnapshot(record, row); return record }`,
  )
}

/** Tells whether a record differs from its snapshot. */
export function changeDetector(attributes: readonly Attribute[]): (record: Model, snapshot: Row) => boolean {
  const tests = attributes.map((attribute) => {
    const [value, kept] = [`record${access(attribute)}`, `snapshot[${attribute.index}]`]
    const differs = `!attributes[${attribute.index}].isUnchanged(${value}, ${kept})`
    return attribute.keeping === 'value' ? `(${value} !== ${kept} && ${differs})` : differs
  })
  return compile({ attributes }, `return function isChanged(record, snapshot) { return ${tests.join(' || ')} }`)
}
