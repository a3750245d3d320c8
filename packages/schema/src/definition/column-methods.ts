import { InvalidArgument, isPlainObject } from '@joinery/database'
import type { ColumnOptions, ColumnType } from '../vocabulary/options.ts'
import { POSTGRES_TYPES } from '../vocabulary/type-names.ts'

/** One or more names, then their options. */
export type NamesThen<Options> =
  | [name: string, ...names: string[]]
  | [name: string, ...names: string[], options: Options]

export function splitNames<Options>(subject: string, args: NamesThen<Options>): [string[], Options | undefined] {
  const last: unknown = args.at(-1)
  const names = (typeof last === 'string' ? args : args.slice(0, -1)) as string[]
  if (names.length === 0) throw new InvalidArgument(`${subject} needs at least one name.`)
  return [names, typeof last === 'string' ? undefined : (last as Options)]
}

type PostgresShorthands = Record<(typeof POSTGRES_TYPES)[number], <T>(this: T, ...args: NamesThen<ColumnOptions>) => T>

/** Declares the types of the shorthand methods that `ColumnMethods` defines from `POSTGRES_TYPES`. */
const WithPostgresShorthands = class {} as new () => PostgresShorthands

/** A shorthand for each type, shared by the blocks of `createTable` and `changeTable`. Each takes several names. */
export abstract class ColumnMethods extends WithPostgresShorthands {
  static {
    for (const type of POSTGRES_TYPES) {
      Object.defineProperty(ColumnMethods.prototype, type, {
        writable: true,
        configurable: true,
        value(this: ColumnMethods, ...args: NamesThen<ColumnOptions>) {
          return this.#columns(type, args)
        },
      })
    }
  }

  /** Adds a column of any type. */
  abstract column(name: string, type: ColumnType, options?: ColumnOptions): this

  /** Adds a primary key, by default one that counts up. */
  primaryKey(name: string, options: ColumnOptions): this
  primaryKey(name: string, type?: ColumnType, options?: ColumnOptions): this
  primaryKey(name: string, type: ColumnType | ColumnOptions = 'primaryKey', options?: ColumnOptions): this {
    if (isPlainObject(type)) return this.primaryKey(name, undefined, type)
    return this.column(name, type as ColumnType, { ...options, primaryKey: true })
  }

  /** Adds `varchar` columns, unlimited unless given a `limit`. On MySQL the limit is then 255. */
  string(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('string', args)
  }

  /** Adds columns for text of any length. On MySQL that is 64 kB, unless given a `size`. */
  text(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('text', args)
  }

  /** Adds integer columns. On PostgreSQL and MySQL `limit` is their size in bytes. */
  integer(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('integer', args)
  }

  /** Adds 8-byte integer columns. */
  bigint(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('bigint', args)
  }

  /** Adds double-precision columns. */
  float(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('float', args)
  }

  /** Adds exact number columns, sized by `precision` and `scale`. */
  decimal(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('decimal', args)
  }

  /** Another name for `decimal`. */
  numeric(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('decimal', args)
  }

  /** Adds columns for an instant, kept in UTC to the microsecond. */
  datetime(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('datetime', args)
  }

  /** Adds `timestamp` columns, which hold the same values as `datetime`. */
  timestamp(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('timestamp', args)
  }

  /** Adds columns for a time of day. */
  time(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('time', args)
  }

  /** Adds columns for a calendar day. */
  date(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('date', args)
  }

  /** Adds columns for bytes. */
  binary(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('binary', args)
  }

  /** Another name for `binary`. */
  blob(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('binary', args)
  }

  /** Adds columns for true or false. */
  boolean(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('boolean', args)
  }

  /** Adds JSON columns. */
  json(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('json', args)
  }

  /** Adds JSON columns that PostgreSQL can compare and index. */
  jsonb(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('jsonb', args)
  }

  /** Adds UUID columns. */
  uuid(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('uuid', args)
  }

  /** Adds columns for a value of an enum: `t.enum('status', { enumType: 'article_status' })`. */
  enum(...args: [name: string, ...names: string[], options: ColumnOptions & { enumType: string }]): this {
    return this.#columns('enum', args)
  }

  /** Adds generated columns: `t.virtual('total', { type: 'integer', as: 'price * amount', stored: true })`. */
  virtual(...args: NamesThen<ColumnOptions>): this {
    return this.#columns('virtual', args)
  }

  #columns(type: ColumnType, args: NamesThen<ColumnOptions>): this {
    const [names, options] = splitNames(`t.${type}`, args)
    for (const name of names) this.column(name, type, options)
    return this
  }
}
