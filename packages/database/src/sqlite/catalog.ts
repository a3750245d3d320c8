import { type Awaitable, andThen } from '../awaitable.ts'
import type { ColumnInfo, TableInfo, ValueKind } from '../catalog-types.ts'
import type { Executor, Statement } from '../driver.ts'
import { markIrregularTimes } from './irregular-times.ts'

const READ_TABLE: Statement = {
  // Not a `read`: it must see the main connection's temporary tables and its open changes.
  kind: 'write',
  sql: `select name, type, "notnull", dflt_value, pk, hidden, (
  select json_group_array(json_array(i.origin, json((select json_group_array(k.name) from pragma_index_info(i.name) k))))
  from pragma_index_list(?) i where i."unique" and not i.partial
) from pragma_table_xinfo(?) where hidden <> 1 order by cid`,
}

type ColumnRow = [string, string, number, string | null, number, number, string]

// SQLite accepts any type name. The first pattern that fits decides, as with its own rules of affinity.
const KINDS: readonly [RegExp, ValueKind][] = [
  [/^bool/, 'boolean'],
  [/^(datetime|timestamp)/, 'datetime'],
  [/^date\b/, 'date'],
  [/^time\b/, 'time'],
  [/^json/, 'json'],
  [/^uuid/, 'uuid'],
  [/^(decimal|numeric)/, 'decimal'],
  [/\b(tiny|small|medium|big)?(int(eger|\d)?|serial)\b/, 'integer'],
  [/char|clob|text|string/, 'string'],
  [/blob|binary|bytea/, 'binary'],
  [/real|floa|doub/, 'float'],
]

export function readTable(name: string, executor: Pick<Executor, 'execute'>): Awaitable<TableInfo | undefined> {
  return andThen(executor.execute(READ_TABLE, [name, name]), (result) => {
    const rows = result.rows as ColumnRow[]
    if (rows.length === 0) return undefined
    const indexes: [string, (string | null)[]][] = JSON.parse(rows[0][6])
    const primaryKey = rows
      .filter((row) => row[4] > 0)
      .sort((a, b) => a[4] - b[4])
      .map((row) => row[0])
    // Every key but an alias of the rowid has an index of its own.
    const rowid = primaryKey.length === 1 && !indexes.some(([origin]) => origin === 'pk') ? primaryKey[0] : undefined
    const uniqueKeys = indexes
      .map(([, columns]) => columns)
      .filter((columns): columns is string[] => !columns.includes(null))
    if (rowid !== undefined) uniqueKeys.push(primaryKey)
    const columns = rows.map((row) => toColumn(row, row[0] === rowid))
    return markIrregularTimes({ name, primaryKey, uniqueKeys, columns }, executor)
  })
}

function toColumn([name, sqlType, notNull, defaultSql, , hidden]: ColumnRow, isRowid: boolean): ColumnInfo {
  const type = sqlType.toLowerCase()
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? 'other'
  const [first, second] =
    /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/
      .exec(type)
      ?.slice(1)
      .map((digits) => (digits === undefined ? undefined : Number(digits))) ?? []
  const hasPrecision = kind === 'decimal' || kind === 'datetime' || kind === 'time'
  return {
    name,
    sqlType,
    kind,
    array: /\[\s*\]|\barray\b/.test(type),
    nullable: notNull === 0 && !isRowid,
    defaultSql,
    generated: hidden > 1,
    autoIncrement: isRowid,
    limit: hasPrecision ? undefined : first,
    precision: hasPrecision ? first : undefined,
    scale: kind === 'decimal' && first !== undefined ? (second ?? 0) : undefined,
  }
}
