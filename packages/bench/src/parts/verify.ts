import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { DIALECT_TITLES, type Dialect } from '../data/dialects.ts'
import { migrationBodies } from '../data/history.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import { timeCommand } from '../joinery-command.ts'
import { TEMPORARY } from '../paths.ts'
import { count, section, table, time, times } from '../report/format.ts'
import { median } from '../statistics.ts'
import type { Part } from './part.ts'

const SIZES = [100, 1000] as const
/** How often each command runs every migration. */
const PASSES = { migrate: 1, verify: 3, check: 1 }
type Command = keyof typeof PASSES
/** The most that a pass of `verify` or `check` may take, as a multiple of `migrate`. */
const PASS_GOAL = 2

function writeProject(migrations: number): string {
  const project = join(TEMPORARY, `history-${migrations}`)
  const folder = join(project, 'db/migrate')
  rmSync(project, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  migrationBodies(migrations).forEach((body, at) => {
    writeFileSync(join(folder, `${at + 1}_step.mjs`), `export default { change: (m) => ${body} }\n`)
  })
  return project
}

/** The commands that run every migration, on a history and on one ten times as long. */
export const verify: Part = async ({ dialects, runs = 1 }, databases) => {
  const commands = Object.keys(PASSES) as Command[]
  const samples: { dialect: Dialect; command: Command; size: number; ms: number }[] = []
  for (const size of SIZES) {
    const project = writeProject(size)
    for (const dialect of dialects) {
      for (let run = 0; run < runs; run++) {
        await databases.with(dialect, [], async (store) => {
          const { address } = store.open()
          for (const command of commands)
            samples.push({ dialect, command, size, ms: await timeCommand(command, project, address) })
        })
      }
    }
  }
  const timesOf = (dialect: Dialect, command: Command): number[] =>
    SIZES.map((size) =>
      median(
        samples
          .filter((each) => each.dialect === dialect && each.command === command && each.size === size)
          .map(({ ms }) => ms),
      ),
    )
  const rows: string[][] = []
  const verdicts: Verdict[] = []
  for (const dialect of dialects) {
    for (const command of commands) {
      const [label, [small, large]] = [`${DIALECT_TITLES[dialect]}, ${command}`, timesOf(dialect, command)]
      rows.push([label, time(small), time(large), times(large / small)])
      if (command === 'migrate') continue
      const pass = large / PASSES[command] / timesOf(dialect, 'migrate')[1]
      verdicts.push(atMost(`${label}, a pass over ${count(SIZES[1])} migrations against migrate`, pass, PASS_GOAL))
      // SQLite parses its whole schema for each ALTER TABLE, so there even migrate grows faster than the history.
      if (dialect === 'postgres')
        verdicts.push(atMost(`${label} of ten times the migrations`, large / small, GOALS.tenfold))
    }
  }
  const markdown = section(
    'Long histories',
    `The whole command, on migrations of which one in ten creates a table, median of ${runs}. \`verify\` runs each three times.`,
    table(['', ...SIZES.map((size) => `${count(size)} migrations`), '×'], rows),
  )
  return { markdown, verdicts, samples }
}
