import { existsSync } from 'node:fs'
import {
  type ColumnInfo,
  ConfigurationError,
  engineOf,
  InvalidArgument,
  JoineryError,
  pascalCase,
  show,
  singularize,
  tableize,
  underscore,
} from '@joinery/database'
import { kindOf } from '@joinery/schema'
import { type Field, inNewTable, isRequiredReference, readField } from '../generate/fields.ts'
import { generateMigration, generateTable } from '../generate/migration-source.ts'
import { isReservedClassName, type ModelPlan, planColumn, propertyName } from '../generate/model-plan.ts'
import { modelFile } from '../generate/model-source.ts'
import { findParent, type Parent, planSubclass } from '../generate/subclass.ts'
import { type Context, type Outcome, UsageError } from '../project/context.ts'
import { withDatabaseToRead } from '../project/databases.ts'
import { createFile, displayPath, type FileChange, writeAllOrNone } from '../project/files.ts'
import { newMigrationPath } from '../project/migrations.ts'
import { type DeclaredClass, type DeclaredClasses, declaredClasses } from '../project/models.ts'

export async function generateMigrationFile(context: Context, given: string, texts: readonly string[]): Outcome {
  const { project, output } = context
  const name = snakeName(given, 'add_age_to_people')
  const fields = await readFields(context, texts, declaredClasses(project))
  const { source, note } = rethrowAsUsageError(() => generateMigration(name, fields))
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
  const fields = await readFields(context, texts, declared, parent && { name, parent })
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
  subclass?: { name: string; parent: Parent },
): Promise<Field[]> {
  const fields: Field[] = []
  for (const field of rethrowAsUsageError(() => texts.map(readField))) {
    const className = field.target?.className ?? ''
    const other = className === subclass?.name ? subclass.parent.Class : declared.get(className)
    const table = other?.model?.table
    const target = other && table ? { className, table, key: await keyOf(context, other, table) } : field.target
    fields.push({ ...field, target })
  }
  return fields
}

/**
 * Reads a model's primary key from the database, unless it is declared as `id: number`. Only then does a generator
 * connect.
 */
async function keyOf(context: Context, model: DeclaredClass, table: string): Promise<ColumnInfo | undefined> {
  const { name, outline, body } = model.base ?? model
  if (/\bid!?: number\b/.test(outline.code.slice(...(body ?? [])))) return undefined
  const info = await withDatabaseToRead(context, async (db) => engineOf(db).table(table)).catch((error) => {
    if (!(error instanceof JoineryError)) throw error
  })
  const key = info?.primaryKey.length === 1 ? info.columns.find((each) => each.name === info.primaryKey[0]) : undefined
  if (!key) context.output.warning(`The database does not tell the key of ${name}, so it is taken for an integer, id.`)
  return key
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
