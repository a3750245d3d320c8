import { type Database, InvalidArgument, StatementInvalid, show, type ValueKind } from '@joinery/database'
import type { NewType } from '../ddl/adapter.ts'
import { hasImplicitCast, unconvertibleDefaultError } from '../ddl/conversion.ts'
import { kindOf } from '../ddl/literals.ts'
import { joinSql } from '../ddl/sql-text.ts'
import { placeSql } from './alteration.ts'
import { type ColumnSource, columnSql } from './column-source.ts'
import { refuseNulls } from './columns.ts'
import { type Conversion, conversionOf } from './conversion.ts'
import { usesColumn } from './index-source.ts'
import { columnSubject, typedColumn, valueSql } from './new-column.ts'
import { checkKeyLength } from './new-index.ts'
import { replaceColumn } from './replace-column.ts'
import { charsetOf } from './server-facts.ts'
import { isConstant, literal, parenthesize, quote, quoteTable, sameName } from './sql-text.ts'
import type { TableEditor } from './table-editor.ts'
import { isUnsigned, kindOfType, type Product, sizesOf, withSign } from './types.ts'

export async function changeColumn(editor: TableEditor, table: string, name: string, to: NewType): Promise<void> {
  const { options } = to
  const current = await editor.begin(table)
  const old = current.column(name)
  const typed = retyped(table, old, to, current.product)
  const columns = current.source.columns.map((each) => (each === old ? typed : each))
  for (const index of current.indexes.filter((each) => usesColumn(each, name)))
    await checkKeyLength(editor.db, { name: table, columns, charset: current.source.charset }, index, current.product)

  const change = { old, typed, to }
  const conversion = await chooseConversion(editor, table, change)
  if (old.nullable && !typed.nullable) await refuseNulls(editor, table, name, conversion.value)
  const given = options.default == null ? undefined : valueSql(editor.db, options.default, typed)
  const value = options.default === undefined ? await convertedDefault(editor.db, table, change) : given
  const column = { ...typed, default: value }
  if (conversion.value && !old.as)
    return replaceColumn(editor, table, { column, value: conversion.value, place: options })
  // The server drops the length of an index's key once the column is no longer than that.
  const losesLength = current.indexes.some(({ parts }) =>
    parts.some(({ text, length = 0 }) => sameName(text, name) && length >= sizesOf(column.type)[0]),
  )
  const canReturn = keepsValuesBothWays(old, column) && !placeSql(options) && !losesLength
  const undo = canReturn ? [`ALTER TABLE ${quoteTable(table)} MODIFY COLUMN ${columnSql(old)}`] : undefined
  await editor.alter(table, (alteration) => alteration.modify(name, column, options), { undo })
}

/** Between these types, the server keeps each value as it is or else refuses, so a failed migration can change back. */
const keepsValuesBothWays = (...columns: ColumnSource[]): boolean =>
  [/^\w*int\b/, /^(varchar|\w*text)\b/, /^(varbinary|\w*blob)\b/].some((family) =>
    columns.every(({ type }) => family.test(type)),
  )

/** The column with its new type and the options that are mentioned, and with all else that it had. */
function retyped(table: string, old: ColumnSource, to: NewType, product: Product): ColumnSource {
  const { options } = to
  const typed = typedColumn(table, old.name, to, product)
  const unsigned = options.unsigned ?? isUnsigned(old.type)
  const type = withSign(typed.type, { unsigned })
  const staysText = [old, typed].every((each) => kindOfType(each) === 'string') && !old.enumName
  const namesOwn = options.charset === null || options.collation === null || charsetOf(typed) !== undefined
  const { charset, collation } = staysText && !namesOwn ? old : typed
  const staysZerofill = unsigned && / unsigned$/.test(type) && / zerofill$/.test(old.type)
  const staysCompressed = / COMPRESSED$/.test(old.type) && /^(var(char|binary)\(\d+\)|\w*(text|blob))$/.test(type)
  return {
    ...old,
    type: joinSql(type, staysZerofill && 'zerofill', staysCompressed && 'COMPRESSED'),
    charset,
    collation,
    enumName: typed.enumName,
    nullable: options.null ?? (old.nullable && typed.nullable),
    onUpdate: typed.onUpdate ?? old.onUpdate,
    autoIncrement: typed.autoIncrement || old.autoIncrement,
    others: typed.others ?? old.others,
    comment: options.comment === undefined ? old.comment : (options.comment ?? undefined),
  }
}

