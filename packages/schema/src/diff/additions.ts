import { call, foreignKeyCall, type PlainCall, tableCalls } from '../structure/commands-for.ts'
import { type StoredObject, type Structure, type TableStructure, tablesOf } from '../structure/structure.ts'
import type { ForeignKeyDescription } from '../vocabulary/descriptions.ts'
import { attachedTo, attachedToColumns, attachedToConstraints, ownedSequences } from './attachments.ts'
import { executing, reversible, viewCalls } from './objects.ts'
import { asJoinTable, columnCalls, type Surroundings } from './shorthands.ts'
import type { Members } from './tables.ts'

// Writes the calls that add what one schema has and another lacks. What must be removed is written the same way, for the
// old schema, and then inverted. So a removal carries the whole definition that its rollback needs.

export interface Additions {
  /** The schema that holds all of these. */
  readonly structure: Structure
  readonly plainTable: TableStructure
  readonly tables: readonly TableStructure[]
  readonly virtualTables: readonly StoredObject[]
  /** What the other tables gain. */
  readonly members: readonly Members[]
  readonly views: readonly StoredObject[]
  /** Objects without a command, such as triggers, that come and go with their table or view. */
  readonly attached: readonly StoredObject[]
}

/** The calls in groups that belong together, in an order in which they can run. */
export function additionCalls({ structure, plainTable, attached, ...additions }: Additions): PlainCall[][] {
  const waiting = new Set(additions.tables)
  const tables = new Map(tablesOf(structure).map((table) => [table.name, table]))
  const keyType = plainTable.columns[0].sqlType
  const lateKeys: PlainCall[] = []
  const lateDetails: StoredObject[] = []
  const creating = (objects: readonly StoredObject[]): PlainCall[] =>
    reversible(executing(objects.flatMap((each) => each.statements)), [])
  const withAttached = (calls: readonly PlainCall[], objects: readonly StoredObject[]): PlainCall[] => [
    ...creating(ownedSequences(attached, objects)),
    ...calls,
    ...creating(objects),
  ]
  const isReady = (key: ForeignKeyDescription, from?: TableStructure): boolean => {
    const target = tables.get(key.toTable)
    // A foreign key in CREATE TABLE always counts as validated.
    if (!target || !key.validated) return false
    const isKey = JSON.stringify(key.toColumns) === JSON.stringify(target.primaryKey)
    if (waiting.has(target)) return target === from && isKey
    const gained = additions.members.find(({ table }) => table.name === target.name)
    return !gained || (isKey && !gained.columns.some(({ name }) => key.toColumns.includes(name)))
  }

  const groups: PlainCall[][] = []
  const isFree = (table: TableStructure): boolean =>
    table.foreignKeys.every(({ toTable }) => {
      const target = tables.get(toTable)
      return !target || target === table || !waiting.has(target)
    })
  while (waiting.size > 0) {
    // In a cycle, the first table gets its foreign keys afterwards.
    const table = [...waiting].find(isFree) ?? [...waiting][0]
    const created = newTableCalls(withoutDefaults(table, plainTable), {
      tables,
      keyType,
      isReady: (key) => isReady(key, table),
    })
    waiting.delete(table)
    groups.push(withAttached(created.calls, attachedTo(attached, table.name)))
    lateKeys.push(...created.lateKeys.map((key) => foreignKeyCall(table.name, key)))
  }
  for (const { name, command, statements } of additions.virtualTables)
    groups.push(command ? [call(...command)] : reversible(executing(statements), [call('dropTable', name)]))
  for (const members of additions.members) {
    const { name } = members.table
    const { calls, rest } = columnCalls(members, { tables, keyType, isReady })
    const { block, after } = constraintCalls(rest)
    const added = [...calls, ...block].map((each) => call(ON_TABLE[each.name], name, ...each.args))
    groups.push([...withAttached(added, attachedToColumns(attached, members)), ...after])
    lateDetails.push(...attachedToConstraints(attached, members))
    lateKeys.push(...rest.foreignKeys.map((key) => foreignKeyCall(name, key)))
  }
  const views = additions.views.map((view) => withAttached(viewCalls(view), attachedTo(attached, view.name)))
  return [...groups, [...lateKeys, ...creating(lateDetails)], ...views]
}

