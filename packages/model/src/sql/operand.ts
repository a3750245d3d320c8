import { Codec, type ColumnInfo, type ValueKind } from '@joinery/database'
import { sql } from 'kysely'
import type { Field } from '../declarations/definition.ts'
import { UntypedCodec } from '../mapping/codecs.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import { type Column, UNTYPED } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import type { SqlFragment } from './statement-builder.ts'

/** A value in a statement, with what is known of its type. */
export interface Operand extends SqlFragment<Sql> {
  readonly column: Column
  /** Names the value in errors. */
  readonly subject: string
  /** Why `paginate` cannot put this value in a cursor, if it cannot. */
  readonly whyNoCursor?: string | undefined
  /** The value is a boolean and never NULL, so it can serve as a condition by itself. */
  readonly isTest?: boolean
}

/** A column of a table in the statement. It is built as an identifier, since Kysely parses dots and " as " in text. */
export const columnIn = (
  alias: string,
  column: Column,
  key: string,
  subject = '',
  name = column.info.name,
): Operand => ({
  key,
  column,
  subject,
  build: () => sql.id(alias, name),
})

const operands = new WeakMap<Mapping, readonly Operand[]>()

/** What a read of a model's records selects, in its table under its own name. */
export function operandsOf(mapping: Mapping): readonly Operand[] {
  let list = operands.get(mapping)
  if (list) return list
  const { id, table, model } = mapping
  list = mapping.selected.map((each) => ({
    ...columnIn(table.alias, each, `${id}.${each.index}`, `${model.name}.${each.name}`),
    whyNoCursor: each.hidden ? 'is hidden, and a cursor would show it' : undefined,
  }))
  operands.set(mapping, list)
  return list
}

export const operandOf = (mapping: Mapping, { index }: Field): Operand => operandsOf(mapping)[index]

const computedTypes = new WeakMap<SchemaView, Map<string, Column>>()

/** The type of a value that a statement computes. Without a `kind`, the value is not converted. */
export function computed(
  view: SchemaView,
  kind?: ValueKind,
  more?: Partial<Pick<ColumnInfo, 'nullable' | 'sqlType'>>,
): Column {
  const types = computedTypes.get(view) ?? new Map<string, Column>()
  const key = `${kind} ${more?.nullable} ${more?.sqlType}`
  let type = types.get(key)
  if (!type) {
    const info = { ...UNTYPED, name: '', kind: kind ?? UNTYPED.kind, ...more }
    type = { info, codec: new (kind ? Codec : UntypedCodec)(view.engine.dialect.storage, info, 'A computed value') }
    computedTypes.set(view, types.set(key, type))
  }
  return type
}

/** The type of a value that is computed from a column: it is in no index, and may be NULL. */
export const derivedFrom = ({ info, codec }: Column, more?: Partial<ColumnInfo>): Column => ({
  info: { ...info, nullable: true, ...more },
  codec,
})

/** The `sqlType` of a part of a JSON value, which compares by the type of what it holds. */
export const JSON_PART = 'part of JSON'

export function keyOfAll(fragments: readonly SqlFragment<unknown>[]): string {
  let key = ''
  for (const fragment of fragments) key += `${fragment.key},`
  return key
}

export const buildAll = <T>(fragments: readonly SqlFragment<T>[]): T[] => fragments.map((fragment) => fragment.build())
