import fc from 'fast-check'

/** Choices that follow from a seed, so that a failure can be run again. */
export function randomFrom(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat(2 ** 30)), { seed, numRuns: 5000 })
  let at = 0
  const below = (count) => numbers[at++ % numbers.length] % count
  const pick = (list) => list[below(list.length)]
  return {
    below,
    pick,
    chance: (share) => below(100) < share * 100,
    some: (list, most) => (list.length === 0 ? [] : Array.from({ length: below(most + 1) }, () => pick(list))),
  }
}
