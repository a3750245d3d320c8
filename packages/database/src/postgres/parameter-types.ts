/*
 * A prepared statement keeps the types that its parameters had when it was parsed. If someone then changes a column's
 * type, the server silently reads a value as the old type and casts it to the new one: through `real`, 52.123456789
 * becomes 52.123455. So a prepared statement is reused only for values that such a double cast cannot change.
 */

interface ValuePattern {
  readonly whole: RegExp
  readonly items: RegExp
}

const valuePattern = (pattern: string): ValuePattern => ({
  whole: new RegExp(`^(?:${pattern})$`),
  items: new RegExp(`(?<=[{,])(?:"(?:${pattern})"|${pattern}|NULL)(?=[,}])`, 'g'),
})

const INTEGER = valuePattern(String.raw`0|-?[1-9]\d*`)
const DAY = String.raw`\d{4}-\d\d-\d\d`
const CLOCK = String.raw`\d\d:\d\d:\d\d(?:\.\d{1,6})?`
const INSTANT = valuePattern(String.raw`${DAY} ${CLOCK}\+00`)
const DECIMAL = valuePattern(String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?`)
// Matches an enum's label or a citext. Text that looks like a number, a time or an array does not match, since the
// user's type may be a domain over one of those.
const WORDS = valuePattern(String.raw`[A-Za-z_](?:[^"\\{},]*[^"\\{},\s])?`)
const FIRST_USER_TYPE = 16_384

// Each row has a type's oid, its array type's oid, and the values that it takes without loss. No pattern means all.
const TYPES: [number, number, ValuePattern?][] = [
  [25, 1009], // text
  [1043, 1015], // varchar
  [17, 1001], // bytea
  [114, 199], // json
  [3802, 3807], // jsonb
  [16, 1000, valuePattern('true|false')],
  [21, 1005, INTEGER],
  [23, 1007, INTEGER],
  [20, 1016, INTEGER],
  // A cast to an integer would round a fraction.
  [1700, 1231, INTEGER],
  [700, 1021, valuePattern(String.raw`0|-?[1-9]\d{0,5}`)],
  [701, 1022, valuePattern(String.raw`0|-?[1-9]\d{0,14}`)],
  [1082, 1182, valuePattern(DAY)],
  [1083, 1183, valuePattern(CLOCK)],
  [1114, 1115, INSTANT],
  [1184, 1185, INSTANT],
  [2950, 2951, valuePattern(String.raw`[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}`)],
  [1042, 1014, valuePattern(String.raw`[^"\\{},]*[^"\\{},\s]`)], // char(n) drops spaces at the end
]

type Test = (text: string) => boolean

const scalarTest = (lossless: ValuePattern | undefined): Test =>
  lossless ? (text) => lossless.whole.test(text) : () => true
const arrayTest = (lossless: ValuePattern | undefined): Test =>
  lossless ? (text) => !/[^{},]/.test(text.replace(lossless.items, '')) : () => true

const WRITE_TESTS = new Map(
  TYPES.flatMap(([id, arrayId, lossless]) => [
    [id, scalarTest(lossless)],
    [arrayId, arrayTest(lossless)],
  ]),
)
// In a comparison the column is cast to the wider type, so a fraction is kept.
const READ_TESTS = new Map([...WRITE_TESTS, [1700, scalarTest(DECIMAL)], [701, scalarTest(DECIMAL)]])
// Between `timestamp` and `timestamptz`, the server converts by the session's time zone.
const TIMESTAMP_TYPES = new Set([1114, 1115, 1184, 1185])
const userTypeTest: Test = (text) => (text.startsWith('{') ? arrayTest(WORDS) : scalarTest(WORDS))(text)

/** Whether the values mean the same, even if their columns no longer have these types. */
export function areSafeAfterTypeChange(
  types: readonly number[],
  values: readonly unknown[],
  { writes, inUtc }: { writes: boolean; inUtc: boolean },
): boolean {
  const tests = writes ? WRITE_TESTS : READ_TESTS
  for (let at = 0; at < values.length; at++) {
    const value = values[at]
    if (typeof value !== 'string') continue
    const test = types[at] >= FIRST_USER_TYPE ? userTypeTest : tests.get(types[at])
    if (!test?.(value) || (!inUtc && TIMESTAMP_TYPES.has(types[at]))) return false
  }
  return true
}
