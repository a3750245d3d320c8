import {
  BoundedCache,
  ConfigurationError,
  currentRun,
  InvalidArgument,
  markMixedFormats,
  RecordNotSaved,
  show,
} from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Definition, Field } from '../declarations/definition.ts'
import type { LinkPlugin } from '../declarations/plugin.ts'
import type { Model } from '../types/forward.ts'
import { type Attribute, read } from './attribute.ts'
import { type Hop, hopsOf, singleKey } from './hops.ts'
import { keyIn } from './key-values.ts'
import type { CompiledStatement, Mapping } from './mapping.ts'
import type { SchemaView } from './schema-view.ts'
import { checkSameTable, isFromElsewhere, isOfAnotherDatabase, snapshotOf } from './snapshot.ts'
import type { Column } from './table.ts'

let paths = 0

/** Every kind of association is a path of keys from its owner's table to its target's. */
export class Path {
  /** Stands for this path in the cache keys of compiled statements. */
  readonly id = ++paths
  readonly association: Association
  readonly owner: Mapping
  readonly target: Mapping
  readonly hops: readonly Hop[]
  /** The aliases of the hops' tables in a query. */
  readonly aliases: readonly string[]
  /** The owner's column that the path starts from. */
  readonly ownerKey: Attribute
  /** Equal for two paths over the same links, whatever their classes and names. */
  readonly signature: string
  /** The signature of the same links, walked from the other end. */
  readonly inverseSignature: string
  /** A scope, a limit or a policy somewhere on the path may hide some of the links, or sort them. */
  readonly isScoped: boolean
  readonly hasInexactKeys: boolean
  /** The link's column that orders the members, where this association declares one. */
  readonly linkOrder: Column | undefined
  /** The statements that edit its links. */
  readonly statements = new BoundedCache<CompiledStatement>(50)
  /** Some table on the path is named without its schema. */
  readonly #followsSearchPath: boolean
  #plugins: readonly LinkPlugin[] | undefined

  constructor(view: SchemaView, association: Association, target: Definition) {
    checkOneDatabase(association, target)
    this.association = association
    this.owner = view.mapping(association.owner)
    this.target = view.mapping(target)
    const hops = hopsOf(association, this.owner, this.target)
    this.hops = hops
    this.aliases = hops.map(({ table }) => table.alias)
    this.#followsSearchPath = hops.some(({ table }) => table.name === table.alias)
    this.ownerKey = hops[0].from as Attribute
    const stops = [
      this.owner.table.sqlName,
      ...hops.flatMap(({ from, to, table }) => [from.info.name, to.info.name, table.sqlName]),
    ]
    const types = hops.flatMap((hop) => hop.types.map(({ column, value }) => `${column.info.name}=${value}`)).sort()
    // A scope on the links picks other rows than the same path without it, so no edit of one holds for the other.
    const through = association.throughAssociations?.through
    if (through && (through.scope || through.throughAssociations || through.kind === 'hasOne'))
      types.push(through.label)
    // An edit of one link may change any number of a recursive association's members.
    if (hops.some((hop) => hop.isRepeated)) types.push(association.label)
    this.signature = JSON.stringify([stops, types])
    this.inverseSignature = JSON.stringify([stops.toReversed(), types])
    this.linkOrder = linkOrderOf(association, hops)
    this.isScoped = hasScope(association, target) || this.target.table.info.hidesRows
    this.hasInexactKeys = hops.some((hop) => hop.hasInexactEquality)
  }

  /** Made at the first edit, so that a declaration which only editing needs does not stop a read. */
  get plugins(): readonly LinkPlugin[] {
    this.#plugins ??= this.owner.model.plugins.flatMap((plugin) => plugin.forLinks?.(this) ?? [])
    return this.#plugins
  }

