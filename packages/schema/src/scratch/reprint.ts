import { MigrationError } from '@joinery/database'
import type { ScratchDatabase } from '../ddl/provisioner.ts'
import { loadSchema } from '../dump/load-dump.ts'
import { migrationFor } from '../dump/write-dump.ts'
import type { Structure } from '../structure/structure.ts'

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
  readonly restore: () => Promise<void>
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
  const reprint = async (structure: Structure): Promise<Structure> => {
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
  const keepIfAmong = (others: string[]): void => {
    // An object that was not built again has not been shown to be the same.
    const subjects = others.map(
      (line) => subjectOf(line) ?? line.replace(/ (is missing|should not be there)$/, ': definition'),
    )
    lines = lines.filter((line) => subjects.includes(subjectOf(line) ?? '') || !subjectOf(line))
  }
  keepIfAmong(compare(built, await reprint(live)))
  if (lines.some(subjectOf)) keepIfAmong(compare(await reprint(built), live))
  await restore()
  return lines
}
