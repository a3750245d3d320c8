import { type Database, InvalidArgument, StatementInvalid, show, type ValueKind } from '@joinery/database'
import type { NewType } from '../ddl/adapter.ts'
import { hasImplicitCast, unconvertibleDefaultError } from '../ddl/conversion.ts'
import { joinSql } from '../ddl/sql-text.ts'
import { type Alteration, type Place, placeSql } from './alteration.ts'
import { type ColumnSource, columnSql } from './column-source.ts'
import { refuseNulls } from './columns.ts'
import { type Conversion, conversionOf } from './conversion.ts'
import { usesColumn } from './index-source.ts'
import { describeColumn, typedColumn, valueSql } from './new-column.ts'
import { checkKeyLength } from './new-index.ts'
import { charsetOf, productOf } from './server-facts.ts'
import { isConstant, literal, mentions, parenthesize, quote, quoteTable, sameName } from './sql-text.ts'
import type { SendOptions, TableEditor } from './table-editor.ts'
import { isUnsigned, kindOfType, type Product, withSign } from './types.ts'

const NEW_VALUES = 'joinery_new_values'
const COMPUTED_VALUES = 'joinery_computed_values'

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
    return replaceColumn(editor, table, column, { value: conversion.value, place: options })
  await editor.alter(table, (alteration) => alteration.modify(name, column, options))
}

/** The column with its new type and the options that are mentioned, and with all else that it had. */
function retyped(table: string, old: ColumnSource, to: NewType, product: Product): ColumnSource {
  const { options } = to
  const typed = typedColumn(table, old.name, to, product)
  const unsigned = options.unsigned ?? isUnsigned(old.type)
  const type = withSign(typed.type, { unsigned })
  const staysText = [old, typed].every((each) => kindOfType(each) === 'string') && !old.enumName
  const namesOwn = options.charset === null || options.collation === null || charsetOf(typed) !== undefined
  const { charset, collation } = staysText && !namesOwn ? old : typed
  return {
    ...old,
    type: joinSql(type, unsigned && / unsigned$/.test(type) && / zerofill$/.test(old.type) && 'zerofill'),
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
  const subject = describeColumn(table, old.name)
  if (using !== undefined && old.as)
    throw new InvalidArgument(`${subject} is generated, so it takes no new values. Leave using out.`)
  if (using !== undefined) return { value: using }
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

/**
 * Gives a column new values, and a new definition. They are first computed in a generated column, which then takes the
 * old one's place. Unlike an UPDATE, that fires no trigger, and follows the rows that are written meanwhile.
 */
export async function replaceColumn(
  editor: TableEditor,
  table: string,
  column: ColumnSource,
  { value, place = {}, options = { last: true } }: { value: string; place?: Place; options?: SendOptions },
): Promise<void> {
  const { name, type, charset, collation } = column
  const helper = { name: NEW_VALUES, type, charset, collation, as: value, stored: true, nullable: true }
  // MariaDB stores no expression that sql_mode could affect, as it does those on char and times. It does store a copy.
  const helpers =
    (await productOf(editor.db)) === 'mariadb'
      ? [
          { ...helper, name: COMPUTED_VALUES, stored: false },
          { ...helper, as: quote(COMPUTED_VALUES) },
        ]
      : [helper]
  const addHelpers = async (alteration: Alteration): Promise<void> => {
    await refuseForeignKeys(editor, alteration, name)
    for (const each of helpers) alteration.addColumn(each)
  }
  const drops = helpers.map((each) => `DROP COLUMN ${quote(each.name)}`)
  await editor.alterAlone(table, addHelpers, { undo: [`ALTER TABLE ${quoteTable(table)} ${drops.join(', ')}`] })

  const swap = (alteration: Alteration): void => {
    const { columns } = alteration.source
    const previous = columns[columns.findIndex((each) => each.name === name) - 1]
    const position = placeSql(place) || placeSql({ first: !previous, after: previous?.name })
    alteration.indexes = alteration.indexes.map((index) => (usesColumn(index, name) ? { ...index } : index))
    alteration.checks = alteration.checks.map((check) => (mentions(check.expression, name) ? { ...check } : check))
    for (const drop of [`DROP COLUMN ${quote(name)}`, ...drops.slice(0, -1)]) alteration.add(drop)
    alteration.add(`CHANGE COLUMN ${quote(NEW_VALUES)} ${columnSql(column)} ${position}`)
  }
  await editor.alterAlone(table, swap, options)
}

async function refuseForeignKeys(editor: TableEditor, { table, source }: Alteration, name: string): Promise<void> {
  const [incoming] = await editor.db.query<{ name: string }>(`
    select constraint_name as name from information_schema.key_column_usage where referenced_table_schema = database()
      and referenced_table_name = ${literal(table)} and referenced_column_name = ${literal(name)}`)
  const key = incoming ?? source.foreignKeys.find(({ columns }) => columns.some((each) => sameName(each, name)))
  if (!key) return
  throw new StatementInvalid(
    `${describeColumn(table, name)} cannot get new values while the foreign key ${show(key.name)} uses it. Remove that first, and add it again afterwards.`,
  )
}
