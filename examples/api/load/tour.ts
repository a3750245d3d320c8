import type { Outcome } from './history.js'

/**
 * The writes that many clients make at once to one ordered list. None means to remove a building: a `replace` lists all
 * that were asked for so far. So a building may be missing only if a `replace` that had not heard of it raced its write.
 */
export class Tour {
  readonly asked = new Set<number>()
  /** The buildings that must be there from now on. */
  readonly certain = new Set<number>()
  /** The lists of the replaces that could still take effect. */
  readonly #open = new Set<readonly number[]>()

  /** Call it before the request is sent, and call its result with the outcome. */
  beginWrite(ids: readonly number[], replacing: boolean): (outcome: Outcome) => void {
    const safe = ids.filter((id) => [...this.#open].every((list) => list.includes(id)))
    for (const id of ids) this.asked.add(id)
    if (replacing) this.#open.add(ids)
    return (outcome) => {
      if (outcome !== 'unknown') this.#open.delete(ids)
      if (outcome === 'acknowledged') for (const id of safe) this.certain.add(id)
    }
  }

  /** Call it before the request is sent. Its result says what is wrong with the list that was read, if anything. */
  beginRead(): (ids: readonly number[]) => string | undefined {
    const certain = [...this.certain]
    return (ids) => {
      const lost = certain.filter((id) => !ids.includes(id))
      if (lost.length > 0) return `lost member: [${ids}] lacks ${lost}`
      const stray = ids.filter((id, at) => !this.asked.has(id) || ids.indexOf(id) !== at)
      return stray.length > 0 ? `stray member: no request put ${stray} there, in [${ids}]` : undefined
    }
  }
}
