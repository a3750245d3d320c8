import { didYouMean, InvalidArgument, StatementInvalid, show, type TableInfo } from '@joinery/database'
import type { StepOf } from '../commands/steps.ts'
import type { Adapter, NewIndex } from '../ddl/adapter.ts'
import type { IndexDefinition } from '../definition/parts.ts'
import type { IndexDescription } from '../vocabulary/descriptions.ts'
import { type IndexKey, indexName, listOf, unqualified } from '../vocabulary/names.ts'
import type { Names } from '../vocabulary/options.ts'
import {
  columnNames,
  findName,
  missingColumnError,
  normalizeSql,
  notFoundError,
  requireAtMostOne,
  requireTable,
} from './lookup.ts'

interface IndexedTable {
  readonly name: string
  readonly columns: readonly { readonly name: string }[]
}

/**
 * Classifies an index's keys. Text that names a column is that column, and other text is an expression if it looks like
 * SQL.
 */
function keysOf(adapter: Adapter, table: IndexedTable, columns: Names): IndexKey[] {
  const looksLikeSql = typeof columns === 'string' ? /[^\p{L}\p{N}_]/u : /\(/
  return listOf(columns).map((text) => ({
    text,
    expression: looksLikeSql.test(text) && findName(adapter, columnNames(table), text) === undefined,
  }))
}

const defaultIndexName = (adapter: Adapter, table: IndexedTable, columns: Names): string =>
  indexName(unqualified(table.name), keysOf(adapter, table, columns))

function perKey(
  option: string,
  given: string | Readonly<Record<string, string>> | undefined,
  columns: readonly string[],
) {
  if (typeof given !== 'object') return (): string | undefined => given
  const byColumn = new Map(Object.entries(given))
  for (const name of byColumn.keys()) {
    if (columns.includes(name)) continue
    throw new InvalidArgument(`"${option}" names ${show(name)}, which is not in the index.${didYouMean(name, columns)}`)
  }
  return (name: string): string | undefined => byColumn.get(name)
}

/** Fills in an index's name and keys. The table need not exist yet. */
export function resolveIndex(adapter: Adapter, table: IndexedTable, { columns, options }: IndexDefinition): NewIndex {
  const keys = keysOf(adapter, table, columns)
  for (const key of keys) {
    const known = key.expression || findName(adapter, columnNames(table), key.text) !== undefined
    if (!known) throw missingColumnError(table.name, columnNames(table), key.text)
  }
  const order = perKey('order', options.order, listOf(columns))
  const opclass = perKey('opclass', options.opclass, listOf(columns))
  const name = options.name ?? defaultIndexName(adapter, table, columns)
  adapter.checkName('index', name)
  return {
    ...options,
    name,
    keys: keys.map((key) => ({ ...key, order: order(key.text)?.toUpperCase(), opclass: opclass(key.text) })),
  }
}

export const takenIndexNameError = (existing: Pick<IndexDescription, 'name' | 'columns'>): StatementInvalid =>
  new StatementInvalid(
    `The index ${describeIndex(existing)} already exists. If that is the one you mean, pass ifNotExists. If not, give the ` +
      'new one a { name }; for a column or reference, { index: { name } }.',
  )

export async function addIndex(adapter: Adapter, table: string, definition: IndexDefinition): Promise<void> {
  const index = resolveIndex(adapter, await requireTable(adapter, table), definition)
  const existing = (await adapter.inspector.indexes(table)).find((each) => adapter.sameName(each.name, index.name))
  if (existing?.valid && index.ifNotExists) return
  // The clash may be with an index on other columns, since a custom or expression index keeps its name through a rename.
  if (existing?.valid) throw takenIndexNameError(existing)
  // An invalid index, left by a failed concurrent build, is replaced.
  if (existing) await adapter.removeIndex(table, existing.name, index)
  await adapter.addIndex(table, index)
}

/** The indexes with this name, these columns, or both. */
export async function matchingIndexes(
  adapter: Adapter,
  table: TableInfo,
  { column, name }: { column?: Names | undefined; name?: string | undefined },
): Promise<IndexDescription[]> {
  const all = await adapter.inspector.indexes(table.name)
  const named = name === undefined ? all : all.filter((index) => adapter.sameName(index.name, name))
  if (column === undefined) return named
  const keys = keysOf(adapter, table, column)
  if (!keys.some((key) => key.expression)) {
    return named.filter(
      ({ columns }) =>
        columns.length === keys.length && keys.every((key, at) => adapter.sameName(key.text, columns[at])),
    )
  }
  // The database rewrites an index's expression, so the name is more reliable than the text.
  if (name !== undefined) return named
  const [defaultName, text] = [defaultIndexName(adapter, table, column), normalizeSql(listOf(column).join())]
  return all.filter((index) => adapter.sameName(index.name, defaultName) || normalizeSql(index.columns.join()) === text)
}

const describeIndex = (index: Pick<IndexDescription, 'name' | 'columns'>): string =>
  `${index.name} (${index.columns.join(', ')})`

export async function removeIndex(adapter: Adapter, step: StepOf<'removeIndex'>): Promise<void> {
  const { query } = step
  const table = await requireTable(adapter, step.table)
  const matches = (await matchingIndexes(adapter, table, query)).filter((index) => query.name || !index.constraint)
  const defaultName = step.preferDefaultName && query.column && defaultIndexName(adapter, table, query.column)
  const index = matches.find((match) => match.name === defaultName) ?? requireAtMostOne(step.table, 'index', matches)
  if (index) return adapter.removeIndex(step.table, index.name, query)
  if (query.ifExists) return
  const wanted = [
    query.name && ` named ${show(query.name)}`,
    query.column && ` on (${listOf(query.column).join(', ')})`,
  ]
  const present = (await adapter.inspector.indexes(step.table)).map(describeIndex)
  // The error's class follows Rails, which looks columns up first, but sends a bare name to the database.
  throw notFoundError(step.table, `index${wanted.join('')}`, present, query.column ? InvalidArgument : StatementInvalid)
}

export async function requireIndex(
  adapter: Adapter,
  { table, name }: { table: string; name: string },
): Promise<IndexDescription> {
  const [index] = await matchingIndexes(adapter, await requireTable(adapter, table), { name })
  if (index) return index
  const present = (await adapter.inspector.indexes(table)).map(describeIndex)
  throw notFoundError(table, `index named ${show(name)}`, present, StatementInvalid)
}

export async function renameIndex(adapter: Adapter, step: StepOf<'renameIndex'>): Promise<void> {
  adapter.checkName('index', step.to)
  await adapter.renameIndex(step.table, (await requireIndex(adapter, step)).name, step.to)
}

/**
 * Runs `rename`, which renames a table or column and returns the table's name. Then renames indexes with default names.
 */
export async function renameWithIndexes(
  adapter: Adapter,
  before: TableInfo,
  rename: () => Promise<string>,
): Promise<void> {
  // Taking each key for a column leaves the names of expression indexes alone, as Rails does.
  const defaultName = (table: TableInfo, index: IndexDescription): string =>
    indexName(
      unqualified(table.name),
      index.columns.map((text) => ({ text, expression: false })),
    )
  const defaultNamed = (await adapter.inspector.indexes(before.name))
    .filter((index) => index.name === defaultName(before, index))
    .map((index) => index.name)
  const tableName = await rename()
  if (defaultNamed.length === 0) return
  const after = await requireTable(adapter, tableName)
  for (const index of await adapter.inspector.indexes(tableName)) {
    const name = defaultName(after, index)
    if (defaultNamed.includes(index.name) && name !== index.name) await adapter.renameIndex(tableName, index.name, name)
  }
}
