/** Gives one object for each key for as long as anything else holds that object, and then forgets the key too. */
export class WeakCache<V extends object> {
  readonly #entries = new Map<string, WeakRef<V>>()
  readonly #collected = new FinalizationRegistry<string>((key) => {
    if (!this.get(key)) this.#entries.delete(key)
  })

  get(key: string): V | undefined {
    return this.#entries.get(key)?.deref()
  }

  set(key: string, value: V): V {
    this.#entries.set(key, new WeakRef(value))
    this.#collected.register(value, key)
    return value
  }
}
