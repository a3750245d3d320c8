import { joinTableName, pluralize, singularize } from '@joinery/database'
import { call, columnCall, foreignKeyCall, indexCall, type PlainCall } from '../structure/commands-for.ts'
import type { ColumnStructure, IndexStructure, TableStructure } from '../structure/structure.ts'
import type { ForeignKeyDescription } from '../vocabulary/descriptions.ts'
import { unqualified } from '../vocabulary/names.ts'
import type { Members } from './tables.ts'

// Says with references, timestamps and join tables what a dump spells out. Each is used only where it makes exactly the
// same columns, indexes and foreign keys.

export interface Surroundings {
  readonly tables: ReadonlyMap<string, TableStructure>
  /** The SQL type of a default primary key, which is that of a reference. */
  readonly keyType: string
  /** Whether what a foreign key points at is there already. */
  isReady(key: ForeignKeyDescription): boolean
}

type Options = Record<string, unknown>

const optionsOf = ({ args }: PlainCall): Options => Object(args.at(-1))
const isEmpty = (options: Options): boolean => Object.values(options).every((value) => value === undefined)
const isOn = (item: { columns: readonly string[] }, ...names: string[]): boolean =>
  item.columns.length === names.length && names.every((name, at) => item.columns[at] === name)
const targetOf = (key: ForeignKeyDescription, { tables }: Surroundings): ColumnStructure | undefined =>
  tables.get(key.toTable)?.columns.find(({ name }) => name === key.toColumns[0])

/** The calls of a block that define the columns, and the members that those calls do not cover. */
export function columnCalls(members: Members, surroundings: Surroundings): { calls: PlainCall[]; rest: Members } {
  const { table, columns } = members
  const [indexes, keys] = [new Set(members.indexes), new Set(members.foreignKeys)]
  const plain = (column: ColumnStructure): PlainCall =>
    columnCall(column, isOn({ columns: table.primaryKey }, column.name))
  const findIndex = (...names: string[]): IndexStructure | undefined =>
    [...indexes].find((index) => index.keys && index.enabled !== false && isOn(index, ...names))

  function reference(column: ColumnStructure, typeColumn?: ColumnStructure): PlainCall | undefined {
    const name = /^(.+)_id$/s.exec(column.name)?.[1]
    if (name === undefined || column.as || column.primaryKey || column.serial) return undefined
    if (typeColumn && (typeColumn.name !== `${name}_type` || typeColumn.null !== column.null)) return undefined
    const index = typeColumn ? findIndex(typeColumn.name, column.name) : findIndex(column.name)
    const key = typeColumn ? undefined : [...keys].find((each) => isOn(each, column.name) && surroundings.isReady(each))
    if (!index && !key) return undefined
    const indexOptions = index && optionsOf(indexCall(table, index))
    const typeOptions = typeColumn && { ...optionsOf(plain(typeColumn)), null: undefined }
    if (
      typeColumn &&
      (plain(typeColumn).args[1] !== 'string' || index?.name !== `index_${unqualified(table.name)}_on_${name}`)
    )
      return undefined
    if (typeColumn && indexOptions) indexOptions.name = undefined
    const keyOptions = key && {
      toTable: key.toTable === pluralize(name) ? undefined : key.toTable,
      ...optionsOf(foreignKeyCall(table.name, key)),
      column: undefined,
    }
    // On MySQL, a reference without a type takes that of the key that it points at.
    const hasKeyType = [column, key ? targetOf(key, surroundings) : column].every(
      (each) => each?.sqlType === surroundings.keyType,
    )
    if (index) indexes.delete(index)
    if (key) keys.delete(key)
    return call('references', name, {
      type: hasKeyType ? undefined : plain(column).args[1],
      ...optionsOf(plain(column)),
      polymorphic: typeOptions && (isEmpty(typeOptions) || typeOptions),
      index: indexOptions ? (isEmpty(indexOptions) ? undefined : indexOptions) : false,
      foreignKey: keyOptions && (isEmpty(keyOptions) || keyOptions),
    })
  }

  function timestamps(created: ColumnStructure, updated: ColumnStructure): PlainCall | undefined {
    const [[, ...one], [, ...other]] = [plain(created).args, plain(updated).args]
    const isPair = created.name === 'created_at' && updated.name === 'updated_at' && !created.primaryKey
    if (!isPair || one[0] !== 'datetime' || JSON.stringify(one) !== JSON.stringify(other)) return undefined
    return call('timestamps', { ...optionsOf(plain(created)), null: created.null || undefined })
  }

  const calls: PlainCall[] = []
  for (let at = 0; at < columns.length; at++) {
    const [column, next] = [columns[at], columns.at(at + 1)]
    const both = next && (timestamps(column, next) ?? reference(next, column))
    calls.push(both ?? reference(column) ?? plain(column))
    if (both) at++
  }
  return { calls, rest: { ...members, columns: [], indexes: [...indexes], foreignKeys: [...keys] } }
}

