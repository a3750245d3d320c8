import { type Database, InvalidArgument, StatementInvalid, show, sql } from '@joinery/database'
import type { NewType } from '../ddl/adapter.ts'
import { hasImplicitCast, isConstant, unconvertibleDefaultError } from '../ddl/conversion.ts'
import { kindOf, type TargetColumn } from '../ddl/literals.ts'
import { parenthesize, quote, quoteText } from '../ddl/sql-text.ts'
import type { ColumnDescription } from '../vocabulary/descriptions.ts'
import type { ColumnConversion, ColumnDefault, ColumnType } from '../vocabulary/options.ts'
import { Casts, type SizedType } from './casts.ts'
import { literal, typeSql, valueSql } from './definition-sql.ts'
import { enumCheckSql, enumOfClause } from './enum-sql.ts'
import { autoincrementIn, rebuildTable, rowidAlias } from './rebuild.ts'
import { readTable } from './schema-objects.ts'
import type { TableSource } from './table-source.ts'
import { sameName } from './tokens.ts'

export function withDefault(
  db: Database,
  source: TableSource,
  column: TargetColumn,
  value: ColumnDefault,
): TableSource {
  return source.setClause(column.name, 'default', value === null ? undefined : `DEFAULT ${valueSql(db, value, column)}`)
}

export function withNull(source: TableSource, name: string, allowNull: boolean): TableSource {
  if (allowNull) return source.setClause(name, 'not', undefined)
  // An existing NOT NULL is left alone, since it may have a name or an ON CONFLICT clause.
  if (source.column(name).clauses.some((clause) => clause.kind === 'not')) return source
  return source.setClause(name, 'null', undefined).setClause(name, 'not', 'NOT NULL')
}

export async function changeColumn(
  db: Database,
  tableName: string,
  column: ColumnDescription,
  { options, ...target }: NewType,
): Promise<void> {
  const { name } = column
  const type = target.enum ? 'text' : target.type
  const labels = target.enum?.name === column.enum?.name ? undefined : target.enum?.values
  const table = await readTable(db, tableName)
  const to = { ...options, name, type, labels }
  const { using, castAs } = withPlainCast(name, options)
  const casts = new Casts(db, { explicit: (using ?? castAs) !== undefined })
  const via =
    castAs === undefined || [kindOf(type), 'other'].includes(kindOf(castAs))
      ? undefined
      : { ...to, type: castAs, limit: null, labels: undefined }
  const cast = (stored: unknown, from: SizedType | undefined): unknown =>
    via ? casts.convert(casts.convert(stored, from, via), via, to) : casts.convert(stored, from, to)

  let next = withType(table.source, name, type, options)
  next = next.removeClauses((clause) => clause.column === name && enumOfClause(clause) !== undefined)
  if (target.enum) next = next.addClause(name, enumCheckSql(target.enum, to))
  if (options.default !== undefined) next = withDefault(db, next, to, options.default)
  else if (column.default !== null && changesValues(column, to)) {
    const read = hasImplicitCast(column, to) ? undefined : using
    const value = await convertedDefault(db, { table: table.name, column, using: read }, cast)
    if (value !== undefined) next = next.setClause(name, 'default', value === null ? undefined : `DEFAULT ${value}`)
  }
  if (options.null !== undefined) next = withNull(next, name, options.null)
  if (options.collation !== undefined) {
    next = next.setClause(name, 'collate', options.collation ? `COLLATE ${quote(options.collation)}` : undefined)
  }
  if (using === undefined && !via && !changesValues(column, to)) return rebuildTable(db, table, next)

  const convert = (stored: unknown): unknown => {
    try {
      return cast(stored, using === undefined ? column : undefined)
    } catch (error) {
      if (!(error instanceof InvalidArgument)) throw error
      throw new StatementInvalid(
        `The column ${show(name)} of ${show(table.name)} holds ${show(stored)}, which the type ` +
          `${target.enum?.name ?? typeSql(type, options, { strict: false })} cannot hold exactly. Correct such rows first, or convert them with { using }.`,
      )
    }
  }
  await rebuildTable(db, table, next, {
    convert: { column: name, using: using ?? quote(name), finish: (place) => convertAll(db, place, convert) },
  })
}

