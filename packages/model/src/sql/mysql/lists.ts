import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { QueryDialect } from '../dialect.ts'
import { fromItem, itemType, jsonTable } from './types.ts'

// A list is bound as one JSON array, which json_table turns into rows.

const ITEM = sql.id('joinery_list', 'item')

/** A query of the items of a list, less those that no value of the column can equal. */
function fromList(select: Sql, list: Sql, column: Column): Sql {
  const columns = ['place for ordinality', `item ${itemType(column)} path '$'`]
  if (!column.info.collation) return sql`select ${select} from ${jsonTable(list, columns)} as joinery_list`
  // MariaDB cuts a text that is too long, and puts "?" for a character that the column cannot hold.
  const table = jsonTable(list, [...columns, "whole longtext character set utf8mb4 path '$'"])
  const isWhole = sql`cast(convert(${ITEM} using utf8mb4) as binary) = cast(joinery_list.whole as binary)`
  return sql`select ${select} from ${table} as joinery_list where ${isWhole}`
}

export const MYSQL_LISTS: Pick<
  QueryDialect,
  'longestSpelledList' | 'neverSpellsList' | 'inList' | 'bindTuples' | 'listTable' | 'numberedList'
> = {
  // The optimizers see how many values are in `in (?, ?)`, and can use an index for them under an OR or in an UPDATE.
  longestSpelledList: 512,
  // In `in (?, ?)` MySQL compares times as text, and finds no '10:00:00' by '10:00:00.000000'.
  neverSpellsList: ({ info }) => info.kind === 'time',
  inList(value, list, column, negated) {
    const items = fromList(fromItem(ITEM, column), list, column)
    return negated ? sql`${value} not in (${items})` : sql`${value} in (${items})`
  },
  bindTuples(builder, columns, rows) {
    const list = builder.bindStored(rows.map((row) => row.map((value, at) => columns[at].codec.encode(value))))
    const definitions = columns.map((column, at) => `item${at} ${itemType(column)} path '$[${at}]'`)
    return () => sql`select * from ${jsonTable(builder.slot(list), definitions)} as joinery_list`
  },
  listTable: (list, column) => sql`(${fromList(sql`${fromItem(ITEM, column)} as value`, list, column)})`,
  numberedList(list, column) {
    const values = sql`${fromItem(ITEM, column)} as joinery_item, cast(joinery_list.place as signed) - 1 as joinery_at`
    // With a limit the items are stored, and the server can index them for a join with a column that has no index.
    return sql`(${fromList(values, list, column)} limit ${sql.lit(Number.MAX_SAFE_INTEGER)})`
  },
}
