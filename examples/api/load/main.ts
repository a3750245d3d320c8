// `npm run load`. docs/reliability.md has the method.
import { availableParallelism, cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { type LoadOptions, runLoad } from './run.js'
import { memoryProblems, summary } from './summary.js'

const USAGE = 'Usage: npm run load -- [--database postgres|sqlite|mysql|mariadb] [--seed N] [--rounds N] [--seconds N]'
// A server has three times as many kinds of fault in a round.
const ROUNDS = { postgres: 5, sqlite: 15, mysql: 5, mariadb: 5 }

function readRuns(): LoadOptions[] {
  const text = { type: 'string' } as const
  const { values } = parseArgs({ options: { database: text, seed: text, rounds: text, seconds: text } })
  const number = (name: keyof typeof values, fallback: number, max: number): number => {
    const value = Number(values[name] ?? fallback)
    if (Number.isInteger(value) && value >= 1 && value <= max) return value
    throw new Error(`--${name} is "${values[name]}". Pass a whole number from 1 to ${max}.`)
  }
  const names = values.database === undefined ? ['postgres', 'sqlite'] : [values.database]
  const databases = names.filter((name): name is keyof typeof ROUNDS => Object.hasOwn(ROUNDS, name))
  if (databases.length === 0)
    throw new Error(`--database is "${values.database}". Pass postgres, sqlite, mysql or mariadb.`)
  return databases.map((database) => ({
    database,
    seed: number('seed', 1, 2 ** 31),
    clients: 64,
    rounds: number('rounds', ROUNDS[database], 1000),
    writesPerFault: 1000,
    seconds: number('seconds', 600, 3600),
  }))
}

let runs: LoadOptions[]
try {
  runs = readRuns()
} catch (error) {
  console.error(`${(error as Error).message}\n${USAGE}`)
  process.exit(2)
}

console.log(`Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0]?.model}`)
for (const options of runs) {
  console.log(`\n${options.database}: ${options.clients} clients, seed ${options.seed}, ${options.seconds} s at most`)
  const result = await runLoad(options)
  const problems = [...result.problems, ...memoryProblems(result.memory)]
  console.log(summary(result).join('\n'))
  console.log(problems.length === 0 ? 'No problem found.' : `FAILED. The first of ${problems.length} problems:`)
  for (const problem of problems.slice(0, 5)) console.log(`- ${problem}`)
  if (problems.length > 0) process.exitCode = 1
}
