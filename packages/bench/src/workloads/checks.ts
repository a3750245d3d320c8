import assert from 'node:assert/strict'
import { inspect, isDeepStrictEqual } from 'node:util'
import type { Stamped } from '../data/rows.ts'

export const ascending = (ids: readonly number[]): number[] => [...ids].sort((a, b) => a - b)

/** The record has each of these values under the same name, timestamps as `Date`s. */
export function same(record: object, expected: object): void {
  for (const [key, value] of Object.entries(expected)) {
    const actual: unknown = Reflect.get(record, key)
    if (!isDeepStrictEqual(actual, value)) assert.fail(`${key}: ${inspect(actual)} is not ${inspect(value)}`)
  }
}

export function sameInOrder(records: readonly Stamped[], expected: readonly Stamped[]): void {
  const ids = (rows: readonly Stamped[]): number[] => rows.map(({ id }) => id)
  assert.deepEqual(ids(records), ids(expected))
  for (const [at, record] of records.entries()) same(record, expected[at])
}

export function sameInAnyOrder(
  records: readonly Stamped[],
  ids: readonly number[],
  row: (id: number) => Stamped,
): void {
  sameInOrder(
    [...records].sort((a, b) => a.id - b.id),
    ascending(ids).map((id) => row(id)),
  )
}
