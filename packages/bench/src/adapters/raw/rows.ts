import type { BuildingRow, PersonRow } from '../../data/rows.ts'
import { parseTimestamp } from '../../data/times.ts'

export type PersonTuple = [id: number, name: string, email: string, age: number, created: string, updated: string]
export type BuildingTuple = [id: number, name: string, floors: number, created: string, updated: string]
/** A person, and the ids of their buildings as a JSON list. */
export type LinksTuple = [id: number, buildingIds: string]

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
