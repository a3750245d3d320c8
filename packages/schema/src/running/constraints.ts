import { InvalidArgument, StatementInvalid, show } from '@joinery/database'
import type { ExpressionQuery, StepOf } from '../commands/steps.ts'
import type { Adapter, NewCheck, NewUnique } from '../ddl/adapter.ts'
import type { CheckConstraintDefinition, UniqueConstraintDefinition } from '../definition/parts.ts'
import type { CheckConstraintDescription } from '../vocabulary/descriptions.ts'
import { checkName, exclusionName, uniqueName } from '../vocabulary/names.ts'
import { normalizeSql, notFoundError, requireAtMostOne, requireColumns, requireTable, sameNames } from './lookup.ts'

// Checks, unique constraints and exclusion constraints.

interface Constraint {
  readonly name: string | undefined
  readonly columns?: readonly string[]
  readonly expression?: string
}

const describeConstraint = ({ name = 'unnamed', columns, expression }: Constraint): string =>
  `${name} (${columns?.join(', ') ?? expression})`

// SQLite would accept the name twice, and a later removal could not tell the two apart.
function refuseTakenName(table: string, name: string, existing: readonly Constraint[]): void {
  const holder = existing.find((each) => each.name === name)
  if (!holder) return
  throw new StatementInvalid(
    `The table ${show(table)} already has the constraint ${describeConstraint(holder)}. If that is the one you mean, pass ` +
      'ifNotExists. If not, give the new one a { name }.',
  )
}

/**
 * Picks a free name. A constraint keeps its default name when its column is renamed, so a new one may need a number.
 */
export function chooseConstraintName(
  adapter: Adapter,
  table: string,
  wanted: { name: string; given: string | undefined; columns: readonly string[] },
  existing: readonly Constraint[],
): string {
  const isOnOthers = (name: string): boolean =>
    existing.some((each) => each.name === name && !sameNames(adapter, each.columns ?? [], wanted.columns))
  let name = wanted.name
  for (let number = 2; wanted.given === undefined && isOnOthers(name); number++) name = `${wanted.name}_${number}`
  refuseTakenName(table, name, existing)
  return name
}

/** A default name has a number after it where another table had taken it. A name that was given never has. */
const hasName = (constraint: Constraint, name: string, given: string | undefined): boolean =>
  constraint.name === name || (given === undefined && constraint.name?.replace(/_\d{1,3}$/, '') === name)

function findByExpression<Found extends Constraint & { expression: string }>(
  step: { table: string; query: ExpressionQuery; ifExists?: boolean },
  all: readonly Found[],
  { kind, defaultName }: { kind: string; defaultName: (table: string, expression: string) => string },
): Found | undefined {
  const { table, query, ifExists } = step
  const { expression = '', name = defaultName(table, expression) } = query
  // A default name is derived from the table's name, so after a rename only the expression can find the constraint. A
  // constraint with a custom name is not removed by expression, since a rollback would restore it under another name.
  const isAlike = (each: Found): boolean =>
    (ifExists === undefined || /^(chk|excl)_rails_/.test(each.name ?? name)) &&
    normalizeSql(each.expression) === normalizeSql(expression)
  const alike = query.name === undefined ? all.filter(isAlike) : []
  const found = all.find((each) => hasName(each, name, query.name)) ?? requireAtMostOne(table, kind, alike)
  if (found || ifExists) return found
  throw notFoundError(table, `${kind} ${show(query.name ?? expression)}`, all.map(describeConstraint))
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
  const twin = existing.find((each) => hasName(each, check.name, step.check.options.name))
  if (twin && step.ifNotExists) return
  refuseTakenName(step.table, twin?.name ?? check.name, existing)
  await adapter.addCheck(step.table, check)
}

export async function findCheck(
  adapter: Adapter,
  step: StepOf<'removeCheckConstraint' | 'validateCheckConstraint'>,
): Promise<CheckConstraintDescription | undefined> {
  await requireTable(adapter, step.table)
  const all = await adapter.inspector.checkConstraints(step.table)
  return findByExpression(step, all, { kind: 'check constraint', defaultName: checkName })
}

