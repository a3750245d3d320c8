import type { BoundStatement, Row } from '@joinery/database'
import { sql } from 'kysely'
import { keyIn } from '../../mapping/key-values.ts'
import type { Mapping } from '../../mapping/mapping.ts'
import type { Column, Table } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import { storedIn } from '../../records/loaded-members.ts'
import { builderFor } from '../../sql/builder-for.ts'
import { hasKey, keyList } from '../../sql/keys.ts'
import { type Select, selecting, source } from '../../sql/kysely.ts'
import { buildAll, columnIn, type Operand, operandOf } from '../../sql/operand.ts'
import { keyOperands } from '../../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../../sql/statement-builder.ts'
import { RecordChange } from '../../writing/record-change.ts'
import type { RecordsInHand } from './in-hand.ts'
import type { KeyedRows, RowImage } from './references.ts'

// These statements name rows by their keys alone, so no scope hides one, and they pass no plugin.

/** The rows of a table whose `column`, which is `key` or points at it, has one of some values. */
export interface Sought {
  readonly table: Table
  readonly column: Column
  readonly key: Column
  readonly values: readonly unknown[]
}

export const byKeys = ({ mapping, key, keys }: KeyedRows): Sought => ({
  table: mapping.table,
  column: key,
  key,
  values: keys,
})

export const operandIn = (table: Table, column: Column): Operand =>
  columnIn(table.alias, column, JSON.stringify([table.name, column.info.name, column.codec.bigint]))

/** The model's attribute for a column, or else the bare column. */
export function columnNamed(mapping: Mapping, name: string): Column {
  const { table, model } = mapping
  const options = table.find(name)?.kind === 'integer' ? ({ type: 'bigint' } as const) : {}
  return mapping.attributeOfColumn(name) ?? table.column(name, model.name, { options })
}

/** The sought rows, joined to the list of values, and the index in that list of the value that each row matched. */
export function soughtRows(
  builder: StatementBuilder,
  { table, column, key, values }: Sought,
): SqlFragment<{ rows: Select; place: Sql }> {
  const operand = operandIn(table, column)
  // A key that the column cannot hold becomes NULL, which keeps its place in the list and matches no row.
  const cast = column === key ? values : values.map((value) => keyIn(column, key, key, value))
  const list = keyList(builder, operand, key, cast)
  return {
    key: `${operand.key}${JSON.stringify([key.table?.id, key.info.name])}`,
    build: () => ({
      rows: (builder.view.db.kysely.selectFrom([list.table.source(), source(table)] as never) as Select).where(
        list.table.on(),
      ),
      place: list.place.build(),
    }),
  }
}

/** Each row of its result has the index of the value that it matched, and then the columns. */
function selectSought(
  { view, statements }: Mapping,
  sought: Sought,
  columns: readonly Column[],
  lock = false,
): BoundStatement {
  const builder = builderFor(view)
  const { alias } = sought.table
  const found = soughtRows(builder, sought)
  const names = columns.map(({ info }) => info.name)
  const exact = columns.some(({ codec }) => codec.exact)
  return builder.build(
    statements,
    `sought ${found.key}${JSON.stringify(names)}${lock}${exact}`,
    { kind: 'write', exact },
    () => {
      const { rows, place } = found.build()
      const select = selecting(rows, [place, ...names.map((name) => sql.id(alias, name))])
      return lock ? builder.dialect.forUpdate(select, alias) : select
    },
  )
}

export const imageOf = (columns: readonly Column[], row: Row, first = 0): RowImage =>
  Object.fromEntries(columns.map(({ info, codec }, at) => [info.name, codec.decode(row[first + at])]))

/**
 * Reads some columns of the sought rows, each with the index of the value that it matched. `areLocked` says that locks
 * keep the rows as they are. A transaction with one snapshot may still see them as they were, unless its read locks.
 */
export async function readSought(
  mapping: Mapping,
  sought: Sought,
  columns: readonly Column[],
  { areLocked }: { areLocked: boolean },
): Promise<[place: number, row: RowImage][]> {
  if (sought.values.length === 0) return []
  const { engine } = mapping.view
  const lock = areLocked && engine.session?.isolation === 'repeatable read'
  const { statement, parameters } = selectSought(mapping, sought, columns, lock)
  const { rows } = await engine.execute(statement, parameters)
  return rows.map((row) => [Number(row[0]), imageOf(columns, row, 1)])
}

/** One column of some parents. */
export interface ParentUpdate extends KeyedRows {
  readonly column: Column
  /** `build` is given the index of the row's key, where there are several. */
  value(builder: StatementBuilder): { readonly key: string; build(place: () => Sql): Sql }
}

function updateStatement({ mapping, key, keys, column, value }: ParentUpdate): BoundStatement {
  const { view, table, statements } = mapping
  const builder = builderFor(view)
  const operand = operandOf(mapping, key)
  const list = keys.length > 1 ? keyList(builder, operand, key, keys) : undefined
  const where = list ? [] : [hasKey(builder, operand, key, keys)]
  const bound = value(builder)
  const cacheKey = `parents ${operand.key} ${where[0]?.key} ${JSON.stringify(column.info.name)} ${bound.key}`
  return builder.build(statements, cacheKey, { kind: 'write' }, () => {
    // A column with ON UPDATE CURRENT_TIMESTAMP keeps its value only if the statement assigns it.
    const kept = table.info.columns.filter(({ name, changesOnUpdate }) => changesOnUpdate && name !== column.info.name)
    return builder.dialect.writes.update(view.db.kysely, {
      table,
      identity: buildAll(keyOperands(mapping)),
      values: [
        [column.info.name, bound.build(() => list?.place.build() ?? sql.lit(0))],
        ...kept.map(({ name }): [string, Sql] => [name, sql.id(table.alias, name)]),
      ],
      from: list && { rows: list.table.source(), on: [list.table.on()] },
      where: buildAll(where),
      returning: [],
    })
  })
}

/** Runs the updates as one batch, and gives the records in hand what their rows hold afterwards. */
export async function updateParents(updates: readonly ParentUpdate[], inHand: readonly RecordsInHand[]): Promise<void> {
  if (updates.length === 0) return
  const reads = updates.flatMap((update) => {
    const { mapping, key, column } = update
    const records = [...new Set(inHand.flatMap((each) => each.among(update)))]
    if (records.length === 0) return []
    const keys = records.map((record) => storedIn(record, key))
    return { mapping, column, records, select: selectSought(mapping, byKeys({ mapping, key, keys }), [column]) }
  })
  const { engine } = updates[0].mapping.view
  const results = await engine.batch([...updates.map(updateStatement), ...reads.map(({ select }) => select)])
  for (const [at, { mapping, column, records }] of reads.entries()) {
    for (const [place, stored] of results[updates.length + at].rows) {
      const change = new RecordChange(mapping, records[Number(place)])
      change.returned(column, stored)
      change.apply()
    }
  }
}
