import { existsSync } from 'node:fs'
import {
  type ColumnInfo,
  ConfigurationError,
  InvalidArgument,
  joinTableName,
  pascalCase,
  show,
  singularize,
  tableize,
  underscore,
} from '@joinery/database'
import { kindOf } from '@joinery/schema'
import { type Field, inNewTable, isRequiredReference, readField } from '../generate/fields.ts'
import {
  fileOf,
  type GeneratedMigration,
  generateMigration,
  generateTable,
  joinTableCode,
  tablesToJoin,
  tableToChange,
  usableJoinTableName,
} from '../generate/migration-source.ts'
import { hasIdOfType, readModelKey } from '../generate/model-key.ts'
import { isReservedClassName, type ModelPlan, planColumn, propertyName } from '../generate/model-plan.ts'
import { modelFile } from '../generate/model-source.ts'
import { tableMeantBy } from '../generate/stored-table.ts'
import { findParent, type Parent, planSubclass } from '../generate/subclass.ts'
import { type Context, type Outcome, UsageError } from '../project/context.ts'
import { createFile, displayPath, type FileChange, writeAllOrNone } from '../project/files.ts'
import { newMigrationPath } from '../project/migrations.ts'
import { type DeclaredClass, type DeclaredClasses, declaredClasses } from '../project/models.ts'

export async function generateMigrationFile(context: Context, given: string, texts: readonly string[]): Outcome {
  const { project, output } = context
  const name = snakeName(given, 'add_age_to_people')
  const declared = declaredClasses(project)
  const fields = await readFields(context, texts, declared, { forAssociation: false })
  const joined = rethrowAsUsageError(() => tablesToJoin(name, fields))
  const changed = tableToChange(name)
  const table = changed && (await tableMeantBy(context, changed, declared))
  const { source, note } = joined
    ? await joinMigration(context, joined, declared)
    : rethrowAsUsageError(() => generateMigration(name, fields, table))
  const path = await newMigrationPath(project, name)
  createFile(path, source)
  output.file('create', displayPath(path))
  if (note) output.note(note)
  return true
}

export async function generateModelFiles(
  context: Context,
  given: string,
  texts: readonly string[],
  flags: { parent?: string },
): Outcome {
  const { project, output } = context
  const words = snakeName(given, 'Person')
  // A name in Pascal case keeps its capitals, as in APIKey.
  const name = /^[A-Z][A-Za-z\d]*$/.test(given) && singularize(words) === words ? given : pascalCase(singularize(words))
  if (isReservedClassName(name))
    throw new UsageError(
      `A model cannot be called ${name}, which its file needs for something else. Choose another name.`,
    )
  const declared = declaredClasses(project)
  const parent = flags.parent === undefined ? undefined : findParent(flags.parent, declared)
  const table = parent?.table ?? tableize(name)
  const fields = await readFields(context, texts, declared, {
    forAssociation: true,
    subclass: parent && { name, parent },
  })
  const { plan, unknown } = planModel(
    { name, table, parent: parent?.Class.name },
    fields,
    (other) => other === name || declared.has(other),
  )
  const model = modelFile(project, plan, declared)
  if (existsSync(model.path)) {
    throw new ConfigurationError(
      `${displayPath(model.path)} exists already, so nothing was written. To change its table, generate a migration.`,
    )
  }
  const { migration, edits, notes } = parent
    ? await planSubclass(context, { plan, fields, parent, declared }).catch(throwAsUsageError)
    : {
        migration: { name: `create_${table}`, text: rethrowAsUsageError(() => generateTable(table, fields)) },
        edits: [],
        notes: [],
      }
  const files: FileChange[] = [model, ...edits]
  if (migration) files.unshift({ path: await newMigrationPath(project, migration.name), text: migration.text })
  writeAllOrNone(files)
  for (const { path, before } of files) output.file(before === undefined ? 'create' : 'update', displayPath(path))
  if (singularize(words) !== words) output.note(`A model is named in the singular, so it is called ${name}.`)
  for (const note of notes) output.note(note)
  for (const other of unknown) {
    output.warning(
      `There is no model ${other}, so ${name} has the column but no association. The migration needs the table ${tableize(other)}.`,
    )
  }
  return true
}

