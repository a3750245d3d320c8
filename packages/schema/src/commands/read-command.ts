import { InvalidArgument, isPlainObject, joinTableName, show, singularize } from '@joinery/database'
import { type ColumnParts, checkColumn, columnParts, referenceParts, timestampParts } from '../definition/parts.ts'
import { TableChanges } from '../definition/table-changes.ts'
import { TableDefinition } from '../definition/table-definition.ts'
import { unqualified } from '../vocabulary/names.ts'
import * as rules from '../vocabulary/option-rules.ts'
import type * as Options from '../vocabulary/options.ts'
import { CallArguments, type CommandReader, callBlock, type LazySteps } from './call-arguments.ts'
import { type Command, type CommandName, isInverse, makeCommand } from './command.ts'
import { CONSTRAINT_READERS } from './read-constraint-command.ts'
import { OBJECT_READERS } from './read-object-command.ts'
import { nestedCommands } from './replay.ts'
import type { Step } from './steps.ts'

type Block = ((t: TableDefinition) => unknown) | undefined

/** Refuses a command whose arguments do not fit. Its block is not called. */
export function checkCommand(command: Command): void {
  read(command)
}

/** Returns the steps of a command. `transaction` and `executeBlock` hold code, and have no steps of their own. */
export function stepsOf(command: Command): Step[] {
  const steps = read(command)
  return typeof steps === 'function' ? steps() : steps
}

export const isBulk = ({ name, args: [, options] }: Command): boolean =>
  name === 'changeTable' && isPlainObject(options) && options.bulk === true

/** The commands that the block of a `changeTable` stands for. */
export function expandChangeTable(command: Command): Command[] {
  const call = new CallArguments(command)
  const { table, block } = readChangeTable(call)
  call.end()
  const recorded = nestedCommands(command)
  if (recorded) return [...recorded]
  const commands: Command[] = []
  callBlock(call.subject, block, new TableChanges(table, (name, args) => commands.push(makeCommand(name, args))))
  return commands
}

function read(command: Command): LazySteps {
  const call = new CallArguments(command)
  const steps = READERS[command.name](call, command)
  call.end()
  return steps
}

function readChangeTable(call: CallArguments): { table: string; block: (t: TableChanges) => unknown } {
  const table = call.name('table')
  call.options({ bulk: rules.flag })
  return { table, block: call.take('block', rules.callback) }
}

function createStep(subject: string, table: string, options: Options.TableOptions, blocks: Block[]): Step {
  if (options.force && options.ifNotExists) {
    throw new InvalidArgument(`${subject} has both force and ifNotExists, which contradict each other. Keep one.`)
  }
  const definition = new TableDefinition(table, { id: true, ...options })
  for (const block of blocks) if (block) callBlock(subject, block, definition)
  if (options.as !== undefined && definition.columns.length > 0) {
    throw new InvalidArgument(`${subject} takes its columns from the query in "as". Add others with addColumn.`)
  }
  return { kind: 'createTable', table, definition, options }
}

function dropStep([table, ...others]: string[], options: Options.DropTableOptions): Step {
  return { kind: 'dropTable', table, others, ifExists: options.ifExists ?? false, cascade: options.force === 'cascade' }
}

function readJoinTable(call: CallArguments): { table: string; options: Options.JoinTableOptions; create: () => Step } {
  const tables = [call.name('first table'), call.name('second table')]
  const options = call.options(rules.joinTable)
  const block = call.block<TableDefinition>()
  const { tableName: table = joinTableName(tables[0], tables[1]), constrained, columnOptions } = options
  const names = tables.map((each) => singularize(unqualified(each)))
  const columns = options.columns ?? names.map((name) => `${name}_id`)

  const defineColumns = (t: TableDefinition): void => {
    if (columns[0] === columns[1]) {
      throw new InvalidArgument(
        `${call.subject} would have two columns named ${show(columns[0])}. Name them, as in { columns: ['person_id', 'friend_id'] }.`,
      )
    }
    const foreignKey = constrained && { onDelete: 'cascade' as const }
    tables.forEach((keyOf, side) => {
      const place = {
        table,
        name: names[side],
        column: columns[side],
        keyOf,
        keyColumn: options.toColumns?.[side] ?? undefined,
      }
      t.add(referenceParts(call.subject, place, { null: false, index: false, foreignKey, ...columnOptions }))
    })
    if (options.position) t.integer('position')
    if (constrained) t.index(columns, { unique: true }).index(columns.toReversed())
  }
  const own = rules.without(
    options,
    'tableName',
    'columns',
    'toColumns',
    'constrained',
    'position',
    'columnOptions',
    'ifExists',
  )
  return {
    table,
    options,
    create: () => createStep(call.subject, table, { ...own, id: false }, [defineColumns, block]),
  }
}

