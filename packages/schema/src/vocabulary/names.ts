import { createHash } from 'node:crypto'
import type { Names } from './options.ts'

// Every name here is the one that Rails gives, so that both tools can manage one database.

const MAX_INDEX_NAME_BYTES = 62

export const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 10)

export const listOf = (names: Names): readonly string[] => (typeof names === 'string' ? [names] : names)

/** The longest start of the text that fits, without cutting a character in two. */
export function truncateBytes(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(Math.max(0, bytes))).read)
}

/** One key of an index: a column's name, or an SQL expression. */
export interface IndexKey {
  readonly text: string
  readonly expression: boolean
}

export function indexName(table: string, keys: readonly IndexKey[]): string {
  const parts = keys.map((key) => (key.expression ? (key.text.match(/\w+/g) ?? []).join('_') : key.text))
  const long = `index_${table}_on_${parts.join('_and_')}`
  if (Buffer.byteLength(long) <= MAX_INDEX_NAME_BYTES) return long
  const suffix = `_${digest(long)}`
  return truncateBytes(`idx_on_${parts.join('_')}`, MAX_INDEX_NAME_BYTES - suffix.length) + suffix
}

export const foreignKeyName = (table: string, columns: readonly string[]): string =>
  `fk_rails_${digest(`${table}_${columns.join('_and_')}_fk`)}`

export const checkName = (table: string, expression: string): string =>
  `chk_rails_${digest(`${table}_${expression}_chk`)}`

export const uniqueName = (table: string, columns: readonly string[]): string =>
  `uniq_rails_${digest(`${table}_${columns.join('_and_')}_unique`)}`

export const exclusionName = (table: string, expression: string): string =>
  `excl_rails_${digest(`${table}_${expression}_excl`)}`

/** A table's name without the schema before it. */
export const unqualified = (table: string): string => table.slice(table.indexOf('.') + 1)
