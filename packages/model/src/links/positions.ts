import { ConfigurationError, camelCase } from '@joinery/database'
import { sql } from 'kysely'
import { type Association, resolves } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Hop } from '../mapping/hops.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import type { Column, Table } from '../mapping/table.ts'
import { allSettled } from '../reading/preloads.ts'
import { builderFor } from '../sql/builder-for.ts'
import { holds, joined } from '../sql/comparisons.ts'
import { hasKey } from '../sql/keys.ts'
import { type Predicate, type Select, selecting, source } from '../sql/kysely.ts'
import { columnIn, type Operand } from '../sql/operand.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import type { End } from './locks.ts'

/** An ordered list, seen from a path over its links. */
export interface List {
  readonly table: Table
  readonly position: Column
  /** The link's column that says whose list it is in, and the key that it points at. */
  readonly end: Omit<End, 'values'>
  readonly types: Hop['types']
  /** The list is that of the path's owner. Otherwise each member has one, with the owner in it. */
  readonly isOwn: boolean
}

const ordering = (model: Definition, ownerLinkColumn: string | undefined): Association | undefined =>
  model.allAssociations.find(
    (each) => each.options.position && resolves(each) && each.ownerLinkColumn === ownerLinkColumn,
  )

const lists = new WeakMap<Path, List | null>()

/** The list that a path's links are in, whichever association over them declares it. */
export function listOf(path: Path): List | undefined {
  if (!lists.has(path)) lists.set(path, findList(path) ?? null)
  return lists.get(path) ?? undefined
}

function findList({ association, owner, target, hops: [first, last] }: Path): List | undefined {
  const own = ordering(owner.model, association.ownerLinkColumn)
  const far = last && ordering(target.model, association.memberLinkColumn)
  const declaring = own ?? far
  if (!declaring) return undefined
  if (own && far)
    throw new ConfigurationError(
      `${own.label} and ${far.label} both declare a position for the same links. Keep it at one end.`,
    )
  const model =
    declaring.throughAssociations?.through.target ?? (declaring.foreignKeyOnTarget ? declaring.target : undefined)
  const name = declaring.options.position as string
  const position = first.table.column(model?.columnNamed(name) ?? name, `${declaring.label} (position)`)
  const end = own ? { column: first.to, key: first.key } : { column: last.from, key: last.key }
  return {
    table: first.table,
    position,
    end,
    types: own
      ? first.types.filter(({ column }) => column.info.name === (own.throughAssociations?.through ?? own).typeColumn)
      : [],
    isOwn: !!own,
  }
}

export const inTable = ({ table }: List, column: Column): Operand =>
  columnIn(table.alias, column, JSON.stringify([table.name, column.info.name]))

export function inLists(builder: StatementBuilder, list: List, owners: readonly unknown[]): SqlFragment<Predicate> {
  const types = list.types.map(({ column, value }) => holds(builder, inTable(list, column), value))
  return joined('and', [hasKey(builder, inTable(list, list.end.column), list.end.key, owners), ...types])
}

/** Gives the position of one more link in each of these owners' lists, in turn. The lists must be locked. */
export async function nextPositions(
  { view, statements }: Mapping,
  list: List,
  owners: readonly unknown[],
): Promise<number[]> {
  const distinct = [...new Set(owners)]
  const lasts = distinct.map(async (owner) => {
    const builder = builderFor(view)
    const [where, position] = [inLists(builder, list, [owner]), inTable(list, list.position)]
    const { statement, parameters } = builder.build(
      statements,
      `last ${position.key}${where.key}`,
      { kind: 'write' },
      () =>
        selecting(view.db.kysely.selectFrom(source(list.table)) as Select, [sql`max(${position.build()})`]).where(
          where.build(),
        ),
    )
    return Number((await view.engine.execute(statement, parameters)).rows[0][0] ?? -1)
  })
  await allSettled(lasts)
  const last = new Map((await Promise.all(lasts)).map((position, at) => [distinct[at], position]))
  return owners.map((owner) => last.set(owner, (last.get(owner) as number) + 1).get(owner) as number)
}

/** The position as an attribute of the model whose rows the links are. */
export function positionAttribute(mapping: Mapping, { position }: List): Attribute {
  const { name } = position.info
  const attribute = mapping.attributeOfColumn(name)
  if (attribute) return attribute
  throw new ConfigurationError(
    `${mapping.model.name} is in an ordered list, and does not map its column "${name}". Add \`@column() ${camelCase(name)}\` to the class.`,
  )
}

/** Refuses now what the first edit of an association would. */
export function checkLinks(path: Path): void {
  const { association, owner, target } = path
  const list = association.options.position ? listOf(path) : undefined
  const link = association.throughAssociations?.through.target
  if (list && association.kind !== 'hasAndBelongsToMany')
    positionAttribute(link ? owner.view.mapping(link) : target, list)
}
