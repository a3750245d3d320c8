import { inspect } from 'node:util'
import { didYouMean, InvalidArgument, isPlainObject, show } from '@joinery/database'
import { isExpression, isSelect } from '../vocabulary/option-rules.ts'

export const COMMAND_NAMES = [
  'createTable',
  'dropTable',
  'renameTable',
  'changeTable',
  'createJoinTable',
  'dropJoinTable',
  'addColumn',
  'removeColumn',
  'removeColumns',
  'renameColumn',
  'changeColumn',
  'changeColumnDefault',
  'changeColumnNull',
  'changeColumnComment',
  'changeTableComment',
  'addTimestamps',
  'removeTimestamps',
  'addIndex',
  'removeIndex',
  'renameIndex',
  'enableIndex',
  'disableIndex',
  'addReference',
  'removeReference',
  'addBelongsTo',
  'removeBelongsTo',
  'addForeignKey',
  'removeForeignKey',
  'validateForeignKey',
  'addCheckConstraint',
  'removeCheckConstraint',
  'validateCheckConstraint',
  'addUniqueConstraint',
  'removeUniqueConstraint',
  'addExclusionConstraint',
  'removeExclusionConstraint',
  'validateConstraint',
  'createEnum',
  'dropEnum',
  'renameEnum',
  'addEnumValue',
  'renameEnumValue',
  'createSchema',
  'dropSchema',
  'createVirtualTable',
  'dropVirtualTable',
  'createView',
  'dropView',
  'replaceView',
  'enableExtension',
  'disableExtension',
  'execute',
  'transaction',
  'executeBlock',
] as const

/** The name of a migration command. */
export type CommandName = (typeof COMMAND_NAMES)[number]

/** One call, as data. A block is the last of its arguments. */
export interface Command {
  readonly name: CommandName
  readonly args: readonly unknown[]
}

/** What is known about a command beyond its data. */
export interface Origin {
  /** Holds the stack of the call that made the command. */
  readonly site: { stack?: string }
  /** The command is the inverse of another, so it refers to what that command made under its default names. */
  readonly inverted: boolean
}

// Origins are kept outside the commands, so that commands compare and print as plain data.
const origins = new WeakMap<Command, Origin>()

export const originOf = (command: Command): Origin | undefined => origins.get(command)
export const isInverse = (command: Command): boolean => origins.get(command)?.inverted ?? false

export const isCommandName = (name: unknown): name is CommandName => COMMAND_NAMES.some((known) => known === name)

const ALIASES: Partial<Record<CommandName, CommandName>> = {
  addBelongsTo: 'addReference',
  removeBelongsTo: 'removeReference',
}

/** Builds a command in canonical form: aliases are resolved, and trailing `undefined` arguments are dropped. */
export function makeCommand(name: CommandName, args: readonly unknown[], origin?: Origin): Command {
  if (!isCommandName(name)) {
    throw new InvalidArgument(`There is no command ${show(name)}.${didYouMean(String(name), COMMAND_NAMES)}`)
  }
  if (!Array.isArray(args)) throw new InvalidArgument(`The arguments of ${name} must be a list, but got ${show(args)}.`)
  const command = {
    name: ALIASES[name] ?? name,
    args: args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1).map((arg) => snapshot(arg, 0)),
  }
  const site = {}
  if (!origin) Error.captureStackTrace(site, makeCommand)
  origins.set(command, origin ?? { site, inverted: false })
  return command
}

/**
 * Copies lists and options objects. A command runs later than it is called, and the caller may reuse them meanwhile.
 */
function snapshot(value: unknown, depth: number): unknown {
  if (depth > 3) return value
  if (Array.isArray(value)) return value.map((item) => snapshot(item, depth + 1))
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, snapshot(item, depth + 1)]))
}

/** A command on one line, for messages: `addColumn("people", "age", "integer")`. */
export function describeCommand({ name, args }: Command): string {
  const shown = name === 'executeBlock' ? [] : args.filter((arg) => typeof arg !== 'function')
  return `${name}(${shown.map((arg) => describeValue(arg, 0)).join(', ')})`
}

function describeValue(value: unknown, depth: number): string {
  if (typeof value === 'string') return show(value)
  if (isExpression(value)) return 'sql`…`'
  if (isSelect(value)) return 'selectFrom(…)'
  if (depth > 2 && typeof value === 'object' && value !== null) return '…'
  if (Array.isArray(value)) {
    const items = value.slice(0, 8).map((item) => describeValue(item, depth + 1))
    return `[${items.join(', ')}${value.length > 8 ? ', …' : ''}]`
  }
  if (!isPlainObject(value)) return inspect(value, { depth: 0, breakLength: Infinity })
  const entries = Object.entries(value).slice(0, 12)
  if (entries.length === 0) return '{}'
  return `{ ${entries.map(([key, item]) => `${key}: ${describeValue(item, depth + 1)}`).join(', ')} }`
}
