import { join } from 'node:path'
import { tableize, underscore } from '@joinery/database'
import { Code, valueCode } from '@joinery/schema'
import { importPath } from '../project/import-path.ts'
import type { DeclaredClass, DeclaredClasses } from '../project/models.ts'
import type { Project } from '../project/project.ts'
import type { ModelPlan, PlannedAssociation } from './model-plan.ts'

function optionsCode(options: Readonly<Record<string, unknown>>): string {
  const code = valueCode(options)
  return code === '{}' ? '' : code
}

function propertyTypeOf({ kind, options }: PlannedAssociation): string {
  if (kind === 'hasMany' || kind === 'hasAndBelongsToMany') return 'Collection'
  return options.required ? 'RequiredReference' : 'Reference'
}

/** The decorator, and the field below it. */
export function associationCode(association: PlannedAssociation): [string, string] {
  const { kind, property, target, options } = association
  // `className` is a function instead of a string, so that importing one model loads its associated models.
  const className = target && new Code(`() => ${target}`)
  return [
    `@${kind}(${optionsCode({ className, ...options })})`,
    `${property}!: ${propertyTypeOf(association)}<${target ?? 'Model'}>`,
  ]
}

export function importCode(
  { name, exported }: Pick<DeclaredClass, 'name' | 'exported'>,
  path: string,
  { asType }: { asType: boolean },
): string {
  return `import ${asType ? 'type ' : ''}${exported === 'by default' ? name : `{ ${name} }`} from ${valueCode(path)}`
}

/**
 * Whether an association must import its target as a type, and name it as text. A subclass cannot load before its base,
 * as it would if the base's own imports led to it.
 */
export const isImportedAsType = (target: DeclaredClass | undefined): boolean => target?.base !== undefined

/** Returns a model's path and source. `declared` gives the files of the classes that already exist. */
export function modelFile(
  { models }: Project,
  { name, table, parent, primaryKey, timestamps, columns, associations }: ModelPlan,
  declared: DeclaredClasses,
): { path: string; text: string } {
  // `LineItem` is in `line-item.ts`.
  const pathOf = (className: string): string =>
    declared.get(className)?.file ?? join(models, `${underscore(className).replaceAll('_', '-')}.ts`)
  const path = pathOf(name)
  const imported = new Set([...(parent ? [] : ['Model']), 'model'])
  if (columns.length > 0) imported.add('column')
  if (parent && associations.some(({ target }) => !target)) imported.add('type Model')
  for (const each of associations) imported.add(each.kind).add(`type ${propertyTypeOf(each)}`)
  const bare = (text: string): string => text.replace('type ', '').toLowerCase()
  const targets = new Set(associations.flatMap(({ target }) => (target && target !== name ? [target] : [])))
  if (parent) targets.add(parent)
  const asType = (target: string): boolean => target !== parent && isImportedAsType(declared.get(target))
  const withClassName = ({ target, options, ...rest }: PlannedAssociation): PlannedAssociation => ({
    ...rest,
    target,
    options:
      target && asType(target) ? { className: declared.get(target)?.model?.name ?? target, ...options } : options,
  })
  const members = [
    ...columns.map(({ property, column, type, values }) => {
      const options = optionsCode({ name: column === underscore(property) ? undefined : column, values })
      return `  @column(${options}) ${property}!: ${type}`
    }),
    ...associations.flatMap((each) => ['', ...associationCode(withClassName(each)).map((line) => `  ${line}`)]),
  ]
  const lines = [
    `import { ${[...imported].sort((a, b) => bare(a).localeCompare(bare(b), 'en')).join(', ')} } from 'joinery'`,
    ...[...targets].sort().map((each) =>
      importCode(declared.get(each) ?? { name: each, exported: 'by name' }, importPath(path, pathOf(each)), {
        asType: asType(each),
      }),
    ),
    '',
    // The name is written out, because a minifier renames the class, and polymorphic columns store the name.
    `@model(${optionsCode({ name, table: parent || table === tableize(name) ? undefined : table, primaryKey, timestamps })})`,
    `export class ${name} extends ${parent ?? 'Model'} {${members.length > 0 ? `\n${members.join('\n')}\n` : ''}}`,
    '',
  ]
  return { path, text: lines.join('\n') }
}
