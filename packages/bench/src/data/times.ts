/** The form in which Rails and Joinery keep a time on SQLite. PostgreSQL reads it in the database's zone, UTC. */
export function storedTime(date: Date): string {
  const text = date.toISOString()
  return `${text.slice(0, 10)} ${text.slice(11, 23)}000`
}

const STORED_LENGTH = storedTime(new Date(0)).length

const twoDigits = (text: string, at: number): number => text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 528

/** Reads `YYYY-MM-DD[ T]HH:MM:SS[.ffffff]` in UTC by position, which is faster than `new Date` and pg's parser. */
export function parseTimestamp(text: string): Date {
  const utc = text.endsWith('+00') || text.endsWith('+00:00') || text.length === STORED_LENGTH || text.length === 19
  if (text[4] !== '-' || text[0] === '0' || !utc) return new Date(text)
  let ms = 0
  if (text[19] === '.') {
    for (let at = 20, unit = 100; at < 23 && text[at] !== '+'; at++, unit /= 10) ms += (text.charCodeAt(at) - 48) * unit
  }
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2)
  const month = twoDigits(text, 5) - 1
  return new Date(
    Date.UTC(year, month, twoDigits(text, 8), twoDigits(text, 11), twoDigits(text, 14), twoDigits(text, 17), ms),
  )
}
