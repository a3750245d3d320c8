/**
 * A map of limited size, with second-chance eviction: the oldest entry goes, unless it was read since the last sweep.
 */
export class BoundedCache<V> {
  readonly #entries = new Map<string, { value: V; read: boolean }>()
  readonly #capacity: number
  readonly #onEvict: ((value: V) => void) | undefined

  constructor(capacity: number, onEvict?: (value: V) => void) {
    this.#capacity = capacity
    this.#onEvict = onEvict
  }

  get(key: string): V | undefined {
    const entry = this.#entries.get(key)
    if (entry === undefined) return undefined
    entry.read = true
    return entry.value
  }

  set(key: string, value: V): V {
    for (const [oldest, entry] of this.#entries) {
      if (this.#entries.size < this.#capacity) break
      this.#entries.delete(oldest)
      if (entry.read) this.#entries.set(oldest, { value: entry.value, read: false })
      else this.#onEvict?.(entry.value)
    }
    this.#entries.set(key, { value, read: false })
    return value
  }

  delete(key: string): void {
    const entry = this.#entries.get(key)
    if (this.#entries.delete(key) && entry) this.#onEvict?.(entry.value)
  }

  deleteStartingWith(prefix: string): void {
    for (const key of this.#entries.keys()) if (key.startsWith(prefix)) this.delete(key)
  }

  clear(): void {
    for (const key of this.#entries.keys()) this.delete(key)
  }
}
