import type { Awaitable, Row } from '@joinery/database'
import { sql } from 'kysely'
import type { Attribute } from '../mapping/attribute.ts'
import { type Select, selecting } from '../sql/kysely.ts'
import { buildAll, keyOfAll, operandOf } from '../sql/operand.ts'
import { fromWhere, type Ownership, type RowSet } from '../sql/row-set.ts'
import type { StatementBuilder } from '../sql/statement-builder.ts'
import { applyLimitInSubquery } from '../sql/subquery.ts'
import { ownerReader, type Request } from './members-by-owner.ts'
import { type Reading, readRows } from './statement.ts'

/** For each owner, one row for each value of `by` among its members, with how many have it. */
function groupsByOwner<T>(
  request: Request,
  by: readonly Attribute[],
  finish: (rows: Row[], ownerOf: (row: Row) => unknown) => T,
): Awaitable<T> {
  const { query, keys } = request
  const prepare = (builder: StatementBuilder, all: RowSet): Reading<T> => {
    const rows = applyLimitInSubquery(builder, all, { attributesOnly: true })
    const from = fromWhere(builder, rows)
    const values = [...by.map((attribute) => operandOf(rows.mapping, attribute)), (rows.owner as Ownership).value]
    const build = (): Select => selecting(from.build(), [sql`count(*)`, ...buildAll(values)]).groupBy(buildAll(values))
    return {
      step: builder.build(
        rows.mapping.statements,
        `groups ${keyOfAll(values)}${from.key}`,
        { kind: 'read', exact: true },
        build,
      ),
      finish: (found) => finish(found, ownerReader(request, rows)),
    }
  }
  return keys.length === 0 ? finish([], () => undefined) : readRows(query, prepare, { keys })
}

export const countByOwner = (request: Request): Awaitable<Map<unknown, number>> =>
  groupsByOwner(request, [], (rows, ownerOf) => new Map(rows.map((row) => [ownerOf(row), Number(row[0])])))

/** The primary keys of each owner's members. */
export function keysByOwner(request: Request): Awaitable<Map<unknown, Set<unknown>>> {
  const { key } = request.path.target
  return groupsByOwner(request, key, (rows, ownerOf) => {
    const found = new Map<unknown, Set<unknown>>()
    for (const row of rows)
      found.set(ownerOf(row), (found.get(ownerOf(row)) ?? new Set()).add(key[0].codec.decode(row[1])))
    return found
  })
}
