import { InvalidArgument } from '@joinery/database'
import { sql } from 'kysely'
import type { Field } from '../declarations/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import { keyIn } from '../mapping/key-values.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column } from '../mapping/table.ts'
import { Subquery, selectedColumns } from '../query/computed.ts'
import { membersOf, withoutWindow } from '../query/membership.ts'
import {
  type Condition,
  columnIs,
  equalitiesOf,
  flattened,
  isWindowed,
  type MemberQuery,
  narrowed,
  type Query,
  queryWith,
} from '../query/query.ts'
import { comparison, equality, joined, NOTHING, negated, nullTest } from './comparisons.ts'
import { agreeing, hasKey, sameRow } from './keys.ts'
import { asValue, eb, type Predicate, type Select, selecting, tuple } from './kysely.ts'
import { rowsOf } from './members.ts'
import { buildAll, keyOfAll, type Operand, operandOf } from './operand.ts'
import { operandIn } from './order.ts'
import { aliasesOf } from './outer-rows.ts'
import type { Filter, Piece, Planner } from './planner.ts'
import { rawExpression } from './raw-expression.ts'
import { filtered, fromWhere, keyOperands, type Ownership, type RowSet, rowsWith } from './row-set.ts'
import { selectOf } from './select.ts'
import { settled } from './subquery.ts'

/** Conditions on the rows of `mapping`'s table. */
export const filters = (planner: Planner, mapping: Mapping, conditions: readonly Condition[]): Piece<Predicate>[] =>
  flattened('and', conditions).map((condition) => filter(planner, mapping, condition))

function filter(planner: Planner, mapping: Mapping, condition: Condition): Piece<Predicate> {
  switch (condition.is) {
    case 'column':
      return comparison(planner, operandOf(mapping, condition.field), condition.test)
    case 'value':
      return comparison(planner, operandIn(planner, mapping, condition.value), condition.test)
    case 'key':
      return joined(
        'and',
        mapping.key.map((part, at) =>
          equality(planner, operandOf(mapping, part), part.codec.cast(condition.values[at])),
        ),
      )
    case 'row':
      return sameRow(planner, mapping, condition.values)
    case 'points': {
      const path = planner.view.path(condition.association, condition.target)
      const [{ key }] = path.hops
      const pointer = operandOf(mapping, path.ownerKey)
      if (condition.keys instanceof Subquery) {
        return inSubquery(
          planner,
          pointer,
          queryWith(condition.keys.query, { selected: selectedColumns(condition.target, [key as Attribute]) }),
          key,
        )
      }
      const keys = condition.keys.map((each) => keyIn(path.ownerKey, key, key, each)).filter((each) => each !== null)
      return keys.length === 0 ? NOTHING : hasKey(planner, pointer, key, keys)
    }
    case 'and':
      return joined('and', filters(planner, mapping, condition.parts))
    case 'or':
      return joined(
        'or',
        asLists(mapping, flattened('or', condition.parts)).map((part) => filter(planner, mapping, part)),
      )
    case 'not':
      return negated(planner, () => filter(planner, mapping, condition.part))
    case 'expression': {
      const { key, build } = rawExpression(planner, condition.expression)
      // Without parentheses, an OR in raw SQL would escape the conditions around it.
      return { key, build: () => sql`(${build()})` }
    }
    case 'shown': {
      const hiding = mapping.model.hidings.find(({ name }) => name === condition.despite)
      return joined('and', filters(planner, mapping, hiding?.conditions(mapping.model) ?? []))
    }
    case 'has':
      return planner.outer.nested(aliasesOf(planner, condition.query), () =>
        hasFilter(planner, mapping, condition.query, condition.wanted),
      )
    case 'member':
      return isAmong(
        keyOperands(mapping),
        selectMore(planner, rowsOf(planner, condition.query), () => keyOperands(mapping)),
      )
    case 'link':
      return isAmong(keyOperands(mapping), linksOf(planner, condition.query))
  }
}

