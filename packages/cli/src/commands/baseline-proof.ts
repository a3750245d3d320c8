import {
  ConfigurationError,
  ConnectionError,
  type DialectName,
  MigrationError,
  StatementInvalid,
} from '@joinery/database'
import { findDrift, type LiveState, type ScratchDatabase } from '@joinery/schema'
import type { Context } from '../project/context.ts'
import { withScratch } from '../project/databases.ts'
import { type UnwrittenMigration, withUnwrittenMigration } from '../project/migrations.ts'

const ADVICE =
  "If that belongs to a host or another tool, add its schema or table to ignore in joinery.config.ts. If it is the project's, " +
  'write the baseline with `joinery schema dump`, mend it, move it among the migrations, and run `joinery baseline` again.'

/**
 * Builds a new baseline on a scratch database, and throws unless that gives the live schema. Returns a warning if this
 * user has no means to try.
 */
export async function proveBaseline(
  context: Context,
  draft: UnwrittenMigration,
  live: LiveState,
): Promise<string | undefined> {
  const { databaseName, scratchUrl } = context.project
  const untried = `The baseline was not tried, so it may not build the schema of ${databaseName}.`
  let isOpen = false
  try {
    return await withScratch(context, async (scratch) => {
      isOpen = true
      const denial = await compare(scratch, draft, live, databaseName)
      return (
        denial &&
        `${untried} On a scratch database, this user may not run all of it: ${denial.message} Run \`joinery check\` as a ` +
          'user who may. For an extension, it is enough to name a scratchDatabase in which an administrator has created it.'
      )
    })
  } catch (error) {
    // A pooler or a host may let the user create a database, and not connect to it.
    const isRefusal = error instanceof ConfigurationError || error instanceof ConnectionError
    if (isOpen || scratchUrl !== undefined || !isRefusal) throw error
    return `${untried} ${error.message} Then run \`joinery check\`.`
  }
}

/** Returns the server's error if it denied the user a statement, which tells nothing about the file. */
async function compare(
  scratch: ScratchDatabase,
  draft: UnwrittenMigration,
  live: LiveState,
  name: string,
): Promise<Error | undefined> {
  const refuse = (problem: string, lines: readonly string[], cause?: unknown): never => {
    const heading = `The baseline ${problem}, so nothing was written or marked:`
    throw new ConfigurationError([heading, ...lines.map((line) => `  ${line}`), ADVICE].join('\n'), { cause })
  }
  try {
    const versions = new Set([draft.version])
    const { differences } = await withUnwrittenMigration(draft, (source) =>
      findDrift(scratch, [{ ...source, file: undefined }], { ...live, versions }),
    )
    if (differences.length > 0) refuse(`does not build what ${name} has`, differences)
  } catch (error) {
    if (!(error instanceof MigrationError)) throw error
    const { cause } = error
    if (cause instanceof StatementInvalid && DENIED[scratch.db.dialect]?.test(`${cause.code}`)) return cause
    // A file that cannot even be imported, as where Joinery is not installed in the project, has its own advice.
    if (error.message.startsWith('Cannot load')) throw error
    refuse('fails on a scratch database', [error.message], error)
  }
}

/** The codes for a missing privilege. With a binary log, MySQL wants SUPER for a trigger or a function. */
const DENIED: Partial<Record<DialectName, RegExp>> = { postgres: /^42501$/, mysql: /^(1044|1142|1143|1227|1370|1419)$/ }
