import { allowExit, failOnExit } from '@joinery/schema'
import { main } from './main.ts'
import { releaseTemporaryConnections } from './project/cleanup.ts'
import { Output } from './terminal/output.ts'

/**
 * Runs the command line as the whole process, and exits. Any scratch database is dropped first, however the run ends.
 */
export async function runAsProcess(): Promise<void> {
  const output = new Output(process)
  output.verbose = process.argv.includes('--verbose')
  const exit = process.exit.bind(process)
  let ending = false
  const end = async (code: number): Promise<void> => {
    if (ending) return
    ending = true
    // Interrupted work fails when its database is dropped, and those errors would only be noise.
    output.mute()
    for (const failure of await releaseTemporaryConnections()) new Output(process).failure(failure)
    await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))))
    // The exit is explicit, because the app's modules may have left timers or connections open.
    allowExit()
    exit(code)
  }
  const crash = (error: unknown): void => {
    output.failure(error)
    void end(1)
  }

  // A closed pipe, as with `| head`, is no reason to stop halfway through the migrations.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
  process.on('uncaughtException', crash)
  process.on('beforeExit', () =>
    crash(
      new Error(
        'Some code awaits a promise that can never settle. Look for one in the migration or module that ran last.',
      ),
    ),
  )
  const run = (): Promise<number> => main(process.argv.slice(2), { output, onInterrupt: (code) => void end(code) })
  await end(await failOnExit('the command had finished', run))
}
