import { type Database, InvalidArgument, show } from '@joinery/database'
import type { NewTable } from '../ddl/adapter.ts'
import { Literals } from '../ddl/literals.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import { joinSql } from '../ddl/sql-text.ts'
import { whereColumnsOf } from './alteration.ts'
import { type ColumnSource, columnSql } from './column-source.ts'
import { withFreeNames } from './constraint-names.ts'
import { indexSql, primaryKeyOn } from './index-source.ts'
import { withKeyIndexes } from './key-indexes.ts'
import { columnSubject, matchKey, nameSql, newColumn } from './new-column.ts'
import { checkKeyLength, newIndex, uniqueIndex } from './new-index.ts'
import { charsetOf, productOf } from './server-facts.ts'
import { readTable } from './show-create.ts'
import { endLineComment, literal, quoteTable, sameName } from './sql-text.ts'
import { checkSql, foreignKeySql } from './table-source.ts'

/** The one statement that creates a table with its indexes, constraints and comments. */
export async function createTableSql(db: Database, table: NewTable): Promise<string> {
  const query = table.as === undefined ? undefined : new Literals(db, literal).text(table.as)
  return joinSql(
    'CREATE',
    table.temporary && 'TEMPORARY',
    `TABLE ${quoteTable(table.name)}`,
    query === undefined && `(${(await itemsOf(db, table)).join(', ')})`,
    table.charset && `CHARSET=${nameSql(table.charset)}`,
    table.collation && `COLLATE=${nameSql(table.collation)}`,
    table.comment && `COMMENT=${literal(table.comment)}`,
    table.options && endLineComment(table.options),
    query !== undefined && `AS ${query}`,
  )
}

async function itemsOf(db: Database, table: NewTable): Promise<string[]> {
  const product = await productOf(db)
  const marked = table.columns.filter(({ options }) => options.primaryKey).map(({ name }) => name)
  const key = table.compositeKey.length > 0 ? table.compositeKey : marked
  const declared = [
    ...(key.length > 0 ? [primaryKeyOn(key)] : []),
    ...table.uniques.map(uniqueIndex),
    ...table.indexes.map((index) => newIndex(table.name, index, product)),
  ]

  const columns = table.columns.map((column) => newColumn(db, table.name, column, product))
  for (const [at, definition] of table.columns.entries()) {
    if (!definition.pointsAt) continue
    const own = { columns, indexes: declared, charset: undefined, collation: undefined }
    const target = definition.pointsAt.table === table.name ? own : await readTable(db, definition.pointsAt.table)
    columns[at] = matchKey(columns[at], definition, target)
  }

  const sized = { name: table.name, columns, charset: await tableCharset(db, table) }
  for (const index of declared) await checkKeyLength(db, sized, index, product)
  const foreignKeys = await withFreeNames(db, table.foreignKeys)
  const checks = product === 'mysql' ? await withFreeNames(db, table.checks) : table.checks
  return [
    ...[...inPlaces(table, columns), ...whereColumnsOf(declared)].map(columnSql),
    ...withKeyIndexes(declared, foreignKeys).map((index) => indexSql(index, product)),
    ...foreignKeys.map(foreignKeySql),
    ...checks.map((check) => checkSql({ ...check, enforced: true })),
  ]
}

async function tableCharset(db: Database, table: NewTable): Promise<string> {
  const named = charsetOf(table) ?? /\b(?:charset|character set|collate)\W+([a-z\d]+)/i.exec(table.options ?? '')?.[1]
  return named ?? (await silentQuery<{ name: string }>(db, 'select @@character_set_database as name'))[0].name
}

/** CREATE TABLE takes neither FIRST nor AFTER, so the columns are listed in the order that those would give. */
function inPlaces(table: NewTable, columns: readonly ColumnSource[]): ColumnSource[] {
  const placed: ColumnSource[] = []
  table.columns.forEach(({ name, options: { first, after } }, at) => {
    const previous = after === undefined ? placed.length - 1 : placed.findIndex((each) => sameName(each.name, after))
    if (!first && after !== undefined && previous < 0) {
      throw new InvalidArgument(
        `${columnSubject(table.name, name)} is to come after ${show(after)}, which is not defined before it. Define that first.`,
      )
    }
    placed.splice(first ? 0 : previous + 1, 0, columns[at])
  })
  return placed
}
