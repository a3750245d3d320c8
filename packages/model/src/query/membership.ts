import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import type { Model } from '../types/forward.ts'
import {
  allOf,
  atMost,
  hasLimitOrOffset,
  hasRawSql,
  type MemberQuery,
  type Membership,
  type Query,
  queryWith,
} from './query.ts'

// Every read and removal of an association starts from a `Membership`, and `sql/members.ts` turns it into rows.

/** Runs the scopes on an association's path. They may read the time or the async context, so nothing is kept. */
export function membershipOf(association: Association, target: Definition = association.target): Membership {
  const { throughAssociations, kind, label } = association
  const all = allOf(target)
  const scope = association.scope?.(all, `The scope of ${label}`) ?? all
  return {
    association,
    scope: kind === 'hasOne' ? atMost(scope, 1) : scope,
    throughAssociations: throughAssociations && {
      through: membershipOf(throughAssociations.through, association.options.recursive ? target : undefined),
      source: membershipOf(throughAssociations.source, target),
    },
  }
}

/** The members as a query, which `where` and its kin narrow further. */
export function membersOf(membership: Membership, owner?: Model): MemberQuery {
  const { scope, throughAssociations } = membership
  const query = queryWith(allOf(scope.model), { source: { membership, owner } })
  if (!membership.association.scope && !throughAssociations) return query
  const inherited = throughAssociations ? membersOf(throughAssociations.source) : query
  return queryWith(query, {
    distinct: scope.distinct || inherited.distinct,
    lock: scope.lock || inherited.lock,
    preloads: [...inherited.preloads, ...scope.preloads],
  })
}

export const memberQuery = (association: Association, owner: Model, target?: Definition): MemberQuery =>
  membersOf(membershipOf(association, target), owner)

/** The members, narrowed by a user's callback, which is given a query for all the target's rows. */
export function refinedMembers(members: MemberQuery, refine: ((all: Query) => Query) | undefined): MemberQuery {
  if (!refine) return members
  const query = refine(allOf(members.model))
  return queryWith(query, {
    source: members.source,
    distinct: query.distinct || members.distinct,
    lock: query.lock || members.lock,
    preloads: [...members.preloads, ...query.preloads],
  })
}

/** The scopes that apply to the members' own table. */
export const memberScopes = ({ association, scope, throughAssociations }: Membership): Query[] => [
  ...(throughAssociations && !association.options.recursive ? memberScopes(throughAssociations.source) : []),
  scope,
]

/** The query, and those of its association's scopes that apply to its own table. */
export const withMemberScopes = (query: Query): Query[] =>
  query.source ? [...memberScopes(query.source.membership), query] : [query]

/** The kinds of default scope that a query skips, by itself or by its association's scopes. */
export const skippedScopesOf = (query: Query): Query['skippedScopes'] =>
  withMemberScopes(query).flatMap(({ skippedScopes }) => skippedScopes)

/** Every scope on the path. */
export const scopesOf = ({ scope, throughAssociations }: Membership): Query[] =>
  throughAssociations
    ? [...scopesOf(throughAssociations.through), ...scopesOf(throughAssociations.source), scope]
    : [scope]

/** Whether the scopes can keep one link of a member and drop another. */
export const picksLinks = (membership: Membership): boolean =>
  scopesOf(membership).some((scope) => hasLimitOrOffset(scope) || hasRawSql(scope.conditions))

/** Every row that is linked, whatever the scopes say of the members. */
export function unscopedMembership({ association, scope, throughAssociations }: Membership): Membership {
  return {
    association,
    scope: allOf(scope.model),
    throughAssociations: throughAssociations && {
      through: throughAssociations.through,
      source: unscopedMembership(throughAssociations.source),
    },
  }
}

export const withoutLimit = (membership: Membership): Membership => ({
  ...membership,
  scope: queryWith(membership.scope, { limit: undefined, offset: undefined }),
})

/** Like `withoutLimit`, but also for the associations that lead to the members. */
export function withoutAnyLimit(membership: Membership): Membership {
  const { throughAssociations: inner } = membership
  return {
    ...withoutLimit(membership),
    throughAssociations: inner && { through: withoutAnyLimit(inner.through), source: withoutAnyLimit(inner.source) },
  }
}
