import { existsSync } from 'node:fs'
import type { Database } from '@joinery/database'
import { checkModel, databaseOf, Model, type ModelClass } from '@joinery/model'
import { findDrift, labelOf, readLiveState } from '@joinery/schema'
import type { Context, Outcome } from '../context.ts'
import { counted } from '../output.ts'
import { standsInForAnother, withDatabaseToRead, withScratch } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'
import { loadModels } from '../project/models.ts'

export async function check(context: Context): Outcome {
  const { project, output } = context
  // A project may have models for a database that something else migrates.
  const modelsOnly = !existsSync(project.migrations) && existsSync(project.models)
  const sources = modelsOnly ? [] : await migrationsOf(project)
  const section = (title: string, lines: readonly string[]): void => {
    if (lines.length > 0) output.line([title, ...lines.map((line) => `  ${line}`)].join('\n'))
  }
  const { red, green } = output.colors

  return withDatabaseToRead(context, async (db) => {
    const live = await readLiveState(db)
    // The models are imported here too, because a module may write as it loads.
    const { drift, classes } = await withScratch(context, async (scratch) => {
      const drift = await findDrift(scratch, sources, modelsOnly ? { ...live, versions: new Set() } : live)
      const classes = await loadModels(project)
      Model.use(scratch.db)
      return { drift, classes }
    })
    const elsewhere = classes.filter((Class) => standsInForAnother(databaseOf(Class)))
    const here = classes.filter((Class) => !elsewhere.includes(Class))
    const problems = await checkModels(here, db)
    const differences = modelsOnly ? [] : drift.differences

    section(red('These migrations are applied, but their files are gone:'), drift.missing)
    section(red(`The schema of ${project.databaseName} is not what the applied migrations build:`), differences)
    if (modelsOnly) output.line('There is no folder of migrations to compare the schema with.')
    else if (differences.length === 0) {
      output.line(
        `${green('ok')}  The schema of ${project.databaseName} matches ${counted(sources.length - drift.pending.length, 'applied migration')}.`,
      )
    }
    section(red('The models contradict the schema:'), problems)
    if (problems.length === 0) output.line(`${green('ok')}  The schema matches ${counted(here.length, 'model')}.`)
    section(
      'Not checked, because they use another database:',
      elsewhere.map((Class) => Reflect.get(Class, 'name')),
    )
    section('Pending, and so not compared:', drift.pending.map(labelOf))
    return drift.missing.length + differences.length + problems.length === 0
  })
}

async function checkModels(classes: readonly ModelClass[], db: Database): Promise<string[]> {
  Model.use(db)
  for (const Class of classes) Model.use.call(Class, db)
  const problems: string[] = []
  for (const Class of classes) problems.push(...(await checkModel(Class)))
  // A fault in one model shows again in each association that leads to it.
  return [...new Set(problems)]
}
