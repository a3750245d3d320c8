import { joinSql } from '../ddl/sql-text.ts'
import {
  literal,
  mentions,
  parenthesize,
  quote,
  readExpression,
  sameName,
  splitAtParentheses,
  splitList,
  splitTerms,
  textOf,
  unquote,
} from './sql-text.ts'
import type { Product } from './types.ts'

export interface IndexPart {
  /** A column's name, or an expression. */
  readonly text: string
  readonly expression?: boolean
  readonly length?: number | undefined
  readonly descending?: boolean
}

/** All that the definition of an index says. The primary key is the index named PRIMARY. */
export interface IndexSource {
  readonly name: string
  readonly kind?: 'PRIMARY' | 'UNIQUE' | 'FULLTEXT' | 'SPATIAL' | undefined
  readonly parts: readonly IndexPart[]
  /**
   * Which rows must be unique. Neither server has partial indexes, so the index has one more part, which is NULL for the
   * other rows. On MySQL that part is an expression, and on MariaDB the invisible column `whereColumn`.
   */
  readonly where?: string | undefined
  readonly whereColumn?: string | undefined
  readonly using?: string | undefined
  readonly comment?: string | undefined
  readonly disabled?: boolean
  /** The options that no command knows, such as WITH PARSER. */
  readonly others?: string | undefined
}

export const WHERE_COLUMN_PREFIX = 'joinery_where_'

export const whereExpression = (where: string): string => `if(${parenthesize(where)},1,NULL)`

/** The condition of an expression that `whereExpression` made. */
function conditionIn(expression: string | undefined): string | undefined {
  const { before, inside, after } = splitAtParentheses(expression ?? '')
  const [condition, ...values] = splitList(inside)
  return before === 'if' && after === '' && `${values}` === '1,NULL' ? readExpression(condition) : undefined
}

export const primaryKeyOn = (columns: readonly string[]): IndexSource => ({
  name: 'PRIMARY',
  kind: 'PRIMARY',
  parts: columns.map((text) => ({ text })),
})

/** Reads `name`, `name(10)` or `(expression)`, with its direction. */
function parsePart(sql: string): IndexPart {
  const [key, direction] = splitTerms(sql)
  const descending = direction === 'DESC'
  if (key.startsWith('(')) return { text: readExpression(key), expression: true, descending }
  const { before, inside } = splitAtParentheses(key)
  return { text: unquote(before), length: inside ? Number(inside) : undefined, descending }
}

/** Reads an index as SHOW CREATE TABLE prints it. `expressionOf` gives the expression of a generated column. */
export function parseIndex(sql: string, expressionOf: (column: string) => string | undefined): IndexSource {
  const { before, inside, after } = splitAtParentheses(sql)
  const head = splitTerms(before)
  const kind = (['PRIMARY', 'UNIQUE', 'FULLTEXT', 'SPATIAL'] as const).find((each) => each === head[0])
  const parts = splitList(inside).map(parsePart)
  const last = parts[parts.length - 1]
  const whereColumn = last.text.startsWith(WHERE_COLUMN_PREFIX) ? last.text : undefined
  const marker = whereColumn ? expressionOf(whereColumn) : last.expression ? last.text : undefined
  const where = kind === 'UNIQUE' && parts.length > 1 ? conditionIn(marker) : undefined
  const options = splitTerms(after)
  const take = (keyword: RegExp, length: number): string | undefined => {
    const at = options.findIndex((term) => keyword.test(term))
    return at < 0 ? undefined : options.splice(at, length).at(-1)
  }
  return {
    name: kind === 'PRIMARY' ? kind : unquote(head[head.length - 1]),
    kind,
    parts: where ? parts.slice(0, -1) : parts,
    where,
    whereColumn,
    using: take(/^USING$/, 2),
    comment: textOf(take(/^COMMENT$/, 2) ?? ''),
    disabled: take(/^(INVISIBLE|IGNORED)$/, 1) !== undefined,
    others: options.join(' ') || undefined,
  }
}

export const VISIBILITY: Record<Product, { enabled: string; disabled: string }> = {
  mysql: { enabled: 'VISIBLE', disabled: 'INVISIBLE' },
  mariadb: { enabled: 'NOT IGNORED', disabled: 'IGNORED' },
}

function partSql({ text, expression, length, descending }: IndexPart): string {
  return joinSql(expression ? parenthesize(text) : `${quote(text)}${length ? `(${length})` : ''}`, descending && 'DESC')
}

export function indexSql(index: IndexSource, product: Product): string {
  const { kind, where, whereColumn } = index
  const parts = index.parts.map(partSql)
  if (where) parts.push(whereColumn ? quote(whereColumn) : `(${whereExpression(where)})`)
  return joinSql(
    kind === 'PRIMARY' ? 'PRIMARY KEY' : joinSql(kind, 'INDEX', quote(index.name)),
    `(${parts.join(', ')})`,
    index.using && `USING ${index.using}`,
    index.others,
    index.comment && `COMMENT ${literal(index.comment)}`,
    index.disabled && VISIBILITY[product].disabled,
  )
}

export const usesColumn = ({ parts, where }: IndexSource, column: string): boolean =>
  mentions(where, column) ||
  parts.some(({ text, expression }) => (expression ? mentions(text, column) : sameName(text, column)))
