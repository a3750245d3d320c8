import { readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import { fileNameOf, isModelClass, type ModelClass, type ModelPlan, modelSource } from '@joinery/model'
import { importFile, messageOf, placeOfFailure } from '@joinery/schema'
import { sourceFiles } from './files.ts'
import type { Project } from './project.ts'

/** Imports every module of the models' folder, and gives the models that they export. */
export async function loadModels({ models }: Project): Promise<ModelClass[]> {
  const classes = new Set<ModelClass>()
  for (const file of sourceFiles(models)) {
    const exports = await importFile(file).catch((cause) => {
      throw new ConfigurationError(`Cannot load ${placeOfFailure(file, cause)}: ${messageOf(cause)}`, { cause })
    })
    for (const value of Object.values(exports)) if (isModelClass(value)) classes.add(value)
  }
  return [...classes]
}

/** The classes that the models' folder declares, each with its file. Nothing is run to find them. */
export function declaredClasses({ models }: Project): Map<string, string> {
  const classesIn = (file: string): [string, string][] =>
    [...readFileSync(file, 'utf8').matchAll(/^(?:@\w+\(.*\) )?export (?:default )?class ([\p{ID_Continue}$]+)/gmu)].map(
      ([, name]) => [name, file],
    )
  return new Map(sourceFiles(models).flatMap(classesIn))
}

/** Where a model is to be written, and its text. `declared` tells where the classes that exist already are. */
export function modelFile(
  { models }: Project,
  plan: ModelPlan,
  declared: ReadonlyMap<string, string>,
): { path: string; source: string } {
  const pathOf = (name: string): string => declared.get(name) ?? join(models, fileNameOf(name))
  const path = pathOf(plan.name)
  const specifier = (name: string): string =>
    relative(dirname(path), pathOf(name))
      .replaceAll(sep, '/')
      .replace(/^(?!\.\.\/)/, './')
      .replace(/ts$/, 'js')
  return { path, source: modelSource(plan, specifier) }
}
