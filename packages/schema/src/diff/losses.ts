import { type Structure, tablesOf } from '../structure/structure.ts'
import { nameAfter, type Renames } from './name-maps.ts'

/** The changes that look as if they kept data, though no command does, a sentence for each. */
export const unaskedLosses = (before: Structure, wanted: Structure, renames: Renames): string[] => [
  ...replacedTables(before, wanted, renames),
  ...movedColumns(before, wanted, renames),
]

/** A table that becomes a view, a partition or a virtual table keeps its name, but not its rows. */
function replacedTables(before: Structure, wanted: Structure, renames: Renames): string[] {
  const kindsByName = ({ parts }: Structure): Map<string, string> =>
    new Map(
      parts.flatMap((part): [string, string][] => {
        const kind = part.is === 'table' ? 'table' : part.kind
        return /^(table|virtual table|partition|(materialized )?view)$/.test(kind) ? [[part.name, kind]] : []
      }),
    )
  const kinds = kindsByName(wanted)
  return [...kindsByName(before)].flatMap(([name, kind]) => {
    const now = kinds.get(renames.tables.get(name) ?? name) ?? kind
    return now === kind || !kind.endsWith('table') ? [] : `The ${kind} ${name} becomes a ${now}, which drops its rows.`
  })
}

/** A column that goes from one table while its name comes to another may be meant to take its values along. */
function movedColumns(before: Structure, wanted: Structure, renames: Renames): string[] {
  const coming = new Map(tablesOf(wanted).map((table) => [table.name, new Set(table.columns.map(({ name }) => name))]))
  const going = tablesOf(before).flatMap((table) => {
    const target = nameAfter(renames.tables, table.name)
    const names = target === undefined ? undefined : coming.get(target)
    const gone = table.columns.filter(({ name }) => {
      const now = nameAfter(renames.columns.get(table.name), name)
      return now === undefined || !names?.delete(now)
    })
    return gone.filter(({ name }) => !EVERYWHERE.includes(name)).map(({ name }) => ({ table: table.name, name }))
  })
  const arrivals = new Map([...coming].flatMap(([table, names]) => [...names].map((name) => [name, table])))
  return going
    .filter(({ name }) => arrivals.has(name))
    .map(
      ({ table, name }) =>
        `The column ${table}.${name} goes, and ${arrivals.get(name)}.${name} comes. Values do not move between tables.`,
    )
}

/** Most tables have these, so their coming and going is no sign of a move. */
const EVERYWHERE = ['id', 'created_at', 'updated_at']
