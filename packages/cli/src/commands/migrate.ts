import { Model } from '@joinery/model'
import { type MigrationResult, type MigrationStatus, Migrator, type Progress } from '@joinery/schema'
import type { Context, Outcome } from '../context.ts'
import { counted } from '../output.ts'
import { ProgressPrinter } from '../progress.ts'
import { databaseExists, withDatabase, withDatabaseToRead } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'

export const migrate = (context: Context, to: string | undefined): Outcome =>
  run(context, 'Nothing to migrate', (migrator) => migrator.migrate({ to }))

export const rollback = (context: Context, steps: number): Outcome =>
  run(context, 'Nothing to roll back', (migrator) => migrator.rollback({ steps }))

export const redo = (context: Context, steps: number): Outcome =>
  run(context, 'Nothing to redo', (migrator) => migrator.redo({ steps }))

async function run(
  context: Context,
  nothing: string,
  work: (migrator: Migrator) => Promise<MigrationResult[]>,
): Outcome {
  const { project, output } = context
  await migrationsOf(project)
  const printer = new ProgressPrinter(output)
  const results = await withDatabase(context, (db) => {
    const onProgress = (progress: Progress): void => {
      // A module that a migration imports may have pointed the models at the database that the app usually uses.
      if (progress.type === 'migrationStart') Model.use(db)
      printer.report(progress)
    }
    return work(new Migrator(db, { directory: project.migrations, onProgress })).finally(() => printer.stop())
  })
  const [up, down] = ['up', 'down'].map((way) => results.filter(({ direction }) => direction === way).length)
  const done = [
    down > 0 && `Rolled back ${counted(down, 'migration')}`,
    up > 0 && (down > 0 ? `applied ${up}` : `Applied ${counted(up, 'migration')}`),
  ]
  output.line(`${done.filter(Boolean).join(' and ') || nothing} in ${project.databaseName}.`)
  return true
}

export async function status(context: Context, { json }: { json?: boolean }): Outcome {
  const { project, output } = context
  const sources = await migrationsOf(project)
  const exists = await databaseExists(context)
  const entries: MigrationStatus[] = exists
    ? await withDatabaseToRead(context, (db) => new Migrator(db, { directory: project.migrations }).status())
    : sources.map(({ version, name }) => ({ version, name, state: 'down' }))
  if (!exists) output.note(`The database ${project.databaseName} does not exist yet.`)
  if (json) {
    output.line(JSON.stringify(entries, null, 2))
    return true
  }
  const paint = { up: output.colors.green, down: output.colors.yellow, missing: output.colors.red }
  const width = Math.max(...entries.map(({ state }) => state.length))
  for (const { state, version, name } of entries)
    output.line(`${paint[state](state.padEnd(width))}  ${version}  ${name}`)
  const pending = entries.filter(({ state }) => state === 'down').length
  output.line(`${entries.length - pending} applied and ${pending} pending in ${project.databaseName}.`)
  return true
}
