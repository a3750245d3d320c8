import type { Database } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'
import { joinSql } from '../ddl/sql-text.ts'
import type { StoredObject, TableStructure } from '../structure/structure.ts'
import { DependencyGraph } from './dependency-graph.ts'
import { ALL_MEMBERS, DESCRIPTIONS, EDGES, type Edge, MEMBER_STATEMENTS, type Member } from './dependency-queries.ts'
import type { Omission } from './structure-queries.ts'

export type Part = TableStructure | StoredObject

export interface Contents {
  /** The tables and other objects, by their `catalog:oid` key. */
  readonly parts: Map<string, Part>
  readonly omissions: readonly Omission[]
}

/**
 * Puts the parts in an order that builds them. Whatever needs an object that is not among them is left out, and named.
 * A table then loses only the foreign key, default, constraint, index or column that has the need.
 */
export async function arrange(
  db: Database,
  { parts, omissions }: Contents,
): Promise<{ parts: Part[]; omissions: string[] }> {
  const divisible = [...parts].flatMap(([key, part]) => (part.is === 'table' || part.kind === 'domain' ? [key] : []))
  const [members, edges] = [await db.query<Member>(ALL_MEMBERS), await db.query<Edge>(EDGES)]
  const graph = new DependencyGraph(new Set(parts.keys()), new Set(divisible), members, edges)
  const missing = graph.missing()
  const named = new Map(omissions.flatMap(({ key, what }) => (key === null ? [] : [[key, what] as const])))
  let leftOut = graph.withDependents([...missing, ...named.keys()])
  const first = graph.sort(leftOut)
  if (first.circular.length > 0) leftOut = graph.withDependents([...missing, ...named.keys(), ...first.circular])
  const { order } = first.circular.length > 0 ? graph.sort(leftOut) : first

  const byKey = async <Row extends { key: string }>(text: string, keys: string[]): Promise<Map<string, Row>> =>
    new Map((keys.length > 0 ? await silentQuery<Row>(db, text, [keys]) : []).map((row) => [row.key, row]))
  const descriptions = await byKey<{ key: string; what: string }>(DESCRIPTIONS, missing)
  const removed = [...leftOut.keys(), ...order].flatMap((key) => graph.members.get(key) ?? [])
  const added = await byKey<{ key: string; statements: string[] }>(
    MEMBER_STATEMENTS,
    removed.filter(({ whole }) => !leftOut.has(whole)).map(({ key }) => key),
  )
  const objectOf = ({ key, whole, kind, name }: Member): StoredObject => ({
    is: 'object',
    kind: kind === 'foreign key' || kind === 'primary key' ? `${kind} constraint` : kind,
    name,
    table: parts.get(whole)?.name,
    statements: added.get(key)?.statements ?? [],
  })

  const label = (key: string): string => {
    const member = graph.members.get(key)
    const part = member ? { ...objectOf(member), kind: member.kind } : parts.get(key)
    if (!part) return named.get(key)?.replace(/, wh(ich|ose) .*/, '') ?? `${descriptions.get(key)?.what}`
    return part.is === 'table' ? `table ${part.name}` : joinSql(part.kind, part.name, part.table && `on ${part.table}`)
  }
  const dependents = [...leftOut].flatMap(([key, needs]) => {
    if (needs === undefined) return first.circular.includes(key) ? [`${label(key)}, which needs itself`] : []
    // What is attached to a table goes with it, and needs no line of its own.
    const owner = graph.ownerOf(key)
    const goesWithOwner = owner !== undefined && leftOut.has(graph.members.get(owner)?.whole ?? owner)
    return goesWithOwner ? [] : [`${label(key)}, which needs the ${label(needs)}`]
  })

  const rest = new Map(parts)
  for (const member of removed) {
    const whole = rest.get(member.whole)
    if (whole)
      rest.set(
        member.whole,
        whole.is === 'table' ? tableWithout(whole, member) : domainWithout(whole, objectOf(member)),
      )
  }
  return {
    parts: order.map((key) => rest.get(key) ?? objectOf(graph.members.get(key) as Member)),
    omissions: [...omissions.map(({ what }) => what), ...dependents.sort()],
  }
}

function tableWithout(table: TableStructure, { kind, name }: Member): TableStructure {
  const others = <T extends { name: string | undefined }>(list: readonly T[]): T[] =>
    list.filter((each) => each.name !== name)
  switch (kind) {
    case 'column':
    case 'generated column':
      return { ...table, columns: others(table.columns) }
    case 'default of': {
      const none = { default: null, defaultValue: undefined }
      return { ...table, columns: table.columns.map((each) => (each.name === name ? { ...each, ...none } : each)) }
    }
    case 'index':
      return { ...table, indexes: others(table.indexes) }
    case 'primary key':
      return { ...table, primaryKey: [], info: { ...table.info, primaryKey: [] } }
    case 'foreign key':
      return {
        ...table,
        foreignKeys: others(table.foreignKeys),
        omittedForeignKeys: [
          ...(table.omittedForeignKeys ?? []),
          ...table.foreignKeys.filter((key) => key.name === name),
        ],
      }
    case 'constraint':
      return {
        ...table,
        checks: others(table.checks),
        uniques: others(table.uniques),
        exclusions: others(table.exclusions),
      }
  }
}

function domainWithout(domain: StoredObject, { kind, statements: [added = ''] }: StoredObject): StoredObject {
  const [create, ...rest] = domain.statements
  if (kind !== 'default of') return { ...domain, statements: [create, ...rest.filter((each) => each !== added)] }
  return { ...domain, statements: [create.replace(added.slice(added.indexOf(' DEFAULT ')), ''), ...rest] }
}
