import { existsSync, readFileSync } from 'node:fs'
import { ConfigurationError } from '@joinery/database'
import { dumpSchema, loadSchema, readDump, refusePartial } from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
import { withDatabaseToChange, withDatabaseToRead } from '../project/databases.ts'
import { displayPath, replaceFile } from '../project/files.ts'
import { countWithNoun } from '../terminal/output.ts'

export async function dump(context: Context): Outcome {
  const { schemaFile, databaseName, migrationsTable } = context.project
  // Other tools keep hand-written schemas at this path.
  if (existsSync(schemaFile) && !/^\s*$|\bdefineMigration\b/.test(readFileSync(schemaFile, 'utf8'))) {
    throw new ConfigurationError(
      `${displayPath(schemaFile)} is not a schema dump, so it was left as it is. Move it away first.`,
    )
  }
  const { source, omissions } = await withDatabaseToRead(context, async (db) => {
    await refusePartial(db, migrationsTable)
    return dumpSchema(db, context.project)
  })
  replaceFile(schemaFile, source)
  context.output.line(`Wrote the schema of ${databaseName} to ${displayPath(schemaFile)}.`)
  for (const omission of omissions) context.output.warning(`The dump leaves out the ${omission}.`)
  return true
}

export async function load(context: Context): Outcome {
  const { schemaFile, databaseName } = context.project
  if (!existsSync(schemaFile))
    throw new ConfigurationError(`There is no ${displayPath(schemaFile)}. Write it with \`joinery schema dump\`.`)
  const dumped = await readDump(schemaFile)
  await withDatabaseToChange(context, (db) => loadSchema(db, dumped, context.project))
  context.output.line(
    `Loaded ${displayPath(schemaFile)} into ${databaseName}, and marked ${countWithNoun(dumped.versions.length, 'migration')} as applied.`,
  )
  return true
}
