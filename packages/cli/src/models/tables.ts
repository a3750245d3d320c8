import type { ColumnInfo, DialectName, TableInfo, ValueKind } from '@joinery/database'
import type { TableStructure } from '@joinery/schema'
import type { TypedColumn } from '../generate/model-plan.ts'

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
const UNCONVERTED: Record<DialectName, ValueKind> = { postgres: 'string', sqlite: 'other' }

/** A table's columns, as a model's properties have them. */
export function typedColumns(
  { info, columns }: { info: TableInfo; columns?: TableStructure['columns'] | undefined },
  dialect: DialectName,
): (ColumnInfo & TypedColumn)[] {
  return info.columns.map((column) => ({
    ...column,
    kind: column.kind === 'other' ? UNCONVERTED[dialect] : column.kind,
    // SQLite lets a primary key be NULL, but a record cannot have such a key.
    nullable: column.nullable && !info.primaryKey.includes(column.name),
    labels: columns?.find(({ name }) => name === column.name)?.enum?.values,
  }))
}
