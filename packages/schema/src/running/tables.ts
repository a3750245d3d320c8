import { didYouMean, InvalidArgument, StatementInvalid, show } from '@joinery/database'
import type { StepOf } from '../commands/steps.ts'
import type { Adapter, NewIndex } from '../ddl/adapter.ts'
import type { ColumnDefinition, IndexDefinition } from '../definition/parts.ts'
import type { TableDefinition } from '../definition/table-definition.ts'
import { addExclusion, resolveCheck, resolveUnique } from './constraints.ts'
import { resolveEnum } from './enums.ts'
import { resolveForeignKey } from './foreign-keys.ts'
import { addIndex, resolveIndex, takenIndexNameError } from './indexes.ts'
import { columnNames, missingColumnError, missingTableError } from './lookup.ts'

export async function createTable(adapter: Adapter, step: StepOf<'createTable'>): Promise<void> {
  const { table, definition, options } = step
  adapter.checkName('table', table)
  if (options.force) await dropTables(adapter, [table], { ifExists: true, cascade: options.force === 'cascade' })
  const indexes = definition.indexes.map((index) => ({
    ...index,
    options: { ifNotExists: options.ifNotExists, ...index.options },
  }))
  const exists = options.ifNotExists && (await adapter.inspector.tableExists(table))
  if (!exists && definition.as === undefined) return create(adapter, step, resolveIndexes(adapter, definition, indexes))
  // The columns are not those of the block, so each index is checked against the table itself.
  if (!exists) await create(adapter, step, [])
  for (const index of indexes) await addIndex(adapter, table, index)
}

function resolveIndexes(adapter: Adapter, table: TableDefinition, definitions: readonly IndexDefinition[]): NewIndex[] {
  const indexes: NewIndex[] = []
  for (const definition of definitions) {
    const index = resolveIndex(adapter, table, definition)
    const earlier = indexes.find(({ name }) => adapter.sameName(name, index.name))
    if (!earlier) indexes.push(index)
    else if (!index.ifNotExists) throw takenIndexNameError({ ...earlier, columns: earlier.keys.map((key) => key.text) })
  }
  return indexes
}

async function create(adapter: Adapter, step: StepOf<'createTable'>, indexes: readonly NewIndex[]): Promise<void> {
  const { table, definition, options } = step
  const names = definition.columns.map((column) => column.name)
  const marked = definition.columns.filter((column) => column.options.primaryKey).map((column) => column.name)
  const listed = typeof options.primaryKey === 'object' ? options.primaryKey : undefined
  const absent = listed?.find((name) => !names.includes(name))
  if (absent !== undefined) {
    throw new InvalidArgument(
      `The primary key of ${show(table)} names ${show(absent)}, which its block does not define.${didYouMean(absent, names)}`,
    )
  }
  if (!listed && marked.length > 1 && options.id !== false) {
    throw new InvalidArgument(
      `createTable(${show(table)}) has two primary keys, ${marked.map(show).join(' and ')}. To define the key yourself, pass { id: false }.`,
    )
  }
  const compositeKey = listed ?? (marked.length > 1 ? marked : [])

  const columns: ColumnDefinition[] = []
  for (const column of definition.columns) {
    adapter.checkName('column', column.name)
    const typed = await resolveEnum(adapter, await withKeyType(adapter, column))
    columns.push(
      compositeKey.includes(column.name) ? { ...typed, options: { ...typed.options, primaryKey: false } } : typed,
    )
  }
  const foreignKeys = []
  for (const key of definition.foreignKeys) {
    const joined = definition.columns.some(({ name, keyOf }) => name === key.options.column && keyOf === key.toTable)
    const joinedKey = joined ? (await adapter.inspector.table(key.toTable))?.primaryKey : undefined
    const targetKey = adapter.sameName(table, key.toTable) ? (listed ?? marked) : joinedKey
    foreignKeys.push(await resolveForeignKey(adapter, table, key, targetKey))
  }
  const checks = definition.checkConstraints.map((check) => resolveCheck(adapter, table, check))
  const uniques = definition.uniqueConstraints.map((unique) => resolveUnique(adapter, table, unique))

  const { temporary, as } = definition
  await adapter.createTable({
    name: table,
    columns,
    compositeKey,
    foreignKeys,
    checks,
    uniques,
    indexes,
    temporary,
    options: options.options,
    charset: options.charset,
    collation: options.collation,
    comment: options.comment ?? undefined,
    as,
  })
  if (as !== undefined) {
    // CREATE TABLE … AS has no column list for constraints, so they are added afterwards.
    for (const key of foreignKeys) await adapter.addForeignKey(table, key)
    for (const check of checks) await adapter.addCheck(table, check)
    for (const unique of uniques) await adapter.addUnique(table, unique)
  }
  for (const exclusion of definition.exclusionConstraints)
    await addExclusion(adapter, { table, exclusion, ifNotExists: false })
}

/** A join table's column takes the type of the key it holds, unless that is an integer. */
async function withKeyType(adapter: Adapter, column: ColumnDefinition): Promise<ColumnDefinition> {
  const target = typeof column.keyOf === 'string' ? await adapter.inspector.table(column.keyOf) : undefined
  const keyName = column.keyColumn ?? (target?.primaryKey.length === 1 ? target.primaryKey[0] : undefined)
  const key = target?.columns.find(({ name }) => keyName !== undefined && adapter.sameName(name, keyName))
  if (target && !key && keyName !== undefined) throw missingColumnError(target.name, columnNames(target), keyName)
  if (!target || !key || key.kind === 'integer' || key.sqlType === '') return column
  const pointsAt = { table: target.name, column: key.name }
  return { name: column.name, type: key.sqlType, options: column.options, pointsAt }
}

export async function dropTables(
  adapter: Adapter,
  tables: readonly string[],
  { ifExists, cascade }: { ifExists: boolean; cascade: boolean },
): Promise<void> {
  const present: string[] = []
  for (const table of new Set(tables)) {
    if (await adapter.inspector.tableExists(table)) present.push(table)
    else if (!ifExists) {
      if (await adapter.views.find(table)) throw new StatementInvalid(`${show(table)} is a view. Use dropView.`)
      throw await missingTableError(adapter, table)
    }
  }
  if (present.length > 0) await adapter.dropTables(present, { cascade })
}
