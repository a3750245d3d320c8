import { IrreversibleMigration, isPlainObject } from '@joinery/database'
import { isChange } from './call-arguments.ts'
import { type Command, type CommandName, describeCommand, makeCommand, originOf } from './command.ts'

type Options = Record<string, unknown>
type Inverse = readonly [name: CommandName, ...args: unknown[]]
/** The inverse commands, in the order they run; or, as text, what the command lacks and how to supply it. */
type Inverter = (call: Pieces) => Inverse[] | string

interface Pieces {
  /** The arguments as given. */
  readonly all: readonly unknown[]
  /** Those before the options. */
  readonly args: unknown[]
  readonly options: Options
  /** The block, or nothing, ready to spread. */
  readonly block: unknown[]
}

/** The commands that undo one, in the order they run. The recorder unfolds `changeTable` and `transaction` itself. */
export function invert(command: Command): Command[] {
  const inverse = INVERTERS[command.name]?.(piecesOf(command.args)) ?? 'it has no inverse.'
  const site = originOf(command)?.site ?? {}
  if (typeof inverse === 'string') {
    throw new IrreversibleMigration(`Cannot roll back ${describeCommand(command)}: ${inverse}`)
  }
  return inverse.map(([name, ...args]) => makeCommand(name, args, { site, inverted: true }))
}

const NO_OPTIONS: Options = Object.freeze({})

function piecesOf(all: readonly unknown[]): Pieces {
  const args = [...all]
  const block = typeof args.at(-1) === 'function' ? args.splice(-1) : []
  const last = args.at(-1)
  const options = isPlainObject(last) ? last : NO_OPTIONS
  if (options === last || last === undefined) args.pop()
  return { all, args, options, block }
}

/** The options without some keys, as a list to spread: empty when none is left. */
function rest(options: Options, ...dropped: string[]): Options[] {
  if (options !== NO_OPTIONS && Object.keys(options).length === 0) return [options]
  const entries = Object.entries(options).filter(([key, value]) => value !== undefined && !dropped.includes(key))
  return entries.length > 0 ? [Object.fromEntries(entries)] : []
}

/** As `rest`, with `ifExists` and `ifNotExists` trading places. */
function swapped(given: Options, ...dropped: string[]): Options[] {
  const { ifExists, ifNotExists, ...options } = given
  const conditional = ifExists !== undefined || ifNotExists !== undefined
  return rest(conditional ? { ...options, ifExists: ifNotExists, ifNotExists: ifExists } : given, ...dropped)
}

const pair =
  (name: CommandName, ...dropped: string[]): Inverter =>
  ({ args, options }) => [[name, ...args, ...swapped(options, ...dropped)]]

/** A removal can be undone where the argument at this place says what was there. */
const needing =
  (at: number, lack: string, inverter: Inverter): Inverter =>
  (call) =>
    call.args[at] == null ? lack : inverter(call)

const same =
  (name: CommandName): Inverter =>
  ({ all }) => [[name, ...all]]

const rename =
  (name: CommandName): Inverter =>
  ({ args }) => [[name, ...args.slice(0, -2), ...args.slice(-2).reverse()]]

const fromTo =
  (name: CommandName, what: string): Inverter =>
  ({ args, options }) =>
    isChange(options)
      ? [[name, ...args, { from: options.to, to: options.from }]]
      : `the former ${what} is unknown. Pass { from, to } in place of the new ${what}.`

/** `changeColumn` keeps what it does not mention, so its inverse has to unset what only the change set. */
const UNSET: Options = { default: null, null: true, comment: null, collation: null }

const NO_COLUMNS = 'its columns are unknown. Pass them as the second argument.'
const NO_EXPRESSION = 'its expression is unknown. Pass it as the second argument.'

