export type Outcome = 'acknowledged' | 'refused' | 'unknown'

interface Write {
  readonly begunAt: number
  /** Infinity until it is answered, and for good if the answer is lost: it could still take effect at any time. */
  endedAt: number
  refused: boolean
}

const keyOf = (ids: readonly number[]): string => ids.toSorted((a, b) => a - b).join()

/**
 * The writes to one person's properties, each known by the whole list that it should leave. A read must find the list
 * of one write, and no write that began after that one's end may have been acknowledged before the read began.
 */
export class History {
  readonly #writes = new Map<string, Write[]>([['', [{ begunAt: 0, endedAt: 0, refused: false }]]])
  #clock = 0
  /** When the latest of the acknowledged writes began. Whatever had ended by then is overwritten. */
  #overwrittenBefore = 0

  /** Call it before the request is sent, and call its result with the outcome. */
  beginWrite(ids: readonly number[]): (outcome: Outcome) => void {
    const write: Write = { begunAt: ++this.#clock, endedAt: Infinity, refused: false }
    const key = keyOf(ids)
    this.#writes.set(key, [...(this.#writes.get(key) ?? []), write])
    return (outcome) => {
      write.refused = outcome === 'refused'
      if (outcome !== 'acknowledged') return
      write.endedAt = ++this.#clock
      this.#overwrittenBefore = Math.max(this.#overwrittenBefore, write.begunAt)
    }
  }

  /** Call it before the request is sent. Its result says what is wrong with the list that was read, if anything. */
  beginRead(): (ids: readonly number[]) => string | undefined {
    const overwrittenBefore = this.#overwrittenBefore
    return (ids) => {
      const key = keyOf(ids)
      const writes = this.#writes.get(key)
      if (!writes) return `half applied: no request asked for [${key}]`
      const possible = writes.filter(({ refused }) => !refused)
      if (possible.length === 0) return `refused, yet applied: [${key}]`
      if (possible.some(({ endedAt }) => endedAt >= overwrittenBefore)) return undefined
      return `lost write: [${key}] is back after a later write was acknowledged`
    }
  }
}
