import type { Schema } from '../vocabulary/forward.ts'
import { type Command, makeCommand, type Origin, originOf } from './command.ts'

const contents = new WeakMap<object, readonly Command[]>()

/** A `transaction` command whose block runs commands that were recorded before. */
export function transactionOf(commands: readonly Command[]): Command {
  const block = (schema: Schema): Promise<void> => replay(commands, schema)
  contents.set(block, commands)
  return makeCommand('transaction', [block])
}

/** A bulk `changeTable` command whose block stands for commands that were recorded before. */
export function bulkChangeOf(command: Command, commands: readonly Command[]): Command {
  const block = (): void => {}
  contents.set(block, commands)
  return makeCommand('changeTable', [...command.args.slice(0, -1), block], originOf(command))
}

/** The commands inside a recorded `transaction` or bulk `changeTable`; `undefined` for any other command. */
export function nestedCommands({ args }: Command): readonly Command[] | undefined {
  const block = args.at(-1)
  return typeof block === 'function' ? contents.get(block) : undefined
}

/** Every command in order, with the contents of each transaction in its place. */
export function flattenCommands(commands: readonly Command[]): Command[] {
  return commands.flatMap((command) => {
    const nested = command.name === 'transaction' && nestedCommands(command)
    return nested ? flattenCommands(nested) : [command]
  })
}

/** The command that a replay is calling right now, so that `Schema` can give its copy the same origin. */
let replaying: Command | undefined

export const replayedOrigin = (): Origin | undefined => replaying && originOf(replaying)

export async function replay(commands: readonly Command[], schema: Schema): Promise<void> {
  for (const command of commands) await call(command, schema)
}

// The method is called by name, so that a subclass of Schema sees each command that it overrides.
function call(command: Command, schema: Schema): unknown {
  replaying = command
  try {
    return Reflect.apply(schema[command.name], schema, command.args)
  } finally {
    replaying = undefined
  }
}
