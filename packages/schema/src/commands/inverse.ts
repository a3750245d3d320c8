import { IrreversibleMigration, isPlainObject } from '@joinery/database'
import { isChange } from './call-arguments.ts'
import { type Command, type CommandName, describeCommand, makeCommand, originOf } from './command.ts'

type Options = Record<string, unknown>
type Inverse = readonly [name: CommandName, ...args: unknown[]]
/**
 * Returns the inverse commands, in the order they run. For an irreversible call, returns text that says what is
 * missing.
 */
type Inverter = (call: SplitArguments) => Inverse[] | string

interface SplitArguments {
  /** The arguments as given. */
  readonly all: readonly unknown[]
  /** The positional arguments, before the options and the block. */
  readonly args: unknown[]
  readonly options: Options
  /** The block in a list of one, or an empty list, ready to spread. */
  readonly block: unknown[]
}

/**
 * Returns the commands that undo `command`, in the order they run. The recorder handles `changeTable` and
 * `transaction`.
 */
export function invert(command: Command): Command[] {
  const inverse = INVERTERS[command.name]?.(splitArguments(command.args)) ?? 'it has no inverse.'
  const site = originOf(command)?.site ?? {}
  if (typeof inverse === 'string') {
    throw new IrreversibleMigration(`Cannot roll back ${describeCommand(command)}: ${inverse}`)
  }
  return inverse.map(([name, ...args]) => makeCommand(name, args, { site, inverted: true }))
}

const NO_OPTIONS: Options = Object.freeze({})

function splitArguments(all: readonly unknown[]): SplitArguments {
  const args = [...all]
  const block = typeof args.at(-1) === 'function' ? args.splice(-1) : []
  const last = args.at(-1)
  const options = isPlainObject(last) ? last : NO_OPTIONS
  if (options === last || last === undefined) args.pop()
  return { all, args, options, block }
}

/** The options without the `dropped` keys, as a list to spread. The list is empty when no option is left. */
function optionsWithout(options: Options, ...dropped: string[]): Options[] {
  if (options !== NO_OPTIONS && Object.keys(options).length === 0) return [options]
  const entries = Object.entries(options).filter(([key, value]) => value !== undefined && !dropped.includes(key))
  return entries.length > 0 ? [Object.fromEntries(entries)] : []
}

/** Like `optionsWithout`, but also swaps `ifExists` and `ifNotExists`. */
function invertedOptions(given: Options, ...dropped: string[]): Options[] {
  const { ifExists, ifNotExists, ...options } = given
  const conditional = ifExists !== undefined || ifNotExists !== undefined
  return optionsWithout(conditional ? { ...options, ifExists: ifNotExists, ifNotExists: ifExists } : given, ...dropped)
}

const oppositeCommand =
  (name: CommandName, ...dropped: string[]): Inverter =>
  ({ args, options }) => [[name, ...args, ...invertedOptions(options, ...dropped)]]

/** A removal is reversible only if the argument at index `at` describes what was removed. */
const requiringArgument =
  (at: number, problem: string, inverter: Inverter): Inverter =>
  (call) =>
    call.args[at] == null ? problem : inverter(call)

const withSameArguments =
  (name: CommandName): Inverter =>
  ({ all }) => [[name, ...all]]

const swappingNames =
  (name: CommandName): Inverter =>
  ({ args }) => [[name, ...args.slice(0, -2), ...args.slice(-2).reverse()]]

const swappingFromTo =
  (name: CommandName, what: string): Inverter =>
  ({ args, options }) =>
    isChange(options)
      ? [[name, ...args, { from: options.to, to: options.from }]]
      : `the former ${what} is unknown. Pass { from, to } in place of the new ${what}.`

/**
 * `changeColumn` keeps the options that it does not mention, so its inverse must explicitly unset those that it added.
 */
const UNSET: Options = { default: null, null: true, comment: null, collation: null, charset: null, unsigned: false }

const NO_COLUMNS = 'its columns are unknown. Pass them as the second argument.'
const NO_EXPRESSION = 'its expression is unknown. Pass it as the second argument.'

