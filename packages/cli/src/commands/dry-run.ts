import { dryRun, labelOf, oneLine, readLiveState } from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
import { databaseExists, withDatabaseToRead, withScratch } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'
import { countWithNoun, parametersText } from '../terminal/output.ts'

export async function dryRunMigrate(context: Context, { to, only }: { to?: string; only?: string }): Outcome {
  const { project, output } = context
  const comment = (text: string): string => output.colors.dim(`-- ${oneLine(text)}`)
  const { migrationsTable } = project
  await migrationsOf(project)
  const live = (await databaseExists(context))
    ? await withDatabaseToRead(context, (db) => readLiveState(db, project))
    : undefined
  const count = await withScratch(context, (scratch) =>
    dryRun(scratch, {
      directory: project.migrations,
      migrationsTable,
      to,
      only,
      live,
      onProgress(progress) {
        if (progress.type === 'migrationStart')
          output.line(comment(`${labelOf(progress.source)}: ${progress.direction}`))
        else if (progress.type === 'migrationEnd') output.line()
      },
      onStatement({ sql, parameters }) {
        const text = sql.trim().replace(/;$/, '')
        const end = /--[^\n]*$/.test(text) ? '\n;' : ';'
        output.line(`${text}${end}${parameters.length > 0 ? ` ${comment(parametersText(parameters))}` : ''}`)
      },
    }),
  )
  output.line(
    comment(
      `${count > 0 ? `${countWithNoun(count, 'migration')} would run` : 'Nothing to migrate'} in ${project.databaseName}, which is unchanged.`,
    ),
  )
  return true
}
