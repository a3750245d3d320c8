import { readFileSync } from 'node:fs'
import { CommanderError } from 'commander'
import { createProgram } from './commands/program.ts'
import { type Context, UsageError } from './project/context.ts'

/** Runs one command, and gives its exit code. It changes the process's folder and environment to the project's. */
export async function main(
  args: readonly string[],
  host: Pick<Context, 'output'> & Partial<Pick<Context, 'onInterrupt'>>,
): Promise<number> {
  const { output } = host
  let succeeded = true
  const program = createProgram({ output, onInterrupt: host.onInterrupt }, (outcome) => {
    succeeded = outcome
  })
  const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'))
  program.version(manifest.version, '--version', 'show the version')
  try {
    await program.parseAsync(args, { from: 'user' })
    return succeeded ? 0 : 1
  } catch (error) {
    // Commander has printed its own message.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2
    output.failure(error)
    return error instanceof UsageError ? 2 : 1
  } finally {
    output.activity.stop()
  }
}
