import type { IndexSource } from './index-source.ts'
import { sameName } from './sql-text.ts'
import type { ForeignKeySource, TableSource } from './table-source.ts'

// MySQL needs an index that starts with a foreign key's columns. Where the table has none, the key has an index of its
// own, under its own name. That index comes and goes with the key, and neither inspections nor dumps show it.

const covers = ({ kind, parts }: IndexSource, columns: readonly string[]): boolean =>
  kind !== 'FULLTEXT' &&
  kind !== 'SPATIAL' &&
  columns.every((column, at) => parts[at] && !parts[at].length && sameName(parts[at].text, column))

function isPlainOn(index: IndexSource, { columns }: ForeignKeySource): boolean {
  const hasOptions = index.kind ?? index.using ?? index.comment ?? index.others
  const isPlain = !hasOptions && !index.disabled && !index.parts.some((part) => part.descending)
  return isPlain && index.parts.length === columns.length && covers(index, columns)
}

const looksLikeOwnIndex = (index: IndexSource, key: ForeignKeySource): boolean =>
  sameName(index.name, key.name) && isPlainOn(index, key)

/** The indexes that are there for their own sake. */
export function declaredIndexes({ indexes, foreignKeys }: TableSource): IndexSource[] {
  const belongsTo = (index: IndexSource, key: ForeignKeySource): boolean =>
    looksLikeOwnIndex(index, key) && !indexes.some((other) => other !== index && covers(other, key.columns))
  return indexes.filter((index) => !foreignKeys.some((key) => belongsTo(index, key)))
}

/** The declared indexes, and those that the keys need besides. The ones in `existing` are used again where they fit. */
export function withKeyIndexes(
  declared: readonly IndexSource[],
  keys: readonly ForeignKeySource[],
  existing: readonly IndexSource[] = [],
): IndexSource[] {
  // Naming the default method changes nothing, and tells a declared index from a key's own.
  const indexes = declared.map((index) =>
    keys.some((key) => looksLikeOwnIndex(index, key)) ? { ...index, using: 'BTREE' } : index,
  )
  const ownIndex = (key: ForeignKeySource): IndexSource | undefined =>
    existing.find((index) => looksLikeOwnIndex(index, key))
  const inOrder = keys.toSorted(
    (one, other) => other.columns.length - one.columns.length || Number(!ownIndex(one)) - Number(!ownIndex(other)),
  )
  for (const key of inOrder) {
    if (indexes.some((index) => covers(index, key.columns))) continue
    indexes.push(ownIndex(key) ?? { name: key.name, parts: key.columns.map((text) => ({ text })) })
  }
  return indexes
}

/** Whether the server may have made the index for a key with no name, and would then drop it in favour of `added`. */
export const givesWayTo = (index: IndexSource, added: IndexSource, keys: readonly ForeignKeySource[]): boolean =>
  keys.some((key) => isPlainOn(index, key) && covers(added, key.columns))