/** A value is among those that a query selects, or its primary keys. With `key`, the two sides are a link. */
export function inSubquery(planner: Planner, operand: Operand, query: Query, key?: Column): Piece<Predicate> {
  const mapping = planner.view.mapping(query.model)
  const { row, formulas } = query.selected ?? selectedColumns(query.model, mapping.key)
  if (formulas.length !== 1) {
    throw new InvalidArgument(
      `The relation that ${operand.subject} is compared with gives ${formulas.length} values of each ${query.model.name}. Select one: ${query.model.name}.select('…').`,
    )
  }
  return planner.outer.nested(aliasesOf(planner, query), () => {
    const rows = settled(planner, rowsOf(planner, query))
    const value = operandIn(planner, mapping, { row, formula: formulas[0] })
    const from = fromWhere(planner, filtered(rows, [nullTest(value, 'is not')]))
    const build = (): Predicate => {
      const columns = [operand.column, value.column]
      const [own, theirs] = key
        ? agreeing(planner, operand, value, key)
        : [operand, value].map((side) => planner.dialect.values.commonForm(side.build(), side.column, columns))
      return eb(own, 'in', selecting(from.build(), [theirs]))
    }
    return { key: `${operand.key}among${key !== undefined}(${value.key}:${from.key})`, build }
  })
}

/** In a long chain of ORs, the plain values of one column become a list. SQLite takes quadratic time over the chain. */
function asLists({ attributes }: Mapping, parts: readonly Condition[]): readonly Condition[] {
  if (parts.length <= 16) return parts
  const lists = new Map<Field, unknown[]>()
  const others = parts.filter((part) => {
    const [plain] = part.is === 'column' ? equalitiesOf([part]) : []
    if (!plain || attributes[plain.field.index].keeping === 'stored') return true
    if (!lists.get(plain.field)?.push(plain.test)) lists.set(plain.field, [plain.test])
    return false
  })
  return [...[...lists].map(([field, values]) => columnIs(field, values)), ...others]
}

export const isAmong = (values: readonly Operand[], rows: Piece<Select>): Filter => ({
  key: `${keyOfAll(values)}in(${rows.key})`,
  pins: values[0].column,
  build: () => eb(tuple(buildAll(values)), 'in', rows.build()),
})

export const selectMore = (planner: Planner, rows: RowSet, more: (rows: RowSet) => readonly Operand[]): Piece<Select> =>
  selectOf(planner, rows.window ? rows : rowsWith(rows, { distinct: false }), { columns: [], unordered: true, more })

function settledLinks(planner: Planner, query: MemberQuery): RowSet {
  return settled(planner, rowsWith(rowsOf(planner, queryWith(query, { distinct: false })), { distinct: false }))
}

/** What tells apart the links that a query reads its members through. */
export function linksOf(planner: Planner, query: MemberQuery): Piece<Select> {
  const { membership, owner } = query.source
  if (!query.distinct || !isWindowed(membership.scope))
    return selectMore(planner, settledLinks(planner, query), ({ link }) => link)
  // A distinct member stands for all of its links, in the window or not.
  return linksOf(
    planner,
    narrowed(queryWith(membersOf(withoutWindow(membership), owner), { lifted: query.lifted }), { is: 'member', query }),
  )
}

function hasFilter(planner: Planner, mapping: Mapping, query: MemberQuery, wanted: boolean): Piece<Predicate> {
  const path = planner.view.path(query.source.membership.association, query.model)
  const all = rowsOf(planner, query)
  // A limit leaves a member wherever there is one.
  const matters = all.window !== undefined && (all.window.limit === 0 || Boolean(all.window.offset))
  const rows = matters ? settled(planner, all, true) : all
  const from = fromWhere(planner, rows)
  const { value, key } = rows.owner as Ownership
  return {
    key: `${wanted ? 'has' : 'lacks'}(${from.key})`,
    build() {
      const [own, linked] = agreeing(planner, operandOf(mapping, path.ownerKey), value, key)
      const owners = selecting(from.build(), [asValue(linked)]).where(linked, 'is not', null)
      // Never NULL, so that a NOT around it gives the other rows.
      return wanted ? eb.and([eb(own, 'is not', null), eb(own, 'in', owners)]) : planner.dialect.notAmong(own, owners)
    },
  }
}