const withoutDefaults = (table: TableStructure, plain: TableStructure): TableStructure =>
  table.charset === plain.charset && table.collation === plain.collation
    ? { ...table, charset: undefined, collation: undefined }
    : table

/** The command that does to an existing table what a call in a block does to a new one. */
const ON_TABLE: Record<string, string> = {
  column: 'addColumn',
  references: 'addReference',
  timestamps: 'addTimestamps',
  index: 'addIndex',
  checkConstraint: 'addCheckConstraint',
  uniqueConstraint: 'addUniqueConstraint',
  exclusionConstraint: 'addExclusionConstraint',
}

function newTableCalls(
  table: TableStructure,
  surroundings: Surroundings,
): { calls: PlainCall[]; lateKeys: ForeignKeyDescription[] } {
  const dumped = tableCalls(table)
  if (table.statement) return { calls: reversible(dumped, [call('dropTable', table.name)]), lateKeys: [] }
  const [{ args, block: defined = [] }] = dumped
  // The dump's block leaves out a default primary key, as this one must.
  const columns = table.columns.filter(({ name }) =>
    defined.some((each) => each.name === 'column' && each.args[0] === name),
  )
  const join = asJoinTable({ ...table, table, columns }, surroundings)
  const { calls, rest } = columnCalls(join?.rest ?? { ...table, table, columns }, surroundings)
  const { block, after } = constraintCalls(rest)
  const keys = rest.foreignKeys
    .filter((key) => surroundings.isReady(key))
    .map((key) => call('foreignKey', ...foreignKeyCall(table.name, key).args.slice(1)))
  const options = Object(args[1])
  const created = join
    ? call('createJoinTable', ...join.tables, { ...join.options, ...options, id: undefined })
    : // A table that is dropped needs a block or an option to be reversible.
      call('createTable', table.name, { ...options, id: options.id ?? (columns.length === 0 || undefined) })
  return {
    calls: [{ ...created, block: [...calls, ...block, ...keys] }, ...after],
    lateKeys: rest.foreignKeys.filter((key) => !surroundings.isReady(key)),
  }
}

/** The indexes and the constraints other than foreign keys: the calls for a block, and those that must follow it. */
function constraintCalls({
  table,
  indexes,
  checks,
  uniques,
  exclusions,
}: Members): Record<'block' | 'after', PlainCall[]> {
  const listed = indexes.filter((index) => index.keys)
  const [{ block = [] }, ...after] = tableCalls({
    ...table,
    statement: undefined,
    indexes: listed,
    checks,
    uniques,
    exclusions,
  })
  const withName = (each: PlainCall, index: (typeof listed)[number]): PlainCall => {
    const hasTwin = table.indexes.some((other) => other !== index && `${other.columns}` === `${index.columns}`)
    // Without a name, `removeIndex` could not tell two indexes on the same columns apart.
    return hasTwin ? call('index', each.args[0], { ...Object(each.args[1]), name: index.name }) : each
  }
  const byStatement = indexes.flatMap(({ keys, name, statement }) =>
    keys || !statement ? [] : reversible(executing([statement]), [call('removeIndex', table.name, { name })]),
  )
  return {
    block: block
      .filter(({ name }) => name !== 'column')
      .map((each, at) => (each.name === 'index' ? withName(each, listed[at]) : each)),
    after: [...byStatement, ...after],
  }
}

const OPPOSITES: Record<string, string> = { add: 'remove', create: 'drop', enable: 'disable', disable: 'enable' }

/** The calls that take back these additions, with the same arguments. */
export function inverted(groups: readonly (readonly PlainCall[])[]): PlainCall[][] {
  const invert = ({ directions, ...each }: PlainCall): PlainCall =>
    directions
      ? { ...each, directions: { up: directions.down, down: directions.up } }
      : { ...each, name: each.name.replace(/^[a-z]+/, (verb) => OPPOSITES[verb]) }
  return groups.map((group) => group.map(invert).reverse()).reverse()
}
