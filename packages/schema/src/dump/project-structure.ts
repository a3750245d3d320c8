import type { Database } from '@joinery/database'
import { adapterFor } from '../dialects/adapters.ts'
import type { Structure } from '../structure/structure.ts'

/** The settings that say which part of a database is the project's own. */
export interface StructureSettings {
  readonly migrationsTable?: string | undefined
  /** Patterns of schemas and tables, as `IgnoreList` reads them. */
  readonly ignore?: readonly string[] | undefined
  /** Gives names that mean the same under any search path, as a dump needs, and not those that this session would use. */
  readonly portable?: boolean | undefined
}

/** Reads the schema without what is ignored, and without the history tables: Rails' own, and `migrationsTable`. */
export async function readStructure(
  db: Database,
  { migrationsTable, ignore = [], portable }: StructureSettings = {},
): Promise<Structure> {
  const adapter = adapterFor(db)
  // A scratch database lacks the named history table, so what depends on it is left out as for an ignored table.
  const history = migrationsTable === undefined || migrationsTable.includes('.') ? [] : [migrationsTable]
  const structure = await adapter.readStructure([...ignore, ...history], { portable, migrationsTable })
  if (migrationsTable === undefined) return structure
  const isHistory = (name: string | undefined): boolean => name !== undefined && adapter.sameName(name, migrationsTable)
  const parts = structure.parts.filter((part) => !isHistory(part.is === 'table' ? part.name : part.table))
  return { ...structure, parts, granted: structure.granted.filter((name) => !isHistory(name)) }
}
