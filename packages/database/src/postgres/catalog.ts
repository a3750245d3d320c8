import { type Awaitable, andThen } from '../awaitable.ts'
import type { ColumnInfo, TableInfo, ValueKind } from '../catalog-types.ts'
import type { Executor, Statement } from '../driver.ts'
import { quote } from '../sql-text.ts'

// `base` looks through a domain, and `item` through an array and a domain inside it.
const READ_TABLE: Statement = {
  kind: 'other',
  sql: `select a.attname, format_type(a.atttypid, a.atttypmod), item.typname, item.typcategory, base.typcategory = 'A',
  a.attnotnull, coalesce(pg_get_expr(d.adbin, d.adrelid), pg_get_expr(own.typdefaultbin, 0)),
  a.attgenerated <> '', a.attidentity <> '',
  greatest(a.atttypmod, own.typtypmod), a.attnum, (
    select json_agg(json_build_array(i.indisprimary, i.indimmediate, i.indnkeyatts, i.indkey::int2[]))
    from pg_index i where i.indrelid = to_regclass($1) and i.indisunique and i.indisvalid and i.indpred is null
  )
from pg_attribute a
join pg_type own on own.oid = a.atttypid
join pg_type base on base.oid = coalesce(nullif(own.typbasetype, 0), own.oid)
join pg_type item on item.oid = case when base.typcategory = 'A' then base.typelem else base.oid end
left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
where a.attrelid = to_regclass($1) and a.attnum > 0 and not a.attisdropped
order by a.attnum`,
}

type ColumnRow = [
  string,
  string,
  string,
  string,
  boolean,
  boolean,
  string | null,
  boolean,
  boolean,
  number,
  number,
  string | null,
]

const KINDS: Record<string, ValueKind> = {
  int2: 'integer',
  int4: 'integer',
  int8: 'integer',
  float4: 'float',
  float8: 'float',
  numeric: 'decimal',
  bool: 'boolean',
  uuid: 'uuid',
  timestamp: 'datetime',
  timestamptz: 'datetime',
  date: 'date',
  time: 'time',
  json: 'json',
  jsonb: 'json',
  bytea: 'binary',
}

export function readTable(name: string, executor: Pick<Executor, 'execute'>): Awaitable<TableInfo | undefined> {
  const parts = name.split('.')
  const quoted = (parts.length === 2 ? parts : [name]).map(quote).join('.')
  return andThen(executor.execute(READ_TABLE, [quoted]), (result) => {
    const rows = result.rows as ColumnRow[]
    if (rows.length === 0) return undefined
    const names = new Map(rows.map((row) => [row[10], row[0]]))
    const indexes: [boolean, boolean, number, number[]][] = JSON.parse(rows[0][11] ?? '[]')
    const keys = indexes
      .filter(([, , , positions]) => !positions.includes(0))
      .map(([primary, immediate, count, positions]) => ({
        primary,
        immediate,
        columns: positions.slice(0, count).map((position) => names.get(position) as string),
      }))
    return {
      name,
      columns: rows.map(toColumn),
      primaryKey: keys.find((key) => key.primary)?.columns ?? [],
      uniqueKeys: keys.filter((key) => key.immediate).map((key) => key.columns),
    }
  })
}

function toColumn([
  name,
  sqlType,
  type,
  category,
  array,
  notNull,
  defaultSql,
  generated,
  identity,
  modifier,
]: ColumnRow): ColumnInfo {
  const kind = Object.hasOwn(KINDS, type) ? KINDS[type] : category === 'S' ? 'string' : 'other'
  const decimal = kind === 'decimal' && modifier >= 0
  return {
    name,
    sqlType,
    kind,
    array,
    nullable: !notNull,
    defaultSql,
    generated,
    autoIncrement: identity || (defaultSql?.startsWith('nextval(') ?? false),
    // The modifier of a text or decimal type is offset by 4. A decimal's holds its precision and an 11-bit scale.
    limit: kind === 'string' && modifier >= 0 ? modifier - 4 : undefined,
    precision: decimal
      ? (modifier - 4) >> 16
      : (kind === 'datetime' || kind === 'time') && modifier >= 0
        ? modifier
        : undefined,
    scale: decimal ? (((modifier - 4) & 0x7ff) ^ 1024) - 1024 : undefined,
  }
}
