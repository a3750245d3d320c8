import { isDate } from 'node:util/types'
import { Codec, type Database, engineOf, InvalidArgument, type ValueKind } from '@joinery/database'
import {
  OperationNodeTransformer,
  type PrimitiveValueListNode,
  type RawBuilder,
  RawNode,
  ValueListNode,
  ValueNode,
} from 'kysely'
import { isExpression } from '../vocabulary/option-rules.ts'
import type { ColumnDefault, SqlText } from '../vocabulary/options.ts'
import { parenthesize } from './sql-text.ts'

/** The column that a default value is written for. */
export interface TargetColumn {
  readonly name: string
  /** A type as a migration names it. */
  readonly type: string
  readonly array?: boolean | undefined
}

const KINDS: readonly [RegExp, ValueKind][] = [
  [/^(string|text|citext|varchar|char(acter)?)\b/, 'string'],
  [/^((small|big)?(int(eger|\d)?|serial)|primarykey)\b/, 'integer'],
  [/^(float\d?|real|double)\b/, 'float'],
  [/^(decimal|numeric)\b/, 'decimal'],
  [/^bool(ean)?\b/, 'boolean'],
  [/^(datetime|timestamp(tz)?)\b/, 'datetime'],
  [/^date\b/, 'date'],
  [/^time(\(\d\))?$/, 'time'],
  [/^jsonb?\b/, 'json'],
  [/^uuid\b/, 'uuid'],
  [/^(binary|blob|bytea)\b/, 'binary'],
]

export const kindOf = (type: string): ValueKind =>
  KINDS.find(([pattern]) => pattern.test(type.toLowerCase()))?.[1] ?? 'other'

/** Writes values into SQL, because DDL takes no parameters. They are stored just as a model would store them. */
export class Literals {
  readonly #db: Database
  readonly #write: (stored: unknown) => string

  /** `write` turns a value that is already in its storage format into an SQL literal. */
  constructor(db: Database, write: (stored: unknown) => string) {
    this.#db = db
    this.#write = write
  }

  /** The value as a constant of the column's type. */
  constant(value: ColumnDefault, target: TargetColumn): string {
    const kind = kindOf(target.type)
    const array = target.array === true || target.type.endsWith(']')
    if (kind === 'other' && typeof value === 'string' && !array) return this.#write(value)
    const type = { kind, array, precision: undefined, scale: undefined }
    const codec = new Codec(engineOf(this.#db).dialect.storage, type, `The column "${target.name}"`, {
      bigint: kind === 'integer',
    })
    // Migrations ported from Rails write an empty array, and bytes, as text.
    const given =
      array && value === '{}' ? [] : kind === 'binary' && typeof value === 'string' ? Buffer.from(value) : value
    try {
      return this.#write(codec.encode(codec.cast(given)))
    } catch (error) {
      if (!(error instanceof InvalidArgument) || typeof value !== 'string') throw error
      throw new InvalidArgument(`${error.message} An SQL expression goes in the sql tag: sql\`…\`.`, { cause: error })
    }
  }

  /** A constant, or an expression in parentheses. */
  value(value: ColumnDefault, target: TargetColumn): string {
    if (!isExpression(value)) return this.constant(value, target)
    const text = this.text(value)
    return /^current_(timestamp|date|time)$/i.test(text) ? text : parenthesize(text)
  }

  /** SQL text, with the values of an `sql` tag written into it. */
  text(sql: SqlText): string {
    return typeof sql === 'string' ? sql : this.#inline(sql)
  }

  /** The same for a whole query, in which a list means what it does as a parameter, and is not taken for JSON. */
  query(sql: SqlText): string {
    if (typeof sql === 'string') return sql
    const text = this.#inline(sql, { listType: 'other[]' })
    // Kysely puts parentheses around a select inside the tag, even one that is all of it.
    const { sqlFragments, parameters } = sql.toOperationNode()
    const isLoneSelect = parameters[0]?.kind === 'SelectQueryNode' && sqlFragments.join('').trim() === ''
    return isLoneSelect ? text.slice(1, -1) : text
  }

  #inline(expression: RawBuilder<unknown>, { listType = 'json' } = {}): string {
    const toLiteral = (value: unknown): string => {
      if (value === undefined) throw new InvalidArgument('A value in sql`…` is undefined. Pass a value, or null.')
      if (typeof value !== 'object' || value === null) return this.#write(value)
      if (Array.isArray(value)) return this.constant(value, { name: 'in sql`…`', type: listType })
      const type = isDate(value) ? 'datetime' : value instanceof Uint8Array ? 'binary' : 'json'
      return this.constant(value, { name: 'in sql`…`', type })
    }
    const transformer = new (class extends OperationNodeTransformer {
      // A negative number gets parentheses, because after another minus it would start a `--` comment.
      protected override transformValue({ value }: ValueNode): ValueNode {
        return RawNode.createWithSql(toLiteral(value).replace(/^-.*/, '($&)')) as unknown as ValueNode
      }

      protected override transformPrimitiveValueList({ values }: PrimitiveValueListNode): PrimitiveValueListNode {
        const items = values.map((value) => this.transformValue(ValueNode.create(value)))
        return ValueListNode.create(items) as unknown as PrimitiveValueListNode
      }
    })()
    const { sql, parameters } = expression
      .withPlugin({
        transformQuery: ({ node }) => transformer.transformNode(node),
        transformResult: async (it) => it.result,
      })
      .compile(this.#db.kysely)
    if (parameters.length === 0) return sql.trim()
    throw new InvalidArgument('A definition cannot take a list as parameters. Write it with sql.join(values).')
  }
}
