import { dryRun, labelOf, oneLine, readLiveState } from '@joinery/schema'
import type { Context, Outcome } from '../context.ts'
import { counted, parametersText } from '../output.ts'
import { databaseExists, withDatabaseToRead, withScratch } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'

export async function dryRunMigrate(context: Context, to: string | undefined): Outcome {
  const { project, output } = context
  const comment = (text: string): string => output.colors.dim(`-- ${oneLine(text)}`)
  await migrationsOf(project)
  const live = (await databaseExists(context)) ? await withDatabaseToRead(context, readLiveState) : undefined
  const count = await withScratch(context, (scratch) =>
    dryRun(scratch, {
      directory: project.migrations,
      to,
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
      `${count > 0 ? `${counted(count, 'migration')} would run` : 'Nothing to migrate'} in ${project.databaseName}, which is unchanged.`,
    ),
  )
  return true
}
