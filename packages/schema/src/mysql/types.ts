import { InvalidArgument, type ServerInfo, show, type ValueKind } from '@joinery/database'
import { joinSql, typeModifiers } from '../ddl/sql-text.ts'
import type { ColumnStructure } from '../structure/structure.ts'
import type { ColumnAttributes, ColumnType } from '../vocabulary/options.ts'
import { POSTGRES_TYPES } from '../vocabulary/type-names.ts'
import { literal, splitAtParentheses, splitList, textOf } from './sql-text.ts'

// A migration's types as MySQL's, and back. The choices are Rails', except that a float has double precision.

export type Product = ServerInfo['product']
export const PRODUCT_NAMES: Record<Product, string> = { mysql: 'MySQL', mariadb: 'MariaDB' }

/** By their size in bytes. */
const INTEGERS = ['tinyint', 'smallint', 'mediumint', 'int', 'bigint', 'bigint', 'bigint', 'bigint']
const SIZES = [
  ['tiny', 0xff],
  ['', 0xffff],
  ['medium', 0xff_ffff],
  ['long', 0xffff_ffff],
] as const
const LONGEST_VARBINARY = 0xfff
const STRING_LIMIT = 255
const SINGLE_PRECISION = 24
const SHARED_WITH_POSTGRES = /^(bit|point|polygon|serial|bigserial|timestamptz)$/

/** Returns the type as SQL. `subject` names the column, for messages. */
export function typeSql(subject: string, type: ColumnType, options: ColumnAttributes, product: Product): string {
  const refuse = (problem: string): never => {
    throw new InvalidArgument(`${subject} ${problem}`)
  }
  const { limit, precision, scale, size } = options
  const sizePrefix = (): string =>
    size ??
    SIZES.find(([, most]) => (limit ?? 0xffff) <= most)?.[0] ??
    refuse(`cannot hold ${limit} bytes. The most is 4 GB.`)
  if (options.array || type.endsWith(']')) refuse(`is an array, which ${PRODUCT_NAMES[product]} lacks. Make it json.`)
  if (POSTGRES_TYPES.some((each) => each === type) && !SHARED_WITH_POSTGRES.test(type))
    refuse(
      `has PostgreSQL's type ${show(type)}, which ${PRODUCT_NAMES[product]} lacks. Choose another, such as string.`,
    )
  switch (type) {
    case 'primaryKey':
    case 'bigserial':
    case 'bigint':
      return 'bigint'
    case 'serial':
    case 'integer':
      return (
        INTEGERS[(limit ?? 4) - 1] ?? refuse(`has a limit of ${limit}, but an integer has 1 to 8 bytes. Use a decimal.`)
      )
    case 'string':
      return `varchar(${limit ?? STRING_LIMIT})`
    case 'text':
      return `${sizePrefix()}text`
    case 'binary':
      return !size && limit != null && limit <= LONGEST_VARBINARY ? `varbinary(${limit})` : `${sizePrefix()}blob`
    case 'float':
      return limit != null && limit <= SINGLE_PRECISION ? 'float' : 'double'
    case 'decimal':
    case 'numeric':
      if (Number(precision) > 65) refuse(`has a precision of ${precision}, but a decimal keeps at most 65 digits.`)
      return `decimal(${precision ?? 10},${scale ?? 0})`
    case 'datetime':
    case 'timestamptz':
      return `datetime${typeModifiers(precision === undefined ? 6 : precision || undefined)}`
    case 'timestamp':
    case 'time':
      return `${type}${typeModifiers(precision || undefined)}`
    case 'boolean':
      return 'tinyint(1)'
    case 'json':
    case 'jsonb':
      return 'json'
    case 'uuid':
      return product === 'mariadb' ? 'uuid' : 'char(36) CHARACTER SET ascii'
    case 'date':
      return type
    default:
      return /^\w+$/.test(type) ? `${type}${typeModifiers(limit)}` : type
  }
}

export const enumSql = (values: readonly string[]): string => `enum(${values.map(literal).join(',')})`

/** The values of an `enum(…)` or `set(…)` type. */
export const labelsOf = (type: string): string[] =>
  splitList(splitAtParentheses(type).inside).map((label) => textOf(label) ?? label)

