import { InvalidArgument, StatementInvalid, show, singularize } from '@joinery/database'
import type { Adapter, NewCheck, NewForeignKey } from '../adapter.ts'
import type { StepOf } from '../commands/steps.ts'
import type { CheckConstraintDefinition, ForeignKeyDefinition } from '../definition/parts.ts'
import type { CheckConstraintDescription, ForeignKeyDescription } from '../descriptions.ts'
import { checkName, foreignKeyName, listOf, unqualified } from '../names.ts'
import type { ForeignKeyQuery } from '../options.ts'
import { columnNames, findName, missingColumn, notFound, onlyOne, plainSql, requireTable, sameNames } from './lookup.ts'

function usualColumns(toTable: string, toColumns: readonly string[] = []): string[] {
  return (toColumns.length > 1 ? toColumns : ['id']).map((key) => `${singularize(unqualified(toTable))}_${key}`)
}

/** Fills in a foreign key's columns and name. `targetKey` is what it points at by default, where the caller knows. */
export async function resolveForeignKey(
  adapter: Adapter,
  table: string,
  { toTable, options }: ForeignKeyDefinition,
  targetKey?: readonly string[],
): Promise<NewForeignKey> {
  const given = options.primaryKey === undefined ? undefined : listOf(options.primaryKey)
  const columns = listOf(options.column ?? usualColumns(toTable, given))
  const toColumns = given ?? (await usualTarget())
  if (columns.length !== toColumns.length) {
    throw new InvalidArgument(
      `The foreign key from (${columns.join(', ')}) cannot point at (${toColumns.join(', ')}) of ${show(toTable)}. ` +
        'Give column and primaryKey the same number of names.',
    )
  }
  const { name = foreignKeyName(table, columns), onDelete, onUpdate, deferrable = false, validate = true } = options
  adapter.checkName('constraint', name)
  return { name, columns, toTable, toColumns, onDelete, onUpdate, deferrable, validated: validate }

  // Rails always says `id`. Where there is no such column, the primary key is what was meant.
  async function usualTarget(): Promise<readonly string[]> {
    const target = targetKey ? undefined : await adapter.inspector.table(toTable)
    if (target && columns.length === 1 && columnNames(target).includes('id')) return ['id']
    const key = targetKey ?? target?.primaryKey
    return key?.length === columns.length ? key : ['id']
  }
}

export async function addForeignKey(adapter: Adapter, step: StepOf<'addForeignKey'>): Promise<void> {
  const key = await resolveForeignKey(adapter, step.table, step.foreignKey)
  const sides = [
    [step.table, key.columns],
    [key.toTable, key.toColumns],
  ] as const
  for (const [table, columns] of sides) {
    const present = columnNames(await requireTable(adapter, table))
    const absent = columns.find((column) => findName(adapter, present, column) === undefined)
    if (absent !== undefined) throw missingColumn(table, present, absent)
  }
  const existing = await adapter.inspector.foreignKeys(step.table)
  const query = { toTable: key.toTable, column: key.columns }
  if (step.ifNotExists && existing.some((each) => matches(adapter, each, query))) return
  refuseTakenName(step.table, key.name, existing)
  await adapter.addForeignKey(step.table, key)
}

function matches(adapter: Adapter, key: ForeignKeyDescription, query: ForeignKeyQuery): boolean {
  // A table that is on the search path is reported without its schema.
  const tables = query.toTable === undefined ? [key.toTable] : [query.toTable, unqualified(query.toTable)]
  return (
    findName(adapter, tables, key.toTable) !== undefined &&
    sameNames(adapter, listOf(query.column ?? key.columns), key.columns) &&
    sameNames(adapter, listOf(query.primaryKey ?? key.toColumns), key.toColumns) &&
    (['name', 'onDelete', 'onUpdate', 'deferrable'] as const).every(
      (option) => (query[option] ?? key[option]) === key[option],
    )
  )
}

export async function findForeignKey(
  adapter: Adapter,
  { table, query, ifExists }: { table: string; query: ForeignKeyQuery; ifExists?: boolean },
): Promise<ForeignKeyDescription | undefined> {
  await requireTable(adapter, table)
  const all = await adapter.inspector.foreignKeys(table)
  let found = all.filter((key) => matches(adapter, key, query))
  // Among several, the one meant is the one that addForeignKey makes from the same arguments.
  const preferences = [
    (key: ForeignKeyDescription) => sameNames(adapter, key.columns, usualColumns(key.toTable, key.toColumns)),
    (key: ForeignKeyDescription) => key.name === foreignKeyName(table, key.columns),
  ]
  if (found.some(preferences[0]) && query.toTable) found = found.filter(preferences[0])
  if (found.every((key) => sameNames(adapter, key.columns, found[0].columns)) && found.some(preferences[1])) {
    found = found.filter(preferences[1])
  }
  const key = onlyOne(table, 'foreign key', found)
  if (key || ifExists) return key
  const wanted = Object.entries(query).filter(([, value]) => value !== undefined)
  throw notFound(
    table,
    `foreign key with ${wanted.map(([option, value]) => `${option} ${show(value)}`).join(', ')}`,
    all.map(
      (each) => `(${each.columns.join(', ')}) to ${each.toTable}${each.onDelete ? `, onDelete ${each.onDelete}` : ''}`,
    ),
  )
}

export function resolveCheck(
  adapter: Adapter,
  table: string,
  { expression, options }: CheckConstraintDefinition,
): NewCheck {
  const { name = checkName(table, expression), validate = true } = options
  adapter.checkName('constraint', name)
  return { name, expression, validated: validate }
}

export async function addCheck(adapter: Adapter, step: StepOf<'addCheckConstraint'>): Promise<void> {
  const check = resolveCheck(adapter, step.table, step.check)
  await requireTable(adapter, step.table)
  const existing = await adapter.inspector.checkConstraints(step.table)
  if (step.ifNotExists && existing.some((each) => each.name === check.name)) return
  refuseTakenName(step.table, check.name, existing)
  await adapter.addCheck(step.table, check)
}

export async function findCheck(
  adapter: Adapter,
  step: StepOf<'removeCheckConstraint' | 'validateCheckConstraint'>,
): Promise<CheckConstraintDescription | undefined> {
  const { table, query } = step
  const removing = step.kind === 'removeCheckConstraint'
  await requireTable(adapter, table)
  const all = await adapter.inspector.checkConstraints(table)
  const { expression = '', name = checkName(table, expression) } = query
  // A default name holds the table's name at the time, so after a rename only the expression can find the check.
  // One with a name of its own is not removed that way, since a rollback would bring it back under another.
  const isAlike = (each: CheckConstraintDescription): boolean =>
    (!removing || (each.name?.startsWith('chk_rails_') ?? true)) && plainSql(each.expression) === plainSql(expression)
  const alike = query.name === undefined ? all.filter(isAlike) : []
  const check = all.find((each) => each.name === name) ?? onlyOne(table, 'check constraint', alike)
  if (check || (removing && step.ifExists)) return check
  const present = all.map((each) => `${each.name ?? 'unnamed'} (${each.expression})`)
  throw notFound(table, `check constraint ${show(query.name ?? expression)}`, present)
}

// SQLite would accept the name twice, and a later removal could not tell the two apart.
function refuseTakenName(table: string, name: string, existing: readonly { name: string | undefined }[]): void {
  if (!existing.some((each) => each.name === name)) return
  throw new StatementInvalid(
    `The table ${show(table)} already has the constraint ${show(name)}. Pass ifNotExists, or another name.`,
  )
}
