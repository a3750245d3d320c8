import { type Database, engineOf } from '@joinery/database'
import type { ModelClass } from '../types.ts'
import type { ModelOptions } from './options.ts'

export type Registration = ModelOptions & { readonly name: string }

const OLDER_KEPT = 8

const registrations = new WeakMap<object, Registration>()
const databases = new WeakMap<object, Database>()
// Older classes of a name are held weakly: a dev server makes one at each reload, while a program with two databases
// may really use two.
const named = new Map<string, { newest: ModelClass; older: WeakRef<ModelClass>[] }>()

/** Changes whenever a name or a class's database may have a new answer. */
export let generation = 0

export function register(Class: ModelClass, registration: Registration): void {
  const earlier = named.get(registration.name)
  const older = earlier ? [new WeakRef(earlier.newest), ...earlier.older].slice(0, OLDER_KEPT) : []
  named.set(registration.name, { newest: Class, older })
  registrations.set(Class, registration)
  generation++
}

export const registrationOf = (Class: object): Registration | undefined => registrations.get(Class)
export const registeredNames = (): string[] => [...named.keys()]

/** The newest class of that name, among those that use `db` if any does. */
export function classNamed(name: string, db: Database | undefined): ModelClass | undefined {
  const entry = named.get(name)
  if (!entry) return undefined
  const classes = [entry.newest, ...entry.older.map((reference) => reference.deref())]
  return classes.find((Class) => Class && databaseOf(Class) === db) ?? entry.newest
}

export function useDatabase(Class: object, db: Database): void {
  engineOf(db)
  databases.set(Class, db)
  generation++
}

/** A class and its ancestors, nearest first. */
export function lineage(Class: object): object[] {
  const classes: object[] = []
  for (let each = Class; each && each !== Function.prototype; each = Object.getPrototypeOf(each)) classes.push(each)
  return classes
}

export function databaseOf(Class: object): Database | undefined {
  return databases.get(lineage(Class).find((each) => databases.has(each)) ?? Class)
}