/** The numbers in a type's parentheses. */
export const sizesOf = (type: string): number[] => /^[\w ]+\(([\d, ]+)\)/.exec(type)?.[1].split(',').map(Number) ?? []

export const isUnsigned = (type: string): boolean => / (unsigned|zerofill)$/i.test(type)

export function withSign(type: string, { unsigned }: { unsigned?: boolean | undefined }): string {
  return joinSql(
    type,
    unsigned && /^(integer|float|decimal)$/.test(kindOfType({ type })) && !isUnsigned(type) && 'unsigned',
  )
}

/** Whether the values are kept outside the row, and so can be neither indexed whole nor given a constant default. */
export const isLongType = (type: string): boolean =>
  /^((tiny|medium|long)?(text|blob)|json|(multi)?(point|linestring|polygon)|geom\w+)\b/i.test(type)

const KINDS: readonly [RegExp, ValueKind][] = [
  [/^(tinyint\(1\)$|bool)/, 'boolean'],
  [/^((tiny|small|medium|big)?int|integer)\b/, 'integer'],
  [/^(float|double|real)\b/, 'float'],
  [/^(decimal|numeric)\b/, 'decimal'],
  [/^((var)?char|character|(tiny|medium|long)?text|enum|set)\b/, 'string'],
  [/^((var)?binary|(tiny|medium|long)?blob)\b/, 'binary'],
  [/^(datetime|timestamp)\b/, 'datetime'],
  [/^date\b/, 'date'],
  [/^time\b/, 'time'],
  [/^json\b/, 'json'],
  [/^uuid\b/, 'uuid'],
]

interface TypedColumn {
  readonly type: string
  readonly charset?: string | undefined
  readonly collation?: string | undefined
}

export function kindOfType({ type, charset, collation = 'ascii_general_ci' }: TypedColumn): ValueKind {
  if (type === 'char(36)' && charset === 'ascii' && collation === 'ascii_general_ci') return 'uuid'
  return KINDS.find(([pattern]) => pattern.test(type.toLowerCase()))?.[1] ?? 'other'
}

/** The type without the display width that MariaDB prints and MySQL does not, where that width means nothing. */
export const withoutDisplayWidth = (type: string): string =>
  /^tinyint\(1\)$|zerofill$/.test(type) ? type : type.replace(/^(\w*int|year)\(\d+\)/, '$1')

/** The type and options from which `typeSql` makes exactly this type. */
export function typeOptionsOf(column: TypedColumn, product: Product): ColumnStructure['typeOptions'] {
  const type = withoutDisplayWidth(column.type)
  if (type === 'tinyint(1)') return { type: 'boolean' }
  if (kindOfType(column) === 'uuid' && (product === 'mysql' || type === 'uuid')) return { type: 'uuid' }
  const [, name = '', sign] = /^(\w+)(?:\([\d,]+\))?( unsigned)?$/.exec(type) ?? []
  const unsigned = sign ? true : undefined
  const [first, second] = sizesOf(type)
  const size = (['tiny', 'medium', 'long'] as const).find((each) => name.startsWith(each))
  if (name === 'bigint') return { type: name, unsigned }
  if (INTEGERS.includes(name))
    return { type: 'integer', limit: name === 'int' ? undefined : INTEGERS.indexOf(name) + 1, unsigned }
  if (name === 'varchar') return { type: 'string', limit: first === STRING_LIMIT ? undefined : first }
  if (name === 'varbinary' && first <= LONGEST_VARBINARY) return { type: 'binary', limit: first }
  if (name.endsWith('text')) return { type: 'text', size }
  if (name.endsWith('blob')) return { type: 'binary', size }
  if (/^(float|double)$/.test(name) && first === undefined)
    return { type: 'float', limit: name === 'float' ? SINGLE_PRECISION : undefined, unsigned }
  if (name === 'decimal') return { type: name, precision: first, scale: second, unsigned }
  if (name === 'datetime') return { type: name, precision: first === 6 ? undefined : (first ?? 0) }
  if (name === 'timestamp' || name === 'time') return { type: name, precision: first }
  return { type }
}
