import { modelOf } from '../../declarations/registry.ts'
import { isOfAnotherDatabase } from '../../mapping/snapshot.ts'
import { parentsInHand } from '../../records/belongs-to.ts'
import { storedIn } from '../../records/loaded-members.ts'
import { isNew } from '../../records/state.ts'
import { foldedText } from '../../sql/folded-text.ts'
import type { Model } from '../../types/forward.ts'
import type { KeyedRows } from './references.ts'

/** A decimal key is read with all its places, and a key that points at it may have fewer. */
const textOf = (key: unknown): string =>
  typeof key === 'string' ? foldedText(key).replace(/\.0*$|(\.\d*[1-9])0+$/, '$1') : `${key}`

/** The first `size` records by their value in one column, apart from those that have no row yet. */
interface Index {
  size: number
  unsaved: Model[]
  readonly byKey: Map<string, Model[]>
}

/** The records that are to follow what a counter or a touch writes to their rows. */
export class RecordsInHand {
  readonly #seen = new Set<Model>()
  readonly #records: Model[] = []
  /** One for each table and column that has been asked for. */
  readonly #indexes = new Map<string, Index>()

  /** Adds the records, the counted and touched parents that they hold, and so on upwards. A new one follows once it is saved. */
  add(records: Iterable<Model>): this {
    const all = new Set(records)
    for (const record of all) {
      if (this.#seen.has(record)) continue
      this.#seen.add(record)
      this.#records.push(record)
      // One foreign key may have several associations, of which only one declares the counter or the touch.
      const associations = modelOf(record).belongsToAssociations
      for (const association of associations) {
        const isTracked = associations.some(
          ({ keyColumn, options }) => (options.counterCache || options.touch) && keyColumn === association.keyColumn,
        )
        if (isTracked) for (const parent of parentsInHand(record, association)) all.add(parent)
      }
    }
    return this
  }

  /** The records of these rows, and perhaps some whose keys are spelled much the same. */
  among({ mapping, key, keys }: KeyedRows): Model[] {
    const name = JSON.stringify([mapping.model.table, key.column])
    const index = this.#indexes.get(name) ?? { size: 0, unsaved: [], byKey: new Map<string, Model[]>() }
    const added = this.#records.slice(index.size).filter((record) => modelOf(record).table === mapping.model.table)
    const waiting = [...index.unsaved, ...added]
    index.unsaved = waiting.filter(isNew)
    for (const record of waiting) {
      const stored = isNew(record) ? null : (storedIn(record, key) ?? null)
      if (stored !== null && !index.byKey.get(textOf(stored))?.push(record)) index.byKey.set(textOf(stored), [record])
    }
    index.size = this.#records.length
    this.#indexes.set(name, index)
    if (index.byKey.size === 0) return []
    // The schemas of one database share a transaction, and so its records in hand.
    return keys.flatMap((each) => index.byKey.get(textOf(each)) ?? []).filter((record) => !isOfAnotherDatabase(record))
  }
}
