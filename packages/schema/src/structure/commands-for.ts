import { singularize } from '@joinery/database'
import type { ForeignKeyDescription } from '../vocabulary/descriptions.ts'
import {
  checkName,
  exclusionName,
  foreignKeyName,
  indexName,
  listOf,
  uniqueName,
  unqualified,
} from '../vocabulary/names.ts'
import type { ColumnStructure, IndexStructure, StoredObject, Structure, TableStructure } from './structure.ts'

/** An SQL expression among a command's options. */
export class Expression {
  readonly sql: string

  constructor(sql: string) {
    this.sql = sql
  }
}

/** A call on the migration, or on a table's definition, as data that can be run or printed. */
export interface PlainCall {
  readonly name: string
  readonly args: readonly unknown[]
  readonly block?: readonly PlainCall[]
  /** For `reversible`: the calls of each direction. */
  readonly directions?: { readonly up: readonly PlainCall[]; readonly down: readonly PlainCall[] }
}

export const call = (name: string, ...args: unknown[]): PlainCall => ({ name, args })
const unlessEmpty = <T extends object>(value: T): T | undefined => (Object.keys(value).length > 0 ? value : undefined)
const oneOrMany = (names: readonly string[]): string | readonly string[] => (names.length === 1 ? names[0] : names)

/** The commands that build a structure, in groups that belong together. Options that are the default are left out. */
export function commandsFor({ parts, preamble }: Structure): PlainCall[][] {
  const groups = parts.map((part) => (part.is === 'table' ? tableCalls(part) : objectCalls(part)))
  // Foreign keys are added after all tables, because tables may reference each other.
  const keys = parts.flatMap((part) =>
    part.is === 'table' && !part.statement ? part.foreignKeys.map((key) => foreignKeyCall(part.name, key)) : [],
  )
  // A table that a logged one references cannot become unlogged, so that comes first too.
  const tablesEnd = parts.findLastIndex(
    (part) => part.is === 'table' || /constraint|index|partition/.test(part.kind) || part.name === 'SET UNLOGGED',
  )
  const first = preamble.map((statement) => call('execute', statement))
  return [first, ...groups.toSpliced(tablesEnd + 1, 0, keys)].filter((group) => group.length > 0)
}

function objectCalls({ command, statements }: StoredObject): PlainCall[] {
  const executed = statements.map((statement) => call('execute', statement))
  return command ? [call(...command), ...executed.slice(1)] : executed
}

export function tableCalls(table: TableStructure): PlainCall[] {
  const { name, primaryKey, statement } = table
  const indexes = table.indexes.filter((index) => index.valid)
  const listed = statement ? [] : indexes.filter((index) => index.keys)
  const byStatement = indexes.flatMap((index) =>
    listed.includes(index) || !index.statement ? [] : [call('execute', index.statement)],
  )
  if (statement) return [call('execute', statement), ...byStatement]

  const [first] = table.columns
  const isKey = (column: ColumnStructure): boolean => primaryKey.length === 1 && primaryKey[0] === column.name
  const hasDefaultKey = first && isKey(first) && first.typeOptions.type === 'primaryKey' && !first.comment
  const options = {
    id: hasDefaultKey || primaryKey.length > 1 ? undefined : false,
    primaryKey: primaryKey.length > 1 ? primaryKey : hasDefaultKey && first.name !== 'id' ? first.name : undefined,
    charset: table.charset,
    collation: table.collation,
    options: table.options,
    comment: table.comment,
  }
  const checks = ({ validated }: { validated: boolean }): [string, object][] =>
    table.checks
      .filter((check) => check.validated === validated)
      .map((check) => [
        check.expression,
        {
          name: check.name === checkName(name, check.expression) ? undefined : check.name,
          validate: validated ? undefined : false,
        },
      ])
  const block = [
    ...table.columns.slice(hasDefaultKey ? 1 : 0).map((column) => columnCall(column, isKey(column))),
    ...listed.map((index) => indexCall(table, index)),
    ...checks({ validated: true }).map((args) => call('checkConstraint', ...args)),
    ...table.uniques.map((unique) =>
      call('uniqueConstraint', oneOrMany(unique.columns), {
        name: unique.name === uniqueName(name, unique.columns) ? undefined : unique.name,
        deferrable: unique.deferrable || undefined,
        nullsNotDistinct: unique.nullsNotDistinct || undefined,
      }),
    ),
    ...table.exclusions.map((exclusion) =>
      call('exclusionConstraint', exclusion.expression, {
        name: exclusion.name === exclusionName(name, exclusion.expression) ? undefined : exclusion.name,
        using: exclusion.using,
        where: exclusion.where,
        deferrable: exclusion.deferrable || undefined,
      }),
    ),
  ]
  return [
    { ...call('createTable', name, options), block },
    ...byStatement,
    ...listed.filter((index) => index.enabled === false).map((index) => call('disableIndex', name, index.name)),
    // Unvalidated checks are added afterwards, because a check in CREATE TABLE always counts as validated.
    ...checks({ validated: false }).map((args) => call('addCheckConstraint', name, ...args)),
  ]
}

/** A column's default as a command takes it. */
export const defaultOf = (column: ColumnStructure): unknown =>
  column.default === null ? undefined : (column.defaultValue ?? new Expression(column.default))

export function columnCall(column: ColumnStructure, isKey: boolean): PlainCall {
  const { type, ...sizes } = column.typeOptions
  // A primary key of these types would get an automatic default, so `default: null` is written out.
  const none = isKey && /^(integer|bigint|smallint|uuid)$/.test(type) ? null : undefined
  const options = {
    ...sizes,
    primaryKey: isKey || undefined,
    null: column.null || isKey ? undefined : false,
    default: column.serial ? undefined : (defaultOf(column) ?? none),
    collation: column.collation,
    comment: column.comment,
  }
  if (column.as === undefined) return call('column', column.name, type, options)
  return call('column', column.name, 'virtual', { type, as: column.as, stored: column.stored || undefined, ...options })
}

export function indexCall(table: TableStructure, index: IndexStructure): PlainCall {
  const keys = listOf(index.keys ?? [])
  const isColumn = (text: string): boolean => table.columns.some((column) => column.name === text)
  const defaultName = indexName(
    unqualified(table.name),
    keys.map((text) => ({ text, expression: !isColumn(text) })),
  )
  return call('index', keys.every(isColumn) ? oneOrMany(keys) : index.keys, {
    name: index.name === defaultName ? undefined : index.name,
    unique: index.unique || undefined,
    where: index.where,
    order: unlessEmpty(index.order),
    length: index.length && unlessEmpty(index.length),
    type: index.type,
    using: index.using,
    opclass: unlessEmpty(index.opclass),
    include: unlessEmpty(index.include),
    nullsNotDistinct: index.nullsNotDistinct || undefined,
    with: index.with,
    comment: index.comment,
  })
}

export function foreignKeyCall(table: string, key: ForeignKeyDescription): PlainCall {
  const [column, primaryKey] = [oneOrMany(key.columns), oneOrMany(key.toColumns)]
  return call('addForeignKey', table, key.toTable, {
    column: column === `${singularize(unqualified(key.toTable))}_id` ? undefined : column,
    primaryKey: primaryKey === 'id' ? undefined : primaryKey,
    name: key.name === foreignKeyName(table, key.columns) ? undefined : key.name,
    onDelete: key.onDelete,
    onUpdate: key.onUpdate,
    deferrable: key.deferrable || undefined,
    validate: key.validated ? undefined : false,
  })
}
