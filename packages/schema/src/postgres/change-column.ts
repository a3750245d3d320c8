import { type Database, StatementInvalid, sql } from '@joinery/database'
import type { NewType } from '../ddl/adapter.ts'
import { hasImplicitCast, isConstant, unconvertibleDefaultError } from '../ddl/conversion.ts'
import { kindOf } from '../ddl/literals.ts'
import { joinSql, parenthesize, quote } from '../ddl/sql-text.ts'
import type { ColumnDescription } from '../vocabulary/descriptions.ts'
import { literal, splitName, typeSql, valueSql } from './definition-sql.ts'
import { oidOf } from './table-names.ts'

interface TypeChange extends NewType {
  readonly table: string
  readonly column: ColumnDescription
}

/** The clauses of ALTER TABLE that make the change. */
export async function changeColumnClauses(db: Database, change: TypeChange): Promise<(string | false)[]> {
  const { column, type, options } = change
  const { name } = column
  const alter = `ALTER COLUMN ${quote(name)}`
  const newType = typeSql(type, options, change.enum)
  const using = options.using ?? (await usingExpression(db, change, newType))
  // The collation is restated, because PostgreSQL would reset it, whereas SQLite keeps it.
  const collation = options.collation === undefined && kindOf(type) === 'string' ? column.collation : options.collation
  const given = options.default == null ? options.default : valueSql(db, options.default, { name, type, ...options })
  const value = given === undefined ? await convertedDefault(db, change, { using, newType }) : given
  return [
    // The old default may not suit the new type.
    value !== undefined && `${alter} DROP DEFAULT`,
    joinSql(
      `${alter} TYPE ${newType}`,
      collation && `COLLATE ${quote(collation)}`,
      using && `USING ${parenthesize(using)}`,
    ),
    value != null && `${alter} SET DEFAULT ${value}`,
    options.null !== undefined && `${alter} ${options.null ? 'DROP' : 'SET'} NOT NULL`,
  ]
}

async function usingExpression(db: Database, change: TypeChange, newType: string): Promise<string | undefined> {
  const { column, options } = change
  const { castAs = change.type } = options
  // A value is cast to an enum through text, as on SQLite. There is no direct cast from another enum.
  if (change.enum && castAs === change.type && column.enum?.name !== change.enum.name) {
    return `CAST(CAST(${quote(column.name)} AS text) AS ${newType})`
  }
  if (options.castAs === undefined) return undefined
  const type = castAs === change.type ? newType : typeSql(castAs, { ...options, limit: undefined })
  return `CAST(${quote(column.name)} AS ${await typeWithoutLength(db, type)})`
}

/** Returns the type without its length. A cast silently truncates text or bits, whereas storing a long value fails. */
async function typeWithoutLength(db: Database, type: string): Promise<string> {
  const [found] = await db.query<{ category: string; list: boolean }>(sql`
    select coalesce(e.typcategory, t.typcategory)::text as category, e.oid is not null as list
    from pg_type t left join pg_type e on e.oid = t.typelem and t.typcategory = 'A' where t.oid = to_regtype(${type})`)
  const unsized = found && { S: 'text', V: 'bit varying' }[found.category]
  return unsized ? `${unsized}${found.list ? '[]' : ''}` : type
}

/** Converts a constant default with the same expression as the rows, where PostgreSQL would refuse to convert it. */
async function convertedDefault(
  db: Database,
  { table, column, type, options }: TypeChange,
  { using, newType }: { using: string | undefined; newType: string },
): Promise<string | null | undefined> {
  const old = column.default
  if (old === null || !isConstant(old)) return undefined
  const isAutomatic = hasImplicitCast(column, { ...column, type, array: options.array })
  // PostgreSQL would convert an enum's default by wrapping it in a cast, which keeps the enum from being dropped.
  if (isAutomatic ? !column.enum : using === undefined) return undefined
  const value = parenthesize(isAutomatic ? quote(column.name) : `${using}`)
  const row = `(select CAST(${old} AS ${column.sqlType}) as ${quote(column.name)}) ${quote(splitName(table).bare)}`
  const query = `select CAST(${value} AS ${await typeWithoutLength(db, newType)})::text as text from ${row}`
  const [{ text }] = await db.query<{ text: string | null }>(query).catch((error) => {
    throw error instanceof StatementInvalid ? unconvertibleDefaultError(column.name, old, error) : error
  })
  if (text === null) return null
  const isBare = /^(integer|float|decimal|boolean)$/.test(kindOf(type)) && /^(-?[\d.]+|true|false)$/.test(text)
  return isBare ? text : literal(text)
}

/**
 * Resizes a serial column's sequence, which PostgreSQL would leave to run out at the old type's maximum. The sequence
 * grows with its column. It shrinks only if it had the column's old type, so that a rollback restores it.
 */
export async function resizeSequence(db: Database, table: string, column: ColumnDescription): Promise<void> {
  if (!column.default?.includes('nextval(')) return
  const sequences = await db.query<{ name: string; type: string }>(sql`
    select s.seqrelid::regclass::text as name, w.oid::regtype::text as type
    from pg_attribute a
    join pg_attrdef f on (f.adrelid, f.adnum) = (a.attrelid, a.attnum)
    join pg_depend d on d.classid = 'pg_attrdef'::regclass and d.objid = f.oid and d.refclassid = 'pg_class'::regclass
    join pg_sequence s on s.seqrelid = d.refobjid
    join pg_type q on q.oid = s.seqtypid
    join pg_type w on w.oid = case a.atttypid when 'numeric'::regtype then 'int8'::regtype::oid else a.atttypid end
    where a.attrelid = ${oidOf(db, table)} and a.attname = ${column.name} and w.typname in ('int2', 'int4', 'int8')
      and (w.typlen > q.typlen or w.typlen < q.typlen and q.oid::regtype::text = ${column.sqlType}
        and s.seqrelid = pg_get_serial_sequence(a.attrelid::regclass::text, a.attname)::regclass)`)
  for (const { name, type } of sequences) await db.query(`ALTER SEQUENCE ${name} AS ${type}`)
}
