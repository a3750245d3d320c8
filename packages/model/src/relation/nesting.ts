import { InvalidArgument, MAX_DEPTH, show } from '@joinery/database'
import type { Association } from '../associations/association.ts'
import type { Definition } from '../declare/definition.ts'
import { allOf, depthAround, narrowed, type Preload, type Query } from './query.ts'
import { Relation } from './relation.ts'

export const MAX_PRELOAD_DEPTH = 20
let nesting = 0

/** Passes a query through a user's callback. `subject` names the callback in errors. */
export function refined(query: Query, callback: unknown, subject: string): Query {
  if (typeof callback !== 'function')
    throw new InvalidArgument(`${subject} is ${show(callback)}. Pass a function such as q => q.where(…).`)
  if (nesting >= MAX_DEPTH)
    throw new InvalidArgument(
      `${subject} is nested more than ${MAX_DEPTH} deep. Look for a callback that calls itself.`,
    )
  nesting++
  try {
    const result: unknown = callback(new Relation(query))
    if (result instanceof Relation && result.query.model === query.model && !result.query.source) return result.query
    throw new InvalidArgument(
      `${subject} returned ${show(result)}. Return the relation that it is given, narrowed: q => q.where(…).`,
    )
  } finally {
    nesting--
  }
}

/** The association's scope with a callback's refinements. The callback cannot undo the scope's conditions. */
export function refinedMembers(scope: Query, refine: (members: Query) => Query): Query {
  const query = refine({ ...scope, conditions: [] })
  return { ...query, conditions: [...scope.conditions, ...query.conditions] }
}

export function withAssociation(query: Query, name: unknown, callback: unknown, wanted: boolean): Query {
  const call = wanted ? 'whereHas' : 'whereMissing'
  const association = query.model.association(name, call)
  if (association.foreignType) {
    throw new InvalidArgument(
      `${call} cannot follow the polymorphic ${association.label}. Use where({ ${association.name}: record }), or its two columns.`,
    )
  }
  const scope = association.scoped() ?? allOf(association.target)
  const members =
    callback === undefined
      ? scope
      : refinedMembers(scope, (all) => refined(all, callback, `${call}'s callback for ${association.label}`))
  return narrowed(query, { is: 'has', association, query: members, wanted, depth: depthAround(members.conditions) })
}

export function readPreloads(model: Definition, args: readonly unknown[]): Preload[] {
  if (args.length === 2 && typeof args[1] === 'function')
    return [refinedPreload(model.association(args[0], 'preload'), args[1])]
  return args.map((name) => ({ association: model.association(name, 'preload'), refine: undefined, depth: 1 }))
}

function refinedPreload(association: Association, callback: unknown): Preload {
  const subject = `preload's callback for ${association.label}`
  const refine = (members: Query): Query => refined(members, callback, subject)
  // The class at the far end of a polymorphic association is not known until its rows are read.
  if (association.foreignType) return { association, refine, depth: 1 }
  // Running the callback now shows its mistakes where they are made.
  const start = association.scoped()
  const members = refine(start ? { ...start, conditions: [] } : allOf(association.target))
  const depth = 1 + members.preloads.reduce((most, preload) => Math.max(most, preload.depth), 0)
  if (depth > MAX_PRELOAD_DEPTH) {
    throw new InvalidArgument(
      `Preloads are nested more than ${MAX_PRELOAD_DEPTH} deep at ${association.label}. Load the deeper levels separately.`,
    )
  }
  return { association, refine: () => members, depth }
}
