import {
  type Awaitable,
  andThen,
  type BoundStatement,
  mixedFormatsVersion,
  type Row,
  type Statement,
} from '@joinery/database'
import type { Mapping } from '../mapping/mapping.ts'
import { type SchemaView, withSchema } from '../mapping/schema-view.ts'
import { extended } from '../query/extended.ts'
import type { Query } from '../query/query.ts'
import { builderFor } from '../sql/builder-for.ts'
import type { QueryDialect } from '../sql/dialect.ts'
import { type Owners, rowsOf } from '../sql/members.ts'
import type { RowSet } from '../sql/row-set.ts'
import { type Shape, selectOf } from '../sql/select.ts'
import type { StatementBuilder } from '../sql/statement-builder.ts'
import type { Model } from '../types/forward.ts'

/** A statement, and how to read its result. */
export interface Reading<T> {
  readonly step: BoundStatement
  /** The statement must run even if there are known to be no rows, as an aggregate without groups returns one row. */
  readonly needsAnswer?: boolean
  finish(rows: Row[]): Awaitable<T>
}

export const kindOf = (query: Query): Statement['kind'] => (query.lock || query.usePrimary ? 'write' : 'read')

/** The members of an owner that has no key yet are known to be none. */
export function isKnownEmpty(view: SchemaView, { source, model }: Query): boolean {
  return source?.owner !== undefined && view.path(source.membership.association, model).keyOf(source.owner) === null
}

/** Builds the statement for a query's rows, runs it, and converts the result. */
export function readRows<T>(
  query: Query,
  prepare: (builder: StatementBuilder, rows: RowSet) => Reading<T>,
  owners?: Owners,
  { isRetry = false, inlinesPreloads = true } = {},
): Awaitable<T> {
  let builder: StatementBuilder
  const prepared = withSchema(query.model, (view) => {
    builder = builderFor(view)
    builder.canRunAgain = true
    if (!inlinesPreloads) builder.inlinePreloads = 'forbidden'
    return prepare(builder, rowsOf(builder, query, owners))
  })
  return andThen(prepared, ({ step, finish, needsAnswer }) => {
    const { view, dialect } = builder
    if (!needsAnswer && isKnownEmpty(view, query)) return finish([])
    const retry = (): Awaitable<T> => readRows(query, prepare, owners, { isRetry: true, inlinesPreloads })
    const answer = answerTo(view, step, finish, retry, isRetry)
    if (builder.inlinePreloads !== 'used') return answer
    return unlessJsonIsTooLong(dialect, answer, () => readRows(query, prepare, owners, { inlinesPreloads: false }))
  })
}

/** Members that are too many to travel as one JSON value can still be read as rows. */
export function unlessJsonIsTooLong<T>(
  { isJsonTooLong }: QueryDialect,
  answer: Awaitable<T>,
  readAsRows: () => Awaitable<T>,
): Awaitable<T> {
  if (!isJsonTooLong) return answer
  return Promise.resolve(answer).catch((error) => (isJsonTooLong(error) ? readAsRows() : Promise.reject(error)))
}

/** Runs a read and finishes it. `retry` takes over if the read shows that it was built on an outdated catalog. */
export function answerTo<T>(
  { engine, catalog }: SchemaView,
  { statement, parameters }: BoundStatement,
  finish: Reading<T>['finish'],
  retry: () => Awaitable<T>,
  isRetry = false,
): Awaitable<T> {
  const mixed = mixedFormatsVersion()
  return andThen(engine.execute(statement, parameters), ({ rows }) => {
    // The statement may have found that a column changed its type, and then the codecs at hand are the wrong ones.
    if (!isRetry && engine.catalog !== catalog) return retry()
    // The statement, or the reading of its rows, may meet a value in another storage format, which SQLite has sorted
    // wrongly.
    if (mixed !== mixedFormatsVersion()) return retry()
    const result = finish(rows)
    return mixed === mixedFormatsVersion() ? result : andThen(result, retry)
  })
}

export function selectStatement(
  builder: StatementBuilder,
  query: Query,
  rows: RowSet,
  shape: Shape = {},
): BoundStatement {
  const { mapping } = rows
  const select = selectOf(builder, rows, query.lock ? extended(shape, { lock: query.lock }) : shape)
  const { columns, more } = shape
  const kind = kindOf(query)
  const traits = {
    kind,
    flat: columns?.length === 1 && !more,
    exact: (columns ? columns.some(({ codec }) => codec.exact) : mapping.exact) || shape.exact === true,
  }
  const key = kind === 'read' && !shape.exact ? select.key : `${select.key} ${kind} ${shape.exact === true}`
  return builder.build(mapping.statements, key, traits, select.build)
}

/** Turns rows into records in place, so that each row can be collected as soon as its record exists. */
export function hydrated({ hydrate }: Mapping, rows: Row[]): Model[] {
  const records = rows as unknown as Model[]
  for (let at = 0; at < rows.length; at++) records[at] = hydrate(rows[at])
  return records
}
