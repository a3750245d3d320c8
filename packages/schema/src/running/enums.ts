import { didYouMean, InvalidArgument, StatementInvalid, show } from '@joinery/database'
import type { StepOf } from '../commands/steps.ts'
import type { Adapter, NewType } from '../ddl/adapter.ts'
import { kindOf } from '../ddl/literals.ts'
import type { EnumDescription } from '../vocabulary/descriptions.ts'
import { isExpression } from '../vocabulary/option-rules.ts'
import type { ColumnDefault, ColumnOptions } from '../vocabulary/options.ts'

async function requireEnum(adapter: Adapter, name: string): Promise<EnumDescription> {
  const found = await adapter.enums.find(name)
  if (found) return found
  const hint = didYouMean(
    name,
    (await adapter.enums.list()).map((each) => each.name),
  )
  throw new StatementInvalid(`The enum ${show(name)} does not exist.${hint || ' Create it first, with createEnum.'}`)
}

function requireValueIndex({ name, values }: EnumDescription, value: unknown): number {
  const at = typeof value === 'string' ? values.indexOf(value) : -1
  if (at >= 0) return at
  throw new InvalidArgument(
    `The enum ${show(name)} has no value ${show(value)}. Use one of ${values.map(show).join(', ')}.`,
  )
}

function refuseExistingValue({ name, values }: EnumDescription, value: string): void {
  if (!values.includes(value)) return
  throw new StatementInvalid(`The enum ${show(name)} already has the value ${show(value)}. Choose another.`)
}

/**
 * Refuses a default that is not in the enum. SQLite would accept the default, and then refuse each row that takes it.
 */
export function checkEnumDefault(type: EnumDescription | undefined, value: ColumnDefault | undefined): void {
  // Text in braces is PostgreSQL's array literal.
  if (!type || isExpression(value) || (typeof value === 'string' && /^\{.*\}$/s.test(value))) return
  for (const item of [value].flat(6)) if (item != null) requireValueIndex(type, item)
}

/** Looks up the enum that a column's `enumType` names, or that its type itself does. */
export async function resolveEnum<Column extends NewType & { options: ColumnOptions }>(
  adapter: Adapter,
  column: Column,
): Promise<Column> {
  const { enumType, type = column.type, default: value } = column.options
  if (kindOf(type) !== 'other') return column
  const found = enumType === undefined ? await adapter.enums.find(type) : await requireEnum(adapter, enumType)
  if (!found && !('pointsAt' in column)) await adapter.enums.refuseShared?.(type)
  if (!found || (enumType === undefined && found.name !== type)) return column
  checkEnumDefault(found, value)
  return { ...column, enum: found }
}

export async function createEnum(adapter: Adapter, step: StepOf<'createEnum'>): Promise<void> {
  adapter.checkName('enum', step.name)
  const existing = await adapter.enums.find(step.name)
  if (!existing) return adapter.enums.create(step)
  // Rails ignores any existing enum. Here, an existing enum with other values is treated as a mistake.
  if (step.ifNotExists || JSON.stringify(existing.values) === JSON.stringify(step.values)) return
  throw new StatementInvalid(
    `The enum ${show(step.name)} already exists, with the values ${existing.values.map(show).join(', ')}. Use addEnumValue, or another name.`,
  )
}

export async function dropEnum(adapter: Adapter, { name, ifExists }: StepOf<'dropEnum'>): Promise<void> {
  const type = ifExists ? await adapter.enums.find(name) : await requireEnum(adapter, name)
  if (type) await adapter.enums.drop(type)
}

export async function renameEnum(adapter: Adapter, { name, to, undoing }: StepOf<'renameEnum'>): Promise<void> {
  adapter.checkName('enum', to)
  await adapter.enums.rename(await requireEnum(adapter, undoing ? adapter.inSchemaOf(to, name) : name), to)
}

export async function addEnumValue(adapter: Adapter, { name, value, options }: StepOf<'addEnumValue'>): Promise<void> {
  const type = await requireEnum(adapter, name)
  const { before, after, ifNotExists } = options
  if (ifNotExists && type.values.includes(value)) return
  refuseExistingValue(type, value)
  const last = after === undefined ? type.values.length : requireValueIndex(type, after) + 1
  await adapter.enums.addValue(type, value, before === undefined ? last : requireValueIndex(type, before))
}

export async function renameEnumValue(adapter: Adapter, { name, from, to }: StepOf<'renameEnumValue'>): Promise<void> {
  const type = await requireEnum(adapter, name)
  requireValueIndex(type, from)
  refuseExistingValue(type, to)
  await adapter.enums.renameValue(type, from, to)
}
