import { currentRun, InvalidArgument, isRunUsed, withRun } from '@joinery/database'
import { type Query, queryWith } from '../query/query.ts'
import { inBatches } from '../reading/batches.ts'
import { hasDatabase, inDatabaseOf } from '../records/record-database.ts'
import type { Model } from '../types/forward.ts'
import { attempt } from './attempt.ts'

// Which database the calls of a relation or a record go to, in a program that uses `db.run`.

/** A relation is lazy, so one that is built inside a `run` must remember it. A collection has its owner for that. */
export function withCurrentRun(query: Query): Query {
  const run = currentRun()
  if (!run || query.run || query.model.hasOwnDatabase || ownerDecides(query)) return query
  return queryWith(query, { run })
}

const ownerDecides = ({ source }: Query): boolean => source?.owner !== undefined && hasDatabase(source.owner)

export function inDatabaseOfQuery<T>(query: Query, work: (query: Query) => T): T {
  if (!isRunUsed) return work(query)
  const { source, run, model } = query
  if (source?.owner && (!run || ownerDecides(query))) return inDatabaseOf(source.owner, () => work(query))
  if (!run || run === currentRun()) return work(query)
  if (!currentRun()) return withRun(run, () => work(query))
  // It may be a constant of a module that some request was the first to import, so neither database is a safe guess.
  throw new InvalidArgument(
    `This relation of ${model.name} was built inside the run of one database, and is used inside that of another. Build it here, or outside any run.`,
  )
}

/** `attempt`, for a call on a relation. */
export const attemptQuery = <T>(relation: { readonly query: Query }, work: (query: Query) => unknown): Promise<T> =>
  attempt(() => inDatabaseOfQuery(relation.query, work))

/** `attempt`, for a call on a record or on one of its associations. */
export const attemptOn = <T>(record: Model, work: () => unknown): Promise<T> =>
  attempt(() => inDatabaseOf(record, work))

export const iterate = (query: Query): AsyncIterator<unknown> =>
  inDatabaseOfQuery(query, () => inBatches(query, currentRun()))
