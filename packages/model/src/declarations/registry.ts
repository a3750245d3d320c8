import { ConfigurationError, currentRun, type Database, engineOf } from '@joinery/database'
import type { Model } from '../types/forward.ts'
import type { ModelClass } from '../types/models.ts'
import type { Definition } from './definition.ts'
import type { ModelOptions } from './options.ts'

export interface Registration {
  readonly name: string
  readonly options: ModelOptions<Model>
  /** Reads the class's declarations. It waits for the first use, when every decorator has run. */
  define(): Definition
}

const OLDER_KEPT = 8

const registrations = new WeakMap<object, Registration>()
const databases = new WeakMap<object, Database>()
const usedDatabases = new WeakSet<Database>()
// Older classes of a name are held weakly: a dev server makes one at each reload, while a program with two databases
// may really use two.
const named = new Map<string, { newest: ModelClass; older: WeakRef<ModelClass>[] }>()

// The names that were registered in the same turn as each class. A bundler may load a program's models several times.
const loads = new WeakMap<object, Set<string>>()
let currentLoad: Set<string> | undefined

const subclasses = new WeakMap<object, readonly ModelClass[]>()
const NO_CLASSES: readonly ModelClass[] = []

/** Changes whenever a name or a class's database may have a new answer. */
export let generation = 0

export function register(Class: ModelClass, registration: Registration): void {
  const earlier = named.get(registration.name)
  const older = earlier ? [new WeakRef(earlier.newest), ...earlier.older].slice(0, OLDER_KEPT) : []
  named.set(registration.name, { newest: Class, older })
  registrations.set(Class, registration)
  if (!currentLoad) Promise.resolve().then(() => (currentLoad = undefined))
  currentLoad = (currentLoad ?? new Set()).add(registration.name)
  loads.set(Class, currentLoad)
  noteSubclass(Class, registration)
  generation++
}

/** Tells each ancestor that shares the class's table by inheritance. A reloaded class takes its older copy's place. */
function noteSubclass(Class: ModelClass, { name, options }: Registration): void {
  const ancestors = lineage(Class).slice(1)
  const base = ancestors.findLastIndex((each) => registrationOf(each)?.options.inheritance)
  const isOther = (each: ModelClass): boolean =>
    registrationOf(each)?.name !== name || registrationOf(each)?.options.typeName !== options.typeName
  for (const ancestor of ancestors.slice(0, base + 1))
    subclasses.set(ancestor, [...subclassesOf(ancestor).filter(isOther), Class])
}

/** The loaded models below a class that has single-table inheritance. The list is replaced, and never changed. */
export const subclassesOf = (Class: object): readonly ModelClass[] => subclasses.get(Class) ?? NO_CLASSES

export const registrationOf = (Class: object): Registration | undefined => registrations.get(Class)
export const registeredNames = (): string[] => [...named.keys()]

/** The classes of that name that are still in use, newest first. */
export function classesNamed(name: string): ModelClass[] {
  const entry = named.get(name)
  return entry ? [entry.newest, ...entry.older.flatMap((reference) => reference.deref() ?? [])] : []
}

/**
 * The newest class of that name, among those that use `db` if any does. A class that was loaded with another copy of
 * `asker` is the last choice.
 */
export function classNamed(
  name: string,
  db: Database | undefined,
  asker?: Pick<Definition, 'name' | 'Class'>,
): ModelClass | undefined {
  const classes = classesNamed(name)
  const usable = classes.filter((Class) => databaseOf(Class) === db)
  const isForeign = (Class: object): boolean =>
    asker !== undefined && loads.get(Class) !== loads.get(asker.Class) && loads.get(Class)?.has(asker.name) === true
  return usable.find((Class) => !isForeign(Class)) ?? usable[0] ?? classes[0]
}

export function useDatabase(Class: object, db: Database): void {
  const previous = databaseOf(Class)
  const engine = engineOf(db)
  if (previous) engine.replaces(engineOf(previous))
  databases.set(Class, db)
  usedDatabases.add(db)
  generation++
}

/** A class and its ancestors, nearest first. */
export function lineage(Class: object): object[] {
  const classes: object[] = []
  for (let each = Class; each && each !== Function.prototype; each = Object.getPrototypeOf(each)) classes.push(each)
  return classes
}

/** The database that `use` has set for a class, whatever `db.run` says. */
export function databaseOf(Class: object): Database | undefined {
  return databases.get(lineage(Class).find((each) => databases.has(each)) ?? Class)
}

/** Whether `use` was called on the class, or on an ancestor below `Model`. */
export function hasOwnDatabase(Class: object): boolean {
  const classes = lineage(Class)
  const base = classes.findLastIndex((each) => Object.hasOwn(each, 'use'))
  return classes.slice(0, base).some((each) => databases.has(each))
}

/** The database that a class uses here. */
export const currentDatabaseOf = (Class: object): Database | undefined =>
  currentRun() && !hasOwnDatabase(Class) ? currentRun() : databaseOf(Class)

const definitions = new WeakMap<object, Definition>()

export function definitionOf(Class: object): Definition {
  let definition = definitions.get(Class)
  if (definition) return definition
  const registration = registrationOf(Class)
  if (!registration) {
    const name = Reflect.get(Class, 'name')
    throw new ConfigurationError(
      `${name} has no table, because it lacks @model(). Put @model() above \`class ${name}\`.`,
    )
  }
  definition = registration.define()
  definitions.set(Class, definition)
  return definition
}

export const modelOf = (record: Model): Definition => definitionOf(record.constructor)

export const isRecordOfAnyModel = (value: unknown): value is Model =>
  typeof value === 'object' && value !== null && registrations.has(value.constructor)

const ANY_TENANT = {}

/**
 * Keeps a result until another model is loaded, which may declare something that changes it. A `run` changes which models
 * share a database, but in the same way for every database that no class has been given by `use`.
 */
export function whileSameModels<T>(find: () => T): () => T {
  const outside = untilNextGeneration(find)
  let inRuns: WeakMap<object, () => T> | undefined
  return () => {
    const run = currentRun()
    if (!run) return outside()
    const key = usedDatabases.has(run) ? run : ANY_TENANT
    const current = inRuns?.get(key) ?? untilNextGeneration(find)
    inRuns = (inRuns ?? new WeakMap()).set(key, current)
    return current()
  }
}

function untilNextGeneration<T>(find: () => T): () => T {
  let found: T
  let foundAt = -1
  return () => {
    if (foundAt !== generation) [found, foundAt] = [find(), generation]
    return found
  }
}
