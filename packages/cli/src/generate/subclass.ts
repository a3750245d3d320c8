// What `generate model --parent` writes besides the subclass's own file: the columns that the shared table lacks, and
// the `inheritance` option of a parent that has had no subclass.
import { ConfigurationError, didYouMean, InvalidArgument, show, underscore } from '@joinery/database'
import type { Context } from '../project/context.ts'
import { displayPath, type FileChange } from '../project/files.ts'
import { type DeclaredClass, type DeclaredClasses, modelOption } from '../project/models.ts'
import { decoratedProperties, textOption } from '../project/outline.ts'
import { CannotInsertError, ClassEditor, hasMember } from './add-member.ts'
import { columnsOf, type Field, readField } from './fields.ts'
import { generateColumns, refuseRepeats } from './migration-source.ts'
import { type ModelPlan, toSnakeCase } from './model-plan.ts'
import { readStoredTable } from './stored-table.ts'

export interface Parent {
  readonly Class: DeclaredClass
  readonly table: string
}

interface Subclass {
  readonly plan: ModelPlan
  readonly fields: readonly Field[]
  readonly parent: Parent
  readonly declared: DeclaredClasses
}

export interface SubclassChanges {
  readonly migration: { readonly name: string; readonly text: string } | undefined
  readonly edits: readonly FileChange[]
  readonly notes: readonly string[]
}

interface DeclaredColumn {
  readonly property: string
  readonly column: string
  /** It has neither an enum's values nor a type of its own. */
  readonly isPlain: boolean
}

export function findParent(name: string, declared: DeclaredClasses): Parent {
  const Class = declared.get(name)
  if (!Class) {
    const hint = didYouMean(name, declared.keys()) || ' Write it first, with `joinery generate model`.'
    throw new ConfigurationError(`The models' folder exports no class ${show(name)}, so nothing was written.${hint}`)
  }
  if (Class.model && modelOption(Class, 'inheritance') !== null) return { Class, table: Class.model.table }
  throw new ConfigurationError(
    `Cannot tell the table of ${name} without running it, so nothing was written. Give it @model(), with any name, table and inheritance as plain text.`,
  )
}

export async function planSubclass(context: Context, subclass: Subclass): Promise<SubclassChanges> {
  const { plan, fields, parent, declared } = subclass
  const base = parent.Class.base ?? parent.Class
  const inheritance = modelOption(base, 'inheritance')
  const typeProperty = inheritance ?? 'type'
  const typeColumn = declaredColumns(base).find(({ property, column }) => [property, column].includes(typeProperty))
  const typeField = { ...readField('type'), name: typeColumn?.column ?? underscore(typeProperty) }
  refuseUnfit(subclass, typeField.name)
  if (!inheritance) refuseUnfitBase(base, typeColumn, declared)

  const existing = await existingColumns(context, parent.table, declared)
  const missing = [typeField, ...fields].filter((field) => !columnsOf(field).every((name) => existing.has(name)))
  const name = `add_${toSnakeCase(plan.name)}_to_${toSnakeCase(parent.table)}`
  const kept = fields.filter((field) => !missing.includes(field)).flatMap(columnsOf)
  return {
    migration: missing.length > 0 ? { name, text: generateColumns(parent.table, missing) } : undefined,
    edits:
      inheritance && typeColumn
        ? []
        : [editBase(base, { option: !inheritance, property: typeColumn ? undefined : typeProperty })],
    notes: [
      ...kept.map((column) => `${parent.table}.${column} exists already, and is left as it is.`),
      `Import ${plan.name} wherever ${base.name} is read. A row whose class is not loaded is an error.`,
    ],
  }
}

function refuseUnfit({ plan, fields, parent: { Class, table } }: Subclass, typeColumn: string): void {
  refuseRepeats(fields)
  const required = fields.find(({ options }) => options.null === false)
  if (required) {
    throw new InvalidArgument(
      `"${required.name}" cannot be NOT NULL, because the other classes in ${table} have no value for it. Leave out the "!", and give ${plan.name} a presence rule.`,
    )
  }
  const inherited = [typeColumn, ...declaredColumns(Class).map(({ column }) => column)]
  const twice =
    plan.columns.find(({ column }) => inherited.includes(column)) ??
    [...plan.columns, ...plan.associations].find(({ property }) => hasMember(Class, property))
  if (twice)
    throw new InvalidArgument(`${plan.name} inherits ${twice.property} from ${Class.name}. Leave that field out.`)
}

/** Refuses to give a model `inheritance` where that would change what its code means. */
function refuseUnfitBase(base: DeclaredClass, typeColumn: DeclaredColumn | undefined, declared: DeclaredClasses): void {
  const heir = [...declared.values()].find(
    ({ options, ancestors }) => options && ancestors.some(({ name }) => name === base.name),
  )
  if (heir) {
    throw new ConfigurationError(
      `${heir.name} extends ${base.name}, and would be stored as a subclass too, so nothing was written. If that is right, give ${base.name} @model({ inheritance: 'type' }) first.`,
    )
  }
  if (typeColumn ? typeColumn.isPlain : !hasMember(base, 'type')) return
  throw new ConfigurationError(
    `${base.name} uses "type" for something else, so nothing was written. Name another property for the class, as in @model({ inheritance: 'kind' }), and run this again.`,
  )
}

function editBase(base: DeclaredClass, adds: { option: boolean; property: string | undefined }): FileChange {
  try {
    const editor = new ClassEditor(base)
    if (adds.option) editor.addModelOption("inheritance: 'type'")
    if (adds.property) editor.addColumn(adds.property, 'string | null')
    return { path: base.file, before: base.outline.text, text: editor.text }
  } catch (cause) {
    if (!(cause instanceof CannotInsertError)) throw cause
    const property = adds.property ?? 'type'
    throw new ConfigurationError(
      `Cannot add to ${displayPath(base.file)}, because ${cause.message}. Nothing was changed. Give ${base.name} @model({ inheritance: '${property}' }) and \`@column() ${property}!: string | null\`, and run this again.`,
      { cause },
    )
  }
}

/** The columns that a class declares or inherits. */
function declaredColumns(Class: DeclaredClass): DeclaredColumn[] {
  return [Class, ...Class.ancestors].flatMap((each) =>
    decoratedProperties(each.outline, each).flatMap(({ decorator, property, options }) => {
      const option = (key: string): string | null | undefined => textOption(each.outline, options, key)
      if (decorator === 'belongsTo')
        return { property, column: option('foreignKey') ?? `${underscore(property)}_id`, isPlain: false }
      if (decorator !== 'column') return []
      const isPlain = option('values') === undefined && option('type') === undefined
      return { property, column: option('name') ?? underscore(property), isPlain }
    }),
  )
}

/**
 * The columns that the table has once every migration has run. A database that is up to date tells. Otherwise a column
 * that a model declares is taken to come with a pending migration.
 */
async function existingColumns(context: Context, table: string, declared: DeclaredClasses): Promise<Set<string>> {
  const stored = await readStoredTable(context, table)
  const columns = stored?.info?.columns.map(({ name }) => name)
  if (columns && stored?.pending.length === 0) return new Set(columns)
  const models = [...declared.values()].filter(({ model }) => model?.table === table)
  return new Set([...(columns ?? []), ...models.flatMap(declaredColumns).map(({ column }) => column)])
}
