import type { BoundStatement } from '@joinery/database'
import { sql } from 'kysely'
import { linkAssociation } from '../declarations/association.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import { mappingOfRecord } from '../records/state.ts'
import { builderFor } from '../sql/builder-for.ts'
import { eb } from '../sql/kysely.ts'
import { buildAll } from '../sql/operand.ts'
import type { UpdateParts } from '../sql/write-dialect.ts'
import { lockStatements } from './locks.ts'
import { hasReturning, readBack, withRows } from './read-back.ts'
import { RecordChange, returnedRows } from './record-change.ts'
import type { CompiledWrite, Renumbering } from './write.ts'

// The statements of a `Renumbering`.

/** Added to a new number, this takes it past every number in use, and still leaves it within a type of this size. */
const outOfTheWay = (bits: number): number => Math.min(2 ** (bits - 2), 1e9)

export function compileRenumbering(view: SchemaView, write: Renumbering): CompiledWrite {
  const { path, column, records } = write
  const [{ table }] = path.hops
  const { name } = column.info
  const builder = builderFor(view)
  const { where, identity, numbers } = write.bind(builder)
  const mapping = records.length > 0 ? view.mapping(linkAssociation(path.association).target) : undefined
  const returning = mapping ? [...mapping.key, column] : []
  const readsBack = returning.length > 0 && !hasReturning(view, 'update')
  const update = (key: string, parts: () => Pick<UpdateParts, 'values' | 'from' | 'where'>): BoundStatement =>
    builder.build(
      path.statements,
      `${key} ${where.key} ${returning.length}`,
      { kind: 'write', exact: mapping?.exact ?? false },
      () =>
        builder.dialect.writes.update(view.db.kysely, {
          ...parts(),
          table,
          identity: buildAll(identity),
          returning: readsBack ? [] : returning,
        }),
    )

  // A unique index is checked row by row, so under one the new numbers are first written out of the way.
  const isUnique = table.info.uniqueColumns.includes(name)
  const offset = sql.lit(isUnique ? outOfTheWay(builder.dialect.writes.integerBits(column)) : 0)
  const stored = sql.id(table.alias, name)
  const renumber = update(`renumber ${numbers.key}`, () => ({
    values: [[name, sql`joinery_numbers.joinery_number + ${offset}`]],
    from: {
      rows: sql`(${numbers.build()})`.as('joinery_numbers'),
      on: identity.map((value, at) => eb(value.build(), '=', sql.id('joinery_numbers', `joinery_${at}`))),
    },
    where: [where.build()],
  }))
  const moveBack = (): BoundStatement =>
    update('back', () => ({
      values: [[name, sql`${stored} - ${offset}`]],
      where: [where.build(), eb(stored, '>=', offset)],
    }))

  const statements = [...lockStatements(path.owner, write.locks), renumber, ...(isUnique ? [moveBack()] : [])]
  const lastWrite = statements.length - 1
  if (readsBack)
    statements.push(readBack(builder, path.statements, where.key, { table, columns: returning, where: [where] }))

  return {
    statements,
    finish(results) {
      const last = withRows(results[lastWrite], results[results.length - 1])
      const rowOf = mapping && returnedRows(mapping, last)
      const reached = records.filter((record) => rowOf?.(record))
      for (const record of reached) {
        const change = new RecordChange(mappingOfRecord(record), record)
        change.computed(column)
        change.returned(column, rowOf?.(record)?.[0])
        change.apply()
      }
      return { write, count: last.changes, records: reached }
    },
  }
}
