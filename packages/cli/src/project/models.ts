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
  /** The classes of the models' folder that it extends, nearest first. */
  readonly ancestors: readonly DeclaredClass[]
  /** The class that has the `inheritance` option, if this is a subclass of one. */
  readonly base: DeclaredClass | undefined
  /** The model's name and table, from `@model`. Undefined if only running the module would tell. */
  readonly model: { readonly name: string; readonly table: string } | undefined
}

export type DeclaredClasses = ReadonlyMap<string, DeclaredClass>

type FoundClass = Pick<DeclaredClass, keyof ClassOutline | 'file' | 'outline'>

/** A text option of a class's `@model`: undefined if it is absent, and null if only running the module would tell. */
export const modelOption = ({ outline, options }: FoundClass, key: string): string | null | undefined =>
  options ? textOption(outline, options, key) : null

/** The classes that the models' folder exports, by name. Nothing is run to find them. */
export function declaredClasses({ models }: Project): DeclaredClasses {
  const found = sourceFiles(models).flatMap((file): FoundClass[] => {
    const text = readFileSync(file, 'utf8')
    // UTF-16 is read too, so that a generator can say what is wrong with the file.
    const outline = outlineOf(text.slice(0, 4).includes('\0') ? readText(file).text : text)
    return outline.classes.map((each) => ({ ...each, file, outline }))
  })
  return new Map(found.filter(({ exported }) => exported).map((each) => [each.name, withAncestors(each, found)]))
}

function withAncestors(found: FoundClass, all: readonly FoundClass[]): DeclaredClass {
  // A class is no candidate for its own ancestor, so classes that extend each other end the search.
  const others = all.filter((each) => each !== found)
  const named = others.filter(({ name }) => name === found.parent)
  const extended = named.find(({ file }) => file === found.file) ?? named.find(({ exported }) => exported)
  const parent = extended && withAncestors(extended, others)
  const ancestors = parent ? [parent, ...parent.ancestors] : []
  const base = ancestors.findLast((each) => modelOption(each, 'inheritance'))
  const [name = found.name, own] = [modelOption(found, 'name'), modelOption(found, 'table')]
  const table = base ? (base.model?.table ?? null) : own
  const model = name === null || table === null ? undefined : { name, table: table ?? tableize(name) }
  return { ...found, ancestors, base, model }
}
