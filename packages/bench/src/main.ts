import { type Options, readOptions, USAGE } from './options.ts'
import { run } from './run.ts'

const args = process.argv.slice(2)
let options: Options
try {
  options = readOptions(args)
} catch (error) {
  console.error(`${(error as Error).message}\n\n${USAGE}`)
  process.exit(2)
}

// Unlike the default for a signal, `exit` lets the scratch files be removed.
process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143))

if (options.help) console.log(USAGE)
else process.exitCode = (await run(options, args)) ? 0 : 1
