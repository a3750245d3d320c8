import type { TableFacts } from '@joinery/database'
import { keyIn } from '../mapping/key-values.ts'
import { Table } from '../mapping/table.ts'
import { columnIn, type Operand } from './operand.ts'
import type { StatementBuilder } from './statement-builder.ts'
import type { LinkEnd } from './write-dialect.ts'

export const hasForeignKey = ({ column, key }: LinkEnd): boolean =>
  column.table?.foreignKeys.some(
    ({ table, columns }) => table === key.table?.id && columns.includes(column.info.name),
  ) ?? false

/** The rows of the records at one end of some links: their table, its key, and their values of that key. */
export function rowsOfEnd(
  { view }: StatementBuilder,
  { column, key, values }: LinkEnd,
): { table: Table; operand: Operand; keys: unknown[] } {
  const info = key.table as TableFacts
  const table = new Table(view.engine, info.name, info)
  return {
    table,
    operand: columnIn(table.alias, key, JSON.stringify([table.name, key.info.name])),
    keys: values.map((value) => keyIn(key, column, key, value)).filter((each) => each !== null),
  }
}
