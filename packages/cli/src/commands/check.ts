import { existsSync } from 'node:fs'
import type { Database } from '@joinery/database'
import { databaseOf, Model } from '@joinery/model'
import { findDrift, labelOf, readLiveState, readStructure } from '@joinery/schema'
import { checkModel } from '../models/check-model.ts'
import { checkTypes } from '../models/check-types.ts'
import { warnOfUnreadable } from '../models/tables.ts'
import { typedModels } from '../models/typed-models.ts'
import type { Context, Outcome } from '../project/context.ts'
import { wasRedirected, withDatabaseToRead, withScratch } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'
import { type LoadedModel, loadModels } from '../project/models.ts'
import { countWithNoun } from '../terminal/output.ts'

export async function check(context: Context, { types }: { types?: boolean }): Outcome {
  const { project, output } = context
  // A project may have models for a database that something else migrates.
  const modelsOnly = !existsSync(project.migrations) && existsSync(project.models)
  const sources = modelsOnly ? [] : await migrationsOf(project)
  const section = (title: string, lines: readonly string[]): void => {
    if (lines.length > 0) output.line([title, ...lines.map((line) => `  ${line}`)].join('\n'))
  }
  const { red, green } = output.colors

  return withDatabaseToRead(context, async (db) => {
    const live = modelsOnly
      ? { structure: await readStructure(db, project), versions: new Set<string>() }
      : await readLiveState(db, project)
    warnOfUnreadable(output, live.structure)
    // The models are imported while on the scratch database, because a module may write as it loads.
    const { drift, models } = await withScratch(context, async (scratch) => {
      const drift = await findDrift(scratch, sources, live)
      output.activity.set('loading the models')
      const models = await loadModels(project)
      Model.use(scratch.db)
      return { drift, models }
    })
    const elsewhere = models.filter(({ Class }) => wasRedirected(databaseOf(Class)))
    const here = models.filter((model) => !elsewhere.includes(model))
    output.activity.set('comparing the models with their tables')
    const problems = await checkModels(here, db)
    const differences = modelsOnly ? [] : drift.differences

    if (drift.isAllIgnored)
      output.warning(
        `In ${project.configName}, ignore matches every table that the migrations build, so none was compared.`,
      )
    section(red('These migrations are applied, but their files are gone:'), drift.missing)
    section(red(`The schema of ${project.databaseName} is not what the applied migrations build:`), differences)
    if (differences.length > 0 && drift.pending.length === sources.length)
      output.line('To adopt this database as it is, run `joinery baseline`.')
    section(red('These foreign keys cannot work:'), drift.brokenForeignKeys)
    if (modelsOnly) output.line('There is no folder of migrations to compare the schema with.')
    else if (differences.length === 0) {
      output.line(
        `${green('ok')}  The schema of ${project.databaseName} matches ${countWithNoun(sources.length - drift.pending.length, 'applied migration')}.`,
      )
    }
    section(red('The models contradict the schema:'), problems)
    if (problems.length === 0) output.line(`${green('ok')}  The schema matches ${countWithNoun(here.length, 'model')}.`)
    const typed = types ? await typedModels(here, db, live.structure) : []
    output.activity.set('running tsc on the models')
    const mistyped = types ? await checkTypes(project.root, typed) : []
    section(red('The types of these properties contradict their columns:'), mistyped)
    if (types && mistyped.length === 0)
      output.line(`${green('ok')}  The types of ${countWithNoun(typed.length, 'model')} match their columns.`)
    section(
      'Not checked, because they use another database:',
      elsewhere.map(({ Class }) => Reflect.get(Class, 'name')),
    )
    section('Pending, and so not compared:', drift.pending.map(labelOf))
    return [drift.missing, differences, drift.brokenForeignKeys, problems, mistyped].flat().length === 0
  })
}

async function checkModels(models: readonly LoadedModel[], db: Database): Promise<string[]> {
  Model.use(db)
  for (const { Class } of models) Model.use.call(Class, db)
  const problems: string[] = []
  for (const { Class } of models) problems.push(...(await checkModel(Class)))
  // A problem in one model is reported again by each association that leads to it, so repeats are removed.
  return [...new Set(problems)]
}