function addSteps(table: string, { columns, index, foreignKey }: ColumnParts, ifNotExists = false): Step[] {
  const steps: Step[] = columns.map((column) => ({ kind: 'addColumn', table, column, ifNotExists }))
  if (index) steps.push({ kind: 'addIndex', table, index: { ...index, options: { ifNotExists, ...index.options } } })
  if (foreignKey) steps.push({ kind: 'addForeignKey', table, foreignKey, ifNotExists })
  return steps
}

function removeSteps(table: string, parts: ColumnParts[], ifExists = false): Step[] {
  const columns = parts.flatMap((part) => part.columns.map((column) => column.name))
  return [{ kind: 'removeColumns', table, columns, ifExists }]
}

const addReference: CommandReader = (call) => {
  const [table, name] = [call.name('table'), call.name('name')]
  const { ifNotExists, ...options } = call.options<Options.ReferenceOptions & Options.IfNotExists>({
    ...rules.reference,
    ...rules.ifNotExists,
  })
  return addSteps(table, referenceParts(call.subject, { table: unqualified(table), name }, options), ifNotExists)
}

const removeReference: CommandReader = (call) => {
  const [table, name] = [call.name('table'), call.name('name')]
  const { ifExists, ...options } = call.options<Options.ReferenceOptions & Options.IfExists>({
    ...rules.reference,
    ...rules.ifExists,
  })
  return removeSteps(table, [referenceParts(call.subject, { table, name }, options)], ifExists)
}

const removeColumnRules: rules.Rules<Options.ColumnOptions & Options.IfExists> = { ...rules.column, ...rules.ifExists }