interface TypeChange {
  readonly old: ColumnSource
  readonly typed: ColumnSource
  readonly to: NewType
}

/** Decides how the rows get their new values, and refuses the change if one of them would not survive it. */
async function chooseConversion(editor: TableEditor, table: string, change: TypeChange): Promise<Conversion> {
  const { old, typed } = change
  const { using, castAs } = change.to.options
  const subject = columnSubject(table, old.name)
  if (using !== undefined && old.as)
    throw new InvalidArgument(`${subject} is generated, so it takes no new values. Leave using out.`)
  if (using !== undefined) return { value: using }
  // A cast to one kind of value on the way to another is not done, and must not be skipped in silence.
  const castKind = castAs === undefined || castAs === change.to.type ? undefined : kindOf(castAs)
  if (castKind && castKind !== kindOfType(typed)) {
    throw new InvalidArgument(
      `${subject} cannot be cast to ${castAs} on its way to ${typed.type}. Write the cast as an SQL expression in { using }.`,
    )
  }
  const found = conversionOf(old, typed)
  if (!found) {
    throw new InvalidArgument(
      `${subject} has no cast from ${old.type} to ${typed.type}. Say how to convert the values, with an SQL expression in { using }.`,
    )
  }
  const firstValue = async (condition: string | undefined): Promise<string | undefined> => {
    if (!condition) return undefined
    const [row] = await editor.db.query<{ value: Buffer }>(
      `select left(cast(${quote(old.name)} as binary), 100) as value from ${quoteTable(table)} where ${condition} limit 1`,
    )
    return row && show(`${row.value}`)
  }
  const invalid = await firstValue(found.invalid)
  if (invalid) {
    throw new StatementInvalid(
      `${subject} holds ${invalid}, which ${typed.enumName ? `the enum ${show(typed.enumName)}` : typed.type} cannot hold. Correct such values first, or convert them with { using }.`,
    )
  }
  if (castAs !== undefined) return { ...found, lossy: undefined }
  const lossy = await firstValue(found.lossy)
  if (lossy) {
    throw new StatementInvalid(
      `${subject} holds ${lossy}, which would change as ${typed.type}. To allow that, pass the new type as { castAs }, or convert the values with { using }.`,
    )
  }
  // Where no row is rounded, the server converts numbers and times rightly by itself, in one statement.
  const isExact = kindOfType(old) !== 'string' && kindOfType(old) !== 'json' && kindOfType(typed) !== 'string'
  return isExact ? { ...found, value: undefined } : found
}

const CASTS: Partial<Record<ValueKind, string>> = {
  integer: 'decimal(65)',
  boolean: 'signed',
  decimal: 'decimal(65,30)',
  float: 'double',
  date: 'date',
  datetime: 'datetime(6)',
  time: 'time(6)',
  string: 'char',
  json: 'char',
}

/** Converts a constant default as the rows are converted. As on PostgreSQL, `using` serves only where no cast does. */
async function convertedDefault(db: Database, table: string, change: TypeChange): Promise<string | undefined> {
  const { old, typed } = change
  const { name, default: sql } = old
  if (sql === undefined || !isConstant(sql)) return sql
  const { using, castAs } = change.to.options
  const [before, after] = [kindOfType(old), kindOfType(typed)]
  const hasCast = !typed.enumName && hasImplicitCast({ name, type: before }, { name, type: after })
  const { value, invalid, lossy }: Conversion = (using && !hasCast ? { value: using } : conversionOf(old, typed)) ?? {}
  const refusals = [invalid, (castAs ?? using) === undefined && lossy].filter(Boolean)
  if (!value && refusals.length === 0) return sql

  const stored = CASTS[before] ? `cast(${sql} as ${CASTS[before]})` : sql
  const query = `select ${refusals.join(' or ') || 'false'} as refused, ${parenthesize(value ?? 'null')} as value
    from (select ${stored} as ${quote(name)}) ${quote(table)}`
  const [row] = await db.query<{ refused: unknown; value: unknown }>(query).catch((error) => {
    throw error instanceof StatementInvalid ? unconvertibleDefaultError(name, sql, error) : error
  })
  if (row.refused) throw unconvertibleDefaultError(name, sql)
  return !value ? sql : row.value === null ? undefined : literal(row.value)
}
