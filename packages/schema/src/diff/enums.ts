import { call, type PlainCall } from '../structure/commands-for.ts'
import { type Structure, tablesOf } from '../structure/structure.ts'
import { mentions } from './mentions.ts'
import { inFreeOrder, type NameMap, nameAfter, type Renames, spareName } from './name-maps.ts'
import { enumsOf, executing, objectsOf, reversible, VIEW } from './objects.ts'

// No command removes or reorders an enum's values. So such an enum moves aside under a spare name, its columns change to
// a new enum, and the old one is dropped.

export interface EnumChanges {
  /** The name that each old enum has once `renames` has run. */
  readonly names: NameMap
  readonly renames: PlainCall[]
  readonly created: PlainCall[]
  readonly dropped: PlainCall[]
  /** The old names of the enums that are dropped or replaced. */
  readonly gone: string[]
  /** The enums that only gain values, with their values until then. They get the new ones last. */
  readonly extended: ReadonlyMap<string, readonly string[]>
  readonly addedValues: PlainCall[]
}

export function enumChanges(before: Structure, wanted: Structure, renames: Renames): EnumChanges {
  const [old, now] = [enumsOf(before), enumsOf(wanted)]
  const taken = [...before.parts, ...wanted.parts].map((part) => part.name)
  const [names, extended, kept] = [new Map<string, string>(), new Map<string, readonly string[]>(), new Set<string>()]
  const [valueRenames, dropped, addedValues, comments]: PlainCall[][] = [[], [], [], []]
  const gone: string[] = []
  for (const { name, values: former, object } of old) {
    const target = now.find((each) => each.name === nameAfter(renames.enums, name))
    const valueNames = renames.values.get(name) ?? new Map<string, string>()
    // A value that has lost its name to another keeps a spare one, so that the rows that hold it are refused.
    const moves = new Map(
      former.map((value) => [value, nameAfter(valueNames, value) ?? spareName(value, 'old', former)]),
    )
    const values = [...moves.values()]
    const gained = target?.values.filter((value) => !values.includes(value)) ?? []
    const stays =
      target &&
      JSON.stringify(target.values.filter((value) => values.includes(value))) === JSON.stringify(values) &&
      (gained.length === 0 || !needsValuesAtOnce([before, wanted], renames, { from: name, to: target.name }, gained))
    const isInTheWay = wanted.parts.some((part) => part.name === name) || now.some((each) => each.name === name)
    const current = stays ? target.name : isInTheWay ? spareName(name, 'old', taken) : name
    names.set(name, current)
    taken.push(current)
    for (const [from, to] of inFreeOrder(moves, former))
      valueRenames.push(call('renameEnumValue', current, { from, to }))
    if (stays) {
      kept.add(target.name)
      if (gained.length > 0) extended.set(target.name, values)
      addedValues.push(...gained.map((value) => addValueCall(target, values, value)))
      continue
    }
    gone.push(name)
    dropped.push(call('dropEnum', current, values))
    comments.push(...executing(object.statements.slice(1)))
  }
  return {
    names,
    renames: [
      ...reversible([], comments),
      ...inFreeOrder(names, taken).map(([from, to]) => call('renameEnum', from, to)),
      ...valueRenames,
    ],
    created: now
      .filter(({ name }) => !kept.has(name))
      .flatMap(({ name, values, object }) => [
        call('createEnum', name, values),
        ...reversible(executing(object.statements.slice(1)), []),
      ]),
    dropped,
    gone,
    extended,
    addedValues,
  }
}

function addValueCall(type: { name: string; values: readonly string[] }, present: readonly string[], value: string) {
  const before = type.values.slice(type.values.indexOf(value)).find((each) => present.includes(each))
  return call('addEnumValue', type.name, value, { before })
}

/**
 * PostgreSQL cannot use an added value in the same transaction. So the enum is replaced instead if the schema names the
 * value, or if a column changes to the enum, since its rows may hold the value.
 */
function needsValuesAtOnce(
  [before, wanted]: readonly [Structure, Structure],
  renames: Renames,
  { from, to }: { from: string; to: string },
  values: readonly string[],
): boolean {
  const users = tablesOf(wanted).filter((table) => table.columns.some((column) => column.enum?.name === to))
  const isConverted = tablesOf(before).some((table) =>
    table.columns.some((column) => {
      const user = users.find(({ name }) => name === nameAfter(renames.tables, table.name))
      const name = nameAfter(renames.columns.get(table.name), column.name)
      return column.enum?.name !== from && user?.columns.some((each) => each.name === name && each.enum?.name === to)
    }),
  )
  const expressions = [
    ...users.flatMap(({ columns, indexes, checks, exclusions }) => [
      ...columns.flatMap((column) => [column.default, column.as]),
      ...indexes.map((index) => index.definition),
      ...checks.map((check) => check.expression),
      ...exclusions.flatMap((each) => [each.expression, each.where]),
    ]),
    ...objectsOf(wanted, VIEW).map((view) => view.statements[0]),
  ]
  const literals = expressions.flatMap((sql) => sql?.match(/'(?:[^']|'')*'/g) ?? [])
  return isConverted || mentions(literals.join(' '), values)
}
