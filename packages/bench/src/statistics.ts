export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort()
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0)

export const geometricMean = (values: readonly number[]): number => Math.exp(sum(values.map(Math.log)) / values.length)

/** Each sample is divided by the one from the same round, so a machine that drifts moves both alike. */
export const pairedRatio = (samples: readonly number[], base: readonly number[]): number =>
  median(samples.map((sample, round) => sample / base[round]))