const READERS: Record<CommandName, CommandReader> = {
  ...CONSTRAINT_READERS,
  ...OBJECT_READERS,

  createTable(call) {
    const [table, options, block] = [call.name('table'), call.options(rules.table), call.block<TableDefinition>()]
    return () => [createStep(call.subject, table, options, [block])]
  },

  dropTable(call) {
    const [tables, options, block] = [call.names('table'), call.options(rules.dropTable), call.block<TableDefinition>()]
    return () => {
      // The block is checked now. A mistake in it would otherwise show only in the rollback, when the table is gone.
      createStep(call.subject, tables[0], rules.without(options, 'ifExists'), [block])
      return [dropStep(tables, options)]
    }
  },

  renameTable: (call, command) => [
    { kind: 'renameTable', table: call.name('table'), to: call.name('new name'), undoing: isInverse(command) },
  ],

  changeTable(call, command) {
    readChangeTable(call)
    return () => expandChangeTable(command).flatMap(stepsOf)
  },

  createJoinTable(call) {
    const { create } = readJoinTable(call)
    return () => [create()]
  },

  dropJoinTable(call) {
    const { table, options } = readJoinTable(call)
    return [dropStep([table], options)]
  },

  addColumn(call) {
    const [table, column, type] = [call.name('table'), call.name('column'), call.take<string>('type', rules.columnType)]
    const { ifNotExists, ...options } = call.options<Options.ColumnOptions & Options.IfNotExists>({
      ...rules.column,
      ...rules.ifNotExists,
    })
    return addSteps(table, columnParts(call.subject, column, type, options), ifNotExists)
  },

  removeColumn(call) {
    const [table, column] = [call.name('table'), call.name('column')]
    const type = call.optional<string>('type', rules.columnType)
    const { ifExists = false, ...options } = call.options(removeColumnRules)
    if (type !== undefined) checkColumn(call.subject, type, options)
    return [{ kind: 'removeColumns', table, columns: [column], ifExists }]
  },

  removeColumns(call) {
    const [table, columns] = [call.name('table'), call.names('column')]
    const { ifExists = false, type, ...options } = call.options(removeColumnRules)
    if (type !== undefined) checkColumn(call.subject, type, options)
    return [{ kind: 'removeColumns', table, columns, ifExists }]
  },

  renameColumn: (call) => [
    { kind: 'renameColumn', table: call.name('table'), column: call.name('column'), to: call.name('new name') },
  ],

  changeColumn(call) {
    const [table, column, type] = [call.name('table'), call.name('column'), call.take<string>('type', rules.columnType)]
    const { from, ...options } = call.options(rules.changeColumn)
    if (type === 'virtual' || type === 'primaryKey') {
      throw new InvalidArgument(`${call.subject} cannot make a ${type} column of another. Remove it and add a new one.`)
    }
    checkColumn(call.subject, type, options)
    if (from) checkColumn(call.subject, from.type, rules.without(from, 'type'))
    return [{ kind: 'changeColumn', table, column, type, options }]
  },

  changeColumnDefault(call) {
    const [table, column] = [call.name('table'), call.name('column')]
    return [{ kind: 'changeColumnDefault', table, column, value: call.newValue('default', rules.defaultValue) }]
  },

  changeColumnNull(call) {
    const [table, column] = [call.name('table'), call.name('column')]
    const allowNull = call.take<boolean>('third argument', rules.flag)
    return [{ kind: 'changeColumnNull', table, column, allowNull, fill: call.value('fill value', rules.defaultValue) }]
  },

  changeColumnComment(call) {
    const [table, column] = [call.name('table'), call.name('column')]
    return [{ kind: 'changeColumnComment', table, column, comment: call.newValue('comment', rules.comment) }]
  },

  changeTableComment: (call) => [
    { kind: 'changeTableComment', table: call.name('table'), comment: call.newValue('comment', rules.comment) },
  ],

  addTimestamps(call) {
    const table = call.name('table')
    const { ifNotExists, ...options } = call.options<Options.TimestampOptions & Options.IfNotExists>({
      ...rules.timestamps,
      ...rules.ifNotExists,
    })
    return timestampParts(call.subject, options).flatMap((parts) => addSteps(table, parts, ifNotExists))
  },

  removeTimestamps(call) {
    const table = call.name('table')
    const { ifExists, ...options } = call.options<Options.TimestampOptions & Options.IfExists>({
      ...rules.timestamps,
      ...rules.ifExists,
    })
    return removeSteps(table, timestampParts(call.subject, options), ifExists)
  },

  addIndex: (call) => [
    {
      kind: 'addIndex',
      table: call.name('table'),
      index: { columns: call.columns(), options: call.options(rules.index) },
    },
  ],

  removeIndex(call, command) {
    const table = call.name('table')
    const column = call.optional<Options.Names>('columns', rules.names)
    const options = call.options(rules.removeIndex)
    const query = { ...options, column: column ?? options.column }
    if ((query.column ?? query.name) === undefined) {
      throw new InvalidArgument(`${call.subject} does not say which index. Pass its columns, or { name }.`)
    }
    return [{ kind: 'removeIndex', table, query, preferDefaultName: isInverse(command) }]
  },

  renameIndex: (call) => [
    { kind: 'renameIndex', table: call.name('table'), name: call.name('index'), to: call.name('new name') },
  ],

  enableIndex: (call) => [{ kind: 'enableIndex', table: call.name('table'), name: call.name('index'), enabled: true }],
  disableIndex: (call) => [
    { kind: 'enableIndex', table: call.name('table'), name: call.name('index'), enabled: false },
  ],

  addReference,
  addBelongsTo: addReference,
  removeReference,
  removeBelongsTo: removeReference,

  execute(call) {
    const sql = call.sql()
    call.options({ down: rules.sqlText })
    return [{ kind: 'execute', sql }]
  },

  transaction(call) {
    call.take('block', rules.callback)
    return []
  },

  executeBlock(call) {
    call.options({ up: rules.callback, down: rules.callback })
    return []
  },
}
