import { readFileSync } from 'node:fs'
import { ConfigurationError, tableize } from '@joinery/database'
import { type ModelClass, registrationOf } from '@joinery/model'
import { failureLocation, importFile, messageOf } from '@joinery/schema'
import { readText, sourceFiles } from './files.ts'
import { type ClassOutline, type Outline, outlineOf, textOption } from './outline.ts'
import type { Project } from './project.ts'

export const importModule = (file: string): Promise<Record<string, unknown>> =>
  importFile(file).catch((cause) => {
    throw new ConfigurationError(`Cannot load ${failureLocation(file, cause)}: ${messageOf(cause)}`, { cause })
  })

const isModelClass = (value: unknown): value is ModelClass =>
  typeof value === 'function' && registrationOf(value) !== undefined

export interface LoadedModel {
  readonly Class: ModelClass
  readonly file: string
  /** The name under which the file exports it. */
  readonly exportName: string
}

/** Imports every module of the models' folder, and gives the models that they export. */
export async function loadModels({ models }: Project): Promise<LoadedModel[]> {
  const found = new Map<ModelClass, LoadedModel>()
  for (const file of sourceFiles(models)) {
    for (const [exportName, Class] of Object.entries(await importModule(file)))
      if (isModelClass(Class) && !found.has(Class)) found.set(Class, { Class, file, exportName })
  }
  return [...found.values()]
}

export interface DeclaredClass extends ClassOutline {
  readonly file: string
  readonly outline: Outline
  /** The model's name and table, from `@model`. Undefined if only running the module would tell. */
  readonly model: { readonly name: string; readonly table: string } | undefined
}

export type DeclaredClasses = ReadonlyMap<string, DeclaredClass>

/** The classes that the models' folder exports, by name. Nothing is run to find them. */
export function declaredClasses({ models }: Project): DeclaredClasses {
  const classes = new Map<string, DeclaredClass>()
  for (const file of sourceFiles(models)) {
    const text = readFileSync(file, 'utf8')
    // UTF-16 is read too, so that a generator can say what is wrong with the file.
    const outline = outlineOf(text.slice(0, 4).includes('\0') ? readText(file).text : text)
    for (const each of outline.classes.filter(({ exported }) => exported)) {
      const [name = each.name, table] = ['name', 'table'].map((key) =>
        each.options ? textOption(outline, each.options, key) : null,
      )
      const model = name === null || table === null ? undefined : { name, table: table ?? tableize(name) }
      classes.set(each.name, { ...each, file, outline, model })
    }
  }
  return classes
}
