import { type Database, didYouMean, InvalidArgument, show } from '@joinery/database'
import type { NewIndex, NewUnique } from '../ddl/adapter.ts'
import { digest } from '../vocabulary/names.ts'
import type { ColumnSource } from './column-source.ts'
import { type IndexPart, type IndexSource, WHERE_COLUMN_PREFIX } from './index-source.ts'
import { charsetOf, charsetsOf } from './server-facts.ts'
import { sameName, splitList, unquote } from './sql-text.ts'
import { isLongType, kindOfType, PRODUCT_NAMES, type Product, sizesOf } from './types.ts'

const PLAIN_KEY = /^(`(?:[^`]|``)+`|[\p{L}\p{N}_$]+)(?:\s*\((\d+)\))?$/u

/** Reads keys that are given as SQL, such as `lower(name), age DESC`. */
export function partsIn(sql: string): IndexPart[] {
  return splitList(sql).map((item) => {
    const [, key, direction = ''] = /^(.*?)(?:\s+(asc|desc))?$/is.exec(item) ?? []
    const [, column, length] = PLAIN_KEY.exec(key) ?? []
    const descending = direction.toLowerCase() === 'desc'
    return column
      ? { text: unquote(column), length: Number(length) || undefined, descending }
      : { text: key, expression: true, descending }
  })
}

export function refuseExpressions(table: string, parts: readonly IndexPart[], product: Product): void {
  const part = product === 'mariadb' && parts.find(({ expression }) => expression)
  if (!part) return
  throw new InvalidArgument(
    `MariaDB cannot index the expression ${show(part.text)} of ${show(table)}. Add a virtual column for it, and index that.`,
  )
}

/** The options that only tune a PostgreSQL index are left out, and so is the condition of one that is not unique. */
export function newIndex(table: string, index: NewIndex, product: Product): IndexSource {
  const lengths = new Map(typeof index.length === 'object' ? Object.entries(index.length) : [])
  const names = index.keys.map(({ text }) => text)
  const stray = [...lengths.keys()].find((name) => !names.includes(name))
  if (stray !== undefined)
    throw new InvalidArgument(`"length" names ${show(stray)}, which is not in the index.${didYouMean(stray, names)}`)
  const parts = index.keys.flatMap(({ text, expression, order }): IndexPart[] => {
    const descending = order?.startsWith('DESC')
    if (expression) return partsIn(text).map((part) => ({ ...part, descending: descending || part.descending }))
    return [{ text, length: typeof index.length === 'number' ? index.length : lengths.get(text), descending }]
  })
  refuseExpressions(table, parts, product)
  const where = index.unique ? index.where : undefined
  return {
    name: index.name,
    kind:
      index.type === 'fulltext'
        ? 'FULLTEXT'
        : index.type === 'spatial'
          ? 'SPATIAL'
          : index.unique
            ? 'UNIQUE'
            : undefined,
    parts,
    where,
    whereColumn:
      where && product === 'mariadb' ? WHERE_COLUMN_PREFIX + digest(`${index.name} ${names} ${where}`) : undefined,
    using: /^(btree|hash)$/i.test(index.using ?? '') ? index.using?.toUpperCase() : undefined,
    comment: index.comment,
  }
}

export const uniqueIndex = ({ name, columns }: NewUnique): IndexSource => ({
  name,
  kind: 'UNIQUE',
  parts: columns.map((text) => ({ text })),
})

const MOST_KEY_BYTES = 3072

interface IndexedTable {
  readonly name: string
  readonly columns: readonly ColumnSource[]
  readonly charset: string | undefined
}

/** Refuses an index whose keys are too long. MariaDB would silently index a prefix or a hash of them instead. */
export async function checkKeyLength(
  db: Database,
  table: IndexedTable,
  index: IndexSource,
  product: Product,
): Promise<void> {
  if (index.kind === 'FULLTEXT' || index.kind === 'SPATIAL') return
  if (product === 'mariadb' && index.kind === 'UNIQUE' && index.using === 'HASH') return
  const charsets = await charsetsOf(db)
  const bytesOf = ({ text, length }: IndexPart): number => {
    const column = table.columns.find(({ name }) => sameName(name, text))
    const kind = column && kindOfType(column)
    if (!column || !/^(string|binary|json)$/.test(`${kind}`)) return 0
    const size = length || (isLongType(column.type) ? Infinity : (sizesOf(column.type)[0] ?? 0))
    const charset = charsets.get(charsetOf(column) ?? table.charset ?? '')
    return size * (kind === 'binary' ? 1 : (charset?.bytesPerCharacter ?? 1))
  }
  const sizes = index.parts.map(bytesOf)
  if (sizes.reduce((sum, bytes) => sum + bytes) <= MOST_KEY_BYTES) return
  const { text } = index.parts[sizes.indexOf(Math.max(...sizes))]
  throw new InvalidArgument(
    `The index ${show(index.name)} of ${show(table.name)} is too long: ${PRODUCT_NAMES[product]} indexes at most 3072 bytes, ` +
      `and a character may take four. Index only the start of ${show(text)}, with { length }, or make it a shorter string.`,
  )
}
