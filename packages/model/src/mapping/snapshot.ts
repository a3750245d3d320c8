import { type InspectOptions, inspect } from 'node:util'
import { isProxy } from 'node:util/types'
import {
  type Database,
  engineOf,
  InvalidArgument,
  isRunUsed,
  type Row,
  type TableFacts,
  wasRun,
} from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { definitionOf } from '../declarations/registry.ts'
import type { Model } from '../types/forward.ts'
import type { Mapping } from './mapping.ts'

// Set from the static block below, since only code inside a class can reach its private fields.
/** The stored values, in the order of the model's fields. A new record has none. */
export let snapshotOf: (record: Stateful) => Row | undefined
/** Pass `origin` when the record has just been read or written by that mapping. */
export let setSnapshot: (record: Stateful, snapshot: Row | undefined, origin?: Mapping) => void
/** Tells the database and the table that a saved record's row is in. For a new one it tells the database, once that is settled. */
export let originOf: (record: Stateful) => Mapping | undefined
/** Holds a record's `RecordState`, or only its last save. Use the functions in `records/state.ts` to read it. */
export let slotOf: (record: Stateful) => unknown
export let fillSlot: (record: Stateful, value: unknown) => void
/** The record's `Collection` or `Reference` for an association. It is made at its first use, and then stays the same. */
export let handleOf: (record: Model, association: Association) => object

/** Holds a record's state in private fields, which cost least in the benchmark, and show nowhere. */
export class Stateful {
  #snapshot: Row | undefined
  #origin: Mapping | undefined
  #slot: unknown
  /** Each association that has been used, followed by its handle. */
  #handles: object[] | undefined

  static {
    const own = (record: Stateful): Stateful => (#snapshot in record ? record : behindProxy(record))
    snapshotOf = (record) => own(record).#snapshot
    setSnapshot = (record, snapshot, origin) => {
      const target = own(record)
      // The record of a shared table may be saved along with a tenant's, and must not become the tenant's by that.
      const isVisiting = isRunUsed && origin && target.#snapshot && origin.view.db !== databaseOfRecord(target)
      if (origin && !isVisiting) target.#origin = origin
      target.#snapshot = snapshot
    }
    originOf = (record) => own(record).#origin
    slotOf = (record) => own(record).#slot
    fillSlot = (record, value) => {
      own(record).#slot = value
    }
    handleOf = (record, association) => {
      // Edits through a proxy's handle must go through the proxy, so that it sees them.
      if (!(#handles in record)) return new association.Handle(record, association)
      const at = record.#handles?.indexOf(association) ?? -1
      if (record.#handles && at >= 0) return record.#handles[at + 1]
      const handle = new association.Handle(record, association)
      record.#handles = record.#handles ? record.#handles.concat(association, handle) : [association, handle]
      return handle
    }
  }
}

/**
 * The database that a record belongs to for good. There is none for one that has only ever been given to `use`: such a
 * record follows its model, as tests that call `Model.use` again expect.
 */
export function runOf(record: Stateful): Database | undefined {
  const db = isRunUsed ? originOf(record)?.view.db : undefined
  return db && wasRun(db) ? db : undefined
}

export const databaseOfRecord = (record: Stateful): Database | undefined =>
  definitionOf(record.constructor).databaseIn(runOf(record))

/** Whether the record belongs to another database or schema than the one that its model uses here. */
export const isFromElsewhere = (record: Stateful): boolean =>
  isRunUsed && originOf(record) !== undefined && databaseOfRecord(record) !== definitionOf(record.constructor).db

/** Like `isFromElsewhere`, but a table that is named with its schema is the same for all the schemas of one database. */
export function isOfAnotherDatabase(record: Stateful): boolean {
  if (!isFromElsewhere(record)) return false
  const model = definitionOf(record.constructor)
  const [own, here] = [databaseOfRecord(record), model.db]
  return !(own && here && model.isTableShared && engineOf(own).root === engineOf(here).root)
}

export const TWO_DATABASES = 'Records of two databases cannot be linked. Find it again inside the same db.run.'

/**
 * In another database, or under another search path, a model's table is another table, and a record's key would name someone
 * else's row there. A table that a migration has made again, or moved to another schema, still counts as the same.
 */
export function checkSameTable(
  table: TableFacts,
  record: Stateful,
  Refusal: new (message: string) => Error = InvalidArgument,
): void {
  if (isOfAnotherDatabase(record))
    throw new Refusal(`This ${record.constructor.name} came from another database. ${TWO_DATABASES}`)
  const own = originOf(record)?.table.info
  if (!own?.schema || !table.schema || own.schema === table.schema || own.id === table.id || !snapshotOf(record)) return
  throw new Refusal(
    `This ${record.constructor.name} came from "${own.name}" in the schema ${own.schema}, and that name now leads to the schema ${table.schema}. Use the record under the search path that it was read with.`,
  )
}

const targets = new WeakMap<Stateful, Stateful>()

/** Asked for by `behindProxy`. A record's `inspect` method calls it with the record. */
export interface Revealing {
  reveal?(record: Stateful): void
}

/** A `Proxy`, as Vue puts round a record, has none of its private fields. Only `inspect` can look behind one. */
function behindProxy(proxy: Stateful): Stateful {
  const reveal = (record: Stateful): unknown => isProxy(record) || targets.set(proxy, record)
  if (!targets.has(proxy)) inspect(proxy, { showProxy: true, depth: 8, reveal } as InspectOptions)
  const target = targets.get(proxy)
  if (target) return target
  throw new InvalidArgument(`This ${proxy.constructor?.name} is a copy or a proxy of a record. Use the record itself.`)
}
