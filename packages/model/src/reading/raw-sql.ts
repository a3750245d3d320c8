import { InvalidArgument, runRaw, show } from '@joinery/database'
import type { RawBuilder } from 'kysely'
import type { Definition } from '../declarations/definition.ts'
import { write } from '../mapping/attribute.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import type { Model } from '../types/forward.ts'

export type SqlQuery = string | Pick<RawBuilder<unknown>, 'compile'>

export async function findBySql(model: Definition, query: SqlQuery, extra: readonly unknown[]): Promise<Model[]> {
  if (extra.length > 0 || (typeof query !== 'string' && typeof query?.compile !== 'function')) {
    throw new InvalidArgument(
      `${model.name}.findBySql got ${show(query)}. Pass one argument: SQL text, the sql\`…\` tag, or a Kysely query.`,
    )
  }
  const mapping = await mappingOf(model)
  const { sql, parameters } =
    typeof query === 'string' ? { sql: query, parameters: [] } : query.compile(mapping.view.db.kysely)
  const { rows, columns = [] } = await runRaw(model.engine, sql, parameters, { stored: true })
  const type = model.inheritance && mapping.attributes[model.inheritance.field.index]
  const positions = mapping.selected.map((attribute) => {
    const position = columns.indexOf(attribute.column)
    // With the wrong table's id, a later save would write to another row.
    const problem =
      position !== columns.lastIndexOf(attribute.column)
        ? 'more than once'
        : position < 0 && (mapping.key.includes(attribute) || attribute === type)
          ? 'nowhere'
          : ''
    if (!problem) return position
    throw new InvalidArgument(
      `The result for ${model.name}.findBySql has the column "${attribute.column}" ${problem}. Select "${mapping.table.alias}".* once.`,
    )
  })
  const absent = mapping.selected.filter(({ index }) => positions[index] < 0)
  return rows.map((row) => {
    const record = mapping.hydrate(positions.map((position) => (position < 0 ? null : row[position])))
    const snapshot = snapshotOf(record) as unknown[]
    for (const { column } of absent) {
      const attribute = mapping.of(record).attributeOfColumn(column)
      if (!attribute) continue
      write(record, attribute, undefined)
      snapshot[attribute.index] = undefined
    }
    return record
  })
}
