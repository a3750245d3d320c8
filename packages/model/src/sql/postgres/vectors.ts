import { sql } from 'kysely'
import type { Metric } from '../../query/computed.ts'
import type { Sql } from '../../query/query.ts'
import { computed, type Operand } from '../operand.ts'
import type { Term } from '../order.ts'
import type { RowSet } from '../row-set.ts'
import type { SqlFragment, StatementBuilder } from '../statement-builder.ts'

// pgvector's indexes are approximate, and a scan of one ends after a few dozen rows. That suits "the nearest ten", but a
// read of every row or of a later page would silently stop short. So a distance is written `(a <=> b) + 0`, which no
// index serves, and only an order with a limit gets the bare operator:
//
//     select … from docs order by docs.embedding <=> $1 limit 10

const OPERATORS = { cosine: sql`<=>`, euclidean: sql`<->` }

const indexable = new WeakMap<SqlFragment<Sql>, SqlFragment<Sql>>()

export function distance(builder: StatementBuilder, value: Operand, position: number, metric: Metric): Operand {
  const bare = (): Sql => sql`(${value.build()} ${OPERATORS[metric]} ${builder.slot(position)})`
  const operand = {
    key: `${value.key}${metric}`,
    column: computed(builder.view, 'float'),
    subject: `The ${metric} distance of ${value.subject}`,
    whyNoCursor: value.whyNoCursor,
    build: () => sql`(${bare()} + 0)`,
  }
  indexable.set(operand, { key: `${operand.key}indexed`, build: bare })
  return operand
}

/** The primary key does not break ties here, since before PostgreSQL 17 a second term rules the index out. */
export function sortByIndex(_: StatementBuilder, rows: RowSet): { rows: RowSet; terms: Term[] } | undefined {
  const { order, limitOffset } = rows
  if (order.length !== 1 || limitOffset?.limit === undefined || limitOffset.offset !== undefined) return undefined
  const { value, descending, nulls } = order[0]
  const bare = descending || nulls === 'first' ? undefined : indexable.get(value)
  return bare && { rows, terms: [{ value: bare, descending: false }] }
}
