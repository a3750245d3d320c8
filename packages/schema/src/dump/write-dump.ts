import type { Database } from '@joinery/database'
import type { Migration } from '../api/migration.ts'
import { History } from '../migrator/history.ts'
import { byVersion } from '../migrator/sources.ts'
import { oneLine, valueCode } from '../source/code.ts'
import { commandsFor } from '../structure/commands-for.ts'
import type { Structure } from '../structure/structure.ts'
import { codeOfCalls, migrationOfCalls } from './call-code.ts'
import { readStructure, type StructureSettings } from './project-structure.ts'

const HEADING =
  'Written by `joinery schema dump`, and read by `joinery schema load`. To change the schema, write a migration,\n' +
  '// or edit this file and run `joinery generate migration NAME --from schema`.'

/** The text of `db/schema.ts`: one migration that builds the whole schema, and the versions that it stands for. */
export async function dumpSchema(
  db: Database,
  settings: StructureSettings = {},
): Promise<{ source: string; omissions: readonly string[] }> {
  const structure = await readStructure(db, { ...settings, portable: true })
  return dumpOf(structure, await new History(db, settings.migrationsTable).versions())
}

export function dumpOf(
  structure: Structure,
  applied: Iterable<string>,
  heading = HEADING,
): { source: string; omissions: readonly string[] } {
  const versions = [...applied].map((version) => ({ version })).sort(byVersion)
  const privileges = structure.granted.length > 0 ? [`privileges on ${structure.granted.join(', ')}`] : []
  const omissions = [...structure.omissions, ...privileges].map(oneLine)
  const { imports, code } = codeOfCalls(commandsFor(structure))
  const listed = versions.map(({ version }) => `  ${valueCode(version)},\n`).join('')
  const path = structure.searchPath ? `  searchPath: ${valueCode(structure.searchPath)},\n` : ''
  const source = [
    `// ${heading}`,
    ...omissions.map((omission) => `// Left out: ${omission}`),
    imports,
    '',
    `export const versions: string[] = [${listed && `\n${listed}`}]`,
    '',
    code.replace('defineMigration({\n', (start) => start + path),
  ].join('\n')
  return { source, omissions }
}

/** Builds the commands of a dump as a migration in memory, with no file in between. */
export const migrationFor = (structure: Structure): Migration => migrationOfCalls(commandsFor(structure).flat())
