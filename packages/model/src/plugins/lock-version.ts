import { type Awaitable, andThen, RecordNotSaved, StaleObjectError } from '@joinery/database'
import type { Next, PluginFactory } from '../declarations/plugin.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Table } from '../mapping/table.ts'
import { increment } from '../query/increment.ts'
import { columnIs, narrowed } from '../query/query.ts'
import { readValues } from '../reading/values.ts'
import { isGiven } from '../records/attributes.ts'
import { hasPending } from '../records/pending-members.ts'
import { describe, mappingOfRecord, setStoredValue } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import type { Delete, RowWrite, Update, Written } from '../writing/write.ts'

// Optimistic locking, for every table with an integer column `lock_version`. Each update raises the version, and the
// write of a record reaches its row only while that has the version that the record has:
//
//     update posts set title = $1, lock_version = 4 where id = $2 and lock_version = 3

const COLUMN = 'lock_version'
const hasVersion = (table: Table): boolean => table.find(COLUMN)?.kind === 'integer'

export const lockVersion: PluginFactory = () => ({
  extraColumns: (table) => (hasVersion(table) ? [COLUMN] : []),
  forRows(mapping) {
    const version = hasVersion(mapping.table) && mapping.attributeOfColumn(COLUMN)
    if (!version) return undefined
    return {
      checksEachRecord: true,
      supplies: ({ column }) => column === COLUMN,
      write(write, next) {
        if (write.kind === 'insert') {
          write.defaults.set(version, version.info.defaultSql === null ? version.codec.cast(0) : undefined)
          write.upsert?.values.set(version, increment())
          return next(write)
        }
        if (!write.isBulk) return writeIfCurrent(write, version, next)
        if (write.kind === 'delete' || write.values.has(version)) return next(write)
        write.values.set(version, increment())
        return raisingOwnVersions(write, next)
      },
    }
  },
})

const raised = ({ codec }: Attribute, version: unknown): unknown => codec.cast(BigInt((version ?? 0) as number) + 1n)

function writeIfCurrent(write: Update | Delete, version: Attribute, next: Next<RowWrite>): Awaitable<Written> {
  const { mapping, query, records } = write
  const [record] = records
  // A form that brings back its version is checked even where it changes only links.
  if (write.kind === 'update' && write.values.size === 0 && !(isGiven(mapping, record, version) && hasPending(record)))
    return next(write)
  // The record's value counts, not the snapshot's, because a form may bring back the version that it was shown.
  if (read(record, version) === undefined) {
    throw new RecordNotSaved(
      `${describe(record)} was read without its lock_version, so a write could undo someone else's. Reload it first.`,
    )
  }
  const expected = version.codec.cast(read(record, version))
  write.query = narrowed(query, columnIs(version, expected))
  if (write.kind === 'update') write.values.set(version, raised(version, expected))
  const written = write.kind === 'update' && records.length > 1 ? raisingOwnVersions(write, next) : next(write)
  return andThen(written, (result) => {
    if (result.count > 0) return result
    return andThen(readValues(query, [version]), (stored) => {
      if (stored.length > 0 ? stored[0] === expected : !write.mustExist) return result
      throw new StaleObjectError(
        `${describe(record)} was changed or deleted by someone else after it was read. Reload it, and make the change again.`,
      )
    })
  })
}

/** Each record in hand gets its own version plus one. With the row's, a stale copy would pass for a current one. */
function raisingOwnVersions(write: Update, next: Next<RowWrite>): Awaitable<Written> {
  const attributeOf = (record: Model): Attribute => mappingOfRecord(record).attributeOfColumn(COLUMN) as Attribute
  const before = new Map(write.records.map((record) => [record, read(record, attributeOf(record))]))
  return andThen(next(write), (written) => {
    for (const record of written.records) {
      const [version, own] = [attributeOf(record), before.get(record)]
      setStoredValue(record, version, own === undefined ? own : raised(version, own), write.mapping.view.engine.session)
    }
    return written
  })
}
