import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { Operand } from '../operand.ts'
import { JSON_TEXT } from './json-text.ts'
import { fromItem, itemType, jsonTable } from './types.ts'

// On MariaDB, rows that depend on an outer query become a table by way of JSON.

export const jsonRow = (values: readonly Operand[]): Sql =>
  JSON_TEXT.jsonArray(values.map(({ build, column }) => JSON_TEXT.toJson(build(), column)))

/** A table of an array of `jsonRow`s. */
export const tableOfRows = (array: Sql, columns: readonly Column[]): Sql =>
  jsonTable(array, [
    'joinery_place for ordinality',
    ...columns.map((column, at) => `joinery_${at + 1} ${itemType(column)} path '$[${at}]'`),
  ])

/** The value at `place`, counted from 1, in a row of `tableOfRows`. */
export const valueIn = (alias: string, place: number, column: Column): Sql =>
  fromItem(sql.id(alias, `joinery_${place}`), column)
