import type { Awaitable, Row } from '@joinery/database'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import type { Sql } from '../query/query.ts'
import { identityOf } from '../records/state.ts'
import { operandsOf } from '../sql/operand.ts'
import { rowsAsJson, rowsIn, valueOutput } from '../sql/outputs.ts'
import type { RowSet } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import type { Model } from '../types/forward.ts'

export interface MembersAsJson extends SqlFragment<Sql> {
  /**
   * Takes each owner's JSON, and returns its members, which owners share. `done` waits for the members' own preloads.
   */
  finish(values: readonly unknown[]): [members: Model[][], done: Awaitable<void>]
}

/** Makes records of rows that came as JSON arrays. */
export function jsonHydrator(
  { dialect }: Pick<StatementBuilder, 'dialect'>,
  { selected, hydrate }: Mapping,
): (row: Row) => Model {
  const converters = selected.map((attribute) => dialect.values.fromJson(attribute))
  return (row) => {
    for (let at = 0; at < converters.length; at++) if (converters[at]) row[at] = converters[at]?.(row[at] as never)
    return hydrate(row)
  }
}

/** One owner's members as a JSON value, with all their columns and those of `deeper`. */
export function membersAsJson(
  builder: StatementBuilder,
  { association }: Path,
  rows: RowSet,
  deeper?: InlinePreloads,
): MembersAsJson {
  const { mapping } = rows
  const columns = operandsOf(mapping).map((operand) => valueOutput(builder, operand, { inJson: true }))
  const outputs = [...columns, ...(deeper?.outputs ?? [])]
  const { isCollection } = association
  const { key, build } = rowsAsJson(builder, rows, outputs, isCollection)
  return {
    key,
    build,
    finish(values) {
      const hydrate = jsonHydrator(builder, mapping)
      const shared = new Map<unknown, Model>()
      const nested: Row[] = []
      const toRecord = (row: Row): Model => {
        const fresh = hydrate(row)
        const identity = identityOf(mapping, fresh)
        const known = shared.get(identity)
        if (known) return known
        shared.set(identity, fresh)
        if (deeper) nested.push(row.slice(columns.length))
        return fresh
      }
      const members = values.map((json) => rowsIn(json, outputs.length, isCollection ? 'list' : 'one').map(toRecord))
      return [members, deeper?.finish([...shared.values()], nested)]
    },
  }
}

export interface InlinePreloads {
  /** One JSON value for each association. */
  readonly outputs: readonly SqlFragment<Sql>[]
  /** Takes the records and each one's values for `outputs`, and reads the preloads that could not be inlined. */
  finish(records: readonly Model[], values: readonly Row[]): Awaitable<void>
}

/** Whether an index leads from each owner to its members, so that a subquery for each costs no more than one for all. */
export const isIndexed = ({ hops }: Path): boolean =>
  hops.every(({ table, to, types, from, key, isRepeated }) => {
    // One recursive query serves all the owners, and not every database can run one for each.
    if (isRepeated) return false
    const typeNames = types.map(({ column }) => column.info.name)
    const leads = (index: readonly string[]): boolean =>
      index.find((name) => !typeNames.includes(name)) === to.info.name
    const comparesAsItIs = to.info.inexactCollation === key.info.inexactCollation && to.info.kind === from.info.kind
    return comparesAsItIs && table.info.indexes.some(leads)
  })
