import { type Awaitable, andThen } from '../basics/awaitable.ts'
import { quote } from '../basics/sql-text.ts'
import type { CatalogReader, Statement } from '../driver/driver.ts'
import type { ColumnInfo, TableFacts, ValueKind } from '../values/catalog-types.ts'
import { storage } from './storage.ts'

// The CTE `layer` unwraps a column's type: through each domain, and from an array to its elements. `offset 0` makes
// the server look each type up by its key. It would otherwise read all of pg_type for every column.
const COLUMNS = `select json_agg(json_build_object(
  'name', a.attname, 'position', a.attnum, 'sqlType', format_type(a.atttypid, a.atttypmod),
  'type', item.typname, 'category', item.typcategory, 'castType', format_type(item.oid, -1), 'array', item.is_array,
  'modifier', item.modifier, 'notNull', a.attnotnull, 'generated', a.attgenerated <> '', 'identity', a.attidentity <> '',
  'defaultSql', coalesce(pg_get_expr(d.adbin, d.adrelid), (select pg_get_expr(typdefaultbin, 0) from pg_type where oid = a.atttypid)),
  'collation', (select oid::regcollation::text from pg_collation where oid = a.attcollation and not collisdeterministic)
) order by a.attnum)
from pg_attribute a
left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
cross join lateral (
  with recursive layer(type, is_array, modifier, depth) as (
    select a.atttypid, false, a.atttypmod, 0
    union all
    select case when t.typtype = 'd' then t.typbasetype else t.typelem end, layer.is_array or t.typtype <> 'd',
      greatest(layer.modifier, t.typtypmod), depth + 1
    from layer, lateral (select * from pg_type where oid = layer.type offset 0) t where t.typtype = 'd' or t.typcategory = 'A'
  )
  select t.oid, t.typname, t.typcategory, is_array, modifier from layer, lateral (select * from pg_type where oid = layer.type offset 0) t
  order by depth desc limit 1
) item
where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped`

const INDEXES = `select json_agg(json_build_object(
  'primary', indisprimary, 'unique', indisunique and indimmediate and indpred is null,
  'conflicts', indisunique or indisexclusion, 'positions', (indkey::int2[])[0:indnkeyatts - 1]
)) from pg_index where indrelid = c.oid and indisvalid`

const FOREIGN_KEYS = `select json_agg(json_build_object('positions', conkey, 'table', confrelid, 'references', (
  select json_agg(attname order by array_position(confkey, attnum)) from pg_attribute
  where attrelid = confrelid and attnum = any(confkey)
))) from pg_constraint where conrelid = c.oid and contype = 'f'`

// The stored tree of an index's expressions has `:varattno N` for each column, and its constants only as bytes.
const CONSTRAINTS = `select json_agg(json_build_object('name', name, 'positions', positions)) from (
  select conname, conkey from pg_constraint where conrelid = c.oid and contype in ('c', 'f')
  union all
  select (select relname from pg_class where oid = indexrelid), (indkey::int2[])[0:indnkeyatts - 1] ||
    array(select found[1]::int2 from regexp_matches(indexprs::text, ':varattno ([0-9]+)', 'g') found)
  from pg_index where indrelid = c.oid
) named (name, positions)`

// The writes that have a trigger or rule, as bits of pg_trigger.tgtype. A partition's triggers count for its parent.
const EVENTS = `coalesce((
  select bit_or(tgtype::int) from pg_trigger where not tgisinternal and tgenabled <> 'D'
    and tgrelid = any(array(select relid::oid from pg_partition_tree(c.oid)) || c.oid)
), 0) | case when c.relhasrules then 28 else 0 end`
const EVENT_BITS = { insert: 4, delete: 8, update: 16 } as const

const READ_TABLES: Statement = {
  kind: 'other',
  sql: `select json_build_object('at', at - 1, 'id', c.oid, 'schema', c.relnamespace::regnamespace::text,
  'isView', c.relkind in ('v', 'm'), 'isPartitioned', c.relkind = 'p', 'secured', c.relrowsecurity,
  'canLockRows', c.relkind in ('r', 'p') and has_any_column_privilege(c.oid, 'update'),
  'events', ${EVENTS}, 'columns', (${COLUMNS}), 'indexes', (${INDEXES}), 'foreignKeys', (${FOREIGN_KEYS}),
  'constraints', (${CONSTRAINTS}))
from unnest($1::text[]) with ordinality as wanted (name, at) join pg_class c on c.oid = to_regclass(name)`,
}

