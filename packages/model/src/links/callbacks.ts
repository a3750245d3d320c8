import { type Association, resolves } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import type { Path } from '../mapping/path.ts'
import type { Model } from '../types/forward.ts'
import { forbidRetry } from '../writing/own-transaction.ts'

type Event = 'afterAdd' | 'afterRemove'

/** The `afterAdd` and `afterRemove` of a path's association, and of those over the same links from the other end. */
export interface LinkCallbacks {
  run(event: Event, owner: Model, members: readonly Model[]): Promise<void>
}

const hasCallbacks = ({ options }: Association): boolean =>
  options.afterAdd !== undefined || options.afterRemove !== undefined

/** Under inheritance, an association over the same links may be for other classes than those of the two records. */
const holds = ({ owner, target }: Association, record: Model, member: Model): boolean =>
  (!owner.inheritance || owner.owns(record)) && (!target.inheritance || target.owns(member))

const known = new WeakMap<Path, LinkCallbacks | null>()

export function callbacksOf(path: Path): LinkCallbacks | undefined {
  if (!known.has(path)) known.set(path, findCallbacks(path) ?? null)
  return known.get(path) ?? undefined
}

function findCallbacks({ association, owner, target }: Path): LinkCallbacks | undefined {
  const { ownerLinkColumn, memberLinkColumn } = association
  // A scoped association may not hold the member, so it hears only of its own edits.
  const over = (model: Definition, near: string | undefined, far: string | undefined): Association[] =>
    model.associationsOfAnyRecord.filter(
      (each) =>
        hasCallbacks(each) &&
        resolves(each) &&
        each.ownerLinkColumn === near &&
        each.memberLinkColumn === far &&
        (each === association || !(each.scope || each.throughAssociations?.through.scope)),
    )
  const own = over(owner.model, ownerLinkColumn, memberLinkColumn).filter(
    (each) => each.target.table === target.model.table,
  )
  const others = over(target.model, memberLinkColumn, ownerLinkColumn).filter(
    (each) => each.target.table === owner.model.table,
  )
  if (own.length + others.length === 0) return undefined
  return {
    async run(event, record, members) {
      for (const member of members) {
        forbidRetry(owner.model.engine)
        for (const each of own) if (holds(each, record, member)) await each.options[event]?.(record, member)
        for (const each of others) if (holds(each, member, record)) await each.options[event]?.(member, record)
      }
    },
  }
}
