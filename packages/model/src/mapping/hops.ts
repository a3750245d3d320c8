import { ConfigurationError, camelCase, isStrayJoinTableName } from '@joinery/database'
import { type Association, checkDistinctLinks } from '../declarations/association.ts'
import type { Attribute } from './attribute.ts'
import type { Mapping } from './mapping.ts'
import type { Column, Table } from './table.ts'

/** One step of a path: from a column of the table before, to a column of this one. */
export interface Hop {
  readonly table: Table
  readonly from: Column
  readonly to: Column
  /** The referenced one of the two columns. Its equality decides what is linked, as in a foreign key constraint. */
  readonly key: Column
  /** The database may call two keys equal that JavaScript does not, so only it may match them. */
  readonly hasInexactEquality: boolean
  /** Type columns of this table, and the class names that they must hold. */
  readonly types: readonly { readonly column: Column; readonly value: string }[]
  /** The step belongs to a recursive association, which takes it any number of times. */
  readonly isRepeated?: boolean
}

export function hasInexactEquality({ info }: Column): boolean {
  if (info.kind === 'string') return info.inexactCollation !== undefined
  // Where a UUID is text, it may be in capitals.
  return info.kind === 'uuid' ? info.formats !== undefined : info.kind !== 'integer'
}

export function singleKey({ key, model }: Mapping, association: Association): Attribute {
  if (key.length === 1 && key[0].snapshotFormat === 'value') return key[0]
  throw new ConfigurationError(
    `${association.label} needs ${model.name} to have a key of one integer, text or uuid column, and its key is ${key.map(({ name }) => name).join(', ')}. Add an id column, or name a unique one with primaryKey.`,
  )
}

function declared(mapping: Mapping, column: string, association: Association, option: string): Attribute {
  const attribute = mapping.attributeOfColumn(column)
  attribute?.checkCanBeKey(`the ${option} of ${association.label}`)
  if (attribute) return attribute
  mapping.table.column(column, `${association.label} (${option})`)
  throw new ConfigurationError(
    `${association.label} needs ${mapping.model.name} to map "${mapping.table.name}"."${column}". Add \`@column() ${camelCase(column)}\`${option === 'foreignKey' ? ' or a @belongsTo' : ''} to ${mapping.model.name}.`,
  )
}

type KeyOption = 'primaryKey' | 'associationPrimaryKey'

/** The attribute of `mapping` that `foreignKey` points at, once the schema is known to agree. */
function keyOf(mapping: Mapping, association: Association, option: KeyOption, foreignKey: Column): Attribute {
  const { model, table } = mapping
  const named = association.options[option]
  const key = named ? declared(mapping, model.columnNamed(named), association, option) : singleKey(mapping, association)
  const isUnique = table.isUniqueBy([key.column]) || table.info.isView || mapping.view.assumed
  if (
    named &&
    (key.snapshotFormat !== 'value' || !(isUnique || (mapping.key.length === 1 && mapping.key[0] === key)))
  ) {
    throw new ConfigurationError(
      `The ${option} of ${association.label} is "${table.name}"."${key.column}", which must be an integer, text or uuid column with a unique index. Add the index, or name another column.`,
    )
  }
  const referenced = (foreignKey.table?.foreignKeys ?? []).flatMap(({ table: id, columns, references }) => {
    const names = references.length > 0 ? references : table.info.primaryKey
    return (id === table.info.id && names[columns.indexOf(foreignKey.info.name)]) || []
  })
  if (referenced.length > 0 && !referenced.some((name) => name.toLowerCase() === key.column.toLowerCase())) {
    throw new ConfigurationError(
      `${association.label} takes "${foreignKey.table?.name}"."${foreignKey.info.name}" to point at "${table.name}"."${key.column}", but its foreign key points at "${referenced[0]}". Declare it with ${option}: '${referenced[0]}'.`,
    )
  }
  return key
}

