/** Choices that repeat for a seed. */
export class Random {
  #state: number

  constructor(seed: number) {
    this.#state = Math.imul(seed, 0x9e3779b1)
  }

  /** A whole number from 0 up to `limit`, which is left out. It takes the high bits of a congruential generator. */
  below(limit: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0
    return Math.floor((this.#state / 2 ** 32) * limit)
  }

  one<T>(items: readonly T[]): T {
    return items[this.below(items.length)]
  }

  some<T>(items: readonly T[], count: number): T[] {
    const rest = [...items]
    return Array.from({ length: count }, () => rest.splice(this.below(rest.length), 1)[0])
  }
}
