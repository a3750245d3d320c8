import type { ColumnInfo, TableInfo } from '@joinery/database'
import type { ColumnDescription } from './descriptions.ts'
import type { ColumnType } from './options.ts'

const TYPES: readonly [RegExp, ColumnType][] = [
  [/^(character varying|varchar)$/, 'string'],
  [/^(integer|int|smallint)$/, 'integer'],
  [/^(double precision|float)$/, 'float'],
  [/^(numeric|decimal)$/, 'decimal'],
  [/^(timestamp without time zone|datetime)$/, 'datetime'],
  [/^timestamp with time zone$/, 'timestamptz'],
  [/^time without time zone$/, 'time'],
  [/^(bytea|blob)$/, 'binary'],
]
const OWN_NAMES = ['text', 'bigint', 'timestamp', 'time', 'date', 'boolean', 'json', 'jsonb', 'uuid']

/** Combines the `ColumnInfo` that models also use with the details that only schema tools need. */
export function describeColumn(
  table: TableInfo,
  column: ColumnInfo,
  details: Pick<ColumnDescription, 'collation' | 'comment' | 'as' | 'stored' | 'enum'>,
): ColumnDescription {
  const { name, sqlType, precision, scale, array, autoIncrement } = column
  const element = sqlType.replace(/\s*(\[\s*\])+|\s+array\b/i, '')
  const bare = element.toLowerCase().replace(/\s*\(.*\)/, '')
  return {
    name,
    type: TYPES.find(([pattern]) => pattern.test(bare))?.[1] ?? (OWN_NAMES.includes(bare) ? bare : element),
    sqlType,
    null: column.nullable,
    default: column.generated ? null : column.defaultSql,
    limit: bare === 'smallint' ? 2 : column.limit,
    precision,
    scale,
    array,
    primaryKey: table.primaryKey.includes(name),
    autoIncrement,
    ...details,
  }
}
