import type { StoredObject } from '../structure/structure.ts'
import { NAME } from './objects.ts'
import type { Members } from './tables.ts'

// Finds the objects without a command that are dropped along with a table or with its members, and that a rollback must
// therefore create again.

const PARENT = new RegExp(` PARTITION OF ((?:${NAME}\\.)?${NAME})`)
const unquoted = (name: string): string => name.replace(/"((?:[^"]|"")*)"/g, (_, text) => text.replaceAll('""', '"'))

/** The partitions of a table, and theirs. `objects` has each partition after its parent. */
export function partitionsOf(objects: readonly StoredObject[], table: string): StoredObject[] {
  const family = new Set([table])
  return objects.filter(
    ({ kind, name, statements }) =>
      kind === 'partition' && family.has(unquoted(PARENT.exec(statements[0])?.[1] ?? '')) && family.add(name),
  )
}

/** What belongs to a table or a view, or to its partitions. */
export function attachedTo(objects: readonly StoredObject[], table: string): StoredObject[] {
  const partitions = partitionsOf(objects, table)
  const owners = new Set<string | undefined>([table, ...partitions.map(({ name }) => name)])
  return objects.filter((object) => owners.has(object.table) || partitions.includes(object))
}

const OF_COLUMN = /^(identity|(sequence|storage|compression|statistics|options) of)$/
const OF_INDEX_OR_CONSTRAINT = /^((clustering|replica identity) by|(statistics|parameters|comment|form) of|comment on)$/

export const attachedToColumns = (objects: readonly StoredObject[], { table, columns }: Members): StoredObject[] =>
  objects.filter(
    (each) => each.table === table.name && OF_COLUMN.test(each.kind) && columns.some(({ name }) => name === each.name),
  )

export function attachedToConstraints(objects: readonly StoredObject[], members: Members): StoredObject[] {
  const { table, indexes, foreignKeys, checks, uniques, exclusions } = members
  const names = [...indexes, ...foreignKeys, ...checks, ...uniques, ...exclusions].map(({ name }) => name)
  return objects.filter(
    (each) => each.table === table.name && OF_INDEX_OR_CONSTRAINT.test(each.kind) && names.includes(each.name),
  )
}

/** The sequences that these attachments give to a column. They must exist before the column does. */
export function ownedSequences(objects: readonly StoredObject[], attached: readonly StoredObject[]): StoredObject[] {
  const owned = attached.flatMap(({ statements }) => /^ALTER (SEQUENCE .+) OWNED BY /s.exec(statements[0])?.[1] ?? [])
  return objects.filter(({ statements }) => owned.some((name) => statements[0]?.startsWith(`CREATE ${name} AS `)))
}
