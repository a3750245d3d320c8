import type { Structure } from '@joinery/schema'

// A migration is planned with the names that the search path allows, which do not tell its schemas apart. So the schema
// that each thing ends up in is checked afterwards.

export interface Place {
  /** Such as `table people`. */
  readonly label: string
  readonly schema: string | undefined
}

/** Lists the schema of each table and object. Read the structure with `portable: true`, so that its names tell the schema. */
export const placesIn = ({ parts, searchPath }: Structure): Place[] =>
  parts.flatMap((part) => {
    if (part.is === 'object' && (part.table !== undefined || part.kind === 'schema')) return []
    const [, schema = searchPath?.[0], name] = /^(?:"?([^.("]+)"?\.)?([^(]*)/.exec(part.name) ?? []
    return { label: `${part.is === 'table' ? 'table' : part.kind} ${name}`, schema }
  })

/** A sentence for each thing that is there, but in the wrong schema. */
export function misplaced(wanted: readonly Place[], actual: readonly Place[]): string[] {
  const lacking = (places: readonly Place[], others: readonly Place[]): Place[] => {
    const present = new Set(others.map((place) => JSON.stringify(place)))
    return places.filter((place) => !present.has(JSON.stringify(place)))
  }
  const strays = new Map(lacking(actual, wanted).map(({ label, schema }) => [label, schema]))
  return lacking(wanted, actual)
    .filter(({ label }) => strays.has(label))
    .map(({ label, schema }) => `${label} is in the schema ${strays.get(label)}, but should be in ${schema}`)
}
