import { engineOf, StatementInvalid, show } from '@joinery/database'
import { Alteration, type Place, placeSql } from './alteration.ts'
import { type ColumnSource, columnSql } from './column-source.ts'
import { usesColumn } from './index-source.ts'
import { columnSubject } from './new-column.ts'
import { literal, mentions, quote, quoteTable, sameName } from './sql-text.ts'
import type { TableEditor } from './table-editor.ts'

// ALTER TABLE has no USING. A column's new values are computed in a generated column, which then takes the old one's
// place. Unlike an UPDATE, that fires no trigger, and follows the rows that are written meanwhile.
//
//   ALTER TABLE t ADD COLUMN joinery_new_values int AS (length(v)) STORED
//   ALTER TABLE t DROP COLUMN v, CHANGE COLUMN joinery_new_values v int NOT NULL AFTER id

const NEW_VALUES = 'joinery_new_values'
const COMPUTED_VALUES = 'joinery_computed_values'

interface Replacement {
  /** The column as it is to be. */
  readonly column: ColumnSource
  /** The expression of each row's new value. */
  readonly value: string
  readonly place?: Place
}

/** `reverse` brings back the column as it was, where that loses nothing. */
export async function replaceColumn(
  editor: TableEditor,
  table: string,
  replacement: Replacement,
  reverse?: Replacement,
): Promise<void> {
  await editor.flush()
  const current = await editor.begin(table)
  await refuseForeignKeys(editor, current, replacement.column.name)
  const { compute, discard, swap } = statementsFor(current, replacement)
  const back = reverse && statementsFor(current, reverse)
  await editor.send(compute, { undo: [discard] })
  // A change with no reverse must never be made twice.
  await editor.send(swap, back ? { undo: [back.compute, back.swap, compute] } : { last: true })
}

function statementsFor(
  { table, source, product }: Alteration,
  { column, value, place = {} }: Replacement,
): Record<'compute' | 'discard' | 'swap', string> {
  const { name, type, charset, collation } = column
  const helper = { name: NEW_VALUES, type, charset, collation, as: value, stored: true, nullable: true }
  // MariaDB stores no expression that sql_mode could affect, as it does those on char and times. It does store a copy.
  const helpers =
    product === 'mariadb'
      ? [
          { ...helper, name: COMPUTED_VALUES, stored: false },
          { ...helper, as: quote(COMPUTED_VALUES) },
        ]
      : [helper]
  const drops = helpers.map((each) => `DROP COLUMN ${quote(each.name)}`)

  const swap = new Alteration(table, source, product)
  const previous = source.columns[source.columns.findIndex((each) => each.name === name) - 1]
  const position = placeSql(place) || placeSql({ first: !previous, after: previous?.name })
  swap.indexes = swap.indexes.map((index) => (usesColumn(index, name) ? { ...index } : index))
  swap.checks = swap.checks.map((check) => (mentions(check.expression, name) ? { ...check } : check))
  for (const drop of [`DROP COLUMN ${quote(name)}`, ...drops.slice(0, -1)]) swap.add(drop)
  swap.add(`CHANGE COLUMN ${quote(NEW_VALUES)} ${columnSql(column)} ${position}`)

  const alter = (clauses: readonly string[]): string => `ALTER TABLE ${quoteTable(table)} ${clauses.join(', ')}`
  return {
    compute: alter(helpers.map((each) => `ADD COLUMN ${columnSql(each)}`)),
    discard: alter(drops),
    swap: `${swap.toSql()}`,
  }
}

async function refuseForeignKeys(editor: TableEditor, { table, source }: Alteration, name: string): Promise<void> {
  // Without this condition, MariaDB opens the tables of every other tenant.
  const inTenant = engineOf(editor.db).schema === undefined ? '' : 'and table_schema = database()'
  const [incoming] = await editor.db.query<{ name: string }>(`
    select constraint_name as name from information_schema.key_column_usage where referenced_table_schema = database()
      and referenced_table_name = ${literal(table)} and referenced_column_name = ${literal(name)} ${inTenant}`)
  const key = incoming ?? source.foreignKeys.find(({ columns }) => columns.some((each) => sameName(each, name)))
  if (!key) return
  throw new StatementInvalid(
    `${columnSubject(table, name)} cannot get new values while the foreign key ${show(key.name)} uses it. Remove that first, and add it again afterwards.`,
  )
}
