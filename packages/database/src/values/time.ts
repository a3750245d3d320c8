const TIMESTAMP =
  /^(\d{4,6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)? ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?(?::(\d\d))?)?)?( BC)?$/i
const TIME = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6}))?)?$/
const DAY_MS = 86_400_000
/** The last time that a `Date` can hold. */
export const LAST_DATE = 8.64e15
/** The last time whose year has four digits. */
export const LAST_INSTANT = Date.UTC(9999, 11, 31, 23, 59, 59, 999)

/** An ISO 8601 date, or date and time, as milliseconds. No zone means UTC. NaN for other text and impossible dates. */
export function parseInstant(text: string): number {
  const match = TIMESTAMP.exec(text)
  if (!match) return NaN
  const [year, month, day, hour, minute, second, , , zoneHour, zoneMinute, zoneSecond] = match
    .slice(1)
    .map((part) => Number(part ?? 0))
  const date = new Date(0)
  date.setUTCFullYear(match[12] ? 1 - year : year, month - 1, day)
  const possible = date.getUTCMonth() === month - 1 && hour < 24 && minute < 60 && second < 60
  if (!possible || zoneHour > 23 || zoneMinute > 59) return NaN
  const offset = (match[8] === '-' ? -1 : 1) * (zoneHour * 3600 + zoneMinute * 60 + zoneSecond)
  const milliseconds = Number((match[7] ?? '').slice(0, 3).padEnd(3, '0'))
  return date.getTime() + (hour * 3600 + minute * 60 + second - offset) * 1000 + milliseconds
}

const readTwoDigits = (text: string, at: number): number => text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 528

/**
 * Like `parseInstant`, for text from the database. `YYYY-MM-DD HH:MM:SS[.f]` in UTC is read by position, because a
 * regular expression would take most of the time of loading a row.
 */
export function readInstant(text: string): number {
  const length = text.length
  if (length < 19 || text.charCodeAt(4) !== 45 || text.charCodeAt(16) !== 58) return parseInstant(text)
  let at = 19
  let milliseconds = 0
  if (at < length && text.charCodeAt(at) === 46) {
    for (let unit = 100; ++at < length; unit = (unit / 10) | 0) {
      const digit = text.charCodeAt(at) - 48
      if (digit < 0 || digit > 9) break
      milliseconds += digit * unit
    }
  }
  const rest = length - at
  const utc =
    rest === 0 ||
    (rest === 1 && text.charCodeAt(at) === 90) ||
    ((rest === 3 || (rest === 6 && readTwoDigits(text, at + 4) === 0)) && readTwoDigits(text, at + 1) === 0)
  const year = readTwoDigits(text, 0) * 100 + readTwoDigits(text, 2)
  const month = readTwoDigits(text, 5)
  const day = readTwoDigits(text, 8)
  if (!utc || year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return parseInstant(text)
  const seconds = readTwoDigits(text, 11) * 3600 + readTwoDigits(text, 14) * 60 + readTwoDigits(text, 17)
  return daysSinceEpoch(year, month, day) * DAY_MS + seconds * 1000 + milliseconds
}

// Counting years from March puts the leap day last, so the days before a month follow one formula.
function daysSinceEpoch(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0)
  return years * 365 + leapDays + (((153 * ((month + 9) % 12) + 2) / 5) | 0) + day - 719_469
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => `${value}`.padStart(2, '0'))

/** The reverse of `daysSinceEpoch`, as text. */
function dayText(days: number): string {
  const guess = 1970 + Math.floor(days / 365.2425)
  // As in `daysSinceEpoch`, a year starts in March. The guess may be one year too high.
  const years = daysSinceEpoch(guess, 3, 1) > days ? guess - 1 : guess
  const inYear = days - daysSinceEpoch(years, 3, 1)
  const months = ((5 * inYear + 2) / 153) | 0
  const year = months < 10 ? years : years + 1
  if (!(years > 0 && year <= 9999)) return new Date(days * DAY_MS).toISOString().slice(0, -14)
  const day = inYear - (((153 * months + 2) / 5) | 0) + 1
  return `${TWO_DIGITS[(year / 100) | 0]}${TWO_DIGITS[year % 100]}-${TWO_DIGITS[((months + 2) % 12) + 1]}-${TWO_DIGITS[day]}`
}

/** Formats an instant in UTC, to the second. `toISOString` takes several times as long. */
function dateAndTime(time: number, between: string): string {
  const day = Math.floor(time / DAY_MS)
  const seconds = ((time - day * DAY_MS) / 1000) | 0
  return `${dayText(day)}${between}${TWO_DIGITS[(seconds / 3600) | 0]}:${TWO_DIGITS[((seconds / 60) | 0) % 60]}:${TWO_DIGITS[seconds % 60]}`
}

const millisecondsOf = (time: number): string => `${time - Math.floor(time / 1000) * 1000}`.padStart(3, '0')

// The last result is cached, because all the timestamps of one write are the same instant.
let lastTime = NaN
let lastText = ''

/** Rails' text for an instant: UTC, a space, and six digits of fraction unless it is zero. */
export function formatInstant(time: number): string {
  if (time === lastTime) return lastText
  lastText = time % 1000 === 0 ? dateAndTime(time, ' ') : `${dateAndTime(time, ' ')}.${millisecondsOf(time)}000`
  lastTime = time
  return lastText
}

export const formatIso = (time: number): string => `${dateAndTime(time, 'T')}.${millisecondsOf(time)}Z`

/** A time of day as `HH:MM:SS`, with a fraction only where it is not zero. */
export function normalizeTime(text: string): string | undefined {
  const match = TIME.exec(text)
  if (!match) return undefined
  const fraction = (match[4] ?? '').replace(/0+$/, '')
  return `${match[1]}:${match[2]}:${match[3] ?? '00'}${fraction && '.'}${fraction}`
}