function withType(source: TableSource, name: string, type: ColumnType, options: ColumnConversion): TableSource {
  if (rowidAlias(source) !== name) return source.setType(name, typeSql(type, options, source))
  // A rowid alias already has 8 bytes, and under any type name but INTEGER it would stop numbering rows.
  if (kindOf(type) === 'integer') return source
  const counter = autoincrementIn(source.clauses.flatMap((clause) => clause.body))
  return (counter ? source.replace([counter], '') : source).setType(name, typeSql(type, options, source))
}

/**
 * Turns a `using` that is a plain cast into `castAs`. SQLite has no `::`, and its CAST makes a number of any unknown
 * type.
 */
function withPlainCast(name: string, { using, castAs }: ColumnConversion): ColumnConversion {
  if (using === undefined) return { castAs }
  const [, column = '', type = ''] =
    /^\s*"?(\w+)"?\s*::\s*([\w\s(),]+?)\s*$/.exec(using) ??
    /^\s*cast\s*\(\s*"?(\w+)"?\s+as\s+((?:bool|date|time|json|uuid)[\w\s(),]*?)\s*\)\s*$/i.exec(using) ??
    []
  return sameName(column, name) ? { castAs: type } : { using }
}

/** Whether a value of the old type may be stored differently in the new type, or not fit it. */
function changesValues(from: SizedType, to: SizedType): boolean {
  const kind = kindOf(to.type)
  if (to.labels || kind !== kindOf(from.type) || Boolean(from.array) !== Boolean(to.array)) return true
  const shrinks = (size: 'limit' | 'precision', fallback: number): boolean =>
    (to[size] ?? fallback) < (from[size] ?? fallback)
  if (kind === 'decimal') return to.precision != null && (to.precision !== from.precision || to.scale !== from.scale)
  return kind === 'string' ? shrinks('limit', Infinity) : shrinks('precision', 6)
}

/** Returns the SQL of the default in the new type: null for no default, or undefined to keep the old one. */
async function convertedDefault(
  db: Database,
  { table, column, using }: { table: string; column: ColumnDescription; using: string | undefined },
  cast: (stored: unknown, from: SizedType | undefined) => unknown,
): Promise<string | null | undefined> {
  // In a default, SQLite reads a bare word, or text in double quotes, as a string.
  const old = `${column.default}`.replace(
    /^"([^"]*)"$|^(?!true$|false$|null$|current_)([a-z_]\w*)$/i,
    (_, text, word) => quoteText(text ?? word),
  )
  try {
    const [{ before, value }] = await db.query(
      `select ${quote(column.name)} as before, ${parenthesize(using ?? quote(column.name))} as value
      from (select ${parenthesize(old)} as ${quote(column.name)}) ${quote(table)}`,
    )
    // PostgreSQL keeps a float column's default as the decimal that was typed, so it is converted as a decimal.
    const type = kindOf(column.type) === 'float' ? 'decimal' : column.type
    const converted = cast(value, using === undefined ? { type, array: column.array } : undefined)
    if (converted === before) return undefined
    if (isConstant(old)) return converted === null ? null : literal(converted)
    if (`${converted}` === `${before}`) return undefined
  } catch (error) {
    if (!(error instanceof InvalidArgument || error instanceof StatementInvalid)) throw error
  }
  throw unconvertibleDefaultError(column.name, `${column.default}`)
}

const PAGE = 1000

async function convertAll(
  db: Database,
  place: { table: string; column: string },
  convert: (stored: unknown) => unknown,
): Promise<void> {
  const [table, column] = [sql.raw(place.table), sql.raw(place.column)]
  for (let after = 0; ; after += PAGE) {
    const rows = await db.query<{ id: number; stored: unknown }>(
      sql`select rowid as id, ${column} as stored from ${table} where rowid > ${after} order by rowid limit ${PAGE}`,
    )
    const changed = rows.flatMap(({ id, stored }) => {
      const value = convert(stored)
      return value === stored ? [] : [sql`(${id}, ${value})`]
    })
    if (changed.length > 0) {
      await db.query(
        sql`update ${table} as old set ${column} = column2 from (values ${sql.join(changed)}) where old.rowid = column1`,
      )
    }
    if (rows.length < PAGE) return
  }
}