/** A reference to a model that exists follows that model's table and key. One to a new `subclass` follows its parent's. */
async function readFields(
  context: Context,
  texts: readonly string[],
  declared: DeclaredClasses,
  { forAssociation, subclass }: { forAssociation: boolean; subclass?: { name: string; parent: Parent } | undefined },
): Promise<Field[]> {
  const fields: Field[] = []
  for (const field of rethrowAsUsageError(() => texts.map(readField))) {
    const className = field.target?.className ?? ''
    const other = className === subclass?.name ? subclass.parent.Class : declared.get(className)
    const table = other?.model?.table
    const target =
      other && table ? { className, table, key: await keyOf(context, other, { table, forAssociation }) } : field.target
    fields.push({ ...field, target })
  }
  return fields
}

/** The key of a referenced model, unless it is the default `id` and the database does not have the table yet. */
async function keyOf(
  context: Context,
  model: DeclaredClass,
  use: { table: string; forAssociation: boolean },
): Promise<ColumnInfo | undefined> {
  const { name } = model.base ?? model
  const { declared = 'id', column } = await readModelKey(context, model, use)
  if (column) return column
  if (declared === 'id' && hasIdOfType(model, 'number')) return undefined
  if (declared !== 'id' || hasIdOfType(model, 'string')) {
    throw new ConfigurationError(
      `The type of ${name}'s key is read from the table ${show(use.table)}, so nothing was written. Check that the database can be reached, and run \`joinery migrate\` first.`,
    )
  }
  context.output.warning(`The database does not tell the key of ${name}, so it is taken for an integer, id.`)
  return undefined
}

/** A table that has a model is joined by that model's table and key. */
async function joinMigration(
  context: Context,
  given: readonly string[],
  declared: DeclaredClasses,
): Promise<GeneratedMigration> {
  const ends = []
  for (const [at, name] of given.entries()) {
    const table = await tableMeantBy(context, name, declared)
    const found = [...declared.values()].find(({ model }) => model?.table === table)
    const column = `${at === 1 && name === given[0] ? 'other_' : ''}${singularize(name)}_id`
    const key = found && (await readModelKey(context, found, { table, forAssociation: false }))
    ends.push({ table, column, key: key?.declared })
  }
  const [one, other] = ends.map(({ table }) => table)
  const table = usableJoinTableName(one, other, context.project)
  const note = `The two tables are in different schemas, so an association needs { joinTable: '${table}' }.`
  return { source: fileOf([joinTableCode(table, ends)]), note: table === joinTableName(one, other) ? undefined : note }
}

function planModel(
  names: Pick<ModelPlan, 'name' | 'table' | 'parent'>,
  given: readonly Field[],
  exists: (name: string) => boolean,
): { plan: ModelPlan; unknown: string[] } {
  const fields = names.parent ? given : given.map((field) => inNewTable(field, names.table))
  const plan: ModelPlan = { ...names, columns: [], associations: [] }
  const defaults = { array: false, nullable: false }
  if (!names.parent) planColumn(plan, { ...defaults, name: 'id', kind: 'integer' })
  for (const { name, type, options, polymorphic, target, labels } of fields) {
    const column = { ...defaults, nullable: options.null !== false }
    if (polymorphic) planColumn(plan, { ...column, name: `${name}_type`, kind: 'string' })
    if (type === 'references') planColumn(plan, { ...column, name: `${name}_id`, kind: target?.key?.kind ?? 'integer' })
    else planColumn(plan, { ...column, name, kind: kindOf(type), labels })
  }
  for (const name of names.parent ? [] : ['created_at', 'updated_at'])
    planColumn(plan, { ...defaults, name, kind: 'datetime' })
  const unknown: string[] = []
  for (const field of fields.filter(({ type }) => type === 'references')) {
    const { name, polymorphic, target } = field
    const property = propertyName(plan, name)
    const options = {
      foreignKey: underscore(property) === name ? undefined : `${name}_id`,
      polymorphic,
      required: isRequiredReference(field, names.table) || undefined,
    }
    if (target && !exists(target.className)) unknown.push(target.className)
    else plan.associations.push({ property, kind: 'belongsTo', target: target?.className, options })
  }
  return { plan, unknown }
}

export function snakeName(given: string, example: string): string {
  if (/^[a-z][a-z\d]*([-_ ][a-z\d]+)*$/i.test(given) && given.length <= 200)
    return underscore(given.replaceAll(' ', '_'))
  throw new UsageError(`${show(given)} cannot be the name. Use letters, digits and underscores, as in ${example}.`)
}

function rethrowAsUsageError<T>(read: () => T): T {
  try {
    return read()
  } catch (cause) {
    return throwAsUsageError(cause)
  }
}

function throwAsUsageError(cause: unknown): never {
  throw cause instanceof InvalidArgument ? new UsageError(cause.message, { cause }) : cause
}
