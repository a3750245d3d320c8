import { sql } from 'kysely'
import type { Path } from '../associations/path.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Condition, Query, Source } from '../relation/query.ts'
import {
  comparison,
  equality,
  joined,
  membership,
  NOTHING,
  negated,
  nullTest,
  type Place,
  stored,
} from './comparisons.ts'
import { eb, type Predicate, ref, selecting, tuple } from './kysely.ts'
import type { Piece, Planner } from './planner.ts'
import { agreeing, fromPath, ownerColumn, rowsOf, sortKeys, windowed } from './select.ts'

export const placeOf = (mapping: Mapping, attribute: Attribute): Place => ({
  alias: mapping.table.alias,
  column: attribute,
  subject: `${mapping.model.name}.${attribute.name}`,
})

const on = ({ index }: Attribute, piece: Piece<Predicate>): Piece<Predicate> => ({
  key: index + piece.key,
  build: piece.build,
})

/** A condition on the rows of `mapping`'s table. */
export function filter(planner: Planner, mapping: Mapping, condition: Condition): Piece<Predicate> {
  switch (condition.is) {
    case 'column': {
      const attribute = mapping.attributes[condition.field.index]
      return on(attribute, comparison(planner, placeOf(mapping, attribute), condition.test))
    }
    case 'key':
      return keyFilter(planner, mapping, condition.values)
    case 'and':
    case 'or':
      return joined(condition.is, filters(planner, mapping, condition.parts))
    case 'not':
      return negated(filter(planner, mapping, condition.part))
    case 'expression':
      planner.cacheable = false
      // Without parentheses, an OR in raw SQL would escape the conditions around it.
      return { key: 'x', build: () => sql`(${condition.expression})` }
    case 'has':
      return hasFilter(planner, mapping, condition)
    case 'member':
      return memberFilter(planner, mapping, condition.source)
    case 'after':
      return afterFilter(planner, mapping, condition.query, condition.values)
  }
}

export const filters = (planner: Planner, mapping: Mapping, conditions: readonly Condition[]): Piece<Predicate>[] =>
  conditions.map((condition) => filter(planner, mapping, condition))

/** The row with these values, not yet cast, in its key. */
function keyFilter(planner: Planner, mapping: Mapping, values: readonly unknown[]): Piece<Predicate> {
  const parts = mapping.key.map((attribute, at) =>
    on(attribute, equality(planner, placeOf(mapping, attribute), attribute.codec.cast(values[at]))),
  )
  return joined('and', parts)
}

/** The rows along a path that belong to the owners with these keys. */
export function ownersFilter(planner: Planner, path: Path, keys: readonly unknown[]): Piece<Predicate> {
  const { alias, to: column } = path.hops[0]
  const place = { alias, column, subject: path.association.label }
  if (keys.length === 0 || keys[0] === null) return NOTHING
  if (keys.length === 1) return equality(planner, place, column.codec.cast(keys[0]))
  return membership(
    planner,
    place,
    keys.map((key) => column.codec.cast(key)),
  )
}

// The subquery does not refer to the outer one, so a table may appear in both under its own name.
function hasFilter(
  planner: Planner,
  mapping: Mapping,
  { association, query, wanted }: Condition & { is: 'has' },
): Piece<Predicate> {
  const path = planner.view.path(association, query.model)
  const rows = fromPath(planner, path, filters(planner, path.target, query.conditions))
  const ranked =
    query.limit !== undefined || query.offset !== undefined ? windowed(planner, path, query, rows, () => []) : undefined
  return {
    key: `${wanted ? 'has' : 'lacks'}(${(ranked ?? rows).key})`,
    build() {
      const [own, linked] = agreeing(
        [ref(mapping.table.alias, path.ownerKey), path.ownerKey],
        [ranked ? sql.id('owner') : ownerColumn(path), path.hops[0].to],
      )
      const owners = (ranked ?? rows).build().clearSelect().clearOrderBy().select(sql`${linked}`.as('value'))
      return wanted ? eb(own, 'in', owners) : planner.dialect.notAmong(own, owners.where(linked, 'is not', null))
    },
  }
}

function memberFilter(planner: Planner, mapping: Mapping, source: Source): Piece<Predicate> {
  const rows = rowsOf(planner, mapping, { source, conditions: [] })
  return {
    key: `member(${rows.key})`,
    build() {
      const key = mapping.key.map((attribute) => ref(mapping.table.alias, attribute))
      return eb(tuple(key), 'in', selecting(rows.build(), key))
    },
  }
}

/** The rows that come after the one with these stored values, in the order of `query`. */
function afterFilter(planner: Planner, mapping: Mapping, query: Query, values: readonly unknown[]): Piece<Predicate> {
  const keys = sortKeys(mapping, query)
  const after = (at: number): Piece<Predicate> => {
    const { attribute, descending } = keys[at]
    const place = placeOf(mapping, attribute)
    const nullsAhead = attribute.info.nullable && descending === planner.dialect.nullsFirst
    const rest = at + 1 < keys.length ? after(at + 1) : NOTHING
    if (values[at] === null) {
      const tied = joined('and', [nullTest(place, 'is'), rest])
      return on(attribute, nullsAhead ? tied : joined('or', [nullTest(place, 'is not'), tied]))
    }
    const beyond = stored(planner, place, descending ? '<' : '>', values[at])
    // Written as a range first, so that an index on the column serves.
    const later =
      rest === NOTHING
        ? beyond
        : joined('and', [stored(planner, place, descending ? '<=' : '>=', values[at]), joined('or', [beyond, rest])])
    return on(attribute, nullsAhead ? joined('or', [later, nullTest(place, 'is')]) : later)
  }
  const piece = after(0)
  return { key: `after(${piece.key})`, build: piece.build }
}
