import { InvalidArgument, MAX_DEPTH, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { membershipOf, membersOf, refinedMembers } from '../query/membership.ts'
import { allOf, depthAround, MAX_PRELOAD_DEPTH, narrowed, type Preload, type Query, queryWith } from '../query/query.ts'

let nesting = 0

/** Passes a query through a user's callback. `subject` names the callback in errors. */
function refined(query: Query, callback: unknown, subject: string, wrap: Wrap): Query {
  if (typeof callback !== 'function')
    throw new InvalidArgument(`${subject} is ${show(callback)}. Pass a function such as q => q.where(…).`)
  if (nesting >= MAX_DEPTH)
    throw new InvalidArgument(
      `${subject} is nested more than ${MAX_DEPTH} deep. Look for a callback that calls itself.`,
    )
  nesting++
  try {
    const given = wrap(query)
    const result: unknown = callback(given)
    const made = result instanceof given.constructor ? (result as typeof given).query : undefined
    // The result becomes part of another query, whose database it has.
    if (made?.model === query.model && !made.source) return made.run ? queryWith(made, { run: undefined }) : made
    throw new InvalidArgument(
      `${subject} returned ${show(result)}. Return the relation that it is given, narrowed: q => q.where(…).`,
    )
  } finally {
    nesting--
  }
}

/**
 * Like `refined`, for a scope. The usual advice to leave out an undefined condition would expose rows here, so it is
 * replaced.
 */
export function scoped(query: Query, scope: unknown, subject: string, wrap: Wrap): Query {
  try {
    const made = refined(query, scope, subject, wrap)
    if (made.preloads.length === 0) return made
    return queryWith(made, { preloads: made.preloads.map((preload) => ({ ...preload, isOfScope: true })) })
  } catch (cause) {
    if (!(cause instanceof InvalidArgument) || !/^\w+ got undefined for /.test(cause.message)) throw cause
    const [problem] = cause.message.split('. ')
    throw new InvalidArgument(
      `${subject} failed: ${problem}. Set what that scope reads, such as the current tenant, before the query.`,
      { cause },
    )
  }
}

/** Makes the relation that a callback is given. */
export type Wrap = (query: Query) => { readonly query: Query }

export function withAssociation(
  query: Query,
  name: unknown,
  callback: unknown,
  call: 'whereHas' | 'whereMissing',
  wrap: Wrap,
): Query {
  const wanted = call === 'whereHas'
  const association = query.model.association(name, call)
  if (association.foreignType) {
    throw new InvalidArgument(
      `${call} cannot follow the polymorphic ${association.label}. Use where({ ${association.name}: record }), or its two columns.`,
    )
  }
  const refine = (all: Query): Query => refined(all, callback, `${call}'s callback for ${association.label}`, wrap)
  const members = refinedMembers(membersOf(membershipOf(association)), callback === undefined ? undefined : refine)
  return narrowed(query, { is: 'has', query: members, wanted, depth: depthAround(members.conditions) })
}

export function readPreloads(model: Definition, args: readonly unknown[], wrap: Wrap): Preload[] {
  if (args.length === 2 && typeof args[1] === 'function')
    return [refinedPreload(model.association(args[0], 'preload'), args[1], wrap)]
  return args.map((name) => ({ association: model.association(name, 'preload'), refine: undefined, depth: 1 }))
}

function refinedPreload(association: Association, callback: unknown, wrap: Wrap): Preload {
  const refine = (all: Query): Query => refined(all, callback, `preload's callback for ${association.label}`, wrap)
  // The class at the far end of a polymorphic association is not known until its rows are read.
  if (association.foreignType) return { association, refine, depth: 1 }
  // Running the callback now shows its mistakes where they are made.
  const members = refine(allOf(association.target))
  const depth = 1 + members.preloads.reduce((most, preload) => Math.max(most, preload.depth), 0)
  if (depth > MAX_PRELOAD_DEPTH) {
    throw new InvalidArgument(
      `Preloads are nested more than ${MAX_PRELOAD_DEPTH} deep at ${association.label}. Load the deeper levels separately.`,
    )
  }
  return { association, refine: () => members, depth }
}
