import { isDeepStrictEqual } from 'node:util'
import { Codec, type ColumnInfo, InvalidArgument, type Storage, show } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'

/** Takes values as they come, for `toSql` and `toKysely` when the catalog has not been read yet. */
export class UntypedCodec extends Codec {
  override cast(value: unknown): unknown {
    return value
  }
}

/** What stands for the catalog's facts about a column until they have been read. */
export interface AssumedColumn extends ColumnInfo {
  readonly isAssumed: true
}

/** The codec of a column's ordinary values. `subject` names the column in errors. */
export function plainCodec(storage: Storage, info: ColumnInfo, subject: string, field: Partial<Field>): Codec {
  if ('isAssumed' in info) return new UntypedCodec(storage, info, subject)
  const { name: property, hidden, options } = field
  return new Codec(storage, info, subject, { bigint: options?.type === 'bigint', property, hidden })
}

/** The codec of a declared column whose options change its values. By itself it applies `normalize`. */
export class FieldCodec extends Codec {
  /** The codec that the column would have without those options. */
  readonly plain: Codec
  /** Names the column in errors. */
  readonly subject: string
  readonly field: Field

  constructor(storage: Storage, info: ColumnInfo, subject: string, field: Field) {
    const { name: property, hidden, options } = field
    super(storage, info, subject, { bigint: options.type === 'bigint', property, hidden })
    this.plain = plainCodec(storage, info, subject, field)
    this.subject = subject
    this.field = field
  }

  get normalizes(): boolean {
    return this.field.options.normalize !== undefined
  }

  override cast(value: unknown): unknown {
    return this.plain.cast(value)
  }

  override fit(value: unknown): unknown {
    return super.fit(this.normalize(value))
  }

  /** Applies the column's `normalize`. A value that is normal already comes back itself, so edits of it still count. */
  normalize(value: unknown): unknown {
    if (!this.normalizes || value === undefined) return value
    const given = this.beforeNormalize(value)
    // The function may edit its argument, so each value's stored form is taken before the next call.
    const before = this.#storedForm(given)
    const once = this.#normalizedOnce(given, value)
    const after = this.#storedForm(once)
    if (isDeepStrictEqual(before, after)) return given
    // A value passes here when it is assigned, saved and looked for, so a second pass must change nothing.
    const twice = this.#normalizedOnce(once, value)
    if (isDeepStrictEqual(after, this.#storedForm(twice)) || this.differsByRounding?.(once, twice)) return once
    throw this.refusal(value, 'its normalize changes its own result again. Make it leave a normalized value as it is')
  }

  /** What `normalize` is given for a value from the program or a form. */
  protected beforeNormalize(value: unknown): unknown {
    return this.cast(value)
  }

  /** For a type whose arithmetic is inexact: whether two results of `normalize` count as one. */
  protected differsByRounding?(one: unknown, other: unknown): boolean

  protected refusal(value: unknown, reason: string, options?: ErrorOptions): InvalidArgument {
    const { hidden, name: property } = this.field
    const message = `${this.subject} cannot take ${hidden ? 'the given value' : show(value)}: ${reason}.`
    return new InvalidArgument(message, hidden ? { property } : { ...options, property })
  }

  /** Says that a function of the user's threw. Its message may quote the value, so that of a hidden column is left out. */
  protected threw(name: string, error: unknown): string {
    return `its ${name} threw ${this.field.hidden ? 'an error' : show(error instanceof Error ? error.message : error)}`
  }

  #normalizedOnce(value: unknown, given: unknown): unknown {
    if (value === null || value === undefined) return null
    let result: unknown
    try {
      result = this.field.options.normalize?.(value)
    } catch (cause) {
      throw this.refusal(given, this.threw('normalize', cause), { cause })
    }
    if (result !== undefined) return result
    throw this.refusal(given, 'its normalize returned undefined. Return the value, or null for NULL')
  }

  #storedForm(value: unknown): object {
    try {
      return { stored: this.encode(this.cast(value)) }
    } catch (error) {
      if (error instanceof InvalidArgument) return { refused: value }
      throw error
    }
  }
}

export const normalized = (codec: Codec, value: unknown): unknown =>
  codec instanceof FieldCodec ? codec.normalize(value) : value
