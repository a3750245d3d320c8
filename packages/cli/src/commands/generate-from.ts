import { basename } from 'node:path'
import {
  type MigrationSource,
  readMigrationEntries,
  readStructure,
  rebuildScratch,
  type ScratchDatabase,
  type Structure,
  sourcesToBuild,
  type VerifyResult,
  verifyMigrations,
} from '@joinery/schema'
import { draftFromModels } from '../from-models/draft-from-models.ts'
import type { Drafter } from '../generate/draft.ts'
import { draftFromSchema } from '../generate/from-schema.ts'
import { type Context, type Outcome, UsageError } from '../project/context.ts'
import { withScratch } from '../project/databases.ts'
import { displayPath, writeAllOrNone } from '../project/files.ts'
import {
  migrationsOf,
  newMigrationPath,
  type UnwrittenMigration,
  withUnwrittenMigration,
} from '../project/migrations.ts'
import { hasFailed, printVerifyResult } from '../terminal/verify-result.ts'
import { snakeName } from './generate.ts'

export const ORIGINS: Readonly<Record<string, { draft: Drafter; agreement: string }>> = {
  models: { draft: draftFromModels, agreement: 'The migrations have all that the models need' },
  schema: { draft: draftFromSchema, agreement: 'The migrations already build the edited schema' },
}

/** Writes a migration from the models or from `db/schema.ts`, once it has run up and down on a scratch database. */
export async function generateMigrationFrom(
  context: Context,
  [given, ...fields]: readonly string[],
  { from = '', rename = [], drop = false }: { from?: string; rename?: readonly string[]; drop?: boolean },
): Outcome {
  const { project, output } = context
  if (from !== 'schema' && (drop || rename.length > 0))
    throw new UsageError('--rename and --drop work only with --from schema. Add that, or leave them out.')
  if (fields.length > 0) throw new UsageError(`--from ${from} finds the columns itself. Leave out ${fields.join(' ')}.`)
  const name = snakeName(given, 'add_age_to_people')
  const earlier = sourcesToBuild(await readMigrationEntries(await migrationsOf(project), new Set()))
  const path = await newMigrationPath(project, name)
  const [version] = basename(path).split('_')

  return withScratch(context, async (scratch) => {
    const build = async (): Promise<Structure> => {
      await rebuildScratch(scratch, earlier)
      return readStructure(scratch.db, project)
    }
    const draft = await ORIGINS[from].draft(context, { scratch, build, rename, drop })
    for (const warning of draft.warnings ?? []) output.warning(warning)
    if (draft.source === undefined) {
      output.line(`${ORIGINS[from].agreement}, so nothing was written.`)
      return true
    }
    const result = await tryDraft(scratch, earlier, { path, version, name, text: draft.source })
    const unmet = hasFailed(result) ? [] : ((await draft.unmet?.(await readStructure(scratch.db, project))) ?? [])
    if (hasFailed(result) || unmet.length > 0) {
      output.line(draft.source)
      if (hasFailed(result)) printVerifyResult(output, result)
      const lines = unmet.map((line) => `\n  ${line}`).join('')
      throw new Error(
        `The migration above ${lines ? 'leaves a difference' : 'fails'} on a scratch database, so nothing was written. ` +
          `To mend it by hand, copy it to ${displayPath(path)}.${lines}`,
      )
    }
    const files = [{ path, text: draft.source }, ...(draft.edits?.(version) ?? [])]
    writeAllOrNone(files)
    for (const file of files) output.file('before' in file ? 'update' : 'create', displayPath(file.path))
    printVerifyResult(output, result)
    return true
  })
}

/** Runs the migration up, down and up again, on a scratch database that holds the earlier ones. */
function tryDraft(
  scratch: ScratchDatabase,
  earlier: readonly MigrationSource[],
  draft: UnwrittenMigration,
): Promise<VerifyResult> {
  return withUnwrittenMigration(draft, async (source) => {
    const { value } = await verifyMigrations(scratch, [...earlier, source], earlier.length).next()
    return value
  })
}
