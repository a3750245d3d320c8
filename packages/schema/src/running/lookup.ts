import { didYouMean, InvalidArgument, StatementInvalid, show, type TableInfo } from '@joinery/database'
import type { Adapter } from '../ddl/adapter.ts'
import type { ColumnDescription } from '../vocabulary/descriptions.ts'

export async function missingTableError(adapter: Adapter, table: string): Promise<StatementInvalid> {
  const hint = didYouMean(table, await adapter.inspector.tables())
  return new StatementInvalid(`The table ${show(table)} does not exist.${hint || ' Create it first.'}`)
}

export async function requireTable(adapter: Adapter, table: string): Promise<TableInfo> {
  const info = await adapter.inspector.table(table)
  if (info) return info
  // PostgreSQL allows a table with no columns, which the catalog does not describe.
  if (await adapter.inspector.tableExists(table)) return { name: table, columns: [], primaryKey: [], uniqueKeys: [] }
  throw await missingTableError(adapter, table)
}

export const columnNames = (table: { columns: readonly { name: string }[] }): string[] =>
  table.columns.map((column) => column.name)

export function findName(adapter: Adapter, names: readonly string[], name: string): string | undefined {
  return names.find((each) => adapter.sameName(each, name))
}

export function sameNames(adapter: Adapter, one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((name, at) => adapter.sameName(name, other[at]))
}

export function missingColumnError(table: string, columns: readonly string[], name: string): StatementInvalid {
  return new StatementInvalid(`The table ${show(table)} has no column ${show(name)}.${didYouMean(name, columns)}`)
}

export async function requireColumns(adapter: Adapter, table: string, names: readonly string[]): Promise<void> {
  const present = await adapter.inspector.columnNames(table)
  if (present.length === 0) await requireTable(adapter, table)
  const absent = names.find((name) => findName(adapter, present, name) === undefined)
  if (absent !== undefined) throw missingColumnError(table, present, absent)
}

export async function requireColumn(adapter: Adapter, table: string, name: string): Promise<ColumnDescription> {
  const info = await requireTable(adapter, table)
  const column = (await adapter.inspector.columns(info)).find((each) => adapter.sameName(each.name, name))
  if (!column) throw missingColumnError(table, columnNames(info), name)
  return column
}

/** Picks the one match, and refuses to guess among several. */
export function requireAtMostOne<Item extends { name: string | undefined }>(
  table: string,
  kind: string,
  matches: readonly Item[],
): Item | undefined {
  if (matches.length <= 1) return matches[0]
  const names = matches.map((match) => match.name ?? '(no name)').join(', ')
  throw new InvalidArgument(`More than one ${kind} of ${show(table)} matches: ${names}. Say which with { name }.`)
}

export function notFoundError(
  table: string,
  wanted: string,
  present: readonly string[],
  ErrorClass: new (message: string) => Error = InvalidArgument,
): Error {
  const has = present.length > 0 ? `It has: ${present.join('; ')}.` : 'It has none.'
  return new ErrorClass(`The table ${show(table)} has no ${wanted}. ${has} Correct the command to match.`)
}

/** Strips what a database adds when it prints SQL back: spaces, quotes, parentheses and casts to text. */
export function normalizeSql(sql: string): string {
  return sql.replace(/'(?:[^']|'')*'|::(?:text|character varying|numeric|bpchar)\b|[\s"`()]|[A-Z]/g, (piece) =>
    piece.startsWith("'") ? piece : /^[A-Z]$/.test(piece) ? piece.toLowerCase() : '',
  )
}
