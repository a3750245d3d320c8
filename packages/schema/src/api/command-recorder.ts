import { ConfigurationError, InvalidArgument, IrreversibleMigration, MigrationError, show } from '@joinery/database'
import { callBlock } from '../commands/call-arguments.ts'
import {
  COMMAND_NAMES,
  type Command,
  type CommandName,
  isCommandName,
  makeCommand,
  originOf,
} from '../commands/command.ts'
import { CommandMethods } from '../commands/command-methods.ts'
import { invert } from '../commands/inverse.ts'
import { checkCommand, expandChangeTable, isBulk } from '../commands/read-command.ts'
import { bulkChangeOf, nestedCommands, replay, transactionOf } from '../commands/replay.ts'
import * as rules from '../vocabulary/option-rules.ts'
import { checkMigration, type Migration } from './migration.ts'
import type { Schema } from './schema.ts'

export const databaseInChangeError = (): MigrationError =>
  new MigrationError(
    'change() only records commands, so it cannot read or write the database. ' +
      'Move that code into m.reversible({ up, down }) or m.upOnly(…), whose callbacks get the live schema.',
  )

/**
 * The `m` of `change`. It has the commands of `Schema`, and only records them, so that they can be reversed.
 *
 * ```ts
 * const m = new CommandRecorder(new Schema(db))
 * m.revert(() => m.addColumn('people', 'age', 'integer'))
 * m.commands // [{ name: 'removeColumn', args: ['people', 'age', 'integer'] }]
 * await m.replay()
 * ```
 */
export class CommandRecorder extends CommandMethods<void> {
  /** Every name that `record` takes. */
  static readonly commandNames: readonly CommandName[] = Object.freeze([...COMMAND_NAMES])

  /** The schema that `replay` runs on, unless given another. */
  delegate: Schema | undefined
  #commands: Command[] = []
  #reverting = false
  #closed = false
  #searchPath: Migration['searchPath']

  constructor(delegate?: Schema) {
    super()
    this.delegate = delegate
  }

  /** What has been recorded, in the order it will run. */
  get commands(): Command[] {
    return [...this.#commands]
  }

  set commands(commands: readonly Command[]) {
    if (!Array.isArray(commands)) {
      throw new InvalidArgument(`commands must be a list of { name, args }, but got ${show(commands)}.`)
    }
    this.#commands = commands.map((each) => (originOf(each) ? each : makeCommand(each?.name, each?.args ?? [])))
  }

  /** Whether commands are being recorded as their inverses. Unlike `revert`, setting it does not turn their order. */
  get reverting(): boolean {
    return this.#reverting
  }

  set reverting(reverting: boolean) {
    rules.flag(reverting, 'reverting')
    this.#reverting = reverting
  }

  /** Records a command by name; inside `revert`, its inverse. */
  record(name: CommandName, args: readonly unknown[] = []): void {
    if (this.#closed) {
      throw new MigrationError(
        `m.${name} was called after change() had returned, too late to be recorded. ` +
          `Inside reversible and upOnly, use the schema that the callback is given: (schema) => schema.${name}(…).`,
      )
    }
    this.#add(makeCommand(name, args))
  }

  /** The commands that undo one. It throws `IrreversibleMigration` if there are none. */
  inverseOf(name: CommandName, args: readonly unknown[] = []): Command[] {
    if (!isCommandName(name)) throw new IrreversibleMigration(`Cannot roll back ${name}: there is no such command.`)
    return this.#capture({ reverting: true }, () => this.record(name, args)).reverse()
  }

  /** Records the inverse of a block's commands, or of a whole migration, last to first. */
  revert(what: ((m: CommandRecorder) => unknown) | Migration): void {
    if (typeof what !== 'function') {
      checkMigration('revert', what)
      if (what.searchPath && JSON.stringify(what.searchPath) !== JSON.stringify(this.#searchPath)) {
        throw new InvalidArgument(
          `revert got a migration whose searchPath is ${JSON.stringify(what.searchPath)}, and its names could mean other ` +
            'tables here. Give the migration that reverts it the same searchPath.',
        )
      }
    }
    const commands = this.#capture({ reverting: !this.#reverting }, () => {
      if (typeof what === 'function') callBlock('revert', what, this)
      else if (what.change) callBlock('revert', (m) => what.change(m), this)
      else this.#recordUpAndDown(what)
    })
    this.#commands = this.#commands.concat(commands.reverse())
  }

