import { joinSql } from '../ddl/sql-text.ts'
import { isConstant, literal, parenthesize, quote, readExpression, splitTerms, textOf, unquote } from './sql-text.ts'
import { isLongType } from './types.ts'

/** All that a column's definition says. MODIFY drops whatever it leaves out, so nothing may be missing here. */
export interface ColumnSource {
  readonly name: string
  /** The type, with `unsigned` and `zerofill`. */
  readonly type: string
  readonly charset?: string | undefined
  readonly collation?: string | undefined
  /** The expression of a generated column. */
  readonly as?: string | undefined
  readonly stored?: boolean | undefined
  readonly nullable: boolean
  /** A constant or an expression, as SQL. */
  readonly default?: string | undefined
  readonly onUpdate?: string | undefined
  readonly autoIncrement?: boolean | undefined
  readonly comment?: string | undefined
  /** The enum that the column's values come from. Its name is kept at the end of the comment. */
  readonly enumName?: string | undefined
  /** The attributes that no command knows, such as INVISIBLE and SRID. */
  readonly others?: string | undefined
  /** The expression of a check that is part of the column, which only MariaDB has. */
  readonly check?: string | undefined
}

const ATTRIBUTES = {
  charset: /^(character set|charset) /,
  collation: /^collate /,
  as: /^(generated always )?as /,
  stored: /^(stored|persistent) /,
  virtual: /^virtual /,
  notNull: /^not null /,
  null: /^null /,
  default: /^default /,
  onUpdate: /^on update /,
  autoIncrement: /^auto_increment /,
  comment: /^comment /,
  check: /^check /,
  others:
    /^(?=invisible |srid |column_format |storage |(secondary_)?engine_attribute|not secondary |with(out)? system |unique |primary |`)/,
}
type Attribute = keyof typeof ATTRIBUTES | 'type'

function splitAttributes(terms: readonly string[]): Partial<Record<Attribute, string>> {
  const found: Partial<Record<Attribute, string>> = { type: '' }
  let current: Attribute = 'type'
  for (let at = 0; at < terms.length; ) {
    const ahead = `${terms.slice(at, at + 3).join(' ')} `.toLowerCase()
    const isValue: boolean = found[current] === '' && /^(type|default)$/.test(current)
    const match = isValue ? undefined : Object.entries(ATTRIBUTES).find(([, pattern]) => pattern.test(ahead))
    const keywords = match?.[1].exec(ahead)?.[0].match(/ /g)?.length ?? 0
    if (match) current = match[0] as Attribute
    found[current] = joinSql(found[current], keywords === 0 && terms[at])
    at += Math.max(keywords, 1)
  }
  return found
}

const ENUM_MARK = /^(?:(.*) )?\[joinery enum (.+)\]$/s

/** Reads a column's definition, as SHOW CREATE TABLE prints it or as a migration spells a type. */
export function parseColumn(sql: string): ColumnSource {
  const [quoted, ...terms] = splitTerms(sql)
  const found = splitAttributes(terms)
  const { type = '', charset, collation, onUpdate, others } = found
  const expression = (printed: string | undefined): string | undefined => printed && readExpression(printed)
  const comment = found.comment && textOf(found.comment)
  const marked = type.startsWith('enum(') ? ENUM_MARK.exec(comment ?? '') : null
  const column: ColumnSource = {
    name: unquote(quoted),
    type,
    charset,
    collation,
    as: expression(found.as),
    stored: found.stored !== undefined,
    nullable: found.notNull === undefined,
    default: found.default?.toUpperCase() === 'NULL' ? undefined : expression(found.default),
    onUpdate,
    autoIncrement: found.autoIncrement !== undefined,
    comment: marked ? marked[1] : comment,
    enumName: marked?.[2],
    others,
    check: expression(found.check),
  }
  // MariaDB keeps JSON as text with a check.
  if (type !== 'longtext' || collation !== 'utf8mb4_bin' || column.check !== `json_valid(${quoted})`) return column
  return { ...column, type: 'json', charset: undefined, collation: undefined, check: undefined }
}

const NOW = /^(current_timestamp|now|localtime(stamp)?)(\(\d?\))?$/i

/** The server takes the current time for a column only with that column's own precision. */
function withPrecisionOf({ type }: ColumnSource, sql: string): string | undefined {
  const time = /^(?:datetime|timestamp)(\(\d\))?$/i.exec(type)
  return time && NOW.test(sql) ? `CURRENT_TIMESTAMP${time[1] ?? ''}` : undefined
}

function defaultSql(column: ColumnSource, value: string): string {
  // MySQL takes no constant as the default of text, blobs, JSON or geometry, but does take an expression.
  return withPrecisionOf(column, value) ?? (isConstant(value) && !isLongType(column.type) ? value : parenthesize(value))
}

/** What the definition says that no option of a command can. */
export const extraAttributes = (column: ColumnSource): string =>
  joinSql(column.onUpdate && `ON UPDATE ${withPrecisionOf(column, column.onUpdate) ?? column.onUpdate}`, column.others)

export function columnSql(column: ColumnSource): string {
  const comment = joinSql(column.comment, column.enumName && `[joinery enum ${column.enumName}]`)
  return joinSql(
    quote(column.name),
    column.type,
    column.charset && `CHARACTER SET ${column.charset}`,
    column.collation && `COLLATE ${column.collation}`,
    column.as && `GENERATED ALWAYS AS ${parenthesize(column.as)} ${column.stored ? 'STORED' : 'VIRTUAL'}`,
    // Under old settings, a timestamp is NOT NULL unless it says otherwise.
    column.nullable ? !column.as && /^timestamp\b/i.test(column.type) && 'NULL' : 'NOT NULL',
    column.default !== undefined && `DEFAULT ${defaultSql(column, column.default)}`,
    column.autoIncrement && 'AUTO_INCREMENT',
    extraAttributes(column),
    comment && `COMMENT ${literal(comment)}`,
    column.check && `CHECK ${parenthesize(column.check)}`,
  )
}
