import { isPlainObject } from '@joinery/database'
import { call, type PlainCall } from '../structure/commands-for.ts'
import type { StoredObject, Structure } from '../structure/structure.ts'
import type { EnumDescription } from '../vocabulary/descriptions.ts'
import { unqualified } from '../vocabulary/names.ts'
import { type IsSame, pairUp } from './compare.ts'
import { mentions } from './mentions.ts'

// What is not a table: finding it in a structure, and deciding which views must make way.

export const objectsOf = ({ parts }: Structure, kind = /./): StoredObject[] =>
  parts.filter((part): part is StoredObject => part.is === 'object' && kind.test(part.kind))

export const VIEW = /^(materialized )?view$/

export function enumsOf(structure: Structure): (EnumDescription & { readonly object: StoredObject })[] {
  return objectsOf(structure, /^enum$/).flatMap((object) => {
    const [, name, values] = object.command ?? []
    return typeof name === 'string' && Array.isArray(values) ? [{ name, values, object }] : []
  })
}

/** The object without its comments, which are its further statements and have no command. */
export const withoutComments = (object: StoredObject): StoredObject => ({
  ...object,
  statements: object.statements.slice(0, 1),
})

export const executing = (statements: readonly string[]): PlainCall[] =>
  statements.map((statement) => call('execute', statement))

export const reversible = (up: readonly PlainCall[], down: readonly PlainCall[]): PlainCall[] =>
  up.length + down.length === 0 ? [] : [{ ...call('reversible'), directions: { up, down } }]

/** The calls that create a view. Unlike in a dump, a materialized view is filled. */
export function viewCalls({ kind, name, command, statements }: StoredObject): PlainCall[] {
  const options = { materialized: kind !== 'view' || undefined }
  if (!command) return reversible(executing(statements), [call('dropView', name, undefined, options)])
  const [, view, query, own] = command
  const created = call('createView', view, query, { ...(isPlainObject(own) && own), withData: undefined })
  return [created, ...reversible(executing(statements.slice(1)), [])]
}

export const NAME = /(?:"(?:[^"]|"")*"|`(?:[^`]|``)*`|[^\s."`(]+)/.source
const PREREQUISITE = new RegExp(
  `^CREATE (?:OR REPLACE )?(FUNCTION|DOMAIN|TYPE|SEQUENCE|COLLATION) ((?:${NAME}\\.)?(${NAME}))`,
)

/**
 * Creates, from their statements, those of the new objects without a command that the calls cannot run without, such as
 * a function in a default, or a domain as a type.
 */
export function prerequisiteCalls(objects: readonly StoredObject[], calls: readonly PlainCall[]): PlainCall[] {
  const textsIn = (value: unknown): string[] =>
    typeof value === 'string'
      ? [value]
      : typeof value === 'object' && value
        ? Object.values(value).flatMap(textsIn)
        : []
  const texts = textsIn(calls)
  // An object comes after all that it needs, so one pass from the end finds everything.
  const needed = objects.toReversed().flatMap(({ name: listed, command, statements }) => {
    const [, kind, name, bare] = (!command && PREREQUISITE.exec(statements[0] ?? '')) || []
    if (!kind || !mentions(texts.join('\n'), [bare.replace(/^["`]|["`]$/g, '')])) return []
    texts.push(...statements)
    // PostgreSQL prints every function with its schema. Without it, each tenant gets a function of its own.
    const own = listed.startsWith(`${bare}(`) ? bare : name
    const [first, ...rest] = statements
    return reversible(executing([first.replace(name, () => own), ...rest]), executing([`DROP ${kind} ${own}`]))
  })
  return needed.reverse()
}

const POLICY = new RegExp(`^CREATE (POLICY ${NAME}) ON ((?:${NAME}\\.)?${NAME})`)
// Only a trigger that calls a function keeps the columns that it names from being converted.
const TRIGGER = new RegExp(
  `^CREATE (?:CONSTRAINT )?(TRIGGER ${NAME}) (?:${NAME} )+?ON ((?:${NAME}\\.)?${NAME}) .* EXECUTE FUNCTION `,
  's',
)

