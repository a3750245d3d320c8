import { hasImplicitCast } from '../ddl/conversion.ts'
import { kindOf } from '../ddl/literals.ts'
import { quoteText } from '../ddl/sql-text.ts'
import { call, defaultOf, type PlainCall } from '../structure/commands-for.ts'
import { withoutCast } from '../structure/defaults.ts'
import type { ColumnStructure } from '../structure/structure.ts'
import type { IsSame } from './compare.ts'
import type { NameMap } from './name-maps.ts'

// The changes to a column that stays.

/** An enum column as it is once its enum has been given this name, and its values these. */
export function afterEnumRenames(column: ColumnStructure, name: string, values: NameMap | undefined): ColumnStructure {
  const renamed = (value: string): string => values?.get(value) ?? value
  // A list is written as `{a,b}` or as `["a","b"]`.
  const inList = (item: string): string => (item.startsWith('"') ? `"${renamed(item.slice(1, -1))}"` : renamed(item))
  const value = typeof column.defaultValue === 'string' ? renamed(column.defaultValue) : undefined
  const sql = column.default && withoutCast(column.default)
  return {
    ...column,
    enum: { name, values: column.enum?.values.map(renamed) ?? [] },
    typeOptions: { ...column.typeOptions, enumType: name },
    default:
      value !== undefined
        ? quoteText(value)
        : column.array
          ? (sql?.replace(/"[^"]*"|[^'{}[\],"]+/g, inList) ?? null)
          : sql,
    defaultValue: value ?? column.defaultValue,
  }
}

/** Whether the columns agree in these attributes. */
export function agreeIn(
  isSame: IsSame,
  [old, wanted]: readonly [ColumnStructure, ColumnStructure],
  ...attributes: (keyof ColumnStructure)[]
): boolean {
  if (attributes.every((attribute) => old[attribute] === wanted[attribute])) return true
  const mixed = { ...wanted, ...Object.fromEntries(attributes.map((attribute) => [attribute, old[attribute]])) }
  return isSame({ columns: [mixed] }, { columns: [wanted] })
}

export function hasSameType(isSame: IsSame, old: ColumnStructure, wanted: ColumnStructure): boolean {
  // An enum column's own type may spell out the enum's name or its values, which change with the enum.
  const type = old.enum && wanted.enum ? 'enum' : 'sqlType'
  return old.array === wanted.array && agreeIn(isSame, [old, wanted], type, 'enum', 'collation')
}

const UNNUMBERED: Record<string, string> = {
  primaryKey: 'bigint',
  bigserial: 'bigint',
  serial: 'integer',
  smallserial: 'smallint',
}

/** The type and options that turn a column like `other` into `column`. */
function conversion(column: ColumnStructure, other: ColumnStructure, withDefault: boolean) {
  const { type: given, ...sizes } = column.typeOptions
  const type = UNNUMBERED[given] ?? given
  const isCast = !column.enum && !hasImplicitCast(other.enum ? { ...other, type: 'enum' } : other, column)
  return {
    type,
    ...sizes,
    unsigned: sizes.unsigned ?? (other.unsigned && !column.unsigned ? false : undefined),
    collation: column.collation ?? (other.collation && null),
    default: withDefault ? (defaultOf(column) ?? null) : undefined,
    castAs: isCast ? type : undefined,
  }
}

export function columnChanges(
  isSame: IsSame,
  table: string,
  [old, wanted]: readonly [ColumnStructure, ColumnStructure],
): { calls: PlainCall[]; warnings: string[] } {
  const { name } = wanted
  const [calls, warnings]: [PlainCall[], string[]] = [[], []]
  const hasSameDefault = agreeIn(isSame, [old, wanted], 'default')
  if (!hasSameType(isSame, old, wanted)) {
    // A default that is left out stays, but the database may then print it with the old type's cast.
    const withDefault = !wanted.serial && (old.default ?? wanted.default) !== null
    const { type, ...options } = conversion(wanted, old, withDefault)
    calls.push(call('changeColumn', table, name, type, { ...options, from: conversion(old, wanted, withDefault) }))
    if (old.enum && wanted.enum) {
      for (const value of old.enum.values.filter((each) => !wanted.enum?.values.includes(each)))
        warnings.push(`${table}.${name} loses the value ${value}. The migration is refused while a row holds it.`)
    } else {
      const [from, to] = [old, wanted].map((column) => (column.enum ? 'an enum' : column.sqlType))
      const change = `${table}.${name} changes from ${from} to ${to}.`
      if (!holdsAllOf(wanted, old))
        warnings.push(`${change} Its values may be rounded or altered, and one that does not fit stops the migration.`)
      else if (wouldRound(old, wanted))
        warnings.push(`${change} A rollback rounds the values that ${from} cannot hold.`)
    }
  } else if (!hasSameDefault) {
    const change = { from: defaultOf(old) ?? null, to: defaultOf(wanted) ?? null }
    calls.push(call('changeColumnDefault', table, name, change))
  }
  if (old.null !== wanted.null) {
    calls.push(call('changeColumnNull', table, name, wanted.null))
    if (!wanted.null) {
      warnings.push(
        `${table}.${name} becomes NOT NULL, which is refused while a row holds null. To fill those rows, give changeColumnNull a value as its fourth argument.`,
      )
    }
  }
  if (old.comment !== wanted.comment)
    calls.push(call('changeColumnComment', table, name, { from: old.comment ?? null, to: wanted.comment ?? null }))
  return { calls, warnings }
}

/** Whether converting back to the narrower type loses digits in silence. Text or an integer that is too long is refused. */
function wouldRound(narrow: ColumnStructure, wide: ColumnStructure): boolean {
  const hasSameScale = wide.type === 'decimal' && wide.precision !== undefined && wide.scale === narrow.scale
  return /^(decimal|float|date|datetime|time)$/.test(kindOf(narrow.type)) && !hasSameScale && !holdsAllOf(narrow, wide)
}

const TEXT_SIZES = ['tiny', undefined, 'medium', 'long']

/** Whether every value of the old type fits the new one unchanged. In doubt, it does not. */
function holdsAllOf(wanted: ColumnStructure, old: ColumnStructure): boolean {
  if (old.array !== wanted.array || wanted.enum) return false
  const isAtLeast = (size: (column: ColumnStructure) => number): boolean => size(wanted) >= size(old)
  if (wanted.type === 'text') return old.type !== 'binary' && isAtLeast(({ size }) => TEXT_SIZES.indexOf(size))
  if (kindOf(old.type) !== kindOf(wanted.type) || Boolean(old.unsigned) !== Boolean(wanted.unsigned)) return false
  if (kindOf(wanted.type) === 'integer') return isAtLeast(({ type, limit }) => (type === 'bigint' ? 8 : (limit ?? 4)))
  if (old.type !== wanted.type) return wanted.type === 'string' && wanted.limit === undefined
  if (wanted.type === 'string') return isAtLeast(({ limit = Infinity }) => limit)
  if (wanted.type === 'decimal') {
    const digits = ({ precision = Infinity, scale = 0 }: ColumnStructure): number => precision - scale
    return isAtLeast(digits) && isAtLeast(({ precision, scale = 0 }) => (precision === undefined ? Infinity : scale))
  }
  return /^(datetime|time|timestamptz)$/.test(wanted.type) && isAtLeast(({ precision = 6 }) => precision)
}
