import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { DIALECT_TITLES } from '../data/dialects.ts'
import { largeSchema } from '../data/large-schema.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import { timeCommand } from '../joinery-command.ts'
import { ROOT, TEMPORARY } from '../paths.ts'
import { section, table, time, times } from '../report/format.ts'
import { median } from '../statistics.ts'
import type { Part } from './part.ts'

const SIZES = [50, 500] as const
/** In the order in which a user runs them, since each works on the files of those before it. */
const COMMANDS = ['pull', 'baseline', 'check', 'check --types', 'verify']

function emptyProject(): string {
  const project = join(TEMPORARY, 'adoption')
  rmSync(project, { recursive: true, force: true })
  mkdirSync(join(project, 'node_modules'), { recursive: true })
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }')
  symlinkSync(ROOT, join(project, 'node_modules/joinery'), 'junction')
  return project
}

/** The commands that adopt a database, on a schema and on one ten times as large. */
export const adoption: Part = async ({ dialects, runs = 1 }, databases) => {
  const samples: { label: string; size: number; ms: number }[] = []
  for (const dialect of dialects) {
    for (const size of SIZES) {
      for (let run = 0; run < runs; run++) {
        await databases.with(dialect, largeSchema(size, dialect), async (store) => {
          const [project, { address }] = [emptyProject(), store.open()]
          await timeCommand('init', project, address)
          for (const command of COMMANDS) {
            const ms = await timeCommand(command, project, address)
            samples.push({ label: `${DIALECT_TITLES[dialect]}, ${command}`, size, ms })
          }
        })
      }
    }
  }
  const rows: string[][] = []
  const verdicts: Verdict[] = []
  for (const label of new Set(samples.map((each) => each.label))) {
    const [small, large] = SIZES.map((size) =>
      median(samples.filter((each) => each.label === label && each.size === size).map(({ ms }) => ms)),
    )
    rows.push([label, time(small), time(large), times(large / small)])
    verdicts.push(atMost(`${label} of ten times the tables`, large / small, GOALS.tenfold))
  }
  const markdown = section(
    'Large schemas',
    `The whole command, on a database that another tool has built, median of ${runs}.`,
    table(['', ...SIZES.map((size) => `${size} tables`), '×'], rows),
  )
  return { markdown, verdicts, samples }
}
