import { ConfigurationError, camelCase } from '@joinery/database'
import type { Definition } from '../declare/definition.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column, Table } from '../mapping/table.ts'
import type { Model } from '../model.ts'
import { snapshotOf } from '../record/state.ts'
import { ref, type Sql } from '../sql/kysely.ts'
import { type Association, checkDistinctLinks } from './association.ts'

/** One step of a path: from a column of the table before, to a column of this one. */
export interface Hop {
  readonly table: Table
  readonly alias: string
  readonly from: Column
  readonly to: Column
  /** Type columns of this table, and the class names that they must hold. */
  readonly types: readonly { readonly column: Column; readonly value: string }[]
  /** The association whose scope narrows this table, where it is a stop on the way. */
  readonly via?: Association
}

let paths = 0

/** Every kind of association is a path of keys from its owner's table to its target's. */
export class Path {
  /** Stands for this path in the keys of plans. */
  readonly id = ++paths
  readonly association: Association
  readonly owner: Mapping
  readonly target: Mapping
  readonly hops: readonly Hop[]
  /** The owner's column that the path starts from. */
  readonly ownerKey: Attribute
  /** Equal for two paths over the same links, whatever their classes and names. */
  readonly signature: string
  /** The signature of the same links, walked from the other end. */
  readonly mirror: string
  /** A scope somewhere on the path may hide some of the links. */
  readonly isScoped: boolean

  constructor(view: SchemaView, association: Association, target: Definition) {
    if (target.engine !== association.owner.engine) {
      throw new ConfigurationError(
        `${association.label} leads to ${target.name}, which uses another database. Give both the same one with use().`,
      )
    }
    this.association = association
    this.owner = view.mapping(association.owner)
    this.target = view.mapping(target)
    const hops = hopsOf(view, association, this.owner, this.target)
    // The target keeps its table's name, since that is what conditions in raw SQL call it.
    this.hops = hops.map((hop, at) =>
      hops.slice(at + 1).some(({ alias }) => alias === hop.alias) ? { ...hop, alias: `${hop.alias}_${at}` } : hop,
    )
    this.ownerKey = hops[0].from as Attribute
    const stops = [
      this.owner.table.name,
      ...hops.flatMap(({ from, to, table }) => [from.info.name, to.info.name, table.name]),
    ]
    const types = hops.flatMap((hop) => hop.types.map(({ column, value }) => `${column.info.name}=${value}`)).sort()
    // A scope on the links picks other rows than the same path without it, so no edit of one holds for the other.
    for (const { via } of hops) if (via && hasScope(via)) types.push(via.label)
    this.signature = JSON.stringify([stops, types])
    this.mirror = JSON.stringify([stops.toReversed(), types])
    this.isScoped = hasScope(association)
  }

  /** The value that the path starts from, or null while the owner has none. */
  keyOf(owner: Model): unknown {
    const { ownerKey } = this
    return (
      (this.association.kind === 'belongsTo'
        ? ownerKey.codec.cast(read(owner, ownerKey) ?? null)
        : snapshotOf(owner)?.[ownerKey.index]) ?? null
    )
  }

  /** The members' key. Only reading works without one of a single column. */
  get targetKey(): Attribute {
    return singleKey(this.target, this.association)
  }

  /** The last link's copy of a target's column, where it has one that sorts alike. */
  linkedKey(attribute: Attribute): Sql | undefined {
    const last = this.hops[this.hops.length - 1]
    const alike = last.to === attribute && last.from.info.kind === 'integer' && attribute.info.kind === 'integer'
    return alike && this.hops.length > 1 ? ref(this.hops[this.hops.length - 2].alias, last.from) : undefined
  }
}

function hasScope(association: Association): boolean {
  const { legs } = association
  return (
    association.options.scope !== undefined || (legs !== undefined && (hasScope(legs.through) || hasScope(legs.source)))
  )
}

function singleKey({ key, model }: Mapping, association: Association): Attribute {
  if (key.length === 1 && key[0].keeping === 'value') return key[0]
  throw new ConfigurationError(
    `${association.label} needs ${model.name} to have a key of one integer, text or uuid column, and its key is ${key.map(({ name }) => name).join(', ')}. Add an id column.`,
  )
}

function declared(mapping: Mapping, column: string, association: Association): Attribute {
  const attribute = mapping.attributeOfColumn(column)
  if (attribute) return attribute
  mapping.table.column(column, `${association.label} (foreignKey)`)
  throw new ConfigurationError(
    `${association.label} needs ${mapping.model.name} to map "${mapping.table.name}"."${column}". Add \`@column() ${camelCase(column)}\` or a @belongsTo to ${mapping.model.name}.`,
  )
}

const hop = (table: Table, from: Column, to: Column, types: Hop['types'] = []): Hop => ({
  table,
  alias: table.alias,
  from,
  to,
  types,
})

function hopsOf(view: SchemaView, association: Association, owner: Mapping, target: Mapping): Hop[] {
  const { kind, legs, keyColumn, typeColumn, label } = association
  if (legs) {
    const link = view.mapping(legs.through.target)
    const toLinks = hopsOf(view, legs.through, owner, link)
    const last = toLinks.pop() as Hop
    const { foreignType } = legs.source
    const types = foreignType
      ? [...last.types, { column: link.attributes[foreignType.index], value: target.model.baseName }]
      : last.types
    return [...toLinks, { ...last, types, via: legs.through }, ...hopsOf(view, legs.source, link, target)]
  }
  if (kind === 'belongsTo')
    return [hop(target.table, declared(owner, keyColumn, association), singleKey(target, association))]
  const ownerKey = singleKey(owner, association)
  if (kind !== 'hasAndBelongsToMany') {
    const types = typeColumn ? [{ column: declared(target, typeColumn, association), value: owner.model.baseName }] : []
    return [hop(target.table, ownerKey, declared(target, keyColumn, association), types)]
  }
  checkDistinctLinks(association)
  if (keyColumn === association.memberColumn) {
    throw new ConfigurationError(
      `${label} would keep both of its ends in the column "${keyColumn}". Name the two columns with foreignKey and associationForeignKey.`,
    )
  }
  const links = view.table(association.joinTable, label, 'joinTable')
  const targetKey = singleKey(target, association)
  const column = (name: string, key: Attribute, option: string): Column =>
    links.column(
      name,
      `${label} (${option})`,
      key.codec.bigint && links.find(name)?.kind === 'integer' ? 'bigint' : undefined,
    )
  return [
    hop(links, ownerKey, column(keyColumn, ownerKey, 'foreignKey')),
    hop(target.table, column(association.memberColumn, targetKey, 'associationForeignKey'), targetKey),
  ]
}