export function resolveUnique(
  adapter: Adapter,
  table: string,
  { columns, options }: UniqueConstraintDefinition,
  usingIndex?: string,
): NewUnique {
  const {
    name = uniqueName(table, usingIndex ? [usingIndex] : columns),
    deferrable = false,
    nullsNotDistinct = false,
  } = options
  adapter.checkName('constraint', name)
  return { name, columns, deferrable, nullsNotDistinct, usingIndex }
}

export async function addUnique(adapter: Adapter, step: Omit<StepOf<'addUniqueConstraint'>, 'kind'>): Promise<void> {
  const { table, usingIndex } = step
  const given = step.unique.options.name
  const unique = resolveUnique(adapter, table, step.unique, usingIndex)
  await requireColumns(adapter, table, unique.columns)
  const existing = await adapter.inspector.uniqueConstraints(table)
  const isSame = (each: Constraint): boolean =>
    (given ?? usingIndex) ? each.name === unique.name : sameNames(adapter, each.columns ?? [], unique.columns)
  if (step.ifNotExists && existing.some(isSame)) return
  const columns = usingIndex ? await columnsOfUniqueIndex(adapter, table, usingIndex) : unique.columns
  const name = chooseConstraintName(adapter, table, { name: unique.name, given, columns }, existing)
  await adapter.addUnique(table, { ...unique, name, columns })
}

async function columnsOfUniqueIndex(adapter: Adapter, table: string, name: string): Promise<readonly string[]> {
  const indexes = await adapter.inspector.indexes(table)
  const index = indexes.find((each) => adapter.sameName(each.name, name))
  if (!index) throw notFoundError(table, `index named ${show(name)}`, indexes.map(describeConstraint))
  if (index.unique && index.where === undefined && !index.constraint) return index.columns
  throw new InvalidArgument(
    `The index ${show(name)} cannot become a constraint. Name one that is unique, has no condition, and is not one already.`,
  )
}

export async function removeUnique(adapter: Adapter, step: StepOf<'removeUniqueConstraint'>): Promise<void> {
  const { table, query } = step
  const { name, columns } = query
  await requireTable(adapter, table)
  const all = await adapter.inspector.uniqueConstraints(table)
  const matches = all.filter(
    (each) => (name ?? each.name) === each.name && sameNames(adapter, columns ?? each.columns, each.columns),
  )
  const found =
    matches.find((each) => each.name === uniqueName(table, each.columns)) ??
    requireAtMostOne(table, 'unique constraint', matches)
  if (found) return adapter.removeUnique(table, found)
  if (step.ifExists) return
  const wanted = [name && ` named ${show(name)}`, columns && ` on (${columns.join(', ')})`].join('')
  throw notFoundError(table, `unique constraint${wanted}`, all.map(describeConstraint))
}

export async function addExclusion(
  adapter: Adapter,
  step: Omit<StepOf<'addExclusionConstraint'>, 'kind'>,
): Promise<void> {
  const {
    table,
    exclusion: { expression, options },
  } = step
  const { name = exclusionName(table, expression), using, where, deferrable = false } = options
  adapter.checkName('constraint', name)
  await requireTable(adapter, table)
  const existing = await adapter.inspector.exclusionConstraints(table)
  if (step.ifNotExists && existing.some((each) => each.name === name)) return
  refuseTakenName(table, name, existing)
  await adapter.addExclusion(table, { name, expression, using, where, deferrable })
}

export async function removeExclusion(adapter: Adapter, step: StepOf<'removeExclusionConstraint'>): Promise<void> {
  await requireTable(adapter, step.table)
  const all = await adapter.inspector.exclusionConstraints(step.table)
  const found = findByExpression(step, all, { kind: 'exclusion constraint', defaultName: exclusionName })
  if (found) await adapter.removeExclusion(step.table, found)
}

export async function validateConstraint(
  adapter: Adapter,
  { table, name }: StepOf<'validateConstraint'>,
): Promise<void> {
  await requireTable(adapter, table)
  const keys = await adapter.inspector.foreignKeys(table)
  const key = keys.find((each) => each.name === name)
  if (key) return adapter.validateForeignKey(table, key)
  const checks = await adapter.inspector.checkConstraints(table)
  const check = checks.find((each) => each.name === name)
  if (check) return adapter.validateCheck(table, check)
  throw notFoundError(
    table,
    `foreign key or check named ${show(name)}`,
    [...keys, ...checks].map(describeConstraint),
    StatementInvalid,
  )
}