const INVERTERS: Partial<Record<CommandName, Inverter>> = {
  createTable: ({ args, options, block }) => [['dropTable', ...args, ...rest(options, 'ifNotExists'), ...block]],

  dropTable({ args, options, block }) {
    if (args.length > 1) return 'it drops several tables. Drop each by itself, with a block that defines it.'
    const definition = [...rest(options, 'ifExists'), ...block]
    if (block.length === 0 && Object.keys(definition[0] ?? {}).length === 0)
      return "the table's columns are unknown. Pass a block that defines them, as for createTable."
    return [['createTable', ...args, ...definition]]
  },

  renameTable: rename('renameTable'),
  createJoinTable: same('dropJoinTable'),
  dropJoinTable: same('createJoinTable'),
  addColumn: pair('removeColumn'),

  removeColumn: needing(2, 'its type is unknown. Pass the type as the third argument.', pair('addColumn')),

  removeColumns({ args: [table, ...columns], options }) {
    if (options.type === undefined) return "their type is unknown. Pass it last, as in { type: 'string' }."
    return columns.map((column) => ['addColumn', table, column, options.type, ...swapped(options, 'type')])
  },

  renameColumn: rename('renameColumn'),

  changeColumn({ args: [table, column, type], options: { from, ...options } }) {
    if (!isPlainObject(from)) return "the former type is unknown. Pass it, as in { from: { type: 'string' } }."
    const { type: formerType, ...former } = from
    const unset = Object.entries(UNSET).filter(([key]) => options[key] !== undefined && former[key] === undefined)
    const restored = { ...former, ...Object.fromEntries(unset), from: { type, ...options } }
    return [['changeColumn', table, column, formerType, restored]]
  },

  changeColumnDefault: fromTo('changeColumnDefault', 'default'),
  changeColumnNull: ({ all: [table, column, allowNull, ...fill] }) => [
    ['changeColumnNull', table, column, !allowNull, ...fill],
  ],
  changeColumnComment: fromTo('changeColumnComment', 'comment'),
  changeTableComment: fromTo('changeTableComment', 'comment'),
  addTimestamps: pair('removeTimestamps'),
  removeTimestamps: pair('addTimestamps'),
  addIndex: pair('removeIndex'),

  removeIndex({ args: [table, given], options }) {
    const columns = given ?? options.column
    if (columns === undefined) return NO_COLUMNS
    return [['addIndex', table, columns, ...swapped(options, 'column')]]
  },

  renameIndex: rename('renameIndex'),
  addReference: pair('removeReference'),
  removeReference: pair('addReference'),
  addForeignKey: pair('removeForeignKey', 'validate'),

  removeForeignKey({ args: [table, given], options }) {
    const toTable = given ?? options.toTable
    if (toTable === undefined)
      return 'its second table is unknown. Pass that table as the second argument, or as { toTable }.'
    return [['addForeignKey', table, toTable, ...swapped(options, 'toTable')]]
  },

  addCheckConstraint: pair('removeCheckConstraint', 'validate'),

  removeCheckConstraint: needing(1, NO_EXPRESSION, pair('addCheckConstraint')),

  addUniqueConstraint: (call) =>
    call.options.usingIndex === undefined
      ? pair('removeUniqueConstraint')(call)
      : 'the index that it took over is gone. Use reversible, with a down that removes the constraint and adds the index.',

  removeUniqueConstraint: needing(1, NO_COLUMNS, pair('addUniqueConstraint')),
  addExclusionConstraint: pair('removeExclusionConstraint'),
  removeExclusionConstraint: needing(1, NO_EXPRESSION, pair('addExclusionConstraint')),

  // Rows that passed a check need no undoing.
  validateForeignKey: () => [],
  validateCheckConstraint: () => [],
  validateConstraint: () => [],

  createEnum: pair('dropEnum'),
  dropEnum: needing(1, 'its values are unknown. Pass them as the second argument.', pair('createEnum')),
  renameEnum: ({ args: [name, to], options }) => [['renameEnum', to ?? options.to, name]],
  addEnumValue: () =>
    'PostgreSQL cannot remove a value from an enum. To let it stay, add it in upOnly, with ifNotExists.',
  renameEnumValue: fromTo('renameEnumValue', 'value'),
  // What force dropped does not come back, and a rollback should not drop more.
  createSchema: pair('dropSchema', 'force'),
  dropSchema: pair('createSchema', 'force'),
  createVirtualTable: pair('dropVirtualTable'),
  dropVirtualTable: needing(
    2,
    'its module and arguments are unknown. Pass them, as for createVirtualTable.',
    pair('createVirtualTable'),
  ),

  enableExtension: same('disableExtension'),
  disableExtension: ({ args }) => [['enableExtension', ...args]],

  execute: ({ all: [up], options: { down } }) =>
    down === undefined
      ? 'the SQL that undoes it is unknown. Pass it as { down }, or use reversible or upOnly.'
      : [['execute', down, { down: up }]],

  executeBlock: ({ options: { up, down } }) => [['executeBlock', rest({ up: down, down: up })[0] ?? {}]],
}
