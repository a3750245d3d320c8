import { type Database, engineOf, type TableInfo } from '@joinery/database'
import type { Enums, Inspector } from '../ddl/adapter.ts'
import { silentQuery } from '../ddl/silent-query.ts'
import { joinSql } from '../ddl/sql-text.ts'
import { plainDefault } from '../structure/defaults.ts'
import {
  type ColumnStructure,
  INTERNAL_TABLES,
  type IndexStructure,
  readTableCached,
  type StoredObject,
  type Structure,
  type TableStructure,
} from '../structure/structure.ts'
import type { ColumnDescription, EnumDescription } from '../vocabulary/descriptions.ts'
import { type ColumnSource, extraAttributes } from './column-source.ts'
import {
  collationOf,
  describeChecks,
  describeColumns,
  describeForeignKeys,
  describeIndex,
  describeUniques,
  secondaryIndexes,
} from './describe.ts'
import { enumViewSql } from './enum-view.ts'
import { type IndexSource, indexSql, primaryKeyOn } from './index-source.ts'
import { ignoredTables, withoutDependents } from './leave-out.ts'
import { valueSql } from './new-column.ts'
import { findHiddenKinds, isDenial, listGranted } from './privileges.ts'
import { readObjects } from './read-objects.ts'
import { charsetsOf, productOf } from './server-facts.ts'
import { showCreateTable } from './show-create.ts'
import { quote } from './sql-text.ts'
import { TableSource } from './table-source.ts'
import { kindOfType, type Product, typeOptionsOf } from './types.ts'

export function readStructure(
  db: Database,
  inspector: Inspector,
  enums: Enums,
  ignore?: readonly string[],
): Promise<Structure> {
  return engineOf(db).withConnection(async () => {
    const [{ database }] = await silentQuery<{ database: string }>(db, 'select database() as `database`')
    const isIgnored = ignoredTables(database, ignore)
    const own = await inspector.tables()
    const names = own.filter((name) => !INTERNAL_TABLES.includes(name) && !isIgnored(name))
    const tables: TableStructure[] = []
    const denied: string[] = []
    for (const name of names.filter((each) => !each.includes('.'))) {
      try {
        const sql = await showCreateTable(db, quote(name))
        if (sql === undefined) continue
        const portable = withoutDatabase(sql, database)
        const read = async (): Promise<TableStructure> =>
          tableStructure(db, name, await inspector.table(name), new TableSource(portable))
        tables.push(await readTableCached(db, sql, read))
      } catch (error) {
        if (!isDenial(error)) throw error
        denied.push(`table ${name}, which this user may not read`)
      }
    }
    const objects = await readObjects(db, database, isIgnored)
    const { parts, omissions } = withoutDependents([...objects.sequences, ...tables, ...objects.others], {
      views: objects.views,
      own,
      isIgnored,
    })
    const hidden = await findHiddenKinds(db, database)
    const hasKeysInStatement = tables.some((table) => table.statement && table.foreignKeys.length > 0)
    return {
      parts: [...(await enums.list()).map(enumObject), ...parts],
      omissions: [
        ...names.filter((name) => name.includes('.')).map((name) => `table ${quote(name)}, whose name has a dot`),
        ...objects.omissions,
        ...denied,
        ...hidden.map(({ what }) => what),
        ...omissions,
      ],
      unreadable: [...[...denied, ...objects.unreadable].map((what) => ({ what })), ...hidden],
      // A table's own statement may point at a table that is created after it.
      preamble: hasKeysInStatement ? ['SET foreign_key_checks = 0'] : [],
      granted: (await listGranted(db)).filter((name) => !isIgnored(name) && !INTERNAL_TABLES.includes(name)),
      brokenForeignKeys: [],
      ignoresCase: true,
    }
  })
}

/** MariaDB prints the database before a sequence in a default. */
const withoutDatabase = (sql: string, database: string): string => sql.replaceAll(`val(${quote(database)}.`, 'val(')

function enumObject(type: EnumDescription): StoredObject {
  const { name, values } = type
  return {
    is: 'object',
    kind: 'enum',
    name,
    statements: [`CREATE ${enumViewSql(type)}`],
    command: ['createEnum', name, values],
  }
}

