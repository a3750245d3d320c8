import { isDeepStrictEqual } from 'node:util'
import { MigrationError } from '@joinery/database'
import type { ScratchDatabase } from '../ddl/provisioner.ts'
import { loadSchema } from '../dump/load-dump.ts'
import { migrationFor } from '../dump/write-dump.ts'
import { differences } from '../structure/differences.ts'
import type { Structure, TableStructure } from '../structure/structure.ts'

type Part = Structure['parts'][number]

/** The subject of a difference in SQL text, such as `view names: definition`. */
const subjectOf = (line: string): string | undefined =>
  /^(?!foreign key ).*?: (?:definition|default|expression)(?= is )/.exec(line)?.[0]

interface Comparison {
  readonly built: Structure
  readonly live: Structure
  /** Reads the scratch database, as `built` was read. */
  readonly read: () => Promise<Structure>
  readonly compare: (built: Structure, live: Structure) => string[]
  /** Puts back what the scratch database held. */
  readonly restore: () => Promise<unknown>
}

/**
 * Compares two schemas, less the differences that come of printing alone. A server may print SQL in a form that it
 * prints differently once it is loaded, and one of the two may have been loaded from the other's dump. So where texts
 * differ, each schema is loaded on the scratch database and read again.
 */
export async function confirmedDifferences(
  scratch: ScratchDatabase,
  { built, live, read, compare, restore }: Comparison,
): Promise<string[]> {
  let lines = compare(built, live)
  if (!lines.some(subjectOf)) return lines
  const keepIfAmong = (others: string[]): void => {
    // An object that was not built again has not been shown to be the same.
    const subjects = others.map(
      (line) => subjectOf(line) ?? line.replace(/ (is missing|should not be there)$/, ': definition'),
    )
    lines = lines.filter((line) => subjects.includes(subjectOf(line) ?? '') || !subjectOf(line))
  }
  keepIfAmong(compare(built, await reprint(scratch, live, read)))
  if (lines.some(subjectOf)) keepIfAmong(compare(await reprint(scratch, built, read), live))
  await restore()
  return lines
}

/** Gives `live` with the text of `built` for each thing that differs from it only by having been dumped and loaded. */
export async function withTextsAsBuilt(
  scratch: ScratchDatabase,
  { built, live, read, restore }: Omit<Comparison, 'compare'>,
): Promise<Structure> {
  if (!differences(built, live).some(subjectOf)) return live
  const again = await reprint(scratch, built, read)
  await restore()
  const partKey = (part: Part): string =>
    JSON.stringify(part.is === 'table' ? [part.name] : [part.name, part.kind, part.table])
  const [builtParts, againParts] = [built, again].map(
    ({ parts }) => new Map(parts.map((part) => [partKey(part), part])),
  )
  const parts = live.parts.map((part): Part => {
    const [first, second] = [builtParts.get(partKey(part)), againParts.get(partKey(part))]
    if (part.is === 'object') return first && isDeepStrictEqual(part, second) ? first : part
    if (first?.is !== 'table' || second?.is !== 'table') return part
    const asBuilt = <T extends { name: string | undefined }>(listOf: (table: TableStructure) => readonly T[]): T[] =>
      listOf(part).map((each) => {
        const isUnchanged = each.name !== undefined && listOf(second).some((other) => isDeepStrictEqual(each, other))
        return (isUnchanged && listOf(first).find(({ name }) => name === each.name)) || each
      })
    return {
      ...part,
      columns: asBuilt((table) => table.columns),
      indexes: asBuilt((table) => table.indexes),
      checks: asBuilt((table) => table.checks),
      exclusions: asBuilt((table) => table.exclusions),
    }
  })
  return { ...live, parts }
}

/** Loads a schema on the emptied scratch database, and reads it again. One that does not load is returned as it is. */
async function reprint(
  scratch: ScratchDatabase,
  structure: Structure,
  read: () => Promise<Structure>,
): Promise<Structure> {
  const { searchPath } = structure
  await scratch.clear()
  try {
    await loadSchema(scratch.db, {
      migration: { ...migrationFor(structure), ...(searchPath && { searchPath }) },
      versions: [],
    })
  } catch (error) {
    if (error instanceof MigrationError) return structure
    throw error
  }
  return read()
}
