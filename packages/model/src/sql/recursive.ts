import { InvalidArgument } from '@joinery/database'
import { sql } from 'kysely'
import type { Path } from '../mapping/path.ts'
import type { Column } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import { sameKey } from './keys.ts'
import { combine, eb, type Predicate, selecting, TRUE } from './kysely.ts'
import { buildAll, columnIn, type Operand } from './operand.ts'
import {
  applyWhere,
  fromWhere,
  type JoinedTable,
  keyOperands,
  type Ownership,
  type RowSet,
  rowsWith,
  tableRows,
} from './row-set.ts'
import type { StatementBuilder } from './statement-builder.ts'

// `@hasMany({ through: 'children', recursive: true })` joins the members' table to the keys that a recursive query finds:
//
//     from nodes join (
//       with recursive found (owner, next, key) as (
//         select parent_id, id, id from nodes where parent_id = $1
//         union
//         select found.owner, id, id from found join nodes on parent_id = found.next
//       ) select * from found
//     ) as found on nodes.id = found.key
//
// UNION drops a row that it has had before. So each member comes once, and a cycle ends.

/** The rows of the repeated association, with all scopes and limits applied: those of one outer owner, or of every owner. */
export type Step = (owner?: { readonly outer: Operand }) => RowSet

const OWNER = 'joinery_owner'
const NEXT = 'joinery_next'

/** The `first` rows, and all that further steps lead to from them. */
export function reachableRows(builder: StatementBuilder, path: Path, first: RowSet, step: Step): RowSet {
  const { target } = path
  const alias = `joinery_found_${builder.outer.uniqueNumber()}`
  const { value, key, many, relevant } = first.owner as Ownership
  const found = (column: Column, name: string): Operand =>
    columnIn(alias, column, `${alias}${name}`, value.subject, name)
  const primaryKey = keyOperands(target)
  const keyCopies = primaryKey.map(({ column }, at) => found(column, `joinery_key${at}`))
  const owner = found(value.column, OWNER)
  const next = nextKeyOf(path)
  const previous = found(next.column, NEXT)
  const isLateral = canLookUp(builder, path, first, 'to')
  const all = step(isLateral ? { outer: previous } : undefined)
  const own = all.owner as Ownership

  const table = recursiveTable(builder, alias, [OWNER, NEXT, ...keyCopies.map((_, at) => `joinery_key${at}`)], {
    first: relevant ? applyWhere(first, [relevant]) : first,
    firstValues: () => [ownerValue(builder, first), ...buildAll([next, ...primaryKey])],
    later: isLateral
      ? all
      : applyWhere(all, [{ key: 'next', build: () => sameKey(builder, own.value, previous, own.key) }]),
    laterValues: () => buildAll([owner, next, ...primaryKey]),
    isLateral,
  })
  const on = (): Predicate =>
    combine(
      'and',
      primaryKey.map((part, at) => eb(part.build(), '=', keyCopies[at].build())),
    )
  const rows = tableRows(target)
  return rowsWith(rows, {
    from: `p${path.id}${table.key}`,
    tables: [...rows.tables, { ...table, on }],
    owner: { value: owner, key, many },
    link: primaryKey,
    keyCopy: keyCopies.length === 1 && primaryKey[0].column.info.kind === 'integer' ? keyCopies[0] : undefined,
  })
}

/**
 * The owners from which steps lead to one of the `first` rows, as rows that have an `owner` and no other column. Walking
 * back visits each row once, where listing every owner's members would take quadratic time on a long chain.
 */
export function reachingOwners(builder: StatementBuilder, path: Path, first: RowSet, step: Step): RowSet {
  const alias = `joinery_found_${builder.outer.uniqueNumber()}`
  const all = step()
  const { value, key } = all.owner as Ownership
  const owner = columnIn(alias, value.column, `${alias}${OWNER}`, value.subject, OWNER)
  const table = recursiveTable(builder, alias, [OWNER], {
    first,
    firstValues: () => [ownerValue(builder, first)],
    later: applyWhere(all, [{ key: 'back', build: () => sameKey(builder, nextKeyOf(path), owner, key) }]),
    laterValues: () => [ownerValue(builder, all)],
    isLateral: all.depth === 0 && canLookUp(builder, path, all, 'from'),
  })
  return rowsWith(tableRows(path.target), {
    from: `p${path.id}back${table.key}`,
    tables: [table],
    owner: { value: owner, key, many: true },
    depth: 1,
  })
}

export const cannotCorrelate = ({ association }: Path): InvalidArgument =>
  new InvalidArgument(
    `${association.label} is recursive, and MariaDB cannot run a recursive query for each row of another. Use preload('${association.name}') or whereHas, or read it from one record.`,
  )

/** The member's column that the next step starts from. */
const nextKeyOf = ({ id, target, ownerKey }: Path): Operand => columnIn(target.table.alias, ownerKey, `${id}next`)

/** Links may spell one owner's key in several ways, which UNION must find equal. */
function ownerValue({ dialect }: StatementBuilder, rows: RowSet): Sql {
  const { value, key } = rows.owner as Ownership
  return dialect.asKey(value.build(), value.column, key)
}

/** Whether to run a step once for each row that is found, which needs an index on that end of each of its hops. */
function canLookUp({ dialect }: StatementBuilder, { hops }: Path, { where }: RowSet, end: 'from' | 'to'): boolean {
  if (!dialect.forEachFound) return false
  const fixed = where.flatMap(({ equalityColumn }) => equalityColumn ?? [])
  return hops.every((hop) => {
    const { table, info } = hop[end]
    const isFixed = (name: string): boolean =>
      name !== info.name && fixed.some((column) => column.table === table && column.info.name === name)
    const comparesAsItIs =
      info.inexactCollation === hop.key.info.inexactCollation && hop.to.info.kind === hop.from.info.kind
    return comparesAsItIs && table?.indexes.some((index) => index.find((name) => !isFixed(name)) === info.name)
  })
}

interface Recursion {
  readonly first: RowSet
  firstValues(): Sql[]
  /** Their conditions refer to the rows that the level before has found. */
  readonly later: RowSet
  laterValues(): Sql[]
  readonly isLateral: boolean
}

function recursiveTable(
  builder: StatementBuilder,
  alias: string,
  columns: readonly string[],
  { first, firstValues, later, laterValues, isLateral }: Recursion,
): JoinedTable & { readonly key: string } {
  builder.isRecursive = true
  const name = sql.id(alias)
  const forEachFound = isLateral ? builder.dialect.forEachFound : undefined
  const start = fromWhere(builder, first)
  const joined = rowsWith(later, { tables: [...later.tables, { alias, source: () => alias, on: () => TRUE }] })
  const step = fromWhere(builder, forEachFound ? later : joined)
  // If MySQL merges this table into a correlated subquery, every outer row gets the first one's members. A limit stops that.
  const { noLimit } = builder.dialect
  const limit = noLimit === undefined ? sql`` : sql` limit ${sql.lit(noLimit)}`
  const source = (): ReturnType<JoinedTable['source']> => {
    const rows = selecting(step.build(), laterValues())
    const again = forEachFound?.(name, rows) ?? rows
    const union = selecting(start.build(), firstValues()).union(again as never)
    const names = sql.join(columns.map((column) => sql.id(column)))
    return sql`(with recursive ${name} (${names}) as ${union} select * from ${name}${limit})`.as(alias)
  }
  return { key: `${alias}(${start.key}|${step.key})`, alias, source, isSubquery: true }
}
