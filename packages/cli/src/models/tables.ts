import type { ColumnInfo, DialectName, TableInfo, ValueKind } from '@joinery/database'
import { labelsOfEnumType, oneLine, type Structure, type TableStructure } from '@joinery/schema'
import type { TypedColumn } from '../generate/model-plan.ts'
import type { Output } from '../terminal/output.ts'

/** What the tools need to know of a table. */
export interface KnownTable {
  readonly name: string
  readonly info: TableInfo
  readonly foreignKeys: readonly {
    readonly columns: readonly string[]
    readonly toTable: string
    readonly toColumns: readonly string[]
  }[]
}

/** SQLite lets a foreign key spell its table in another case. */
export function findTable<Table extends KnownTable>(tables: readonly Table[], name: string): Table | undefined {
  return (
    tables.find((table) => table.name === name) ??
    tables.find((table) => table.name.toLowerCase() === name.toLowerCase())
  )
}

export const isUniqueBy = ({ info }: KnownTable, columns: readonly string[]): boolean =>
  info.uniqueKeys.some((key) => key.length === columns.length && key.every((name) => columns.includes(name)))

/** The kind of value that a model returns for a type that Joinery does not convert. */
const UNCONVERTED: Record<DialectName, ValueKind> = { mysql: 'other', postgres: 'string', sqlite: 'other' }

/** In an old MySQL table, a zero date stands for no date, and is read as null. */
const defaultsToZeroDate = ({ defaultSql }: ColumnInfo): boolean =>
  /^'0000-00-00( 00:00:00[.0]*)?'$/.test(defaultSql ?? '')

/** The values of an enum that has no name, and is spelled out in its column's type. */
const ownLabelsOf = ({ sqlType }: ColumnInfo): string[] | undefined =>
  sqlType.startsWith("enum('") ? labelsOfEnumType(sqlType) : undefined

/** A warning that lists the tables whose writes no rollback takes back, if there are any. */
export function transactionWarnings(tables: readonly TableStructure[]): string[] {
  const names = tables.filter(({ info }) => 'isTransactional' in info && !info.isTransactional).map(({ name }) => name)
  if (names.length === 0) return []
  return [
    `These tables have no transactions and no foreign keys, so no failure or sandbox takes back what is written to them: ${names.join(', ')}. ` +
      'To mend that, run ALTER TABLE … ENGINE=InnoDB on each.',
  ]
}

export function warnOfUnreadable(output: Output, { unreadable = [] }: Structure): void {
  for (const { what } of unreadable) output.warning(`Cannot read the ${oneLine(what)}.`)
}

/** The omissions that `warnOfUnreadable` does not name. */
export const otherOmissions = ({ omissions, unreadable = [] }: Structure): string[] =>
  omissions.filter((each) => !unreadable.some(({ what }) => what === each || what.startsWith(`${each}, `)))

/** A table's columns, as a model's properties have them. */
export function typedColumns(
  { info, columns }: { info: TableInfo; columns?: TableStructure['columns'] | undefined },
  dialect: DialectName,
): (ColumnInfo & TypedColumn)[] {
  return info.columns.map((column) => ({
    ...column,
    kind: column.kind === 'other' ? UNCONVERTED[dialect] : column.kind,
    // SQLite lets a primary key be NULL, but a record cannot have such a key.
    nullable: (column.nullable || defaultsToZeroDate(column)) && !info.primaryKey.includes(column.name),
    labels: columns?.find(({ name }) => name === column.name)?.enum?.values ?? ownLabelsOf(column),
  }))
}
