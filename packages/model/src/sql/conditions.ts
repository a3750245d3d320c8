import { AssociationTypeMismatch, InvalidArgument, isRunUsed } from '@joinery/database'
import { sql } from 'kysely'
import type { Field } from '../declarations/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import { normalized } from '../mapping/codecs.ts'
import { keyIn } from '../mapping/key-values.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { isOfAnotherDatabase, TWO_DATABASES } from '../mapping/snapshot.ts'
import type { Column } from '../mapping/table.ts'
import { Subquery, selectedColumns } from '../query/computed.ts'
import { membersOf, withoutLimit } from '../query/membership.ts'
import {
  type Condition,
  columnIs,
  equalitiesOf,
  flattened,
  hasLimitOrOffset,
  type MemberQuery,
  narrowed,
  type Query,
  queryWith,
  type Sql,
} from '../query/query.ts'
import { comparison, equality, isAmong, joined, NOTHING, negated, nullTest } from './comparisons.ts'
import { comparableKeys, hasKey, sameRow } from './keys.ts'
import { asValue, eb, type Predicate, type Select, selecting, tuple } from './kysely.ts'
import { ownersWithMembers, rowsOf } from './members.ts'
import { keyOfAll, type Operand, operandOf } from './operand.ts'
import { operandIn } from './order.ts'
import { aliasesOf } from './outer-rows.ts'
import { applyWhere, fromWhereInsideIn, keyOperands, type Ownership, type RowSet, rowsWith } from './row-set.ts'
import { selectOf } from './select.ts'
import type { SqlFragment, StatementBuilder } from './statement-builder.ts'
import { applyLimitInSubquery } from './subquery.ts'
import { sqlFragment } from './user-sql.ts'

/** Conditions on the rows of `mapping`'s table. */
export const filters = (
  builder: StatementBuilder,
  mapping: Mapping,
  conditions: readonly Condition[],
): SqlFragment<Predicate>[] => flattened('and', conditions).map((condition) => filter(builder, mapping, condition))

function filter(builder: StatementBuilder, mapping: Mapping, condition: Condition): SqlFragment<Predicate> {
  switch (condition.is) {
    case 'column':
      return comparison(builder, operandOf(mapping, condition.field), condition.test, condition.normalize === true)
    case 'value':
      return comparison(builder, operandIn(builder, mapping, condition.value), condition.test)
    case 'key':
      return joined(
        'and',
        mapping.key.map((part, at) => equality(builder, operandOf(mapping, part), castKey(part, condition.values[at]))),
      )
    case 'row':
      return sameRow(builder, mapping, condition.values)
    case 'tuples': {
      const operands = condition.fields.map((field) => operandOf(mapping, field))
      const list = builder.dialect.bindTuples(
        builder,
        operands.map(({ column }) => column),
        condition.rows,
      )
      const values = (): Sql[] => operands.map(({ build, column }) => builder.dialect.comparable(build(), column))
      return { key: `${keyOfAll(operands)}tuples`, build: () => sql`${tuple(values())} in (${list()})` }
    }
    case 'points': {
      checkPointedAt(condition)
      const path = builder.view.path(condition.association, condition.target)
      const [{ key }] = path.hops
      const foreignKey = operandOf(mapping, path.ownerKey)
      if (condition.keys instanceof Subquery) {
        return inSubquery(
          builder,
          foreignKey,
          queryWith(condition.keys.query, { selected: selectedColumns(condition.target, [key as Attribute]) }),
          key,
        )
      }
      const keys = condition.keys.map((each) => keyIn(path.ownerKey, key, key, each)).filter((each) => each !== null)
      return keys.length === 0 ? NOTHING : hasKey(builder, foreignKey, key, keys)
    }
    case 'and':
      return joined('and', filters(builder, mapping, condition.parts))
    case 'or':
      return joined(
        'or',
        asLists(mapping, flattened('or', condition.parts)).map((part) => filter(builder, mapping, part)),
      )
    case 'not':
      return negated(builder, () => filter(builder, mapping, condition.part))
    case 'sql': {
      const { key, build } = sqlFragment(builder, condition.sql)
      // Without parentheses, an OR in raw SQL would escape the conditions around it.
      return { key, build: () => sql`(${build()})` }
    }
    case 'inScope': {
      const scopes = mapping.model.defaultScopes.filter(({ kind }) => kind === condition.kind)
      return joined(
        'and',
        filters(
          builder,
          mapping,
          scopes.flatMap((scope) => scope.conditions()),
        ),
      )
    }
    case 'has':
      return builder.outer.nested(aliasesOf(builder, condition.query), () =>
        hasFilter(builder, mapping, condition.query, condition.wanted),
      )
    case 'member':
      return isAmong(
        keyOperands(mapping),
        selectMore(builder, limitedMembers(builder, condition.query), () => keyOperands(mapping)),
      )
    case 'link':
      return isAmong(keyOperands(mapping), linksOf(builder, condition.query))
  }
}

