import type { Mapping } from '../mapping/mapping.ts'
import { extended } from '../query/extended.ts'
import type { Preload, Query } from '../query/query.ts'
import { overMembers } from '../sql/expressions.ts'
import { nestedJson } from '../sql/outputs.ts'
import type { RowSet } from '../sql/row-set.ts'
import type { StatementBuilder } from '../sql/statement-builder.ts'
import { type InlinePreloads, isIndexed, type MembersAsJson, membersAsJson } from './members-as-json.ts'
import { allSettled, byAssociation, type Load, loadIn, notePreloads, preloadAll, setLoadedTargets } from './preloads.ts'

// A few owners are read in one statement with their members, like the nested lists of a selection, to save round trips.
// So are any number of owners with a small limit on their members, which need a subquery for each owner in any case.

const FEW_OWNERS = 100

export function inlinePreloads(builder: StatementBuilder, query: Query, rows: RowSet): InlinePreloads | undefined {
  const isOne = query.conditions.some(({ is }) => is === 'key')
  const isFew = isOne || (rows.limitOffset?.limit ?? Infinity) <= FEW_OWNERS + 1
  if (!builder.dialect.inlinesPreloads || builder.inlinePreloads === 'forbidden' || query.lock) return undefined
  const inline = inlined(builder, rows.mapping, query.preloads, 0, isFew)
  if (inline.outputs.length > 0) builder.inlinePreloads = 'used'
  return inline
}

function inlined(
  builder: StatementBuilder,
  mapping: Mapping,
  preloads: readonly Preload[],
  depth: number,
  isFew = true,
): InlinePreloads {
  const row = { model: mapping.model }
  const lists: InlineMembers[] = []
  const later: Preload[] = []
  for (const [association, refine] of byAssociation(preloads)) {
    const load = association.foreignType ? undefined : loadIn(builder.view, association, association.target, [], refine)
    const isBounded = !association.isCollection || (load?.query.limit ?? Infinity) <= FEW_OWNERS
    // A deeper list would be repeated for each path that leads to its owner.
    const isWorthIt = isFew
      ? depth === 0 || (isBounded && depth < 3)
      : isBounded && association.isCollection && !load?.query.preloads.length
    if (load && isIndexed(load.path) && !load.query.lock && isWorthIt) {
      const make = (rows: RowSet): InlineMembers => inlineMembers(builder, load, rows, depth)
      lists.push(builder.outer.with(row, mapping, () => overMembers(builder, { row, query: load.query }, make)))
    } else later.push({ association, refine, depth: 1 })
  }
  return {
    outputs: lists.map((list) => nestedJson(builder, list, depth > 0)),
    finish(records, values) {
      const work = lists.map((list, at) => {
        const [members, done] = list.finish(values.map((each) => each[at]))
        setLoadedTargets({ ...list.load, owners: records }, (_, place) => members[place])
        return done
      })
      if (later.length > 0) work.push(preloadAll(records, later, depth, preloads))
      else notePreloads(records, preloads)
      return allSettled(work)
    },
  }
}

interface InlineMembers extends MembersAsJson {
  readonly load: Load
}

function inlineMembers(builder: StatementBuilder, load: Load, rows: RowSet, depth: number): InlineMembers {
  const { preloads } = load.query
  const deeper = preloads.length > 0 ? inlined(builder, rows.mapping, preloads, depth + 1) : undefined
  return extended(membersAsJson(builder, load.path, rows, deeper), { load })
}
