import type { Schema } from '../schema.ts'
import { type Command, makeCommand, type Origin, originOf } from './command.ts'

const contents = new WeakMap<object, readonly Command[]>()

/** A `transaction` command whose block runs commands that were recorded before. */
export function transactionOf(commands: readonly Command[]): Command {
  const block = (schema: Schema): Promise<void> => replay(commands, schema)
  contents.set(block, commands)
  return makeCommand('transaction', [block])
}

/** The commands inside a recorded `transaction`; `undefined` for any other command. */
export function nestedCommands({ name, args: [block] }: Command): readonly Command[] | undefined {
  return name === 'transaction' && typeof block === 'function' ? contents.get(block) : undefined
}

/** Every command in order, with the contents of each transaction in its place. */
export function flattenCommands(commands: readonly Command[]): Command[] {
  return commands.flatMap((command) => {
    const nested = nestedCommands(command)
    return nested ? flattenCommands(nested) : [command]
  })
}

/** The command that a replay is calling right now, so that the schema can tell where it came from. */
let replaying: Command | undefined

export const replayedOrigin = (): Origin | undefined => replaying && originOf(replaying)

export async function replay(commands: readonly Command[], schema: Schema): Promise<void> {
  for (const command of commands) await call(command, schema)
}

// By name, so that a subclass of Schema sees each command that it overrides.
function call(command: Command, schema: Schema): unknown {
  replaying = command
  try {
    return Reflect.apply(schema[command.name], schema, command.args)
  } finally {
    replaying = undefined
  }
}