/** Creates a policy of row-level security or a trigger, which no command does. */
export function guardCalls(structure: Structure, { kind, name, table, statements }: StoredObject): PlainCall[] {
  const [, what, where] = POLICY.exec(statements[0]) ?? TRIGGER.exec(statements[0]) ?? []
  const comments = objectsOf(structure)
    .filter((each) => each.kind === `comment of ${kind}` && each.name === name && each.table === table)
    .flatMap((each) => each.statements)
  return reversible(executing([...statements, ...comments]), executing([`DROP ${what} ON ${where}`]))
}

/** What a migration does not leave as it is, by name: `true` for all of a table, view or enum, or else some columns of a table. */
export type Disturbed = ReadonlyMap<string, true | readonly string[]>

/** The policies and triggers that would keep PostgreSQL from dropping or converting what they read. */
export const guardsInTheWay = (before: Structure, disturbed: Disturbed): StoredObject[] =>
  objectsOf(before, /^(policy|trigger)$/).filter(
    ({ table, statements: [sql] }) =>
      disturbed.get(`${table}`) !== true &&
      (POLICY.test(sql) || TRIGGER.test(sql)) &&
      [...disturbed].some(
        ([name, columns]) => mentions(sql, [unqualified(name)]) && (columns === true || mentions(sql, columns)),
      ),
  )

/** Whether an object that cannot make way has one of the enums as a type: in a signature, a definition or a cast. */
export function usesEnum(structure: Structure, enums: readonly string[]): boolean {
  const typesIn = ({ kind, statements: [sql = ''] }: StoredObject): string | undefined =>
    /^(domain|type)$/.test(kind) ? sql : [...sql.matchAll(/^CREATE OR REPLACE FUNCTION .*\n.*|::\S+/g)].join(' ')
  return objectsOf(structure)
    .filter(({ kind, command }) => !command && !/^(policy|trigger)$/.test(kind) && !VIEW.test(kind))
    .some((object) => mentions(typesIn(object), enums.map(unqualified)))
}

export interface ViewChanges {
  readonly removed: StoredObject[]
  readonly added: StoredObject[]
  readonly replacements: PlainCall[]
}

/** A view that reads something disturbed is dropped first and created again, and so is any view that reads it in turn. */
export function viewChanges(
  [before, wanted]: readonly [Structure, Structure],
  disturbed: Disturbed,
  isSame: IsSame,
): ViewChanges {
  const [old, now] = [objectsOf(before, VIEW), objectsOf(wanted, VIEW)]
  const reads = (view: StoredObject, name: string): boolean =>
    view.name !== name && mentions(view.statements[0], [unqualified(name)])
  const withReaders = (name: string, views: readonly StoredObject[]): StoredObject[] => {
    const found = new Set(views.filter((view) => reads(view, name)))
    for (const view of found) for (const other of views) if (reads(other, view.name)) found.add(other)
    return [...found]
  }
  const dropped = new Set<StoredObject>()
  for (const [name, columns] of disturbed) {
    for (const view of withReaders(name, old))
      if (columns === true || mentions(view.statements[0], columns)) dropped.add(view)
  }
  const { pairs, removed } = pairUp(old, now, (one, other) => one.name === other.name && one.kind === other.kind)
  const changed = pairs.filter(([one, other]) => !isSame(withoutComments(one), withoutComments(other)))
  // A replacement comes last, which is too late for a view that others read.
  const replaceable = changed.filter(
    ([one, other]) =>
      one.kind === 'view' && one.command && other.command && ![...old, ...now].some((view) => reads(view, one.name)),
  )
  for (const view of [...removed, ...changed.filter((pair) => !replaceable.includes(pair)).map(([one]) => one)])
    dropped.add(view)
  for (const view of dropped) for (const reader of withReaders(view.name, old)) dropped.add(reader)
  return {
    removed: old.filter((view) => dropped.has(view)),
    added: now.filter((view) => !pairs.some(([one, other]) => other === view && !dropped.has(one))),
    replacements: replaceable
      .filter(([one]) => !dropped.has(one))
      .map(([one, other]) => call('replaceView', other.command?.[1], other.command?.[2], { from: one.command?.[2] })),
  }
}
