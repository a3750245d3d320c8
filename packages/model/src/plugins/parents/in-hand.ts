import { modelOf } from '../../declarations/registry.ts'
import { parentsInHand } from '../../records/belongs-to.ts'
import { storedIn } from '../../records/loaded-members.ts'
import { isNew } from '../../records/state.ts'
import { foldedText } from '../../sql/folded-text.ts'
import type { Model } from '../../types/forward.ts'
import type { KeyedRows } from './references.ts'

const textOf = (key: unknown): string => (typeof key === 'string' ? foldedText(key) : `${key}`)

/** The records that are to follow what a counter or a touch writes to their rows. */
export class RecordsInHand {
  readonly #seen = new Set<Model>()
  readonly #records: Model[] = []
  /** For each table and column that has been asked for: the first `size` records, by their value there. */
  readonly #indexes = new Map<string, { size: number; byKey: Map<string, Model[]> }>()

  /** Adds the records, the counted and touched parents that they hold, and so on upwards. */
  add(records: Iterable<Model>): this {
    const all = new Set(records)
    for (const record of all) {
      if (this.#seen.has(record)) continue
      if (!isNew(record)) {
        this.#seen.add(record)
        this.#records.push(record)
      }
      for (const association of modelOf(record).belongsToAssociations) {
        const { counterCache, touch } = association.options
        if (counterCache || touch) for (const parent of parentsInHand(record, association)) all.add(parent)
      }
    }
    return this
  }

  /** The records of these rows, and perhaps some whose keys are spelled much the same. */
  among({ mapping, key, keys }: KeyedRows): Model[] {
    const name = JSON.stringify([mapping.model.table, key.column])
    const index = this.#indexes.get(name) ?? { size: 0, byKey: new Map<string, Model[]>() }
    for (const record of this.#records.slice(index.size)) {
      const stored = modelOf(record).table === mapping.model.table ? (storedIn(record, key) ?? null) : null
      if (stored !== null && !index.byKey.get(textOf(stored))?.push(record)) index.byKey.set(textOf(stored), [record])
    }
    index.size = this.#records.length
    this.#indexes.set(name, index)
    return index.byKey.size === 0 ? [] : keys.flatMap((each) => index.byKey.get(textOf(each)) ?? [])
  }
}
