import type { Database, TableInfo } from '@joinery/database'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  ForeignKeyDescription,
  IndexDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import { type ColumnSource, parseColumn } from './column-source.ts'
import type { IndexSource } from './index-source.ts'
import { declaredIndexes } from './key-indexes.ts'
import { ENUM_COLLATION } from './new-column.ts'
import { type Charset, charsetOf, charsetsOf, productOf } from './server-facts.ts'
import { literal, quote, textOf } from './sql-text.ts'
import type { TableSource } from './table-source.ts'
import { isUnsigned, kindOfType, labelsOf, sizesOf, typeOptionsOf, withoutDisplayWidth } from './types.ts'

// A table's source as the descriptions that every database gives.

const byName = <Item extends { name: string | undefined }>(items: Item[]): Item[] =>
  items.sort((one, other) => (`${one.name}` < `${other.name}` ? -1 : 1))

/** The collation that a column or table names, by itself or through its character set. */
export const collationOf = (
  text: Pick<ColumnSource, 'charset' | 'collation'>,
  charsets: ReadonlyMap<string, Charset>,
): string | undefined => text.collation ?? charsets.get(text.charset ?? '')?.defaultCollation

/** A view has no source, and its columns are described from the catalog alone. */
export async function describeColumns(
  db: Database,
  table: TableInfo,
  source: TableSource | undefined,
): Promise<ColumnDescription[]> {
  const [product, charsets] = [await productOf(db), await charsetsOf(db)]
  const columns =
    source?.columns ??
    table.columns.map(({ name, sqlType, nullable }) => ({ ...parseColumn(`${quote(name)} ${sqlType}`), nullable }))
  return columns.map((column): ColumnDescription => {
    const { name, enumName } = column
    const { type, limit, size } = typeOptionsOf(column, product)
    const kind = kindOfType(column)
    const [first, second] = sizesOf(column.type)
    // What the column's type implies is not reported as its own.
    const implied = enumName ? { collation: ENUM_COLLATION } : type === 'uuid' ? { charset: 'ascii' } : (source ?? {})
    const [charset, collation] = [charsetOf(column), collationOf(column, charsets)]
    return {
      name,
      type: enumName ?? type,
      sqlType: withoutDisplayWidth(column.type),
      null: column.nullable,
      default: column.default === undefined ? null : describeDefault(column, column.default),
      limit: limit ?? (kind === 'string' || kind === 'binary' ? first : undefined),
      precision: kind === 'decimal' ? first : kind === 'datetime' || kind === 'time' ? (first ?? 0) : undefined,
      scale: kind === 'decimal' ? second : undefined,
      array: false,
      primaryKey: table.primaryKey.includes(name),
      autoIncrement: column.autoIncrement ?? false,
      collation: collation === collationOf(implied, charsets) ? undefined : collation,
      comment: column.comment,
      as: column.as,
      stored: column.stored ?? false,
      ...(enumName && { enum: { name: enumName, values: labelsOf(column.type) } }),
      unsigned: isUnsigned(column.type),
      size,
      charset: charset === charsetOf(implied) ? undefined : charset,
    }
  })
}

/** The default in the same words on both servers. */
function describeDefault(column: ColumnSource, sql: string): string {
  const kind = kindOfType(column)
  const text = textOf(sql)
  const hex = /^(?:0x|x')([\da-f]*)'?$/i.exec(sql)?.[1]
  const bytes = hex === undefined ? undefined : Buffer.from(hex, 'hex')
  if (kind === 'binary' && (bytes ?? text) !== undefined) return literal(bytes ?? Buffer.from(`${text}`))
  // MySQL prints text that has an emoji as its bytes.
  if (kind === 'string' && bytes && /^(utf8mb4)?$/.test(charsetOf(column) ?? '')) return literal(bytes.toString())
  if (text !== undefined && (/^(integer|float|decimal|boolean)$/.test(kind) || /^year/.test(column.type))) return text
  return sql.replace(/^current_timestamp(?:\(\)|(\(\d\)))?$/i, 'CURRENT_TIMESTAMP$1')
}

export function describeIndex(index: IndexSource): IndexDescription {
  const { name, kind, parts } = index
  return {
    name,
    columns: parts.map(({ text }) => text),
    unique: kind === 'UNIQUE',
    where: index.where,
    order: Object.fromEntries(parts.filter((part) => part.descending).map(({ text }) => [text, 'desc'])),
    using: index.using === 'BTREE' ? undefined : index.using?.toLowerCase(),
    opclass: {},
    include: [],
    nullsNotDistinct: false,
    comment: index.comment,
    valid: true,
    // A unique constraint is a unique index, and only its default name tells that it was meant as a constraint.
    constraint: isUniqueConstraint(index) && name.startsWith('uniq_rails_'),
    length: Object.fromEntries(
      parts.flatMap(({ text, length }) => (length && kind !== 'SPATIAL' ? [[text, length]] : [])),
    ),
    type: kind === 'FULLTEXT' ? 'fulltext' : kind === 'SPATIAL' ? 'spatial' : undefined,
    enabled: !index.disabled,
  }
}

export const secondaryIndexes = (source: TableSource): IndexSource[] =>
  byName(declaredIndexes(source).filter(({ kind }) => kind !== 'PRIMARY'))

export const describeIndexes = (source: TableSource): IndexDescription[] => secondaryIndexes(source).map(describeIndex)

const isUniqueConstraint = ({ kind, where, parts }: IndexSource): boolean =>
  kind === 'UNIQUE' && !where && parts.every((part) => !part.expression && !part.length && !part.descending)

export const describeUniques = (source: TableSource): UniqueConstraintDescription[] =>
  secondaryIndexes(source)
    .filter(isUniqueConstraint)
    .map(({ name, parts }) => ({
      name,
      columns: parts.map(({ text }) => text),
      deferrable: false,
      nullsNotDistinct: false,
    }))

export const describeForeignKeys = ({ foreignKeys }: TableSource): ForeignKeyDescription[] =>
  byName(foreignKeys.map((key) => ({ ...key, deferrable: false, validated: true })))

/** MariaDB names a check that is part of a column after that column. */
export const describeChecks = ({ checks, columns }: TableSource): CheckConstraintDescription[] =>
  byName([
    ...checks.map(({ name, expression, enforced }) => ({ name, expression, validated: enforced })),
    ...columns.flatMap(({ name, check }) => (check ? { name, expression: check, validated: true } : [])),
  ])
