import type { TableInfo } from '@joinery/database'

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
export function findTable(tables: readonly KnownTable[], name: string): KnownTable | undefined {
  return (
    tables.find((table) => table.name === name) ??
    tables.find((table) => table.name.toLowerCase() === name.toLowerCase())
  )
}

export const isUniqueBy = ({ info }: KnownTable, columns: readonly string[]): boolean =>
  info.uniqueKeys.some((key) => key.length === columns.length && key.every((name) => columns.includes(name)))
