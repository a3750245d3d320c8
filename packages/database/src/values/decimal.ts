/** An exact decimal number: `units` × 10^-`scale`. */
export interface Decimal {
  readonly units: bigint
  readonly scale: number
}

const PATTERN = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i
// PostgreSQL's own limit on digits before the point. It also bounds the work that hostile text can cause.
const MAX_LENGTH = 131_072

export function parseDecimal(text: string): Decimal | undefined {
  const match = text.length <= MAX_LENGTH ? PATTERN.exec(text) : null
  if (!match) return undefined
  const [, sign, whole, fraction = '', exponent = '0'] = match
  if (whole === '' && fraction === '') return undefined
  const units = BigInt(sign + whole + fraction)
  const scale = fraction.length - Number(exponent)
  return scale >= 0 ? { units, scale } : { units: units * 10n ** BigInt(-scale), scale: 0 }
}

/** Plain digits, with no trailing zero beyond `minimumScale` places. */
export function formatDecimal({ units, scale }: Decimal, minimumScale = 0): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0')
  const point = digits.length - scale
  let end = digits.length
  while (end > point && digits[end - 1] === '0') end--
  const fraction = digits.slice(point, end).padEnd(Math.max(minimumScale, 0), '0')
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && '.'}${fraction}`
}

export function addDecimals(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale)
  return { units: a.units * 10n ** BigInt(scale - a.scale) + b.units * 10n ** BigInt(scale - b.scale), scale }
}

/** Divides to `scale` decimal places. Halves are rounded away from zero. */
export function divideDecimal(value: Decimal, divisor: bigint, scale: number): Decimal {
  const top = value.units * 10n ** BigInt(scale)
  const bottom = divisor * 10n ** BigInt(value.scale)
  return { units: (2n * top + (top < 0n ? -bottom : bottom)) / (2n * bottom), scale }
}
