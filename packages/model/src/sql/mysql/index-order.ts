import { isValueTerm, type Term, type ValueTerm } from '../order.ts'
import type { Ownership, RowSet } from '../row-set.ts'

export interface IndexOrder {
  /** The first terms of the order, as far as an index gives them. */
  readonly terms: readonly ValueTerm[]
  /** The columns of that index before the first term's, which the conditions fix. */
  readonly prefix: readonly string[]
}

/** How much of an order an index gives, once the columns that the conditions fix are passed over. */
export function indexOrder(rows: RowSet, terms: readonly Term[]): IndexOrder | undefined {
  const [first] = terms
  if (!first || !isValueTerm(first) || rows.depth > 0) return undefined
  const { table } = first.value.column
  const nameOf = (term: Term): string | undefined => {
    if (!isValueTerm(term) || term.descending !== first.descending) return undefined
    const { table: own, info } = term.value.column
    const movesNulls = term.nulls === (term.descending ? 'first' : 'last')
    const isSortedAsStored = info.kind !== 'json' && !/^(?:enum|set)\(/.test(info.sqlType)
    return own === table && !movesNulls && isSortedAsStored ? info.name : undefined
  }
  const fixed = rows.where.flatMap(({ equalityColumn: column }) => (column?.table === table && column?.info.name) || [])
  if (!table || table.uniqueKeys.some((key) => key.every((name) => fixed.includes(name)))) return undefined
  const names = terms.map(nameOf)
  let best: IndexOrder | undefined
  for (const index of table.indexes) {
    // Where conditions fix a column of another index, that index may well be the better one.
    if (!fixed.includes(index[0]) && table.indexes.some(([name]) => fixed.includes(name))) continue
    const columns = [...new Set([...index, ...table.primaryKey])]
    const order = columns.filter((name) => !fixed.includes(name))
    const end = names.findIndex((name, at) => !name || name !== order[at])
    const given = terms.slice(0, end < 0 ? undefined : end) as ValueTerm[]
    if (given.length > (best?.terms.length ?? 0))
      best = { terms: given, prefix: columns.slice(0, columns.indexOf(order[0])) }
  }
  return best
}

/** Whether the rows have one owner, and all the same value in the column that names it. */
export function hasFixedOwner(rows: RowSet): rows is RowSet & { readonly owner: Ownership } {
  const { owner } = rows
  if (!owner || owner.many) return false
  const [own, key] = [owner.value.column.info, owner.key.info]
  return own.kind === key.kind && own.collation === key.collation
}

/** MySQL does not see that an outer row fixes the owner's column, and uses its index only if the order starts with it. */
export const withOwnerFirst = (rows: RowSet, terms: readonly Term[]): readonly Term[] =>
  hasFixedOwner(rows) ? [{ value: rows.owner.value, descending: terms[0].descending }, ...terms] : terms

/**
 * The limit and the offset together, for a subquery that reads that many rows ahead. There is none if the conditions might
 * pick other rows when they run a second time.
 */
export function rowsWanted({ limitOffset, where }: RowSet): number | undefined {
  const { limit, offset = 0 } = limitOffset ?? {}
  if (!limit || where.some(({ key }) => /\brand\s*\(/i.test(key))) return undefined
  return Math.min(limit + offset, Number.MAX_SAFE_INTEGER)
}
