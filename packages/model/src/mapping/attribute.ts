import { isDeepStrictEqual } from 'node:util'
import { type Codec, type ColumnInfo, ConfigurationError, isPlainObject, type TableFacts } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import type { Model } from '../types/forward.ts'
import { exactInstant } from './exact-instants.ts'
import { type Column, CustomCodec } from './table.ts'
import { TypeCodec } from './type-codec.ts'

/**
 * How a record's snapshot holds a value, so that an edit in place still shows: a primitive as it is, a Date as its
 * time, and anything else, a Date in the key too, as the database holds it.
 */
export type SnapshotFormat = 'value' | 'time' | 'stored'

/** A field, joined with what the catalog says of its column. */
export class Attribute implements Field, Column {
  readonly name: string
  readonly key: string | symbol
  readonly column: string
  readonly index: number
  readonly hidden: boolean
  readonly options: Field['options']
  readonly info: ColumnInfo
  readonly codec: Codec
  readonly table: TableFacts | undefined
  readonly snapshotFormat: SnapshotFormat

  constructor(field: Field, { info, codec, table }: Column, isKey: boolean) {
    this.name = field.name
    this.key = field.key
    this.column = field.column
    this.index = field.index
    this.hidden = field.hidden
    this.options = field.options
    this.info = info
    this.codec = codec
    this.table = table
    if (isKey) this.checkCanBeKey('the primary key')
    const mutable = codec instanceof TypeCodec || info.array || info.kind === 'json' || info.kind === 'binary'
    this.snapshotFormat = mutable ? 'stored' : info.kind !== 'datetime' ? 'value' : isKey ? 'stored' : 'time'
  }

  /** Why validation refuses a value that the column's codec would not take, where a record may hold it until then. */
  errorFor(value: unknown): string | undefined {
    return this.codec instanceof CustomCodec && value !== undefined
      ? this.codec.errorFor(this.codec.normalize(value))
      : undefined
  }

  /** Keys are copied and compared as their columns hold them. `role` says whose key this is. */
  checkCanBeKey(role: string): void {
    if (!(this.codec instanceof TypeCodec)) return
    throw new ConfigurationError(
      `${this.codec.subject} is ${this.codec.description}, and a key cannot be: it is ${role}. Remove its type, and convert it in a getter.`,
    )
  }

  /** Whether two cast values are stored alike. A class of the user's may keep its state where no comparison sees it. */
  isSame(one: unknown, other: unknown): boolean {
    if (!(this.codec instanceof TypeCodec) || other === undefined) return isDeepStrictEqual(one, other)
    return this.codec.isStoredAs(one, this.codec.encode(other))
  }

  /** A value as the snapshot keeps it, given what the database holds for it. */
  keep(value: unknown, stored: unknown): unknown {
    if (value === null || this.snapshotFormat === 'value') return value
    return this.snapshotFormat === 'time' ? (value as Date).getTime() : stored
  }

  /** The value that a snapshot's item stands for. */
  restore(kept: unknown): unknown {
    if (kept === null || kept === undefined || this.snapshotFormat === 'value') return kept
    if (this.snapshotFormat === 'time') return new Date(kept as number)
    const value = this.codec.decode(kept)
    return value instanceof Date ? exactInstant(value, kept) : value
  }

  isUnchanged(value: unknown, kept: unknown): boolean {
    if (this.snapshotFormat === 'value' || kept === null || kept === undefined)
      return value === kept || Object.is(value, kept)
    if (this.snapshotFormat === 'time') return value instanceof Date && value.getTime() === kept
    if (this.codec instanceof TypeCodec) return this.codec.isStoredAs(value, kept)
    const before = this.codec.decode(kept)
    if (this.info.kind === 'json' && plainlyDiffers(value, before)) return false
    if (isDeepStrictEqual(value, before)) return true
    // JSON that holds a Date, say, never equals its parsed text.
    return this.info.kind === 'json' && tryStringify(value) === JSON.stringify(before) && this.#isValid(value)
  }

  #isValid(value: unknown): boolean {
    try {
      this.codec.cast(value)
      return true
    } catch {
      return false
    }
  }
}

/**
 * Whether `value` has text, a number or a boolean where the JSON has something else. Most changes show this way, and
 * this is quick.
 */
function plainlyDiffers(value: unknown, json: unknown): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value !== json
  if (Array.isArray(value) && Array.isArray(json) && !('toJSON' in value))
    return value.some((item, at) => plainlyDiffers(item, json[at]))
  if (!isPlainObject(value) || !isPlainObject(json) || 'toJSON' in value) return false
  return Object.keys(value).some((key) => plainlyDiffers(value[key], json[key]))
}

function tryStringify(value: unknown): string | undefined {
  try {
    return JSON.stringify(value)
  } catch {
    return undefined
  }
}

type Values = Record<string | symbol, unknown>

export const read = (record: Model, { key }: Field): unknown => (record as unknown as Values)[key]

export function write(record: Model, { key }: Field, value: unknown): void {
  ;(record as unknown as Values)[key] = value
}
