import { truncateBytes, unqualified } from '../vocabulary/names.ts'

/** New names by old name. */
export type NameMap = ReadonlyMap<string, string>

/** What was renamed between two schemas. Columns and values are listed under the old name of their table or enum. */
export interface Renames {
  readonly tables: NameMap
  readonly enums: NameMap
  readonly columns: ReadonlyMap<string, NameMap>
  readonly values: ReadonlyMap<string, NameMap>
}

export const NO_RENAMES: Renames = { tables: new Map(), enums: new Map(), columns: new Map(), values: new Map() }

/** The name that something has in the wanted schema, unless it has lost its name to something that was renamed. */
export function nameAfter(renames: NameMap | undefined, name: string): string | undefined {
  return renames?.get(name) ?? ([...(renames?.values() ?? [])].includes(name) ? undefined : name)
}

/** Orders renames so that each new name is free when it is taken. A swap goes through a spare name. */
export function inFreeOrder(renames: NameMap, taken: Iterable<string>): [from: string, to: string][] {
  const waiting = new Map([...renames].filter(([from, to]) => from !== to))
  const ordered: [string, string][] = []
  while (waiting.size > 0) {
    const free = [...waiting].find(([, to]) => !waiting.has(to))
    const [from, to] = free ?? [...waiting][0]
    const next = free ? to : spareName(from, 'swapped', [...taken, ...renames.values()])
    waiting.delete(from)
    if (!free) waiting.set(next, to)
    ordered.push([from, next])
  }
  return ordered
}

/** A name that is not taken, for something to have during a migration. */
export function spareName(name: string, suffix: string, taken: readonly string[]): string {
  const start = name.slice(0, name.indexOf('.') + 1) + truncateBytes(unqualified(name), 36)
  let spare = `${start}_${suffix}`
  for (let number = 2; taken.includes(spare); number++) spare = `${start}_${suffix}_${number}`
  return spare
}
