import { MigrationError } from '@joinery/database'
import { Model } from '@joinery/model'
import {
  type DataLoss,
  describeDataLoss,
  type MigrationResult,
  type MigrationStatus,
  Migrator,
  oneLine,
  type Progress,
} from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
import { databaseExists, withDatabaseToChange, withDatabaseToRead } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'
import { countWithNoun } from '../terminal/output.ts'
import { ProgressPrinter } from '../terminal/progress.ts'

interface Flags {
  readonly to?: string
  readonly steps?: number
  readonly only?: string
  readonly force?: boolean
}

export const migrate = (context: Context, { to, only, force }: Flags): Outcome =>
  run(context, { nothing: 'Nothing to migrate', force }, (migrator) => migrator.migrate({ to, only }))

export const rollback = (context: Context, { steps, only, force }: Flags): Outcome =>
  run(context, { nothing: 'Nothing to roll back', force }, (migrator) => migrator.rollback({ steps, only }))

export const redo = (context: Context, { steps, only, force }: Flags): Outcome =>
  run(context, { nothing: 'Nothing to redo', force }, (migrator) => migrator.redo({ steps, only }))

async function run(
  context: Context,
  { nothing, force }: { nothing: string; force: boolean | undefined },
  work: (migrator: Migrator) => Promise<MigrationResult[]>,
): Outcome {
  const { project, output } = context
  const { migrations: directory, migrationsTable } = project
  await migrationsOf(project)
  const printer = new ProgressPrinter(output)
  const ask = async (losses: readonly DataLoss[]): Promise<void> => {
    const list = losses.map((loss) => `  ${oneLine(describeDataLoss(loss))}\n`).join('')
    if (await output.confirm(`This rollback drops stored values in ${project.databaseName}:\n${list}Drop them?`)) return
    throw new MigrationError('The values were not dropped. Answer y, or pass --force.')
  }
  const confirm = output.isInteractive && !force ? ask : undefined
  const results = await withDatabaseToChange(context, (db) => {
    const onProgress = (progress: Progress): void => {
      // A module that a migration imports may have called `Model.use` with the app's usual database.
      if (progress.type === 'migrationStart') Model.use(db)
      printer.report(progress)
    }
    return work(new Migrator(db, { directory, migrationsTable, onProgress, confirm }))
  })
  output.line(`${describeResults(results) || nothing} in ${project.databaseName}.`)
  return true
}

/** What a run did, as the start of a sentence. It is empty if nothing ran. */
export function describeResults(results: readonly MigrationResult[]): string {
  const [up, down] = ['up', 'down'].map((way) => results.filter(({ direction }) => direction === way).length)
  const done = [
    down > 0 && `Rolled back ${countWithNoun(down, 'migration')}`,
    up > 0 && (down > 0 ? `applied ${up}` : `Applied ${countWithNoun(up, 'migration')}`),
  ]
  return done.filter(Boolean).join(' and ')
}

export async function status(context: Context, { json }: { json?: boolean }): Outcome {
  const { project, output } = context
  const sources = await migrationsOf(project)
  const { migrations: directory, migrationsTable } = project
  const exists = await databaseExists(context)
  const entries: MigrationStatus[] = exists
    ? await withDatabaseToRead(context, (db) => new Migrator(db, { directory, migrationsTable }).status())
    : sources.map(({ version, name }) => ({ version, name, state: 'down' }))
  if (!exists) output.note(`The database ${project.databaseName} does not exist yet.`)
  if (json) {
    output.line(JSON.stringify(entries, null, 2))
    return true
  }
  const paint = {
    up: output.colors.green,
    down: output.colors.yellow,
    missing: output.colors.red,
    partial: output.colors.red,
  }
  const width = Math.max(...entries.map(({ state }) => state.length))
  for (const { state, version, name } of entries)
    output.line(`${paint[state](state.padEnd(width))}  ${version}  ${name}`)
  const pending = entries.filter(({ state }) => state === 'down').length
  const partial = entries.filter(({ state }) => state === 'partial').length
  const applied = `${entries.length - pending - partial} applied${partial > 0 ? `, ${partial} partly done` : ''}`
  output.line(`${applied} and ${pending} pending in ${project.databaseName}.`)
  if (partial > 0)
    output.line('Unless it is running now, run the command that stopped again, and it goes on from there.')
  return true
}