const INVERTERS: Partial<Record<CommandName, Inverter>> = {
  createTable: ({ args, options, block }) => [
    ['dropTable', ...args, ...optionsWithout(options, 'ifNotExists'), ...block],
  ],

  dropTable({ args, options, block }) {
    if (args.length > 1) return 'it drops several tables. Drop each by itself, with a block that defines it.'
    const definition = [...optionsWithout(options, 'ifExists'), ...block]
    if (block.length === 0 && Object.keys(definition[0] ?? {}).length === 0)
      return "the table's columns are unknown. Pass a block that defines them, as for createTable."
    return [['createTable', ...args, ...definition]]
  },

  renameTable: swappingNames('renameTable'),
  createJoinTable: withSameArguments('dropJoinTable'),
  dropJoinTable: withSameArguments('createJoinTable'),
  addColumn: oppositeCommand('removeColumn'),

  removeColumn: requiringArgument(
    2,
    'its type is unknown. Pass the type as the third argument.',
    oppositeCommand('addColumn'),
  ),

  removeColumns({ args: [table, ...columns], options }) {
    if (options.type === undefined) return "their type is unknown. Pass it last, as in { type: 'string' }."
    return columns.map((column) => ['addColumn', table, column, options.type, ...invertedOptions(options, 'type')])
  },

  renameColumn: swappingNames('renameColumn'),

  changeColumn({ args: [table, column, type], options: { from, ...options } }) {
    if (!isPlainObject(from)) return "the former type is unknown. Pass it, as in { from: { type: 'string' } }."
    const { type: formerType, ...former } = from
    const unset = Object.entries(UNSET).filter(([key]) => options[key] !== undefined && former[key] === undefined)
    const restored = { ...former, ...Object.fromEntries(unset), from: { type, ...options } }
    return [['changeColumn', table, column, formerType, restored]]
  },

  changeColumnDefault: swappingFromTo('changeColumnDefault', 'default'),
  changeColumnNull: ({ all: [table, column, allowNull, ...fill] }) => [
    ['changeColumnNull', table, column, !allowNull, ...fill],
  ],
  changeColumnComment: swappingFromTo('changeColumnComment', 'comment'),
  changeTableComment: swappingFromTo('changeTableComment', 'comment'),
  addTimestamps: oppositeCommand('removeTimestamps'),
  removeTimestamps: oppositeCommand('addTimestamps'),
  addIndex: oppositeCommand('removeIndex'),

  removeIndex({ args: [table, given], options }) {
    const columns = given ?? options.column
    if (columns === undefined) return NO_COLUMNS
    return [['addIndex', table, columns, ...invertedOptions(options, 'column')]]
  },

  renameIndex: swappingNames('renameIndex'),
  enableIndex: withSameArguments('disableIndex'),
  disableIndex: withSameArguments('enableIndex'),
  addReference: oppositeCommand('removeReference'),
  removeReference: oppositeCommand('addReference'),
  addForeignKey: oppositeCommand('removeForeignKey', 'validate'),

  removeForeignKey({ args: [table, given], options }) {
    const toTable = given ?? options.toTable
    if (toTable === undefined)
      return 'its second table is unknown. Pass that table as the second argument, or as { toTable }.'
    return [['addForeignKey', table, toTable, ...invertedOptions(options, 'toTable')]]
  },

  addCheckConstraint: oppositeCommand('removeCheckConstraint', 'validate'),

  removeCheckConstraint: requiringArgument(1, NO_EXPRESSION, oppositeCommand('addCheckConstraint')),

  addUniqueConstraint: (call) =>
    call.options.usingIndex === undefined
      ? oppositeCommand('removeUniqueConstraint')(call)
      : 'the index that it took over is gone. Use reversible, with a down that removes the constraint and adds the index.',

  removeUniqueConstraint: requiringArgument(1, NO_COLUMNS, oppositeCommand('addUniqueConstraint')),
  addExclusionConstraint: oppositeCommand('removeExclusionConstraint'),
  removeExclusionConstraint: requiringArgument(1, NO_EXPRESSION, oppositeCommand('addExclusionConstraint')),

  // Validation changes no row, so there is nothing to undo.
  validateForeignKey: () => [],
  validateCheckConstraint: () => [],
  validateConstraint: () => [],

  createEnum: oppositeCommand('dropEnum'),
  dropEnum: requiringArgument(
    1,
    'its values are unknown. Pass them as the second argument.',
    oppositeCommand('createEnum'),
  ),
  renameEnum: ({ args: [name, to], options }) => [['renameEnum', to ?? options.to, name]],
  addEnumValue: () =>
    'PostgreSQL cannot remove a value from an enum. To let it stay, add it in upOnly, with ifNotExists.',
  renameEnumValue: swappingFromTo('renameEnumValue', 'value'),
  // The inverse omits `force`: what it dropped cannot come back, and a rollback should not drop more.
  createSchema: oppositeCommand('dropSchema', 'force'),
  dropSchema: oppositeCommand('createSchema', 'force'),
  createVirtualTable: oppositeCommand('dropVirtualTable'),
  dropVirtualTable: requiringArgument(
    2,
    'its module and arguments are unknown. Pass them, as for createVirtualTable.',
    oppositeCommand('createVirtualTable'),
  ),

  createView: oppositeCommand('dropView'),
  dropView: requiringArgument(
    1,
    'its query is unknown. Pass it as the second argument.',
    oppositeCommand('createView'),
  ),
  replaceView: ({ args: [name, query], options }) =>
    options.from === undefined
      ? 'the former query is unknown. Pass it as { from }.'
      : [['replaceView', name, options.from, { ...options, from: query }]],

  enableExtension: withSameArguments('disableExtension'),
  disableExtension: ({ args }) => [['enableExtension', ...args]],

  execute: ({ all: [up], options: { down } }) =>
    down === undefined
      ? 'the SQL that undoes it is unknown. Pass it as { down }, or use reversible or upOnly.'
      : [['execute', down, { down: up }]],

  executeBlock: ({ options: { up, down } }) => [['executeBlock', optionsWithout({ up: down, down: up })[0] ?? {}]],
}
