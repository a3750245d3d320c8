import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import {
  ConfigurationError,
  InvalidArgument,
  pascalCase,
  show,
  singularize,
  tableize,
  underscore,
} from '@joinery/database'
import { isReservedClassName, type ModelPlan, planColumn, propertyName } from '@joinery/model'
import { type Field, generateMigration, generateTable, kindOf, readFields, sourcesOfDirectory } from '@joinery/schema'
import { type Context, type Outcome, UsageError } from '../context.ts'
import { shown, writeNew } from '../project/files.ts'
import { declaredClasses, modelFile } from '../project/models.ts'
import type { Project } from '../project/project.ts'

export async function generateMigrationFile(
  { project, output }: Context,
  given: string,
  texts: readonly string[],
): Outcome {
  const name = snakeName(given, 'add_age_to_people')
  const { source, note } = asUsage(() => generateMigration(name, readFields(texts)))
  const path = await newMigrationPath(project, name)
  create(path, source)
  output.file('create', shown(path))
  if (note) output.note(note)
  return true
}

export async function generateModelFiles(
  { project, output }: Context,
  given: string,
  texts: readonly string[],
): Outcome {
  const words = snakeName(given, 'Person')
  // A name in Pascal case keeps its capitals, as in APIKey.
  const name = /^[A-Z][A-Za-z\d]*$/.test(given) && singularize(words) === words ? given : pascalCase(singularize(words))
  if (isReservedClassName(name))
    throw new UsageError(
      `A model cannot be called ${name}, which its file needs for something else. Choose another name.`,
    )
  const table = tableize(name)
  const fields = asUsage(() => readFields(texts))
  const migration = asUsage(() => generateTable(table, fields))
  const declared = declaredClasses(project)
  const { plan, unknown } = planModel({ name, table }, fields, (other) => other === name || declared.has(other))
  const model = modelFile(project, plan, declared)
  if (existsSync(model.path)) {
    throw new ConfigurationError(
      `${shown(model.path)} exists already, so nothing was written. To change its table, generate a migration.`,
    )
  }
  const path = await newMigrationPath(project, `create_${table}`)
  create(path, migration)
  try {
    create(model.path, model.source)
  } catch (error) {
    rmSync(path)
    throw error
  }
  output.file('create', shown(path))
  output.file('create', shown(model.path))
  if (singularize(words) !== words) output.note(`A model is named in the singular, so it is called ${name}.`)
  for (const other of unknown) {
    output.warning(
      `There is no model ${other}, so ${name} has the column but no association. The migration needs the table ${tableize(other)}.`,
    )
  }
  return true
}

function planModel(
  names: Pick<ModelPlan, 'name' | 'table'>,
  fields: readonly Field[],
  exists: (name: string) => boolean,
): { plan: ModelPlan; unknown: string[] } {
  const plan: ModelPlan = { ...names, columns: [], associations: [] }
  const add = (name: string, type: string, nullable = false): void =>
    planColumn(plan, { name, kind: kindOf(type), array: false, nullable })
  add('id', 'integer')
  for (const { name, type, options, polymorphic } of fields) {
    if (polymorphic) add(`${name}_type`, 'string')
    if (type === 'references') add(`${name}_id`, 'integer')
    else add(name, type, options.null !== false)
  }
  add('created_at', 'datetime')
  add('updated_at', 'datetime')
  const unknown: string[] = []
  for (const { name, polymorphic } of fields.filter((field) => field.type === 'references')) {
    const target = polymorphic ? undefined : pascalCase(name)
    const property = propertyName(plan, name)
    const options = {
      foreignKey: underscore(property) === name ? undefined : `${name}_id`,
      polymorphic: polymorphic || undefined,
    }
    if (target && !exists(target)) unknown.push(target)
    else plan.associations.push({ property, kind: 'belongsTo', target, options })
  }
  return { plan, unknown }
}

function snakeName(given: string, example: string): string {
  if (/^[a-z][a-z\d]*([-_ ][a-z\d]+)*$/i.test(given) && given.length <= 200)
    return underscore(given.replaceAll(' ', '_'))
  throw new UsageError(`${show(given)} cannot be the name. Use letters, digits and underscores, as in ${example}.`)
}

function asUsage<T>(read: () => T): T {
  try {
    return read()
  } catch (cause) {
    throw cause instanceof InvalidArgument ? new UsageError(cause.message, { cause }) : cause
  }
}

function create(path: string, source: string): void {
  if (!writeNew(path, source)) throw new ConfigurationError(`${shown(path)} exists already, so nothing was written.`)
}

/** The version is the time in UTC, unless an earlier migration has that one or a later. */
async function newMigrationPath({ migrations }: Project, name: string): Promise<string> {
  const sources = existsSync(migrations) ? await sourcesOfDirectory(migrations) : []
  const twin = sources.find((source) => source.name === name)
  if (twin?.file)
    throw new ConfigurationError(
      `${shown(twin.file)} has that name already, so nothing was written. Choose another name.`,
    )
  const now = BigInt(new Date().toISOString().replace(/\D/g, '').slice(0, 14))
  const next = BigInt(sources.at(-1)?.version ?? 0) + 1n
  return join(migrations, `${now > next ? now : next}_${name}.ts`)
}