/** The arguments of `createJoinTable`, if that can make the table, and the members that its block must add. */
export function asJoinTable(
  members: Members,
  surroundings: Surroundings,
): { tables: string[]; options: Options; rest: Members } | undefined {
  const { table, columns, indexes, foreignKeys } = members
  const pair = columns.slice(0, 2)
  const isBare = (column: ColumnStructure): boolean =>
    !(column.null || column.default !== null || column.comment || column.as || column.collation || column.attributes)
  if (table.info.primaryKey.length > 0 || pair.length < 2 || !pair.every(isBare)) return undefined
  const names = pair.map(({ name }) => name)

  const keys = names.flatMap((name) => foreignKeys.find((key) => isOn(key, name) && surroundings.isReady(key)) ?? [])
  const unique = indexes.find((index) => index.unique && isOn(index, ...names))
  const reverse = indexes.find((index) => !index.unique && isOn(index, ...names.toReversed()))
  const constrained =
    keys.length === 2 &&
    keys.every((key) => {
      const { column, primaryKey, onDelete, ...others } = optionsOf(foreignKeyCall(table.name, key))
      const isKey = isOn({ columns: surroundings.tables.get(key.toTable)?.primaryKey ?? [] }, ...key.toColumns)
      return onDelete === 'cascade' && isKey && isEmpty(others)
    }) &&
    [unique, reverse].every(
      (index) =>
        index?.keys && index.enabled !== false && isEmpty({ ...optionsOf(indexCall(table, index)), unique: undefined }),
    )
  const tables = names.map((name, side) => (constrained ? keys[side].toTable : pluralize(name.replace(/_id$/, ''))))
  const hasDefaultName = table.name === joinTableName(tables[0], tables[1])
  const hasDefaultColumns = tables.every((each, side) => names[side] === `${singularize(unqualified(each))}_id`)
  // A column takes the type of a key that is not an integer, so that key's table must be there before.
  const hasKeyTypes = tables.every((each, side) => {
    const target = surroundings.tables.get(each)
    const key = target?.columns.find(({ name }) => isOn({ columns: target.primaryKey }, name))
    return (
      key?.sqlType === pair[side].sqlType &&
      (key.sqlType === surroundings.keyType || (constrained && key.type === 'uuid'))
    )
  })
  if (!hasKeyTypes || !(constrained || (hasDefaultName && hasDefaultColumns))) return undefined

  const [third] = columns.slice(2)
  const position =
    third?.name === 'position' && third.typeOptions.type === 'integer' && isEmpty(optionsOf(columnCall(third, false)))
  return {
    tables,
    options: {
      tableName: hasDefaultName ? undefined : table.name,
      columns: hasDefaultColumns ? undefined : names,
      constrained: constrained || undefined,
      position: position || undefined,
    },
    rest: {
      ...members,
      columns: columns.slice(position ? 3 : 2),
      indexes: indexes.filter((index) => !constrained || (index !== unique && index !== reverse)),
      foreignKeys: foreignKeys.filter((key) => !constrained || !keys.includes(key)),
    },
  }
}