interface ColumnRow {
  readonly name: string
  readonly position: number
  readonly sqlType: string
  readonly type: string
  readonly category: string
  readonly castType: string
  readonly array: boolean
  readonly modifier: number
  readonly notNull: boolean
  readonly generated: boolean
  readonly identity: boolean
  readonly defaultSql: string | null
  readonly collation: string | null
}

interface TableRow {
  /** The table's index in the list of requested names. */
  readonly at: number
  readonly id: string
  readonly schema: string
  readonly isView: boolean
  readonly isPartitioned: boolean
  readonly secured: boolean
  readonly canLockRows: boolean
  readonly events: number
  readonly columns: ColumnRow[] | null
  readonly indexes: { primary: boolean; unique: boolean; conflicts: boolean; positions: number[] }[] | null
  readonly foreignKeys: { positions: number[]; table: string; references: string[] }[] | null
  readonly constraints: { name: string; positions: number[] | null }[] | null
}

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

function quoteTableName(name: string, schema: string | undefined): string {
  const parts = name.split('.')
  return (parts.length === 2 ? parts : schema === undefined ? [name] : [schema, name]).map(quote).join('.')
}

export function readTables(names: readonly string[], reader: CatalogReader): Awaitable<TableFacts[]> {
  const quoted = names.map((name) => quoteTableName(name, reader.schema))
  return andThen(reader.execute(READ_TABLES, [storage.joinList(quoted)]), ({ rows }) =>
    rows.flatMap(([json]) => {
      const found: TableRow = JSON.parse(json as string)
      return toTable(names[found.at], found) ?? []
    }),
  )
}

function toTable(name: string, found: TableRow): TableFacts | undefined {
  if (!found.columns) return undefined
  const names = new Map(found.columns.map((column) => [column.position, column.name]))
  const named = (positions: number[]): string[] => positions.flatMap((position) => names.get(position) ?? [])
  const indexes = found.indexes ?? []
  // In an index, position 0 stands for an expression.
  const keys = indexes.filter(({ positions }) => !positions.includes(0))
  return {
    name,
    id: found.id,
    schema: found.schema,
    isView: found.isView,
    isPartitioned: found.isPartitioned,
    columns: found.columns.map(toColumn),
    primaryKey: named(keys.find((key) => key.primary)?.positions ?? []),
    uniqueKeys: keys.filter((key) => key.unique).map((key) => named(key.positions)),
    indexes: indexes.map(({ positions }) => (positions[0] === 0 ? [] : named(positions))),
    uniqueColumns: indexes.flatMap(({ conflicts, positions }) => (conflicts ? named(positions) : [])),
    canLockRows: found.canLockRows,
    foreignKeys: (found.foreignKeys ?? []).map(({ positions, ...key }) => ({ ...key, columns: named(positions) })),
    constraints: (found.constraints ?? []).map(({ name, positions }) => ({ name, columns: named(positions ?? []) })),
    intercepted: (['insert', 'update', 'delete'] as const).filter((kind) => found.events & EVENT_BITS[kind]),
    hidesRows: found.isView || found.secured,
  }
}

function toColumn(found: ColumnRow): ColumnInfo {
  const { name, sqlType, type, category, castType, array, notNull, defaultSql, generated, identity, modifier } = found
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
    castType,
    inexactCollation:
      found.collation ?? (kind === 'string' && type !== 'text' && type !== 'varchar' ? castType : undefined),
    isPadded: type === 'bpchar',
    // Categories C and G are the composite and geometric types.
    comparesAsText: category === 'C' || category === 'G' || type === 'xml' || type === 'jsonpath',
    mayAlterValue: type === 'bpchar' || type === 'float4' || (kind === 'other' && category !== 'E'),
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
