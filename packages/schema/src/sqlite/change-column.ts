import { type Database, formatDecimal, parseDecimal, StatementInvalid, show } from '@joinery/database'
import type { ColumnDescription } from '../descriptions.ts'
import { kindOf, type Target } from '../literals.ts'
import type { ColumnConversion, ColumnDefault, ColumnType } from '../options.ts'
import { enclose, quote } from '../sql-text.ts'
import { qualified, readTable, type StoredTable } from './objects.ts'
import { autoincrementIn, rebuild, rowidAlias } from './rebuild.ts'
import { typeSql, valueSql } from './sql.ts'
import type { TableSource } from './table-source.ts'

export function withDefault(db: Database, source: TableSource, column: Target, value: ColumnDefault): TableSource {
  return source.setClause(column.name, 'default', value === null ? undefined : `DEFAULT ${valueSql(db, value, column)}`)
}

export function withNull(source: TableSource, name: string, allowNull: boolean): TableSource {
  if (allowNull) return source.setClause(name, 'not', undefined)
  // A NOT NULL that is there may have a name or an ON CONFLICT to keep.
  if (source.column(name).clauses.some((clause) => clause.kind === 'not')) return source
  return source.setClause(name, 'null', undefined).setClause(name, 'not', 'NOT NULL')
}

export async function changeColumn(
  db: Database,
  tableName: string,
  { name }: ColumnDescription,
  type: ColumnType,
  options: ColumnConversion,
): Promise<void> {
  const table = await readTable(db, tableName)
  let next = withType(table.source, name, type, options)
  if (options.default !== undefined) next = withDefault(db, next, { name, type, array: options.array }, options.default)
  if (options.null !== undefined) next = withNull(next, name, options.null)
  if (options.collation !== undefined) {
    next = next.setClause(name, 'collate', options.collation ? `COLLATE ${quote(options.collation)}` : undefined)
  }
  // SQLite converts values by itself, so PostgreSQL's plain cast of the column can be left out.
  const using = options.using && !/^\s*"?\w+"?\s*::[\w\s(),]+$/.test(options.using) ? options.using : undefined
  if (!options.array) await refuseLostValues(db, table, { name, type, value: using ? enclose(using) : quote(name) })
  await rebuild(db, table, next, { convert: using === undefined ? undefined : { column: name, using } })
}

function withType(source: TableSource, name: string, type: ColumnType, options: ColumnConversion): TableSource {
  if (rowidAlias(source) !== name) return source.setType(name, typeSql(type, options, source.strict))
  // The key already has 8 bytes, and under any other type name it would stop numbering rows.
  if (kindOf(type) === 'integer') return source
  const counter = autoincrementIn(source.clauses.flatMap((clause) => clause.body))
  return (counter ? source.replace([counter], '') : source).setType(name, typeSql(type, options, source.strict))
}

/** SQLite keeps text that is no number in a numeric column, and rounds long numbers. PostgreSQL would do neither. */
async function refuseLostValues(
  db: Database,
  table: StoredTable,
  { name, type, value }: { name: string; type: ColumnType; value: string },
): Promise<void> {
  const kind = kindOf(type)
  if (kind !== 'integer' && kind !== 'decimal' && kind !== 'float') return
  const values = `select ${value} as v from ${qualified(table)}`
  const refuse = (held: unknown): never => {
    throw new StatementInvalid(
      `The column ${show(name)} of ${show(table.name)} holds ${show(held)}, which the type ${type} cannot hold exactly. ` +
        'Correct such rows first, or convert them with { using }.',
    )
  }
  // The comparison gives v the numeric affinity that the new column will give it.
  const number = 'cast(v as numeric)'
  const unfit = `v <> ${number}${kind === 'integer' ? ` or ${number} <> cast(${number} as integer)` : ''}`
  const [misfit] = await db.query(`select v from (${values}) where ${unfit} limit 1`)
  if (misfit) refuse(misfit.v)
  if (kind === 'float') return
  const long = await db.query<{ v: string; kept: number }>(
    `select v, ${number} as kept from (${values}) where typeof(v) = 'text' and length(v) > 15 and typeof(${number}) = 'real'`,
  )
  const digits = (text: string): string | undefined => {
    const decimal = parseDecimal(text.trim())
    return decimal && formatDecimal(decimal)
  }
  for (const { v, kept } of long) if (digits(v) !== digits(`${kept}`)) refuse(v)
}
