import { type Database, IrreversibleMigration, MigrationError } from '@joinery/database'
import {
  codeOfCalls,
  differences,
  loadSchema,
  type MigrationSource,
  migrationOfCalls,
  oneLine,
  planSchemaChange,
  readDump,
  readStructure,
  resolveRenames,
  runMigration,
  Schema,
  type SchemaChangePlan,
  type ScratchDatabase,
  type Structure,
  type TableStructure,
  tablesOf,
  withTextsAsBuilt,
} from '@joinery/schema'
import { displayPath } from '../project/files.ts'
import type { Drafter } from './draft.ts'
import { misplaced, type Place, placesIn } from './places.ts'
import { ignoringOmitted, refuseStaleVersions, requireSchemaFile, withVersionListed } from './schema-file.ts'

/** Drafts the migration that turns what the migrations build into what the edited `db/schema.ts` builds. */
export const draftFromSchema: Drafter = async ({ project, output }, { scratch, build, rename, drop }) => {
  const { schemaFile } = project
  const file = displayPath(schemaFile)
  requireSchemaFile(project)
  const dump = await readDump(schemaFile)
  await refuseStaleVersions(project, dump.versions)
  await scratch.clear()
  const plainTable = await readPlainTable(scratch.db)
  await loadSchema(scratch.db, dump, project)
  const loaded = await readStructure(scratch.db, project)
  const readPlaces = async (): Promise<Place[]> =>
    dump.migration.searchPath ? placesIn(await readStructure(scratch.db, { ...project, portable: true })) : []
  const places = await readPlaces()
  const withoutOmitted = ignoringOmitted(schemaFile, loaded)
  const read = async (): Promise<Structure> => withoutOmitted(await readStructure(scratch.db, project))
  const before = withoutOmitted(await build())
  const wanted = await withTextsAsBuilt(scratch, { built: before, live: loaded, read, restore: build })

  const confirm = output.isInteractive ? (question: string) => output.confirm(oneLine(question)) : undefined
  const renames = await resolveRenames(before, wanted, { rename, drop, confirm })
  const plan = planSchemaChange(before, wanted, {
    renames,
    plainTable,
    ignore: project.ignore,
    // A dump without a search path is from an earlier release, which did not write settings such as a column's storage.
    fromOldDump: dump.migration.searchPath === undefined,
  })
  if (plan.groups.length === 0) {
    const remaining = [...Object.values(plan.compare(before)).flat(), ...misplaced(places, await readPlaces())]
    if (remaining.length === 0) return {}
    throw new Error(
      `${file} differs from the migrations only in what has no command, so nothing was written:${listOf(remaining)}\n` +
        `Write that with m.execute in a migration of your own, and add its version to ${file}.`,
    )
  }

  // Only the database knows which triggers and functions follow a rename, so the plan is run to see what remains.
  const { after = before, restored } = await upAndDown(scratch, plan, read)
  // The file is tried on the schema that the migrations build, which a faulty rollback has not restored.
  if (!restored || differences(before, restored).length > 0) await build()
  const { withoutCommand } = plan.compare(after)

  const { imports, code } = codeOfCalls(plan.groups)
  const heading = oneLine(`After this migration, the schema still differs from ${file} in what has no command:`)
  const advice = 'Add those changes to the migration with m.execute.'
  const remark = withoutCommand.length > 0 ? [`${heading}${listOf(withoutCommand)}\n${advice}`] : []
  return {
    source: [imports, '', ...remark.map((text) => text.replace(/^/gm, '// ')), code].join('\n'),
    warnings: [
      ...plan.warnings.map(oneLine),
      ...remark,
      ...(withVersionListed(schemaFile, '0') ? [] : [`Add the new migration's version to the versions in ${file}.`]),
    ],
    unmet: async (actual) => [...plan.compare(withoutOmitted(actual)).unmet, ...misplaced(places, await readPlaces())],
    edits: (version) => [withVersionListed(schemaFile, version) ?? []].flat(),
  }
}

const listOf = (lines: readonly string[]): string => lines.map((line) => `\n  ${line}`).join('')

/** Makes a table with no options in an empty database, to learn the defaults, and drops it again. */
async function readPlainTable(db: Database): Promise<TableStructure> {
  const schema = new Schema(db)
  await schema.createTable('plain')
  const [table] = tablesOf(await readStructure(db))
  await schema.dropTable('plain')
  return table
}

/** Reads the schema after each direction that succeeds. A failure is left for the trial of the file to report. */
async function upAndDown(
  scratch: ScratchDatabase,
  { groups }: SchemaChangePlan,
  read: () => Promise<Structure>,
): Promise<{ after?: Structure; restored?: Structure }> {
  const source: MigrationSource = {
    version: '0',
    name: 'draft',
    file: undefined,
    load: async () => migrationOfCalls(groups.flat()),
    coveredVersions: async () => undefined,
  }
  const run = (direction: 'up' | 'down'): Promise<Structure | undefined> =>
    runMigration(scratch, source, direction).then(read, (error) => {
      if (error instanceof MigrationError || error instanceof IrreversibleMigration) return undefined
      throw error
    })
  const after = await run('up')
  return { after, restored: after && (await run('down')) }
}
