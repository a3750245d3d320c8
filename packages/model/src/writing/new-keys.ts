import { type BoundStatement, InvalidArgument, RecordNotSaved, type Row } from '@joinery/database'
import { sql } from 'kysely'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import { constantDefault } from '../records/defaults.ts'
import { builderFor } from '../sql/builder-for.ts'
import { equalsStored, joined } from '../sql/comparisons.ts'
import { dialectOf } from '../sql/dialect.ts'
import { eb, type Predicate } from '../sql/kysely.ts'
import { operandOf } from '../sql/operand.ts'
import type { SqlFragment } from '../sql/statement-builder.ts'
import type { WithoutReturning } from '../sql/write-dialect.ts'
import { readBack } from './read-back.ts'

// Where an INSERT has no RETURNING, a new record's row can be found only by a key that was sent, or by the id that the
// database has counted up.

const spellingOf = (view: SchemaView): WithoutReturning => dialectOf(view).writes.withoutReturning as WithoutReturning

/** Whether the database counts up this part of the key. The catalog does not show that of a view's column. */
export const isNumbered = ({ key, table }: Mapping, attribute: Attribute): boolean =>
  key.includes(attribute) &&
  (attribute.info.autoIncrement || (table.info.isView && key.length === 1 && attribute.info.kind === 'integer'))

/** The value to send for a part of the key that `row` lacks, or none if the database may be left to fill it in. */
export function keyToSend(mapping: Mapping, attribute: Attribute, row: Row): unknown {
  if (isNumbered(mapping, attribute)) return undefined
  const { model, table, view, key } = mapping
  const made = spellingOf(view).newKey(attribute) ?? constantDefault(mapping, attribute)
  if (made !== undefined) return attribute.codec.cast(made)
  const hasTrigger = table.hasTriggerOrIsView('insert')
  const isFoundById = key.some((part) => isNumbered(mapping, part) && (row[part.index] ?? null) === null)
  // With nothing to fill it in, the database refuses the row in its own words.
  if (!hasTrigger && (isFoundById || (attribute.info.defaultSql === null && !attribute.info.generated)))
    return undefined
  throw new InvalidArgument(
    `${model.name}.${attribute.name} is the primary key, and this database cannot report a key that a default or a trigger makes. Give it a value.`,
    { property: attribute.name },
  )
}

export const lostRow = ({ model, table }: Mapping): RecordNotSaved =>
  new RecordNotSaved(
    `The new ${model.name} cannot be found by the key that it was inserted with. Look for a trigger, a view or a column type of "${table.name}" that changes the key or hides the row.`,
  )

/** Reads `unknown` of the rows that the statement before has inserted, in their order. `rows` hold the `columns`. */
export function insertedRows(
  view: SchemaView,
  mapping: Mapping,
  layout: { readonly key: string; readonly columns: readonly Column[]; readonly unknown: readonly Attribute[] },
  rows: readonly Row[],
): BoundStatement {
  const builder = builderFor(view)
  const { key, columns, unknown } = layout
  const tests = rows.map((row, place) => {
    const parts = mapping.key.flatMap((part): SqlFragment<Predicate>[] => {
      const operand = operandOf(mapping, part)
      if (columns.includes(part)) return [equalsStored(builder, operand, row[columns.indexOf(part)])]
      const build = (): Predicate => eb(operand.build(), '=', spellingOf(view).insertedId(place))
      return part.info.autoIncrement ? [{ key: 'id', build }] : []
    })
    return joined('and', parts)
  })
  const cases = (): Sql[] => tests.map((test, place) => sql`when ${test.build()} then ${sql.lit(place)}`)
  return readBack(builder, view.mapping(mapping.model).statements, `${key} ${rows.length}`, {
    table: mapping.table,
    columns: unknown,
    where: [joined('or', tests)],
    ...(rows.length > 1 && { order: () => sql`case ${sql.join(cases(), sql` `)} end` }),
  })
}