async function tableStructure(
  db: Database,
  name: string,
  found: TableInfo | undefined,
  source: TableSource,
): Promise<TableStructure> {
  const info = found ?? { name, columns: [], primaryKey: [], uniqueKeys: [] }
  const product = await productOf(db)
  const columns = await describeColumns(db, info, source)
  const key = source.indexes.find(({ kind }) => kind === 'PRIMARY')
  const primaryKey = key?.parts.map(({ text }) => text) ?? []
  const hasPlainKey =
    !key || indexSql({ ...key, using: undefined }, product) === indexSql(primaryKeyOn(primaryKey), product)
  const byCommands =
    hasPlainKey &&
    source.clauses.length === 0 &&
    source.checks.every((check) => check.enforced) &&
    source.indexes.every((index) => !index.others) &&
    source.columns.every(fitsCommand)
  const indexes = secondaryIndexes(source).map((index) => indexStructure(index, product))
  const isConstraint = (unique: { name: string | undefined }): boolean =>
    indexes.some((index) => index.constraint && index.name === unique.name)
  return {
    is: 'table',
    name,
    info,
    comment: source.comment,
    primaryKey,
    options: joinSql(source.engine !== 'InnoDB' && `ENGINE=${source.engine}`, source.options) || undefined,
    charset: source.charset,
    collation: collationOf(source, await charsetsOf(db)),
    columns: source.columns.map((column, at) => columnStructure(db, column, columns[at], { primaryKey, product })),
    indexes: indexes.filter((index) => !index.constraint),
    foreignKeys: describeForeignKeys(source),
    checks: describeChecks(source),
    uniques: describeUniques(source).filter(isConstraint),
    exclusions: [],
    clauses: [...source.clauses, ...(key && !hasPlainKey ? [indexSql(key, product)] : [])],
    statement: byCommands ? undefined : source.sql,
  }
}

/** A command takes the attributes that it has no option for as part of the type, where they can follow it directly. */
function fitsCommand(column: ColumnSource): boolean {
  if (column.as?.startsWith('ROW ')) return false
  return !extraAttributes(column) || !(column.as || column.enumName || kindOfType(column) === 'uuid')
}

function columnStructure(
  db: Database,
  column: ColumnSource,
  description: ColumnDescription,
  { primaryKey, product }: { primaryKey: readonly string[]; product: Product },
): ColumnStructure {
  const { enumName, autoIncrement = false } = column
  const typeOptions = enumName ? { type: 'enum', enumType: enumName } : typeOptionsOf(column, product)
  const isKey = primaryKey.length === 1 && description.primaryKey
  // Only an integer that is the whole key numbers its rows without being told.
  const isNumbered = isKey && /^(integer|bigint)$/.test(typeOptions.type)
  const attributes = extraAttributes(column)
  const spelledOut = joinSql(autoIncrement && (!isNumbered || attributes) && 'AUTO_INCREMENT', attributes)
  const isDefaultKey = autoIncrement && isKey && description.sqlType === 'bigint'
  return {
    ...description,
    typeOptions: spelledOut
      ? { type: `${description.sqlType} ${spelledOut}` }
      : isDefaultKey
        ? { type: 'primaryKey' }
        : typeOptions,
    defaultValue: plainDefault({ ...description, type: kindOfType(column) }, (value) => valueSql(db, value, column)),
    serial: autoIncrement,
    attributes: attributes || undefined,
  }
}

function indexStructure(index: IndexSource, product: Product): IndexStructure {
  const description = describeIndex(index)
  // A key counts as an expression if it has parentheses.
  const keys = index.parts.map(({ text, expression }) => (expression && !text.includes('(') ? `(${text})` : text))
  const order = Object.fromEntries(keys.flatMap((key, at) => (index.parts[at].descending ? [[key, 'desc']] : [])))
  const plain = { ...index, name: '', where: undefined, using: description.using, comment: undefined, kind: undefined }
  return {
    ...description,
    order,
    keys,
    statement: undefined,
    definition: joinSql(
      description.type,
      indexSql(plain, product).replace('INDEX `` ', ''),
      index.where && `WHERE ${index.where}`,
    ),
  }
}
