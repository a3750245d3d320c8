import { InvalidArgument, show, singularize } from '@joinery/database'
import type { StepOf } from '../commands/steps.ts'
import type { Adapter, NewForeignKey } from '../ddl/adapter.ts'
import type { ForeignKeyDefinition } from '../definition/parts.ts'
import type { ForeignKeyDescription } from '../vocabulary/descriptions.ts'
import { foreignKeyName, listOf, unqualified } from '../vocabulary/names.ts'
import type { ForeignKeyQuery } from '../vocabulary/options.ts'
import { chooseConstraintName } from './constraints.ts'
import { findName, notFoundError, requireAtMostOne, requireColumns, requireTable, sameNames } from './lookup.ts'

function defaultColumns(toTable: string, toColumns: readonly string[] = []): string[] {
  return (toColumns.length > 1 ? toColumns : ['id']).map((key) => `${singularize(unqualified(toTable))}_${key}`)
}

/** Fills in a foreign key's columns and name. `targetKey` is the referenced table's key, if the caller knows it. */
export async function resolveForeignKey(
  adapter: Adapter,
  table: string,
  { toTable, options }: ForeignKeyDefinition,
  targetKey?: readonly string[],
): Promise<NewForeignKey> {
  const given = options.primaryKey === undefined ? undefined : listOf(options.primaryKey)
  const columns = listOf(options.column ?? defaultColumns(toTable, given))
  const toColumns = given ?? (await defaultTargetColumns())
  if (columns.length !== toColumns.length) {
    throw new InvalidArgument(
      `The foreign key from (${columns.join(', ')}) cannot point at (${toColumns.join(', ')}) of ${show(toTable)}. ` +
        'Give column and primaryKey the same number of names.',
    )
  }
  const { name = foreignKeyName(table, columns), onDelete, onUpdate, deferrable = false, validate = true } = options
  adapter.checkName('constraint', name)
  return { name, columns, toTable, toColumns, onDelete, onUpdate, deferrable, validated: validate }

  // Rails always references `id`. If the table has no such column, its primary key is used.
  async function defaultTargetColumns(): Promise<readonly string[]> {
    const { inspector } = adapter
    if (!targetKey && columns.length === 1 && (await inspector.columnNames(toTable)).includes('id')) return ['id']
    const key = targetKey ?? (await inspector.table(toTable))?.primaryKey
    return key?.length === columns.length ? key : ['id']
  }
}

export async function addForeignKey(adapter: Adapter, step: StepOf<'addForeignKey'>): Promise<void> {
  const key = await resolveForeignKey(adapter, step.table, step.foreignKey)
  await requireColumns(adapter, step.table, key.columns)
  await requireColumns(adapter, key.toTable, key.toColumns)
  const existing = await adapter.inspector.foreignKeys(step.table)
  const query = { toTable: key.toTable, column: key.columns }
  if (step.ifNotExists && existing.some((each) => matches(adapter, each, query))) return
  const name = chooseConstraintName(adapter, step.table, { ...key, given: step.foreignKey.options.name }, existing)
  await adapter.addForeignKey(step.table, { ...key, name })
}

function matches(adapter: Adapter, key: ForeignKeyDescription, query: ForeignKeyQuery): boolean {
  // A table that is on the search path is reported without its schema.
  const tables = query.toTable === undefined ? [key.toTable] : [query.toTable, unqualified(query.toTable)]
  return (
    findName(adapter, tables, key.toTable) !== undefined &&
    sameNames(adapter, listOf(query.column ?? key.columns), key.columns) &&
    sameNames(adapter, listOf(query.primaryKey ?? key.toColumns), key.toColumns) &&
    (['name', 'deferrable'] as const).every((option) => (query[option] ?? key[option]) === key[option]) &&
    (['onDelete', 'onUpdate'] as const).every((option) => adapter.sameAction(query[option] ?? key[option], key[option]))
  )
}

export async function findForeignKey(
  adapter: Adapter,
  { table, query, ifExists }: { table: string; query: ForeignKeyQuery; ifExists?: boolean },
): Promise<ForeignKeyDescription | undefined> {
  await requireTable(adapter, table)
  const all = await adapter.inspector.foreignKeys(table)
  let found = all.filter((key) => matches(adapter, key, query))
  // If several keys match, prefer the one that addForeignKey would create from the same arguments.
  const preferences = [
    (key: ForeignKeyDescription) => sameNames(adapter, key.columns, defaultColumns(key.toTable, key.toColumns)),
    (key: ForeignKeyDescription) => key.name === foreignKeyName(table, key.columns),
  ]
  if (found.some(preferences[0]) && query.toTable) found = found.filter(preferences[0])
  if (found.every((key) => sameNames(adapter, key.columns, found[0].columns)) && found.some(preferences[1])) {
    found = found.filter(preferences[1])
  }
  const key = requireAtMostOne(table, 'foreign key', found)
  if (key || ifExists) return key
  const wanted = Object.entries(query).filter(([, value]) => value !== undefined)
  throw notFoundError(
    table,
    `foreign key with ${wanted.map(([option, value]) => `${option} ${show(value)}`).join(', ')}`,
    all.map(
      (each) => `(${each.columns.join(', ')}) to ${each.toTable}${each.onDelete ? `, onDelete ${each.onDelete}` : ''}`,
    ),
  )
}