  /** The value that the path starts from, or null while the owner has none. */
  keyOf(owner: Model): unknown {
    const { ownerKey } = this
    if (this.#followsSearchPath ? isFromElsewhere(owner) : isOfAnotherDatabase(owner)) {
      throw new InvalidArgument(
        `${this.association.label} belongs to a record of another database, and one statement cannot reach both. Await its ids first, or find the record again inside this db.run.`,
      )
    }
    if (this.#followsSearchPath) checkSameTable(this.owner.table.info, owner)
    const snapshot = snapshotOf(owner)
    const isForeignKey = this.hops[0].key !== ownerKey
    const value = isForeignKey ? read(owner, ownerKey) : snapshot?.[ownerKey.index]
    if (value !== undefined) return isForeignKey ? ownerKey.codec.cast(value) : value
    if (snapshot) throw unreadKey(this.association, ownerKey)
    return null
  }

  /** Converts a saved record's key to the value that the foreign key of the hop `at` must store. */
  foreignKeyValue(at: number, value: unknown): unknown {
    const { from, to, key } = this.hops[at]
    if (value === null) {
      throw new RecordNotSaved(
        `${this.association.label} cannot link a record whose "${key.info.name}" is NULL. Give it a value first.`,
      )
    }
    const foreignKey = key === from ? to : from
    if (key.info.kind === 'uuid' && key.info.formats?.mixed) markMixedFormats(foreignKey.info.formats)
    const stored = keyIn(foreignKey, key, key, value, 'to store')
    if (stored !== null) return stored
    throw new InvalidArgument(
      `${this.association.label} cannot link the key ${show(value)}, because "${foreignKey.info.name}", of type ${foreignKey.info.sqlType}, cannot hold it. Give that column the type of "${key.info.name}".`,
    )
  }

  /** The members' key. Editing links needs a key of a single column, though reading does not. */
  get targetKey(): Attribute {
    return singleKey(this.target, this.association)
  }
}

/** One statement reads the whole path, so every model on it must use the same database. */
export function checkOneDatabase(association: Association, target: Definition): void {
  const { owner, label } = association
  const run = currentRun()
  if (target.engine !== owner.engine) {
    const remedy = run
      ? `Inside db.run, only a class with a use() of its own stays where it was. Find the ${target.name} by its key, or name a table that schemas share with its schema, in place of use().`
      : 'Give both the same one with use().'
    throw new ConfigurationError(`${label} leads to ${target.name}, which uses another database. ${remedy}`)
  }
  const inner = run && !association.options.recursive && association.throughAssociations
  if (!inner) return
  checkOneDatabase(inner.through, inner.through.target)
  checkOneDatabase(inner.source, target)
}

export const unreadKey = ({ label, owner }: Pick<Association, 'label' | 'owner'>, { column }: Field): InvalidArgument =>
  new InvalidArgument(
    `${label} needs the column "${column}", which this ${owner.name} was read without. Select it, or reload the record.`,
  )

function linkOrderOf(association: Association, hops: readonly Hop[]): Column | undefined {
  const { linkOrder, label, throughAssociations, foreignKeyOnTarget } = association
  if (!linkOrder) return undefined
  const model = throughAssociations
    ? throughAssociations.through.target
    : foreignKeyOnTarget
      ? association.target
      : undefined
  const column = hops[0].table.column(model?.columnNamed(linkOrder) ?? linkOrder, `${label} (position)`)
  const isDirect =
    !throughAssociations ||
    (!throughAssociations.through.throughAssociations &&
      hops.length === 2 &&
      throughAssociations.source.kind === 'belongsTo')
  if (column.info.kind === 'integer' && !column.info.array && isDirect) return column
  throw new ConfigurationError(
    `The position of ${label} must be an integer column of the row that links its two ends. Add one to "${hops[0].table.name}", or remove position.`,
  )
}

const picksRows = (association: Association, target?: Definition): boolean =>
  association.kind === 'hasOne' || hasScope(association, target)

function hasScope(association: Association, target = association.target): boolean {
  const { scope, throughAssociations, linkOrder } = association
  return (
    scope !== undefined ||
    linkOrder !== undefined ||
    target.defaultScopes.length > 0 ||
    (throughAssociations !== undefined &&
      (picksRows(throughAssociations.through) || picksRows(throughAssociations.source, target)))
  )
}
