import type { ColumnInfo, ValueKind } from '../values/catalog-types.ts'
import { quote, quoteText } from './sql-text.ts'

/** A row of `information_schema.columns`. */
export interface ColumnRow {
  readonly name: string
  readonly type: string
  readonly nullable: boolean
  readonly default: string | null
  /** The default is SQL text already, as in MariaDB's `information_schema`, and not the bare value. */
  readonly defaultIsSql: boolean
  readonly extra: string
  readonly collation: string | null
  /** MariaDB's JSON is text with a check. */
  readonly hasJsonCheck: boolean
}

const KINDS: readonly [RegExp, ValueKind][] = [
  [/^(?:tinyint|bit)\(1\)/, 'boolean'],
  [/^(?:(?:tiny|small|medium|big)?int|year|bit)\b/, 'integer'],
  [/^(?:float|double)\b/, 'float'],
  [/^decimal\b/, 'decimal'],
  [/^(?:(?:var)?char|(?:tiny|medium|long)?text|enum|set)\b/, 'string'],
  [/^(?:(?:var)?binary|(?:tiny|medium|long)?blob)\b/, 'binary'],
  [/^(?:datetime|timestamp)\b/, 'datetime'],
  [/^date\b/, 'date'],
  [/^time\b/, 'time'],
  [/^json\b/, 'json'],
  [/^uuid\b/, 'uuid'],
]

// Every other collation ignores case, accents or trailing spaces.
const EXACT_COLLATION = /_0900_bin$|_nopad_bin$/

function defaultSqlOf(found: ColumnRow, kind: ValueKind): string | null {
  const { name, default: text, defaultIsSql, extra } = found
  if (text === null || (defaultIsSql && text === 'NULL')) return null
  const isExpression = /DEFAULT_GENERATED/.test(extra)
  // The catalog garbles bytes, and shows a character that it cannot hold as "?". The server still knows the default.
  const isCall = /^\w+\([^']*\)$/.test(text) && (defaultIsSql || isExpression)
  if ((kind === 'binary' && !isCall) || /[?\ufffd]/.test(text)) return `default(${quote(name)})`
  if (/^current_timestamp(?:\(\d?\))?$/i.test(text) && (defaultIsSql || kind === 'datetime'))
    return text.toLowerCase().replace('()', '')
  if (defaultIsSql) return text
  if (isExpression && /[^ -~]/.test(text)) return `default(${quote(name)})`
  // MySQL escapes the quotes of an expression once more, and names the character set of each text in it.
  if (isExpression) return text.replace(/\\(['\\])/g, '$1').replace(/^_\w+(?=')/, '')
  return ['boolean', 'integer', 'float', 'decimal'].includes(kind) ? text : quoteText(text)
}

export function toColumn(found: ColumnRow): ColumnInfo {
  // MariaDB shows an integer's display width, which means nothing but for a boolean.
  const sqlType = found.hasJsonCheck ? 'json' : found.type.replace(/^(?!tinyint\(1\))(\w*int|year)\(\d+\)/, '$1')
  // MySQL has no type for UUIDs. This is the column that `t.uuid` makes there.
  const isUuid = sqlType === 'char(36)' && found.collation === 'ascii_general_ci'
  const kind = isUuid ? 'uuid' : (KINDS.find(([pattern]) => pattern.test(sqlType))?.[1] ?? 'other')
  const [size, scale] = (/^\w+\((\d+)(?:,(\d+))?\)/.exec(sqlType) ?? []).slice(1).map((part) => Number(part ?? 0))
  const isUnsigned = /^(?:\w+(?:\([\d,]+\))? unsigned|bit\b)/.test(sqlType)
  const collation = kind === 'string' || isUuid ? (found.collation ?? undefined) : undefined
  return {
    name: found.name,
    sqlType,
    kind,
    array: false,
    nullable: found.nullable,
    defaultSql: defaultSqlOf(found, kind),
    generated: /(?:VIRTUAL|STORED) GENERATED/.test(found.extra),
    changesOnUpdate: /on update/i.test(found.extra),
    isInvisible: /INVISIBLE/.test(found.extra),
    autoIncrement: /auto_increment/.test(found.extra),
    collation,
    isUnsigned,
    inexactCollation: collation && !isUuid && !EXACT_COLLATION.test(collation) ? collation : undefined,
    // CHAR loses its trailing spaces, BINARY is padded, an enum or a set is respelled, and 26 is a year in this century.
    mayAlterValue: kind === 'other' || (!isUuid && /^(?:char|binary|enum|set|year|float|double\()/.test(sqlType)),
    limit: kind === 'string' ? size : undefined,
    precision: kind === 'decimal' ? size : kind === 'datetime' || kind === 'time' ? (size ?? 0) : undefined,
    scale: kind === 'decimal' ? scale : undefined,
  }
}
