import type { BoundedCache, BoundStatement, Result, WriteKind } from '@joinery/database'
import { sql } from 'kysely'
import type { CompiledStatement, Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column, Table } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import { builderFor } from '../sql/builder-for.ts'
import { joined } from '../sql/comparisons.ts'
import { dialectOf } from '../sql/dialect.ts'
import { hasKey, sameRow } from '../sql/keys.ts'
import { type Predicate, type Select, selecting, sorted, source } from '../sql/kysely.ts'
import { buildAll } from '../sql/operand.ts'
import { keyOperands } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'

// Where a write has no RETURNING, a SELECT in the same batch stands in for it. The write's locks keep others from
// changing the rows in between.

export const hasReturning = (view: SchemaView, kind: WriteKind): boolean =>
  !dialectOf(view).writes.withoutReturning?.kinds.includes(kind)

interface ReadBack {
  readonly table: Table
  readonly columns: readonly Column[]
  readonly where: readonly SqlFragment<Predicate>[]
  readonly order?: () => Sql
  /** For a read that comes before its write. */
  readonly lock?: boolean
  /** Each row is its one value, with no array around it. */
  readonly flat?: boolean
}

/** `key` must tell the statement from every other in `statements`, the positions of its values included. */
export function readBack(
  builder: StatementBuilder,
  statements: BoundedCache<CompiledStatement>,
  key: string,
  { table, columns, where, order, lock = false, flat = false }: ReadBack,
): BoundStatement {
  const exact = columns.some(({ codec }) => codec.exact)
  return builder.build(statements, `read back ${lock} ${flat} ${key}`, { kind: 'write', exact, flat }, () => {
    const all = builder.view.db.kysely.selectFrom(source(table)) as Select
    const rows = buildAll(where).reduce((select, test) => select.where(test), all)
    const select = selecting(
      sorted(rows, order ? [order()] : []),
      columns.map(({ info }) => sql.id(table.alias, info.name)),
    )
    return lock ? builder.dialect.forUpdate(select, table.alias) : select
  })
}

/** Reads some columns of the rows that have these primary keys. */
export function readBackByKey(
  view: SchemaView,
  mapping: Mapping,
  keys: readonly (readonly unknown[])[],
  columns: readonly Column[],
): BoundStatement {
  const builder = builderFor(view)
  const [first, second] = keyOperands(mapping)
  const where =
    keys.length > 1 && !second && mapping.key[0].snapshotFormat === 'value'
      ? hasKey(builder, first, first.column, keys.flat())
      : joined(
          'or',
          keys.map((key) => sameRow(builder, mapping, key)),
        )
  const key = `${JSON.stringify(columns.map(({ info }) => info.name))}${where.key}`
  return readBack(builder, view.mapping(mapping.model).statements, key, {
    table: mapping.table,
    columns,
    where: [where],
  })
}

/** A write's result as RETURNING would have given it. */
export const withRows = ({ changes }: Result, { rows }: Result): Result => ({ changes, rows })