  /** Runs `up` when migrating and `down` when rolling back. Both get the live schema, and may use models. */
  reversible(directions: { up?: (schema: Schema) => unknown; down?: (schema: Schema) => unknown }): void {
    if (typeof directions === 'function') {
      throw new InvalidArgument('reversible takes its two callbacks in an object: reversible({ up, down }).')
    }
    this.record('executeBlock', [directions])
  }

  /** Runs code when migrating, and nothing when rolling back. */
  upOnly(up: (schema: Schema) => unknown): void {
    if (typeof up !== 'function') throw new InvalidArgument('upOnly needs a function: upOnly((schema) => …).')
    this.reversible({ up })
  }

  /** Groups the block's commands, so that they succeed or fail together. */
  transaction(block: (m: CommandRecorder) => unknown): void {
    this.record('transaction', [block])
  }

  /** Runs the recorded commands in order, stopping at the first that fails. */
  async replay(schema: Schema | undefined = this.delegate): Promise<void> {
    if (!schema) throw new ConfigurationError('replay has no schema to run on. Pass one, here or to the constructor.')
    await replay(this.commands, schema)
  }

  /** @internal Records a migration in one direction, and then takes no more commands. Its `change` may be async. */
  async recordMigration(migration: Migration, direction: 'up' | 'down'): Promise<void> {
    this.#reverting = direction === 'down'
    this.#searchPath = migration.searchPath
    try {
      if (migration.change) await migration.change(this)
      else this.#recordUpAndDown(migration)
      if (direction === 'down') this.#commands.reverse()
    } finally {
      this.#closed = true
    }
  }

  /** @internal */
  protected dispatch(name: CommandName, args: unknown[]): void {
    this.record(name, args)
  }

  #add(command: Command): void {
    if (command.name === 'changeTable') {
      const commands = this.#capture({ reverting: this.#reverting }, () => {
        for (const each of expandChangeTable(command)) this.#add(each)
      })
      if (isBulk(command)) this.#commands.push(bulkChangeOf(command, this.#reverting ? commands.reverse() : commands))
      else this.#commands.push(...commands)
    } else if (command.name === 'transaction') {
      checkCommand(command)
      const commands = this.#capture({ reverting: this.#reverting }, () => {
        const recorded = nestedCommands(command)
        if (recorded) for (const each of recorded) this.#add(each)
        else callBlock('transaction', command.args[0] as (m: CommandRecorder) => unknown, this)
      })
      this.#commands.push(transactionOf(this.#reverting ? commands.reverse() : commands))
    } else {
      // An inverse may be several commands. They are added backwards, because `revert` reverses the whole list at its
      // end.
      const commands = this.#reverting ? invert(command).reverse() : [command]
      checkCommand(command)
      this.#commands.push(...commands)
    }
  }

  /** Returns the commands that `fn` records, without adding them to the recorder's list. */
  #capture({ reverting }: { reverting: boolean }, fn: () => void): Command[] {
    const outer = { commands: this.#commands, reverting: this.#reverting }
    this.#commands = []
    this.#reverting = reverting
    try {
      fn()
      return this.#commands
    } finally {
      this.#commands = outer.commands
      this.#reverting = outer.reverting
    }
  }

  #recordUpAndDown(migration: Migration): void {
    if (this.#reverting && !migration.down) {
      throw new IrreversibleMigration('Cannot roll back a migration that has up but no down. Add a down to it.')
    }
    this.reversible({ up: migration.up?.bind(migration), down: migration.down?.bind(migration) })
  }
}

// Rails lets `change` inspect the schema. The types omit these methods, and untyped callers get an error that says what
// to do instead.
const INSPECTIONS = `tables columns indexes foreignKeys checkConstraints uniqueConstraints exclusionConstraints enums
  tableExists columnExists indexExists foreignKeyExists checkConstraintExists schemaExists extensionEnabled viewExists`
for (const name of INSPECTIONS.split(/\s+/)) {
  Object.defineProperty(CommandRecorder.prototype, name, {
    value(): never {
      throw databaseInChangeError()
    },
  })
}
