// The seed as a pure function of the id, so that any process can check a result without asking the database.
import { random } from './random.ts'

export const PEOPLE = 10_000
export const BUILDINGS = 2_000

export interface Stamped {
  id: number
  name: string
  created_at: Date
  updated_at: Date
}
export interface PersonRow extends Stamped {
  email: string
  age: number
}
export interface BuildingRow extends Stamped {
  floors: number
}

const START = Date.UTC(2024, 0, 1)
const stamps = (id: number): Pick<Stamped, 'created_at' | 'updated_at'> => ({
  created_at: new Date(START + id * 61_001),
  updated_at: new Date(START + id * 97_003),
})

export const person = (id: number): PersonRow => ({
  id,
  name: `Person ${id}`,
  email: `person${id}@example.com`,
  age: 18 + (id % 60),
  ...stamps(id),
})

export const building = (id: number): BuildingRow => ({
  id,
  name: `Building ${id}`,
  floors: 1 + (id % 50),
  ...stamps(id),
})

export const range = (count: number, from = 1): number[] => Array.from({ length: count }, (_, at) => from + at)

function pick(seed: number, count: number): number[] {
  const next = random(seed)
  const ids = new Set<number>()
  while (ids.size < count) ids.add(1 + Math.floor(next() * BUILDINGS))
  return [...ids]
}

export const owned = (id: number): number[] => pick(id * 2, 5)
export const visited = (id: number): number[] => pick(id * 2 + 1, 20)
export const visitors = (buildingId: number): number[] => range(PEOPLE).filter((id) => visited(id).includes(buildingId))

/** Building ids that are not in `taken`. */
export function others(taken: readonly number[], count: number, start: number): number[] {
  const ids: number[] = []
  for (let at = start * 37; ids.length < count; at++) {
    const id = 1 + (at % BUILDINGS)
    if (!taken.includes(id)) ids.push(id)
  }
  return ids
}