/** A number may be looked up by a statement that is kept, with no cast, so only a key of text is normalized. */
const castKey = ({ codec }: Attribute, value: unknown): unknown =>
  codec.cast(codec.kind === 'string' ? normalized(codec, value) : value)

/**
 * Tests whether `operand` is among a query's selected values, or its primary keys. With `key`, the two sides are
 * compared as a foreign key and the column that it references.
 */
export function inSubquery(
  builder: StatementBuilder,
  operand: Operand,
  query: Query,
  key?: Column,
): SqlFragment<Predicate> {
  const mapping = builder.view.mapping(query.model)
  const { row, expressions } = query.selected ?? selectedColumns(query.model, mapping.key)
  if (expressions.length !== 1) {
    throw new InvalidArgument(
      `The relation that ${operand.subject} is compared with gives ${expressions.length} values of each ${query.model.name}. Select one: ${query.model.name}.select('…').`,
    )
  }
  const underNot = builder.negating ? builder.dialect.amongUnderNot : undefined
  return builder.outer.nested(aliasesOf(builder, query), () => {
    const rows = applyLimitInSubquery(builder, rowsOf(builder, query))
    const value = operandIn(builder, mapping, { row, expression: expressions[0] })
    const from = fromWhereInsideIn(builder, applyWhere(rows, [nullTest(value, 'is not')]))
    const build = (): Predicate => {
      const columns = [operand.column, value.column]
      const [own, theirs] = key
        ? comparableKeys(builder, operand, value, key)
        : [operand, value].map((side) => builder.dialect.values.commonForm(side.build(), side.column, columns))
      const values = selecting(from.build(), [theirs])
      return underNot?.(own, values) ?? eb(own, 'in', values)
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
    if (!plain || plain.normalize || attributes[plain.field.index].snapshotFormat === 'stored') return true
    if (!lists.get(plain.field)?.push(plain.test)) lists.set(plain.field, [plain.test])
    return false
  })
  return [...[...lists].map(([field, values]) => columnIs(field, values)), ...others]
}

/** A subquery for IN, of the values that `more` gives. */
export const selectMore = (
  builder: StatementBuilder,
  rows: RowSet,
  more: (rows: RowSet) => readonly Operand[],
): SqlFragment<Select> =>
  selectOf(builder, rows.limitOffset ? rows : rowsWith(rows, { distinct: false }), {
    columns: [],
    unordered: true,
    insideIn: true,
    more,
  })

/** Not every database takes a LIMIT directly inside IN. */
function limitedMembers(builder: StatementBuilder, query: Query): RowSet {
  const rows = rowsOf(builder, query)
  return rows.limitOffset ? applyLimitInSubquery(builder, rows, { attributesOnly: true }) : rows
}

function limitedLinks(builder: StatementBuilder, query: MemberQuery): RowSet {
  return applyLimitInSubquery(
    builder,
    rowsWith(rowsOf(builder, queryWith(query, { distinct: false })), { distinct: false }),
  )
}

/** Selects the columns that identify the links through which a query reads its members. */
export function linksOf(builder: StatementBuilder, query: MemberQuery): SqlFragment<Select> {
  const { membership, owner } = query.source
  if (!query.distinct || !hasLimitOrOffset(membership.scope))
    return selectMore(builder, limitedLinks(builder, query), ({ link }) => link)
  // A distinct member stands for all of its links, even those beyond the limit.
  return linksOf(
    builder,
    narrowed(queryWith(membersOf(withoutLimit(membership), owner), { skippedScopes: query.skippedScopes }), {
      is: 'member',
      query,
    }),
  )
}

function hasFilter(
  builder: StatementBuilder,
  mapping: Mapping,
  query: MemberQuery,
  wanted: boolean,
): SqlFragment<Predicate> {
  const path = builder.view.path(query.source.membership.association, query.model)
  const all = ownersWithMembers(builder, query)
  // A limit cannot change whether a member exists, unless it is zero or comes with an offset.
  const matters = all.limitOffset !== undefined && (all.limitOffset.limit === 0 || Boolean(all.limitOffset.offset))
  const rows = matters ? applyLimitInSubquery(builder, all, { attributesOnly: true }) : all
  const from = fromWhereInsideIn(builder, rows)
  const { value, key } = rows.owner as Ownership
  return {
    key: `${wanted ? 'has' : 'lacks'}(${from.key})`,
    build() {
      const [own, linked] = comparableKeys(builder, operandOf(mapping, path.ownerKey), value, key)
      const owners = selecting(from.build(), [asValue(linked)]).where(linked, 'is not', null)
      // The test is never NULL, so a NOT around it gives exactly the other rows.
      return wanted ? eb.and([eb(own, 'is not', null), eb(own, 'in', owners)]) : builder.dialect.notAmong(own, owners)
    },
  }
}

/** The key that `where({ author })` took would name some other row in another database than the author's. */
export function checkPointedAt({ association, records }: Condition & { is: 'points' }): void {
  if (!isRunUsed || !records?.some(isOfAnotherDatabase)) return
  throw new AssociationTypeMismatch(
    `A condition on ${association.label} has a record of another database. ${TWO_DATABASES}`,
  )
}