function hop(table: Table, from: Column, to: Column, key: Column, types: Hop['types'] = []): Hop {
  // Text may spell a UUID in capitals. On SQLite, whose columns have `formats`, it may spell the number 1 as 1.0.
  const isRespelled = from.info.kind !== to.info.kind && (key.info.kind === 'uuid' || key.info.formats !== undefined)
  return {
    table,
    from,
    to,
    key,
    hasInexactEquality: hasInexactEquality(from) || hasInexactEquality(to) || isRespelled,
    types,
  }
}

/** The steps from the owner's table to the target's. */
export function hopsOf(association: Association, owner: Mapping, target: Mapping): Hop[] {
  const { kind, throughAssociations, keyColumn, typeColumn, label } = association
  const { view } = owner
  if (throughAssociations && association.options.recursive) {
    if (target.table.name !== owner.table.name) {
      throw new ConfigurationError(
        `${label} is recursive, so its members are rows of "${owner.table.name}", and ${target.model.name}'s are not. Remove className.`,
      )
    }
    return hopsOf(throughAssociations.through, owner, target).map((each) => ({ ...each, isRepeated: true }))
  }
  if (throughAssociations) {
    const link = view.mapping(throughAssociations.through.target)
    const toLinks = hopsOf(throughAssociations.through, owner, link)
    const last = toLinks.pop() as Hop
    const { foreignType } = throughAssociations.source
    const type = foreignType ? [{ column: link.attributes[foreignType.index], value: target.model.baseName }] : []
    return [
      ...toLinks,
      { ...last, types: [...last.types, ...type] },
      ...hopsOf(throughAssociations.source, link, target),
    ]
  }
  if (kind === 'belongsTo') {
    const foreignKey = declared(owner, keyColumn, association, 'foreignKey')
    const key = keyOf(target, association, 'primaryKey', foreignKey)
    return [hop(target.table, foreignKey, key, key)]
  }
  if (kind !== 'hasAndBelongsToMany') {
    const foreignKey = declared(target, keyColumn, association, 'foreignKey')
    const key = keyOf(owner, association, 'primaryKey', foreignKey)
    const type = typeColumn && declared(target, typeColumn, association, 'foreignKey')
    return [hop(target.table, key, foreignKey, key, type ? [{ column: type, value: owner.model.baseName }] : [])]
  }
  checkDistinctLinks(association)
  if (keyColumn === association.memberColumn) {
    throw new ConfigurationError(
      `${label} would keep both of its ends in the column "${keyColumn}". Name the two columns with foreignKey and associationForeignKey.`,
    )
  }
  // The default name would be read as one in another schema, where the links of all tenants would mix.
  if (
    view.engine.schema &&
    !association.options.joinTable &&
    owner.model.isTableShared !== target.model.isTableShared
  ) {
    throw new ConfigurationError(
      `${label} joins a table of each schema to a shared one, so its join table has no default name. Name it with joinTable.`,
    )
  }
  const isStray = !association.options.joinTable && isStrayJoinTableName(owner.model.table, target.model.table)
  const naming = isStray ? 'joinTable, at both ends, which tables of two schemas need' : 'joinTable'
  const links = view.table(association.joinTable, label, naming)
  const end = (mapping: Mapping, name: string, option: string, keyOption: KeyOption): [Attribute, Column] => {
    const foreignKey = links.column(name, `${label} (${option})`)
    const key = keyOf(mapping, association, keyOption, foreignKey)
    const isLong = key.codec.bigint && foreignKey.info.kind === 'integer'
    return [key, isLong ? links.column(name, `${label} (${option})`, { options: { type: 'bigint' } }) : foreignKey]
  }
  const [ownerKey, ownerColumn] = end(owner, keyColumn, 'foreignKey', 'primaryKey')
  const [targetKey, targetColumn] = end(
    target,
    association.memberColumn,
    'associationForeignKey',
    'associationPrimaryKey',
  )
  return [hop(links, ownerKey, ownerColumn, ownerKey), hop(target.table, targetColumn, targetKey, targetKey)]
}
