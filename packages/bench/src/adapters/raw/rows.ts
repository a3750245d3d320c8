import type { BuildingRow, PersonRow } from '../../data/rows.ts'

export type PersonTuple = [id: number, name: string, email: string, age: number, created: string, updated: string]
export type BuildingTuple = [id: number, name: string, floors: number, created: string, updated: string]
/** A person, and the ids of their buildings as a JSON list. */
export type LinksTuple = [id: number, buildingIds: string]

const twoDigits = (text: string, at: number): number => text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 528

/** Reads `YYYY-MM-DD[ T]HH:MM:SS[.ffffff]+00[:00]` by position, which is faster than `new Date` and pg's parser. */
function parseTimestamp(text: string): Date {
  if (text[4] !== '-' || text[0] === '0' || !(text.endsWith('+00') || text.endsWith('+00:00'))) return new Date(text)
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

export const toPerson = (row: PersonTuple): PersonRow => ({
  id: row[0],
  name: row[1],
  email: row[2],
  age: row[3],
  created_at: parseTimestamp(row[4]),
  updated_at: parseTimestamp(row[5]),
})

export const toBuilding = (row: BuildingTuple): BuildingRow => ({
  id: row[0],
  name: row[1],
  floors: row[2],
  created_at: parseTimestamp(row[3]),
  updated_at: parseTimestamp(row[4]),
})
